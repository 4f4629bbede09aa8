"""The limits that a venue publishes, in place of the edition's."""

import pytest
from click.testing import CliRunner

from gateway.cli import main
from gateway.config.load import load_config
from tests.checks.test_shadow_and_overrides import override, pass_time
from tests.support.config_files import assert_problems, problems, write_config
from tests.support.feed import RESTARTS

PARTS = {
    "top": 'dynamic_range = "warn"',
    "venue": "market_data = true\npublished_limits = true\n",
}
EDITION = ("7.52", "8.48")


@pytest.fixture
def rig(make_rig):
    return make_rig(**PARTS)


def order(side, price, symbol="SAN"):
    return f"55={symbol}|54={side}|38=1|40=2|44={price}"


def assert_range(rig, low, high):
    for side, edge, step in ((2, low, -0.01), (1, high, 0.01)):
        assert rig.verdict(order(side, edge)) == "ACCEPTED"
        assert rig.verdict(order(side, f"{float(edge) + step:.2f}")) == "STATIC_RANGE"


@pytest.mark.parametrize(
    "message",
    [
        "35=f|55=SAN|1148=7|1149=9",
        "35=W|55=SAN|1148=7|1149=9|268=0",
        "35=W|55=SAN|268=1|269=g|1148=7|1149=9",
        "35=X|55=SAN|1148=7|1149=9|268=1|279=0|269=0|55=FSAN|270=2",
        "35=X|1148=7|1149=9|268=1|279=0|269=0|55=SAN|270=7.9",
        "35=X|268=2|279=0|269=g|55=SAN|1148=7|1149=9|279=0|269=g|55=FIBX|1148=1|1149=2",
        "35=d|55=SAN|1148=7|1149=9",
        "35=y|146=3|55=OTHER|1148=1|1149=2|55=FSAN|55=SAN|1148=7|1149=9",
    ],
)
def test_they_count_in_any_message_of_the_feed(rig, message):
    rig.venue.send(message)
    assert_range(rig, 7, 9)
    assert rig.verdict(order(1, 2, "FSAN")) == "ACCEPTED"


def test_a_definition_that_a_client_asked_for_counts_and_reaches_it(make_rig):
    rig = make_rig(top=PARTS["top"], venue=PARTS["venue"] + 'pass_message_types = ["c"]\n')
    rig.client.send("35=c|320=a|321=0|55=SAN")
    rig.venue.send("35=d|320=a|55=SAN|1148=7|1149=9")
    rig.client.one("35=d|320=a|1149=9")
    assert_range(rig, 7, 9)


@pytest.mark.parametrize("restart", RESTARTS)
def test_they_last_the_day_whatever_the_static_price(rig, restart):
    rig.venue.send("35=f|55=SAN|1148=7|1149=9")
    rig.market("SAN", static="8.2")
    restart(rig)
    rig.reload()
    assert_range(rig, 7, 9)
    assert "above 9 (published by the venue)" in rig.submit(order(1, 10))[58]
    replayed = CliRunner().invoke(main, ["replay", str(rig.path)])
    assert "0 of 5 verdicts differ" in replayed.output


def test_they_end_with_the_day(rig):
    rig.venue.send("35=f|55=SAN|1148=7|1149=9")
    rig.wait(86400)
    rig.restart()
    assert_range(rig, *EDITION)


def test_each_side_stands_alone(rig):
    rig.venue.send("35=f|55=SAN|1149=9")
    assert_range(rig, EDITION[0], 9)
    rig.venue.send("35=f|55=SAN|1148=7.9")
    assert_range(rig, 7.9, 9)


@pytest.mark.parametrize("limits", ["1148=9|1149=7", "1148=0|1149=0", "1149=-1"])
def test_senseless_ones_change_nothing(rig, limits):
    rig.venue.send(f"35=f|55=SAN|{limits}")
    assert_range(rig, *EDITION)


@pytest.mark.parametrize(
    ("symbol", "low", "high"), [("FIBX", 14990, 15010), ("SIBX", -21, -19), ("FSAN", 1.99, 2.01)]
)
def test_a_derivative_takes_them_as_its_fluctuation_limit(rig, symbol, low, high):
    rig.venue.send(f"35=f|55={symbol}|1148={low}|1149={high}")
    step = 0.01 if symbol == "FSAN" else 1
    for side, edge, beyond in ((1, high, high + step), (2, low, low - step)):
        assert rig.verdict(order(side, edge, symbol)) == "ACCEPTED"
        assert rig.verdict(order(side, f"{beyond:.2f}", symbol)) == "FLUCTUATION_LIMIT"


def test_a_market_order_is_valued_at_the_high_limit(rig):
    rig.venue.send("35=f|55=SAN|1148=7|1149=9")
    assert rig.verdict("55=SAN|54=1|38=10|40=1") == "ACCEPTED"
    assert rig.usage()[1] == 90


def test_an_override_outranks_them_while_it_lasts(rig):
    override(rig, "static_range_percent", 1, symbol="SAN")
    rig.venue.send("35=f|55=SAN|1148=7|1149=9")
    assert_range(rig, 7.92, 8.08)
    pass_time(rig, 61)
    assert_range(rig, 7, 9)


def test_they_count_only_while_the_key_is_on(rig):
    rig.venue.send("35=f|55=SAN|1148=7|1149=9")
    rig.write_files(top=PARTS["top"])
    rig.restart()
    rig.venue.send("35=f|55=SAN|1148=6|1149=10")
    assert_range(rig, *EDITION)


@pytest.mark.parametrize(
    "line", ["published_limits = true", 'subscribe = "all"', 'updates = "snapshot"']
)
def test_a_key_of_the_feed_needs_the_feed(tmp_path, line):
    found = problems(load_config, write_config(tmp_path, venue=f"{line}\n"))
    assert_problems(found, f"{line.split()[0]}: has no effect without market_data = true")
