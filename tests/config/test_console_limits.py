import re
from importlib.resources import files

from gateway.engine.overrides import EXCHANGE_LIMITS, FIRM_UNITS, MAX_LOTS


def test_the_console_offers_each_limit_that_can_be_overridden_in_its_unit():
    script = files("gateway.web.console").joinpath("limit-kinds.js").read_text()
    offered = dict(re.findall(r'^  (\w+): \["(\w+)"', script, re.MULTILINE))
    assert offered.keys() == {*EXCHANGE_LIMITS, *FIRM_UNITS, MAX_LOTS}
    assert offered.items() >= FIRM_UNITS.items()
