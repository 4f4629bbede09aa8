"""Reports that cross with a replace or with each other, or say too little to be read alone."""

import pytest

from gateway.engine.desk import KillRequest
from tests.support.conversation import VERSIONS, execution
from tests.support.rig import Rig
from tests.support.steps import carry_on, restart_from_a_snapshot

BUY = "55=FMIX|54=1|40=2|44=15000"


def tell(rig, fields):
    rig.venue.send(f"35=8|17=E{next(rig.ids)}|{fields}")


def replace(rig, lots):
    request = rig.submit(f"11=2|41=1|38={lots}|{BUY}", type_="G")
    assert request.has("35=G")
    return request


@pytest.fixture
def order(rig):
    order = rig.submit(f"11=1|38=5|{BUY}")
    tell(rig, f"37=A|198=a|11={order[11]}|150=0|39=0|14=0|151=5")
    return order


@pytest.mark.parametrize("restarts", [False, True])
def test_a_reinstated_order_is_not_known_by_a_replace_that_came_too_late(rig, order, restarts):
    late = replace(rig, 7)
    tell(rig, "37=A|150=4|39=4|14=0|151=0")
    rig.venue.send(f"35=9|37=A|11={late[11]}|41={order[11]}|39=4|434=2|102=0")
    if restarts:
        rig.restart()
    tell(rig, "37=A|150=D|378=1|39=0|14=0|151=5")
    rig.venue.take()
    with rig:
        rig.desk.kill(KillRequest(), "tester")
    rig.wait(1, tick=True)
    rig.venue.one(f"35=F|41={order[11]}")


def test_an_order_reinstated_while_a_replace_is_unanswered_outlives_its_refusal(rig, order):
    late = replace(rig, 7)
    tell(rig, "37=A|150=4|39=4|14=0|151=0")
    tell(rig, "37=A|150=D|378=1|39=0|14=0|151=5")
    rig.venue.send(f"35=9|37=A|11={late[11]}|41={order[11]}|39=0|434=2|102=2")
    assert rig.positions() == {"FMIX": (0, 5, 0)}


def test_an_order_id_first_seen_on_a_replaced_version_is_not_the_present_one(rig):
    order = rig.submit(f"11=1|38=5|{BUY}")
    tell(rig, f"37=B|11={replace(rig, 2)[11]}|150=5|39=0|14=0|151=2")
    tell(rig, f"37=A|11={order[11]}|150=4|39=4|14=0|151=0")
    tell(rig, "37=B|150=F|39=2|32=2|31=15000|14=2|151=0")
    assert rig.positions() == {"FMIX": (2, 0, 0)}


def test_a_rejection_with_a_live_status_may_be_the_first_to_give_the_order_id(rig):
    rig.submit(f"11=1|38=5|{BUY}")
    tell(rig, f"37=A|11={replace(rig, 7)[11]}|150=8|39=0|14=0|151=5")
    tell(rig, "37=A|150=F|39=1|32=2|31=15000|14=2|151=3")
    assert (rig.positions(), rig.engine.breaks()) == ({"FMIX": (2, 3, 0)}, [])


def test_a_cancel_that_could_be_of_either_version_is_asked_about(rig, order):
    new = replace(rig, 2)
    tell(rig, f"37=B|198=b|11={new[11]}|150=5|39=0|14=0|151=2")
    tell(rig, "37=NONE|198=a|150=4|39=4|14=0|151=0")
    assert rig.positions() == {"FMIX": (0, 2, 0)}
    rig.venue.one(f"35=H|11={new[11]}")


@pytest.mark.parametrize("between", [carry_on, Rig.restart, restart_from_a_snapshot])
@pytest.mark.parametrize("sizes", [(5, 2), (5, 2, 3)], ids=["one back", "two back"])
@pytest.mark.parametrize("is_taken", [True, False], ids=["taken", "refused"])
@pytest.mark.parametrize(
    ("fix", "side", "end", "name"),
    [
        *((fix, 1, "4", "37=NONE|198=S0") for fix in VERSIONS),
        ("FIX.4.4", 2, "4", "37=NONE|198=S0"),
        ("FIX.4.4", 1, "C", "37=NONE|198=S0"),
        ("FIX.4.4", 1, "4", "37=NONE|11={}"),
        ("FIX.4.4", 1, "4", "37=O0"),
    ],
)
def test_such_a_cancel_does_not_end_a_replace_that_asks_for_the_old_terms_again(
    make_rig, fix, side, end, name, is_taken, sizes, between
):
    rig, terms = make_rig(venue=f'fix = "{fix}"\n'), BUY.replace("54=1", f"54={side}")

    def ask(number, lots):
        fields = f"11={number}|{f'41={number - 1}|' if number else ''}38={lots}|{terms}"
        return rig.submit(fields, type_="G" if number else "D")[11]

    def take(number, lots):
        kind, names = "5" if number else "0", f"37=O{number}|198=S{number}|11={ids[0]}"
        tell(rig, f"{names}|{execution(fix, kind, '0')}|38={lots}|14=0|151={lots}")

    def check_working(lots):
        between(rig)
        assert rig.positions() == {"FMIX": (0, lots, 0) if side == 1 else (0, 0, lots)}

    ids = []
    for number, lots in enumerate(sizes):
        ids.append(ask(number, lots))
        take(number, lots)
    again = ask(len(sizes), 5)
    check_working(5)
    tell(rig, f"{name.format(*ids)}|{execution(fix, end, end)}|38=5|44=15000|14=0|151=0")
    check_working(5)
    if is_taken:
        take(len(sizes), 5)
    else:
        rig.venue.send(f"35=9|37=O{len(sizes) - 1}|11={again}|41={ids[-1]}|39=0|434=2|102=2")
    check_working(5 if is_taken else sizes[-1])
    assert rig.engine.breaks() == []


def test_an_overfill_is_a_break_although_a_larger_replace_is_unanswered(rig, order):
    replace(rig, 9)
    tell(rig, "37=A|150=F|39=2|38=5|32=6|31=15000|14=6|151=0")
    assert [row.kind for row in rig.engine.breaks()] == ["overfill"]


def test_a_quantity_restated_by_leaves_qty_alone_is_not_overfilled(rig, order):
    tell(rig, "37=A|150=F|39=1|32=4|31=15000|14=4|151=1")
    tell(rig, "37=A|150=D|39=1|14=4|151=5")
    tell(rig, "37=A|150=F|39=2|32=5|31=15000|14=9|151=0")
    assert (rig.positions(), rig.engine.breaks()) == ({"FMIX": (9, 0, 0)}, [])


@pytest.mark.parametrize(("leaves", "held"), [("|151=3", (2, 3, 0)), ("|151=1", (4, 1, 0))])
def test_leaves_qty_tells_whether_a_fill_without_cum_qty_was_inferred(rig, order, leaves, held):
    tell(rig, "37=A|150=I|39=1|14=2|151=3")
    tell(rig, f"37=A|150=F|39=1|32=2|31=15000{leaves}")
    assert rig.positions() == {"FMIX": held}


def test_a_fill_that_may_have_been_inferred_is_counted_and_asked_about(rig, order):
    tell(rig, "37=A|150=I|39=1|14=2|151=3")
    tell(rig, "37=A|150=F|39=1|32=2|31=15000")
    assert rig.positions()["FMIX"][0] == 4
    rig.venue.one("35=H")


@pytest.mark.parametrize("named", ["X", "Y"])
@pytest.mark.parametrize(("amendment", "lots"), [("150=H|14=0", 0), ("150=G|32=1|14=1", 1)])
def test_either_of_two_equal_fills_may_be_the_one_that_stood(rig, order, named, amendment, lots):
    rig.venue.send("35=8|37=A|17=X|150=F|39=1|32=2|31=15000|14=2|151=3")
    rig.venue.send("35=8|37=A|17=Y|150=F|39=1|32=2|31=15000|14=4|151=1")
    tell(rig, "37=A|150=H|39=1|14=2|151=1")
    tell(rig, f"37=A|19={named}|{amendment}|39=1|151=1")
    assert (rig.positions(), rig.engine.breaks()) == ({"FMIX": (lots, 1, 0)}, [])


def test_a_translated_fill_still_names_its_quote(make_rig):
    rig = make_rig(client='fix = "FIX.4.2"\n')
    quote = rig.submit("117=q|55=FMIX|132=14990|134=2", type_="S")
    tell(rig, f"37=Q|117={quote[117]}|150=F|39=2|55=FMIX|54=1|32=2|31=14990|14=2|151=0")
    rig.client.one("35=8|11=q")
