"""Whose a report is: by the members, the ids and the instrument that it names."""

import pytest

from tests.support.rig import SECOND_CLIENT

FILL = "150=F|39=1|54=1|32=2|31=15000|14=2|151=2"


def party(name, role):
    return f"453=1|448={name}|447=D|452={role}"


@pytest.fixture
def rig(make_rig):
    rig = make_rig(tables=SECOND_CLIENT)
    rig.id = (order := rig.submit("55=FIBX|54=1|38=4|40=2|44=15000"))[11]
    rig.venue.ack(order)
    rig.client.take()
    return rig


@pytest.mark.parametrize("ids", ["11={0}|37=V{0}", "37=V{0}", "37=OTHER|526={0}"])
@pytest.mark.parametrize(
    "names", ["128=A002", "115=A002", party("A002", 1), party("A002", 13), "76=A002"]
)
def test_another_members_fill_is_not_ours_whatever_ids_it_shares(rig, names, ids):
    rig.venue.send(f"35=8|{names}|{ids.format(rig.id)}|17=X|55=FIBX|{FILL}")
    assert (rig.positions(), rig.positions("A002")) == ({"FIBX": (0, 4, 0)}, {"FIBX": (2, 0, 0)})
    assert [(row.kind, row.member) for row in rig.engine.breaks()] == [("unknown_fill", "A002")]
    assert not rig.client.take()


@pytest.mark.parametrize(
    "body", ["35=8|128=A002|150=4|39=4|14=0|151=0", "35=8|128=A002|150=I|39=8|103=5|14=0|151=0"]
)
def test_another_members_report_does_not_end_our_order(rig, body):
    rig.venue.send(f"{body}|11={rig.id}|37=V{rig.id}|17=X|55=FIBX|54=1")
    assert rig.positions() == {"FIBX": (0, 4, 0)}
    assert not rig.client.take()


@pytest.mark.parametrize(
    "names",
    [
        f"128=A002|{party('A001', 13)}|55=FIBX",
        f"115=A001|{party('A002', 1)}|55=FIBX",
        "128=A002|76=A001|55=FIBX",
        f"{party('A002', 17)}|55=FIBX",
        "128=STRANGER|55=FIBX",
        "55=IBEX|107=FIBX",
        "55=IBEX|48=ES0B00000001|22=4",
        "55=FMIX|107=FIBX",
    ],
)
def test_it_is_ours_if_any_field_names_our_member_and_instrument(rig, names):
    rig.venue.send(f"35=8|{names}|11={rig.id}|37=V{rig.id}|17=X|{FILL}")
    assert rig.positions() == {"FIBX": (2, 2, 0)}
    assert not rig.engine.breaks()
    rig.client.one("150=F")


@pytest.mark.parametrize(("order_id", "held"), [("37=OTHER", (3, 2, 0)), ("37=NONE", (3, 1, 0))])
def test_a_trade_id_does_not_outrank_an_order_id_that_differs(rig, order_id, held):
    rig.venue.send(f"35=8|11={rig.id}|37=V{rig.id}|17=X|1003=T|55=FIBX|{FILL}")
    rig.venue.send(
        f"35=8|128=A001|{order_id}|17=Y|1003=T|55=FIBX|54=1|150=F|39=1|32=1|31=15000|14=3|151=1"
    )
    assert rig.positions() == {"FIBX": held}


@pytest.mark.parametrize(
    ("today", "position"),
    [
        ("37=1|17=1|150=F|32=3|14=3", 6),
        ("37=1|17=2|150=F|32=2|14=5", 5),
        ("37=2|17=2|150=F|32=2|14=50", 5),
        ("97=Y|37=1|17=1|150=F|32=3|14=3", 3),
        ("37=1|17=1|75=20250901|150=F|32=3|14=3", 3),
        ("97=Y|37=1|17=1|75=20250902|150=F|32=3|14=3", 6),
        ("37=1|17=2|19=1|150=G|32=1|14=1", 1),
    ],
)
def test_the_ids_of_an_order_made_elsewhere_last_one_day(rig, today, position):
    rest = "39=1|55=FSAN|54=1|31=2"
    rig.venue.send(f"35=8|128=A002|37=1|17=1|150=F|32=3|14=3|{rest}")
    rig.wait(24 * 3600)
    rig.restart()
    rig.venue.send(f"35=8|128=A002|{today}|{rest}")
    assert rig.positions("A002") == {"FSAN": (position, 0, 0)}


@pytest.mark.parametrize(("day", "position"), [(1, 2), (2, 4)])
def test_a_fill_of_today_is_not_on_an_order_that_ended_yesterday(rig, day, position):
    fill = f"35=8|128=A001|37=V{rig.id}|17=X|55=FIBX|{FILL}"
    rig.venue.send(fill)
    rig.venue.send(f"35=8|11={rig.id}|37=V{rig.id}|17=Y|150=4|39=4|14=2|151=0")
    rig.wait(24 * 3600)
    rig.restart()
    rig.venue.send(f"{fill}|75=2025090{day}")
    assert rig.positions() == {"FIBX": (position, 0, 0)}


@pytest.mark.parametrize("names", ["55=FSAN", "55=STOCKS|107=FSAN"])
def test_a_quote_status_without_our_id_finds_the_quote_by_its_instrument(rig, names):
    quote = rig.submit("117=q|55=FSAN|132=1.99|134=10", type_="S")
    rig.venue.send(f"35=AI|117={quote[117]}|55=FSAN|297=0")
    rig.venue.send(f"35=AI|128=A001|117=THEIRS|{names}|297=6")
    assert rig.positions().get("FSAN", (0, 0, 0)) == (0, 0, 0)
    assert not rig.engine.breaks()


def test_each_order_has_a_break_of_its_own_until_it_adds_up(rig):
    other = rig.submit("55=FIBX|54=1|38=4|40=2|44=15000")[11]
    for id_ in (rig.id, other):
        rig.venue.send(f"35=8|11={id_}|37=V{id_}|17=X|55=FIBX|{FILL}")
        rig.venue.send(f"35=8|11={id_}|37=V{id_}|17=0|55=FIBX|54=1|150=I|39=0|14=0|151=4")
    assert [row.text.split()[1] for row in rig.engine.breaks()] == [f"{rig.id}:", f"{other}:"]
    rig.restart()
    rig.venue.send(f"35=8|11={rig.id}|37=V{rig.id}|17=0|55=FIBX|54=1|150=I|39=1|14=2|151=2")
    assert [row.text.split()[1] for row in rig.engine.breaks()] == [f"{other}:"]


@pytest.mark.parametrize(("link", "asked"), [("FIRST", []), ("SECOND", ["H"])])
def test_legs_that_belong_to_no_fill_of_their_strategy_have_it_asked_about(rig, link, asked):
    order = rig.submit("55=SIBX|54=1|38=5|40=2|44=-20")
    rig.venue.fill(order, 2, more="|442=3|527=FIRST")
    fill = f"35=8|11={order[11]}|17=L|442=2|527={link}|150=F|39=1|32=2"
    legs = ("55=FIBX|54=1|31=15000", "55=FIBX2|54=2|31=15020")
    # In one read, since a leg on its own is asked about anyway.
    rig.venue.write(b"".join(rig.venue.encode(f"{fill}|{leg}", rig.wall_ns) for leg in legs))
    rig.wait(5, tick=True)
    assert [m[35] for m in rig.venue.take()] == asked


def test_a_status_names_an_entry_of_a_mass_quote_by_its_description(rig):
    entries = "299=1|55=FSAN|132=1.99|134=10|299=2|55=FMIX|132=14990|134=1"
    id_ = rig.submit(f"117=m|296=1|302=1|304=2|295=2|{entries}", type_="i")[117]
    rig.venue.send(f"35=AI|117={id_}|55=STOCKS|107=FSAN|297=6")
    assert {symbol for symbol, row in rig.positions().items() if any(row)} == {"FIBX", "FMIX"}
