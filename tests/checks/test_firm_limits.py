"""The firm's own controls, each on its limit and one step past it."""

import pytest

from tests.checks.listing import BUY, SECOND_OPERATOR, SELL, limit, trade_report, verdict


@pytest.fixture(params=["member.A001", "member.A001.operator.OP1"])
def limited(request, make_rig):
    return lambda limits: make_rig(tables=f"[{request.param}.limits]\n{limits}")


def test_order_value_is_at_the_higher_of_limit_and_last(limited):
    rig = limited("max_order_value = 800")
    assert rig.verdict(limit("SAN", BUY, 8, 100)) == "ACCEPTED"
    assert rig.verdict(limit("SAN", BUY, "8.00000001", 100)) == "ORDER_VALUE"
    assert rig.verdict(limit("SAN", BUY, 1, 101)) == "ORDER_VALUE"


def test_exposure_is_what_is_open_and_what_was_filled(limited):
    rig = limited("max_exposure = 1600")
    rig.venue.fill(rig.submit(limit("SAN", BUY, 8, 100)), 40)
    assert rig.verdict(limit("SAN", SELL, "8.00000001", 100)) == "EXPOSURE_LIMIT"
    assert rig.verdict(limit("SAN", SELL, 8, 100)) == "ACCEPTED"


def test_a_block_collar_has_two_edges(limited):
    rig = limited("block_collar_percent = 2")
    prices = "14699.99999999", 14700, 15300, "15300.00000001"
    verdicts = [verdict(rig, trade_report("FIBX", price, 100)) for price in prices]
    assert verdicts == ["PRICE_FILTER", "ACCEPTED", "ACCEPTED", "PRICE_FILTER"]


def test_a_price_grows_too_old(limited):
    rig = limited("max_price_age_seconds = 5")
    rig.wait(5)
    assert rig.verdict(limit("SAN", BUY, 8)) == "ACCEPTED"
    rig.wait("0.000000001")
    assert rig.verdict(limit("SAN", BUY, 8)) == "NO_REFERENCE_PRICE"
    rig.market("SAN", last=8)
    assert rig.verdict(limit("SAN", BUY, 8)) == "ACCEPTED"


def test_a_market_order_that_rests_in_an_auction_can_be_self_traded_with(limited):
    rig = limited("prevent_self_trade = true")
    rig.market("SAN", phase="auction")
    rig.venue.ack(rig.submit("55=SAN|54=1|38=10|40=1"))
    assert rig.verdict(limit("SAN", SELL, 8)) == "SELF_TRADE"


def test_start_of_day_positions_count_once_for_the_operator_and_its_member(make_rig, tmp_path):
    path = tmp_path / "positions.csv"
    path.write_text("member,operator,symbol,position\nA001,OP1,SAN,-30\nA001,,SAN,-50\n")
    rig = make_rig(
        top=f'positions = "{path}"',
        tables=SECOND_OPERATOR + "[member.A001]\nlimits.max_position = 100\n"
        "operator.OP1.limits.max_position = 40",
    )
    assert rig.verdict(limit("SAN", SELL, 8, 11)) == "POSITION_LIMIT"
    rig.venue.fill(rig.submit(limit("SAN", SELL, 8, 10)))
    for event in rig.reload, rig.restart, lambda: (rig.wait(86_400), rig.reload()):
        event()
        assert rig.positions() == {"SAN": (-90, 0, 0)}
        assert rig.positions(operator="OP1") == {"SAN": (-40, 0, 0)}
    other = rig.peers["CLIENT2"]
    assert rig.verdict(limit("SAN", SELL, 8, 11), other) == "POSITION_LIMIT"
    assert rig.verdict(limit("SAN", SELL, 8, 10), other) == "ACCEPTED"
    assert rig.verdict(limit("SAN", BUY, 8, 191), other) == "POSITION_LIMIT"
    assert rig.verdict(limit("SAN", BUY, 8, 190), other) == "ACCEPTED"


def test_a_new_positions_file_replaces_what_was_carried_over(make_rig, tmp_path):
    path = tmp_path / "positions.csv"
    path.write_text("member,symbol,position\nA001,SAN,50\n")
    rig = make_rig(top=f'positions = "{path}"')
    rig.venue.fill(rig.submit(limit("SAN", BUY, 8, 10)))
    path.write_text("member,symbol,position\nA001,SAN,65\n")
    rig.wait(86_400)
    rig.reload()
    assert rig.positions() == {"SAN": (65, 0, 0)}
