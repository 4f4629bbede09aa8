"""Each fill counts once, and reaches its client once."""

import pytest

from tests.support.feed import prices

BUY = "55=FIBX|54=1|38=5|40=2|44=15000"


@pytest.fixture
def order(rig):
    order = rig.submit(f"11=1|{BUY}")
    rig.venue.ack(order)
    rig.client.take()
    return order


@pytest.mark.parametrize("lots", [2, 5])
@pytest.mark.parametrize("restarts", [False, True])
def test_a_fill_sent_twice_counts_once(rig, order, lots, restarts):
    rig.venue.fill(order, lots, more="|17=X")
    rig.client.one("150=F")
    if restarts:
        rig.restart()
    rig.venue.fill(order, lots, more="|17=X")
    assert rig.client.take() == []
    assert rig.positions() == {"FIBX": (lots, 5 - lots, 0)}


def test_both_sides_of_a_trade_may_share_an_exec_id(rig, order):
    sell = rig.submit("55=FIBX|54=2|38=5|40=2|44=15000")
    rig.venue.fill(order, 2, more="|17=X")
    rig.venue.fill(sell, 2, more="|17=X")
    assert len(rig.client.take()) == 2
    assert rig.positions() == {"FIBX": (0, 3, 3)}


def test_a_fill_after_the_cancel_was_confirmed_still_counts(rig, order):
    rig.venue.cancel(order)
    rig.venue.fill(order, 2)
    assert [report[150] for report in rig.client.take()] == ["4", "F"]
    assert rig.positions() == {"FIBX": (2, 3, 0)}  # it says that the order is live, so we ask
    rig.venue.report(rig.venue.one("35=H"), "150=I|39=4|151=0|14=2")
    assert rig.positions() == {"FIBX": (2, 0, 0)}


def test_corrections_and_a_trade_cancel_adjust_the_position(rig, order):
    rig.venue.fill(order, more="|17=A")
    rig.venue.report(order, "17=B|19=A|150=G|39=2|32=3|31=15000|151=0|14=3|6=0")
    assert (rig.positions(), rig.usage()) == ({"FIBX": (3, 0, 0)}, (0, 0, 450_000))
    rig.restart()
    rig.venue.report(order, "17=C|19=B|150=G|39=2|32=4|31=15000|151=0|14=4|6=0")
    assert rig.positions() == {"FIBX": (4, 0, 0)}
    for _ in range(2):
        rig.venue.report(order, "17=D|19=A|150=H|39=2|151=0|14=0|6=0")
    assert (rig.positions(), rig.usage()) == ({}, (0, 0, 0))
    assert [report[17] for report in rig.client.take()] == ["C", "D"]


def test_a_trade_cancel_that_reopens_lots_holds_them_again(rig, order):
    rig.venue.fill(order, 2, more="|17=A")
    rig.venue.report(order, "19=A|150=H|39=0|151=5|14=0|6=0")
    assert rig.positions() == {"FIBX": (0, 5, 0)}


def test_cum_qty_reveals_a_fill_that_never_came(rig, order):
    rig.venue.report(order, "150=4|39=4|151=0|14=3|6=15000")
    assert rig.positions() == {"FIBX": (3, 0, 0)}
    assert ("fills_missed", order[11]) in rig.notices


def test_a_report_without_cl_ord_id_is_found_by_its_order_id(rig, order):
    rig.venue.send(f"35=8|37=V{order[11]}|17=X|150=F|39=1|55=FIBX|54=1|32=1|31=15000|151=4|14=1")
    rig.client.one("150=F|32=1")
    assert rig.positions() == {"FIBX": (1, 4, 0)}


def test_a_malformed_fill_is_still_counted_and_passed_on(rig, order):
    rig.venue.fill(order, 1, more="|58=|60=yesterday|55=FIBX|50=LATE")
    assert 58 not in rig.client.one("150=F|60=yesterday")
    assert rig.venue.take() == []
    assert rig.positions() == {"FIBX": (1, 4, 0)}


def test_a_report_for_no_order_of_ours_goes_to_the_log_only(rig, order):
    rig.venue.send("35=8|37=9|11=MANUAL|17=X|150=F|39=2|55=FIBX|54=1|32=1|31=15000")
    assert rig.client.take() == []
    assert rig.notices[-1][0] == "unknown_report"


def test_the_legs_of_a_strategy_are_passed_on_but_not_counted_twice(rig):
    spread = rig.submit("55=SIBX|54=1|38=2|40=2|44=-20|555=0", type_="AB")
    leg = f"35=8|37=V|11={spread[11]}|17=X|150=F|39=2|442=2|32=2|151=0|14=2"
    for fields in ("55=FIBX|54=1|31=15000", "55=FIBX2|54=2|31=15020", "55=FIBX2|54=2|31=15020"):
        rig.venue.send(f"{leg}|{fields}")
    rig.venue.fill(spread, more="|17=X|442=3")
    assert [report[55] for report in rig.client.take()] == ["FIBX", "FIBX2", "SIBX"]
    assert rig.positions() == {"SIBX": (2, 0, 0), "FIBX": (2, 0, 0), "FIBX2": (-2, 0, 0)}


def test_our_own_fill_moves_last_unless_it_is_a_resend(rig, order):
    above = "55=FIBX|54=1|38=1|40=2|44=15251"
    ids = f"37=V{order[11]}|11={order[11]}"
    rig.venue.send(f"35=8|43=Y|122=<NOW>|{ids}|17=A|150=F|39=1|32=1|31=15100|14=1")
    assert rig.verdict(above) == "PRICE_FILTER"
    rig.venue.report(order, "150=F|39=1|32=1|31=15100|14=2|151=3")
    assert rig.verdict(above) == "ACCEPTED"


@pytest.mark.parametrize(("first", "working"), [("150=I|39=1|151=2", 2), ("150=4|39=4|151=0", 0)])
def test_a_fill_that_follows_its_cum_qty_counts_once(rig, order, first, working):
    rig.venue.report(order, f"{first}|14=3|6=15000")
    rig.restart()
    for cum_qty, lots in (1, 1), (3, 2):
        rig.venue.report(order, f"150=F|39=1|32={lots}|31=15000|14={cum_qty}")
    assert (rig.positions(), rig.usage()[2]) == ({"FIBX": (3, working, 0)}, 450_000)


def test_a_reused_exec_id_is_a_new_fill_if_cum_qty_says_so(rig, order):
    for cum_qty in (1, 2, 2):
        rig.venue.report(order, f"17=0|150=F|39=1|32=1|31=15000|14={cum_qty}")
    assert [report[14] for report in rig.client.take()] == ["1", "2"]
    assert rig.positions() == {"FIBX": (2, 3, 0)}


def test_an_order_that_a_trade_cancel_brings_back_can_be_cancelled(rig, order):
    rig.venue.fill(order, more="|17=A")
    rig.venue.report(order, "19=A|150=H|39=0|44=15000|151=5|14=0|6=0")
    rig.restart()
    assert (rig.positions(), rig.usage()) == ({"FIBX": (0, 5, 0)}, (1, 750_000, 0))
    assert rig.verdict("41=1|55=FIBX|54=1", type_="F") == "ACCEPTED"


@pytest.mark.parametrize(
    ("fields", "positions"), [("39=8", {}), ("39=2|32=5|31=15000", {"FIBX": (5, 0, 0)})]
)
def test_a_report_without_exec_type_is_understood(rig, fields, positions):
    rig.venue.report(rig.submit(BUY), fields)
    assert rig.positions() == positions


def test_a_venue_that_skips_its_numbers_is_asked_about_every_order(rig, order):
    rig.venue.send("35=4|36=50")
    rig.venue.one(f"35=H|11={order[11]}")


def test_a_bust_that_names_no_fill_takes_the_one_by_which_cum_qty_falls(make_floor):
    floor = make_floor()
    floor.rest()
    floor.say("37=Oa|11={a}|17=B|150=F|39=1|32=6|31=2|14=7|151=3")  # one more is inferred
    floor.say("37=Oa|11={a}|17=C|150=F|39=2|32=3|31=2|14=10|151=0")
    floor.say("37=Oa|11={a}|150=H|39=4|14=7|151=0")
    floor.say("37=Oa|11={a}|150=H|39=4|19=B|14=1|151=0")
    assert floor.holds() == (1, 0, 0)


def test_an_ended_order_comes_back_larger_than_it_was(make_floor):
    floor = make_floor()
    floor.rest()
    floor.say("37=Oa|11={a}|150=4|39=4|14=0|151=0")
    floor.say("37=Oa|11={a}|150=D|39=1|38=30|14=26")
    assert floor.holds() == (26, 4, 0)


def test_a_restatement_is_not_taken_for_a_replace_that_it_happens_to_match(make_floor):
    floor = make_floor()
    floor.rest()
    floor.send("b", "41=a|54=1|38=4|40=2|44=2", "G")
    floor.say("37=Oa|11={a}|150=D|39=0|38=4|14=0|151=4")
    floor.say("37=Oa|11={a}|150=F|39=1|32=2|31=2|14=2|151=2")
    floor.say("37=Ob|11={b}|41={a}|150=5|39=0|38=4|14=0|151=4")
    assert floor.holds() == (2, 4, 0)


def test_a_replace_that_was_thought_refused_may_start_cum_qty_afresh(make_floor):
    floor = make_floor()
    floor.rest()
    floor.say("37=Oa|11={a}|150=F|39=1|32=2|31=2|14=2|151=8")
    floor.send("b", "41=a|54=1|38=4|40=2|44=2", "G")
    floor.say("37=Oa|11={b}|41={a}|39=1|434=2", "9")
    floor.say("37=Oa|11={a}|150=4|39=4|14=2|151=0")
    floor.say("37=Ob|11={b}|41={a}|150=5|39=0|38=4|14=0|151=4")
    assert floor.holds() == (2, 4, 0)


def test_figures_that_were_floats_are_rounded(rig):
    order = rig.submit("11=1|55=FIBX|54=1|38=2|40=2|44=15000")
    one, price = "0.9999999999999999", "14990.000000000002"
    rig.venue.report(order, f"150=F|39=1|32={one}|31={price}|14={one}|151=1.0000000000000002")
    rig.client.one(f"150=F|31={price}")
    assert prices(rig)[0] == 14990
    assert rig.positions() == {"FIBX": (1, 1, 0)}
