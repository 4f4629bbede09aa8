"""Whose a report is, and what becomes of one that is no one's."""

import pytest

from gateway.engine.desk import KillRequest
from gateway.journal.snapshots import take_snapshot

FILL = "150=F|39=1|32=4|31=2|14=4|151=6"
DROP_COPY = '[[client]]\ncomp_id = "COPY"\nmember = "A001"\ndrop_copy = true\n'


def restart_from_a_snapshot(floor):
    floor.rig.restart()
    journal = floor.rig.engine.journal
    take_snapshot(journal.folder, journal.segment_position)
    floor.rig.restart()


INTERRUPTIONS = {
    "none": lambda floor: None,
    "restart": lambda floor: floor.rig.restart(),
    "snapshot": restart_from_a_snapshot,
    "new day": lambda floor: floor.next_day(),
}


@pytest.mark.parametrize("interruption", INTERRUPTIONS)
@pytest.mark.parametrize(
    "names",
    [
        "11=250710A001{a}",
        "11=NONE|37=" + "L" * 128,
        "11=THEIRS|198=second",
        "37=second",
        "11=|1003=trade",
        "41={a}",
        "526={a}",
    ],
)
def test_any_of_its_names_finds_an_order_that_has_ended(floor, names, interruption):
    floor.send("a")
    floor.say(f"37={'L' * 128}|198=second|1003=trade|11={{a}}|150=4|39=4|14=0|151=0")
    INTERRUPTIONS[interruption](floor)
    (report,) = floor.say(f"{names}|150=F|39=4|32=4|31=2|14=4|151=0")
    assert report.has("11=a|32=4") and [tag for tag, _ in report.fields].count(11) == 1
    assert (floor.holds(), floor.breaks()) == ((4, 0, 0), [])


def test_an_order_is_forgotten_after_the_next_trading_day(floor):
    floor.rest()
    floor.say("11={a}|150=4|39=4|14=0|151=0")
    floor.next_day()
    floor.next_day()
    assert floor.say(f"37=Oa|11={{a}}|{FILL}") == []
    assert floor.breaks() == [("unknown_fill", None, "FSAN")]


def test_a_known_order_id_outranks_what_a_client_can_set(floor):
    floor.rest("a")
    floor.rest("b")
    assert floor.say(f"37=Oa|526={{b}}|{FILL}")[0][11] == "a"


@pytest.mark.parametrize("placeholder", ["NONE", "0", "[N/A]", "none", "000000", "UNKNOWN"])
def test_a_placeholder_is_never_an_orders_name(floor, placeholder):
    floor.send("a")
    floor.say(f"37={placeholder}|11={{a}}|150=0|39=0|14=0|151=10")
    assert floor.say(f"37={placeholder}|{FILL}") == []
    assert floor.holds() == (0, 10, 0)


@pytest.mark.parametrize(("wrong", "symbol"), [("54=2", "FSAN"), ("55=FIBX", "FIBX")])
def test_a_fill_that_contradicts_its_order_is_a_break(floor, wrong, symbol):
    floor.rest()
    assert floor.say(f"37=Oa|11={{a}}|{FILL}|{wrong}") == []
    assert (floor.holds(), floor.breaks()) == ((0, 10, 0), [("unknown_fill", "A001", symbol)])
    floor.rig.venue.one("35=H")


@pytest.mark.parametrize("interruption", INTERRUPTIONS)
@pytest.mark.parametrize("order_id", ["PHONE", "NONE"])
@pytest.mark.parametrize("member", ["128=A001", "115=A001", "453=1|448=A001|452=1"])
def test_an_unknown_fill_of_a_clear_member_is_booked_once(
    make_floor, member, order_id, interruption
):
    floor = make_floor(DROP_COPY)
    fill = f"{member}|37={order_id}|17=X|150=F|39=2|54=2|32=7|31=2|14=9|151=0"
    assert floor.say(fill) == []
    floor.rig.peers["COPY"].one("17=X|32=7")
    INTERRUPTIONS[interruption](floor)
    floor.say(f"97=Y|{fill}" if interruption == "new day" else fill)  # an ExecID lasts a day
    assert (floor.holds(), floor.breaks()) == ((-7, 0, 0), [("unknown_fill", "A001", "FSAN")])
    assert floor.rig.peers["COPY"].take() == []
    floor.say(f"{member}|37={order_id}|19=X|150=H|39=4|54=2")
    assert floor.holds() == (0, 0, 0)


def test_the_only_member_of_a_session_owns_its_unknown_fills(make_floor):
    floor = make_floor(venue='members = ["A002"]')
    floor.say(f"37=PHONE|{FILL}")
    assert floor.holds(member="A002") == (4, 0, 0)


def test_a_fill_that_overtakes_the_acknowledgement_moves_to_its_order(floor):
    floor.send("a")
    floor.say(f"128=A001|37=Oa|11=NONE|17=X|{FILL}")
    floor.say("37=Oa|11={a}|150=I|39=1|14=4|151=6")
    assert floor.holds() == (4, 6, 0)
    floor.say("37=Oa|19=X|150=H|39=0|14=0|151=10")
    assert floor.holds() == (0, 10, 0)


@pytest.mark.parametrize(
    ("type_", "fields", "kind"),
    [
        ("8", "37=P|150=0|39=0|14=0|151=5", "unknown_order"),
        ("8", "37=P|150=H|19=X|39=4", "unknown_amendment"),
        ("9", "37=P|11=P|39=0|434=1|55=FSAN", "unknown_order"),
        ("AI", "117=P|297=0|55=FSAN", "unknown_order"),
        ("AE", "571=P|55=FSAN|32=100", "unknown_fill"),
    ],
)
def test_nothing_that_fits_no_order_is_dropped_in_silence(floor, type_, fields, kind):
    assert floor.say(f"128=A001|{fields}", type_) == []
    assert floor.breaks() == [(kind, "A001", "FSAN")]


def test_an_order_that_the_venue_never_answers_becomes_a_break(floor):
    floor.send("a")
    for _ in range(4):
        assert floor.breaks() == []
        floor.rig.wait(5, tick=True)
    assert (floor.holds(), floor.breaks()) == ((0, 10, 0), [("unanswered", "A001", "FSAN")])


@pytest.mark.parametrize("interruption", INTERRUPTIONS)
def test_the_gateways_own_requests_repeat_what_identifies_the_order(floor, interruption):
    fields = "1=ACC|453=1|448=4711|447=P|452=3|167=FUT|200=202512"
    floor.rest(more=f"|59=1|{fields}")
    INTERRUPTIONS[interruption](floor)
    assert all(request.has(f"35=H|37=Oa|{fields}") for request in floor.rig.venue.take())
    with floor.rig:
        floor.rig.desk.kill(KillRequest(), "risk")
    floor.rig.venue.one(f"35=F|37=Oa|{fields}")
    floor.say("37=Oa|41={a}|39=4|434=1|102=0", "9")
    floor.rig.venue.one(f"35=H|{fields}")


@pytest.mark.parametrize("interruption", INTERRUPTIONS)
@pytest.mark.parametrize(
    ("end", "status"), [("150=C|39=C|14=0", "C"), ("150=F|39=2|32=10|14=10", 2)]
)
def test_a_cancel_that_is_too_late_is_told_how_the_order_ended(floor, end, status, interruption):
    floor.rest()
    floor.say(f"11={{a}}|{end}|151=0")
    INTERRUPTIONS[interruption](floor)
    refusal = floor.rig.submit("41=a|55=FSAN|54=1", type_="F")
    assert refusal.has(f"35=9|37=Oa|39={status}|102=0") and refusal.reason == "UNKNOWN_ORDER"


def test_a_duplicates_refusal_shows_the_first_order(floor):
    floor.rest()
    floor.say(f"11={{a}}|{FILL}")
    assert floor.rig.submit("11=a|55=FSAN|54=1|38=1|40=1").has("150=8|103=6|39=1|37=Oa|14=4|151=6")


def test_a_trade_report_that_cancels_an_orders_fill_is_a_break(floor):
    floor.rest()
    floor.say("11={a}|150=F|39=2|32=10|31=2|14=10|151=0|1003=T")
    floor.say("571=V|1003=T|487=1", "AE")
    assert (floor.holds(), floor.breaks()) == ((10, 0, 0), [("unknown_amendment", "A001", "FSAN")])
