"""Whose a report is, and what becomes of one that is no one's."""

import pytest

from tests.support.rig import SECOND_CLIENT
from tests.support.steps import NEW

FILL, LONG = "F 1 - 4 6 32=4", "L" * 128
DROP_COPY = '[[client]]\ncomp_id = "COPY"\nmember = "A001"\ndrop_copy = true\n'
each_interruption = pytest.mark.parametrize("interruption", ["", "restart", "snapshot", "night"])

CASES = {
    "an order is forgotten after the next trading day": f"""{NEW}
        8 X 4 4 - 0 0 37=-                     |  0  0
        night; night
        8 X {FILL}                             |  0  0 | nothing
        breaks unknown_fill,-,FIBX
    """,
    "a known OrderID outranks what a client can set": f"""{NEW}
        D Y 10; 8 Y 0 0 - 0 10 37=V2           |  0 20
        8 - {FILL} 526=$Y                      |  4 16 | 11=X
    """,
    "a fill that overtakes the acknowledgement moves to its order": f"""
        D X 10                                 |  0 10
        8 NONE {FILL} 17=A 128=A001
        8 X I 1 - 4 6                          |  4  6
        8 - H 0 - 0 10 19=A                    |  0 10
    """,
    "an order that the venue never answers becomes a break": """
        D X 10; breaks; wait 5; breaks; wait 5; breaks; wait 5; breaks; wait 5
        breaks unanswered                      |  0 10
    """,
    "a duplicate's refusal shows the first order": f"""{NEW}
        8 X {FILL} 37=-                        |  4  6
        D X 1 40=1 44=-                        |  4  6 | 150=8 103=6 39=1 37=V1 14=4 151=6
    """,
    "a trade report that cancels an order's fill is a break": f"""{NEW}
        8 X F 2 - 10 0 32=10 1003=T 37=-
        AE V 1003=T 487=1
        breaks unknown_amendment               | 10  0
    """,
}


@pytest.mark.parametrize("case", CASES)
def test_the_book_follows(player, case):
    player.play(CASES[case])


@each_interruption
@pytest.mark.parametrize(
    "names",
    [
        "11=250710A001$X 37=-",
        f"11=NONE 37={LONG}",
        "11=THEIRS 198=second 37=-",
        "37=second",
        "11= 1003=trade 37=-",
        "41=$X 37=-",
        "526=$X 37=-",
    ],
)
def test_any_of_its_names_finds_an_order_that_has_ended(player, names, interruption):
    player.play(f"D X 10; 8 X 4 4 - 0 0 37={LONG} 198=second 1003=trade; {interruption}")
    (report,) = player.play(f"8 - F 4 - 4 0 32=4 {names} | 4 0 | 11=X 32=4")
    assert [tag for tag, _ in report.fields].count(11) == 1 and player.breaks() == []


@pytest.mark.parametrize("name", ["NONE", "0", "[N/A]", "none", "000000", "UNKNOWN"])
def test_a_placeholder_is_never_an_orders_name(player, name):
    player.play(f"D X 10; 8 X 0 0 - 0 10 37={name}; 8 - {FILL} 37={name} | 0 10 | nothing")


@pytest.mark.parametrize(("wrong", "symbol"), [("54=2", "FIBX"), ("55=FSAN", "FSAN")])
def test_a_fill_that_contradicts_its_order_is_a_break(player, wrong, symbol):
    player.play(f"{NEW}; 8 X {FILL} {wrong} | 0 10 | nothing")
    player.play(f"breaks unknown_fill,A001,{symbol}; venue 35=H")


@each_interruption
@pytest.mark.parametrize("order_id", ["PHONE", "NONE"])
@pytest.mark.parametrize("member", ["128=A001", "115=A001", "453=1 448=A001 452=1"])
def test_an_unknown_fill_of_a_clear_member_is_booked_once(
    make_player, member, order_id, interruption
):
    player, names = make_player(SECOND_CLIENT + DROP_COPY), f"{member} 37={order_id} 54=2"
    fill, copy = f"8 - F 2 - 9 0 32=7 17=A {names}", player.rig.peers["COPY"]
    player.play(f"{fill} | -7 0 | nothing")
    copy.one("17=A|32=7")
    again = "97=Y" * (interruption == "night")  # an ExecID lasts a day
    player.play(f"{interruption}; {fill} {again} | -7 0 | nothing; breaks unknown_fill")
    assert copy.take() == []
    player.play(f"8 - H 4 - - - 19=A {names} | 0 0 | nothing")


def test_the_only_member_of_a_session_owns_its_unknown_fills(make_player):
    player = make_player(venue='members = ["A002"]')
    player.play(f"8 - {FILL} 37=PHONE")
    assert player.holds(member="A002") == (4, 0, 0)


@pytest.mark.parametrize(
    ("report", "kind"),
    [
        ("8 - 0 0 - 0 5", "unknown_order"),
        ("8 - H 4 - - - 19=A", "unknown_amendment"),
        ("9 P 0 434=1 55=FIBX", "unknown_order"),
        ("AI P 297=0 55=FIBX", "unknown_order"),
        ("AE P 55=FIBX 32=100", "unknown_fill"),
    ],
)
def test_nothing_that_fits_no_order_is_dropped_in_silence(player, report, kind):
    assert player.play(f"{report} 128=A001") == []
    player.play(f"breaks {kind}")


@each_interruption
def test_the_gateways_own_requests_repeat_what_identifies_the_order(player, interruption):
    fields = "1=ACC 453=1 448=4711 447=P 452=3 167=FUT 200=202509"
    player.play(f"D X 10 59=1 {fields}; 8 X 0 0 - 0 10; {interruption}")
    asked = f"35=H 37=V1 {fields}".replace(" ", "|")
    assert all(request.has(asked) for request in player.rig.venue.take())
    player.play(f"kill; venue 35=F 37=V1 {fields}; 9 -,X 4 434=1 102=0; venue 35=H {fields}")


@each_interruption
@pytest.mark.parametrize(("end", "status"), [("C C - 0 0", "C"), ("F 2 - 10 0 32=10 31=-", 2)])
def test_a_cancel_that_is_too_late_is_told_how_the_order_ended(player, end, status, interruption):
    (refusal,) = player.play(f"{NEW}; 8 X {end} 37=-; {interruption}; F Y,X")
    assert refusal.has(f"35=9|37=V1|39={status}|102=0") and refusal.reason == "UNKNOWN_ORDER"
