"""The worked examples of docs/rules.md."""

from tests.checks.listing import BUY, SECOND_OPERATOR, SELL, limit, outcome, trade_report, verdict

MOST_VOLUME = '[member.A001]\nvolume = "maximum"'


def ioc(side, lots):
    return limit("FIBX", side, 15000, lots) + "|59=3"


def test_the_percent_governs_the_ibex(rig):
    assert rig.verdict(limit("FIBX", BUY, 15150)) == "ACCEPTED"
    assert rig.verdict(limit("FIBX", BUY, 15151)) == "PRICE_FILTER"


def test_the_minimum_governs_a_cheap_share(rig):
    assert rig.verdict(limit("FSAN", BUY, "2.03")) == "ACCEPTED"
    assert rig.verdict(limit("FSAN", BUY, "2.0301")) == "PRICE_FILTER"


def test_the_nominal_cap_can_bind_before_the_volume_filter(make_rig):
    rig = make_rig(tables=MOST_VOLUME)
    assert rig.verdict(limit("FIBX", BUY, 15000, 40)) == "ACCEPTED"
    assert rig.verdict(limit("FIBX", BUY, 15000, 41)) == "NOMINAL_FILTER"


def test_filled_attacks_count_until_a_second_after_each_fill(make_rig):
    rig = make_rig(tables=SECOND_OPERATOR)
    for _ in range(20):
        rig.venue.fill(rig.submit(ioc(BUY, 5)))
        rig.wait("0.01")
    assert rig.verdict(ioc(BUY, 1)) == "HFT_FILTER"
    assert rig.verdict(ioc(SELL, 1)) == "ACCEPTED"
    assert rig.verdict(ioc(BUY, 1), rig.peers["CLIENT2"]) == "ACCEPTED"
    rig.wait("0.799999999")
    assert rig.verdict(ioc(BUY, 1)) == "HFT_FILTER"
    rig.wait("0.000000001")
    assert rig.verdict(ioc(BUY, 5)) == "ACCEPTED"
    assert rig.verdict(ioc(BUY, 1)) == "HFT_FILTER"


def test_attacks_that_are_cancelled_unfilled_count_no_longer(rig):
    orders = [rig.submit(ioc(BUY, 5)) for _ in range(20)]
    assert rig.verdict(ioc(BUY, 1)) == "HFT_FILTER"
    for order in orders:
        rig.venue.cancel(order)
    assert rig.verdict(ioc(BUY, 1)) == "ACCEPTED"


def test_a_block_exactly_on_its_threshold_fails_and_is_told_what_would_pass(rig):
    refusal = outcome(rig, trade_report("FIBX", 13750, 40))
    assert refusal.has("35=AR|939=1")
    assert refusal[58] == (
        "BLOCK_BELOW_LIS: nominal 5500000 is not above 5500000 euros; 41 lots would pass "
        "(I-EX-DF-09/2025)"
    )
    assert verdict(rig, trade_report("FIBX", 13750, 41)) == "ACCEPTED"
