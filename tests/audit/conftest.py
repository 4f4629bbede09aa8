import datetime as dt
import json
from decimal import Decimal

import pytest
from click.testing import CliRunner

from gateway.cli import main
from gateway.desk.declarations import ById
from gateway.desk.routes.kills import KillRequest
from gateway.desk.routes.overrides import OverrideRequest
from tests.support.rig import SECOND_CLIENT, START


def limits(position):
    return f"""{SECOND_CLIENT}
[member.A001.limits]
max_position = {position}
max_messages_per_second = 4
max_repeated_orders = 2
"""


@pytest.fixture
def gateway():
    def run(*arguments, exit_code=0):
        result = CliRunner().invoke(main, [str(argument) for argument in arguments])
        assert result.exit_code == exit_code, (result.output, result.exception)
        if "jsonl" in arguments:
            return [json.loads(line) for line in result.stdout.splitlines()]
        return result.stdout or result.stderr

    return run


@pytest.fixture
def mixed_day(make_rig):
    """Prices, fills, a reload, an override, a kill, a restart and a lost venue. 21 verdicts."""
    rig = make_rig(tables=limits(10))
    rig.limits = limits

    def buy(id_, lots, price, expected="ACCEPTED", symbol="FIBX", pause=1):
        rig.wait(pause)
        outcome = rig.submit(f"11={id_}|55={symbol}|54=1|38={lots}|40=2|44={price}")
        assert ("ACCEPTED" if outcome[35] == "D" else outcome.reason) == expected
        return outcome

    rig.venue.fill(buy("a", 4, 15000))
    buy("b", 1, 15200, "PRICE_FILTER")
    rig.market("FIBX", last=15100)
    rig.venue.ack(buy("c", 3, 15200))
    replace = rig.submit("11=c2|41=c|55=FIBX|54=1|38=5|40=2|44=15200", type_="G")
    rig.venue.report(replace, "150=5|39=0|38=5|44=15200|151=5|14=0|6=0")
    buy("d", 2, 15100, "POSITION_LIMIT")

    rig.write_files(tables=limits(12))
    rig.reload()
    rig.venue.ack(buy("e", 2, 15100))
    rig.venue.send("35=W|55=FSAN|268=1|269=2|270=2.10")
    buy("f", 1, "2.13", symbol="FSAN")
    buy("g", 1, "2.20", "PRICE_FILTER", symbol="FSAN")
    wider = {"limit": "price_filter_minimum", "value": Decimal("0.1"), "symbol": "FSAN"}
    with rig:
        expires = START + dt.timedelta(hours=1)
        rig.desk.do(
            "override", OverrideRequest(**wider, reason="MEFF's notice", expires=expires), "ana"
        )
    buy("h", 1, "2.20", symbol="FSAN")

    with rig:
        rig.desk.do("kill", KillRequest(symbol="FIBX"), "ana")
    for cancel in rig.venue.take():
        rig.venue.cancel(cancel)
    buy("i", 1, 15100, "KILL_SWITCH")
    with rig:
        rig.desk.do("lift_kill", ById(1), "ana")

    for number in range(4):
        buy(f"j{number}", 1, 15000 + number, symbol="FMIX", pause=0 if number else 1)
    buy("k", 1, 15005, "THROTTLE", symbol="FMIX", pause=0)
    rig.restart()
    buy("l", 1, 15005, symbol="FMIX", pause=0)
    rig.venue.disconnect()
    buy("m", 1, 15006, "VENUE_UNAVAILABLE", symbol="FMIX")
    rig.venue.log_on()
    buy("n0", 1, 15007, symbol="FMIX")
    buy("n1", 1, 15007, symbol="FMIX", pause=0)
    buy("n2", 1, 15007, "REPEATED_ORDER", symbol="FMIX", pause=0)
    buy("o", 1, 15008, "REPEATED_ORDER", symbol="FMIX")
    return rig
