"""Shadow mode and overrides: the ways to change what a check does."""

import datetime as dt
from decimal import Decimal

import pytest

from gateway.config.parties import Party
from gateway.desk.declarations import ById
from gateway.desk.routes.overrides import OverrideRequest, expire_overrides
from gateway.errors import ConfigError
from tests.checks.listing import BUY, limit, trade_report, verdict
from tests.support.rig import SECOND_CLIENT, START

IN_A_MINUTE = START + dt.timedelta(minutes=1)
BY_FAMILY, BY_UNDERLYING = {"family": "ibex_future"}, {"underlying": "SAN"}


def shadowed(rig):
    return rig.engine.verdicts(rig.engine.names.parties.find(Party("A001")))[2]


def override(rig, name, value, expires=IN_A_MINUTE, **scope):
    request = OverrideRequest(
        limit=name, value=Decimal(value), reason="a notice", expires=expires, **scope
    )
    with rig:
        return rig.desk.do("override", request, "risk")


def pass_time(rig, seconds):
    rig.wait(seconds)
    with rig:
        expire_overrides(rig.engine)


def test_a_shadowed_check_counts_and_forwards_and_hides_no_other(make_rig):
    rig = make_rig(top='shadow = ["PRICE_FILTER"]')
    assert rig.verdict(limit("FIBX", BUY, 15151)) == "ACCEPTED"
    assert rig.verdict(limit("FIBX", BUY, 15150)) == "ACCEPTED"
    assert rig.verdict(limit("FIBX", BUY, 15151, 6)) == "VOLUME_FILTER"
    assert shadowed(rig) == {"PRICE_FILTER": 1}
    assert rig.usage() == (2, 151_510 + 151_500, 0)


def test_a_dynamic_range_that_only_warns_leaves_the_static_one(make_rig):
    rig = make_rig(top='dynamic_range = "warn"')
    assert rig.verdict(limit("SAN", BUY, "8.48")) == "ACCEPTED"
    assert rig.verdict(limit("SAN", BUY, "8.49")) == "STATIC_RANGE"
    assert shadowed(rig) == {"DYNAMIC_RANGE": 1}


@pytest.mark.parametrize(
    ("name", "value", "scope", "symbol", "on", "past", "code"),
    [
        ("price_filter_percent", "0.5", BY_FAMILY, "FIBX", 15075, 15076, "PRICE_FILTER"),
        ("price_filter_minimum", "0.025", BY_UNDERLYING, "FSAN", "2.025", "2.026", "PRICE_FILTER"),
        ("fluctuation_limit", 50, BY_FAMILY, "FIBX", 15050, 15051, "FLUCTUATION_LIMIT"),
        ("static_range_percent", 1, BY_UNDERLYING, "SAN", "8.08", "8.09", "STATIC_RANGE"),
        ("dynamic_range_percent", 1, {"symbol": "SAN"}, "SAN", "8.08", "8.09", "DYNAMIC_RANGE"),
        ("max_nominal", 200, BY_UNDERLYING, "FSAN", 2, "2.01", "NOMINAL_FILTER"),
        ("hft_lots", 1, BY_FAMILY, "FIBX", 15000, 15000, "HFT_FILTER"),
        ("max_order_value", 8, {"member": "A001"}, "SAN", 8, "8.01", "ORDER_VALUE"),
        ("max_open_orders", 1, {"member": "A001", "operator": "OP1"}, "SAN", 8, 8, "OPEN_ORDERS"),
    ],
)
def test_an_override_outlasts_a_reload_and_a_restart_until_it_expires(
    rig, name, value, scope, symbol, on, past, code
):
    override(rig, name, value, **scope)
    assert rig.verdict(limit(symbol, BUY, on)) == "ACCEPTED"
    for event in rig.reload, rig.restart, lambda: pass_time(rig, "59.999999"):
        event()
        assert rig.verdict(limit(symbol, BUY, past)) == code
    pass_time(rig, "0.000001")
    assert rig.verdict(limit(symbol, BUY, past)) == "ACCEPTED"


def test_an_override_keeps_to_its_scope_and_is_named_in_a_refusal(make_rig):
    rig = make_rig(tables=SECOND_CLIENT)
    override(rig, "price_filter_percent", 2, symbol="FIBX")
    override(rig, "max_lots", 7, family="ibex_future", member="A001")
    assert rig.verdict(limit("FIBX", BUY, 15300, 7)) == "ACCEPTED"
    assert "I-EX-DF-04/2022 with override 1" in rig.submit(limit("FIBX", BUY, 15301))[58]
    assert rig.verdict(limit("FIBX2", BUY, 15300)) == "PRICE_FILTER"
    assert rig.verdict(limit("FIBX", BUY, 15000, 6), rig.peers["CLIENT2"]) == "VOLUME_FILTER"


def test_the_later_override_wins_until_it_is_lifted(rig):
    override(rig, "block_nominal", 300_000, underlying="IBX")
    later = override(rig, "block_nominal", 150_000, symbol="FIBX")
    assert verdict(rig, trade_report("FIBX", 15000, 2)) == "ACCEPTED"
    with rig:
        rig.desk.do("lift_override", ById(later.id), "risk")
    assert verdict(rig, trade_report("FIBX", 15000, 2)) == "BLOCK_BELOW_LIS"
    assert verdict(rig, trade_report("FIBX", 15000, 3)) == "ACCEPTED"


@pytest.mark.parametrize(
    ("name", "value", "more", "cause"),
    [
        ("speed", 1, {"symbol": "FIBX"}, "limit: must be one of"),
        ("max_nominal", 1, {}, "needs a scope"),
        ("max_nominal", -1, {"symbol": "FIBX"}, "value: must be a number .* from 0"),
        ("hft_lots", "1.5", {"symbol": "FIBX"}, "a whole number"),
        ("hft_lots", 1, {"symbol": "FSAN"}, "nothing in that scope"),
        ("max_position", 1, {"member": "B009"}, "member: there is no"),
        ("max_nominal", 1, {"symbol": "FIBX", "expires": START}, "that time has passed"),
    ],
)
def test_a_bad_override_names_its_cause_and_changes_nothing(rig, name, value, more, cause):
    with pytest.raises(ConfigError, match=cause):
        override(rig, name, value, **more)
    assert rig.engine.overrides.active == ()
    assert rig.verdict(limit("FIBX", BUY, 15000, 5)) == "ACCEPTED"
