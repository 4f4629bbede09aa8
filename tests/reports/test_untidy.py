"""Reports that leave a field out, reuse an id, or come in the wrong order."""

import pytest

from gateway._core import Core
from tests.support.compaction import dump, records_in, restore
from tests.support.rig import INSTRUMENTS
from tests.support.steps import LIMITS, Player, carry_on, restart_from_a_snapshot

with_and_without_restarts = pytest.mark.parametrize("then", [carry_on, restart_from_a_snapshot])

TABLES = {
    "done for day is said by ExecType alone": """
        D X 10 59=1                   | 0 10
        8 X F 1 10 2 8 32=2           | 2  8
        8 X 3 1 10 2 0                | 2  8
        8 X 3 4 10 2 0                | 2  0
    """,
    "a reinstatement has no OrdStatus": """
        D X 10                        | 0 10
        8 X 4 4 10 0 0                | 0  0
        8 X D - 10 0 10               | 0 10
    """,
    "a status request is refused as if it were the order": """
        D X 10                        | 0 10
        8 X 0 0 10 0 10               | 0 10
        8 X 8 8 10 0 0 790=S 103=2    | 0 10
        8 X 8 8 10 0 0 790=S 103=5    | 0  0 | 11=X 39=C
    """,
    "an ExecID is used again after a fill was missed": """
        D X 10                        | 0 10
        8 X F 1 10 2 8 32=2 17=B      | 2  8
        8 X F 1 10 6 4 32=3 17=B      | 6  4
        8 X F 1 10 6 4 32=3 17=B      | 6  4 | nothing
    """,
    "a release overtakes its hold": """
        D X 10                        | 0 10
        8 X K 1 10 4 6 32=4 19=B      | 4  6 | 150=F
        8 X J 1 10 4 6 32=4 17=B      | 4  6 | nothing
        8 X H 0 10 - - 19=B           | 0 10
    """,
    "a fill that overtook the acknowledgement comes again with its ClOrdID": """
        D X 10                        | 0 10
        8 NONE F 1 10 4 6 32=4 17=B   | 4 10 | nothing
        8 X F 1 10 4 6 32=4 17=B      | 4  6
        8 X F 1 10 4 6 32=4 17=B      | 4  6 | nothing
    """,
    "an unknown order's second fill is the first to come, and comes twice": """
        8 NONE F 1 10 8 2 32=4 17=B   | 4  0 | nothing
        8 NONE F 1 10 8 2 32=4 17=B   | 4  0 | nothing
    """,
    "a fill has the ExecID of an earlier correction": """
        D X 10                        | 0 10
        8 X F 1 10 2 8 32=2 17=A      | 2  8
        8 X G 1 10 1 9 32=1 17=B 19=A | 1  9
        8 X F 1 10 4 6 32=3 17=B      | 4  6
        8 X H 1 10 - 9 19=B           | 1  9
    """,
    "only the price of an unknown fill is corrected": """
        8 NONE F 2 4 4 0 32=4 17=B    | 4  0 | nothing
        8 NONE G 2 4 4 0 19=B 31=15001 | 4 0 | nothing
    """,
}


@with_and_without_restarts
@pytest.mark.parametrize("name", TABLES)
def test_the_book_follows(make_rig, name, then):
    Player(make_rig(tables=LIMITS)).play(TABLES[name], then)


WHOLE = "17=A|150=F|39=2|32=40|14=40"
FIRST, SECOND = "17=A|150=F|39=1|32=15|14=15", "17=B|150=F|39=2|32=25|14=40"
# Each report, the position after it, and how many messages the client gets.
BLOCK_TRADES = {
    "repeated": [(WHOLE, 40, 1), (WHOLE, 40, 0)],
    "cancelled under its own ExecID": [(WHOLE, 40, 1), ("17=A|19=A|150=H|39=4|14=0", 0, 1)],
    "corrected under its own ExecID": [(WHOLE, 40, 1), ("17=A|19=A|150=G|39=2|32=38", 38, 1)],
    "repeated after its cancel": [(WHOLE, 40, 1), ("19=A|150=H|14=0", 0, 1), (WHOLE, 0, 0)],
    "cancelled whole": [(WHOLE, 40, 1), ("150=4|39=4|14=40", 0, 1)],
    "the rest is cancelled": [(FIRST, 15, 1), ("150=4|39=4|14=15", 15, 1)],
    "a part is cancelled": [(FIRST, 15, 1), (SECOND, 40, 1), ("19=A|150=H|39=1|14=25", 25, 1)],
    "a part is repriced": [(FIRST, 15, 1), (SECOND, 40, 1), ("19=A|150=G|32=15|14=40", 40, 1)],
}


def report_trade(floor):
    floor.rig.client.send("35=AE|571=t|55=FIBX|32=40|31=15050|552=1|54=1|37=x")
    floor.ids["t"] = floor.rig.venue.one()[571]


@with_and_without_restarts
@pytest.mark.parametrize("case", BLOCK_TRADES)
def test_a_block_trade_follows_its_execution_reports(floor, case, then):
    report_trade(floor)
    for fields, position, passed_on in BLOCK_TRADES[case]:
        assert len(floor.say(f"37=V|571={{t}}|55=FIBX|31=15050|{fields}")) == passed_on
        then(floor.rig)
        working = 25 if fields == FIRST else 0
        assert (floor.holds("FIBX"), floor.breaks()) == ((position, working, 0), [])


def test_an_unknown_fill_that_was_a_block_trades_keeps_its_price(floor):
    report_trade(floor)
    floor.say("37=V|11=NONE|128=A001|17=A|150=F|55=FIBX|32=2|31=14990")
    floor.say("37=V|571={t}|17=A|150=J|55=FIBX|32=2|31=14990")
    live = floor.rig.engine
    restored = restore(Core(), dump(live))
    assert records_in(dump(restored)) == records_in(dump(live))


def test_a_fill_of_a_block_trade_that_was_refused_is_a_break(floor):
    report_trade(floor)
    floor.say("571={t}|939=1", "AR")
    floor.say(f"37=V|571={{t}}|55=FIBX|31=15050|{WHOLE}")
    assert floor.breaks() == [("mismatch", "A001", "FIBX")]


@pytest.mark.parametrize(
    ("type_", "fields", "left", "breaks"),
    [
        ("AI", "311=SAN|297=3", ["FIBX"], []),
        ("AI", "311=IBX|297=6", ["FSAN"], []),
        ("b", "297=3|296=1|302=S|311=SAN", ["FIBX"], []),
        ("b", "297=3|296=2|302=S|311=SAN|302=T|311=IBX", [], []),
        ("b", "297=4|296=1|302=S|311=SAN", [], []),
        ("AI", "48=ES0B00000001|22=4|297=1", ["FSAN"], []),
        ("AI", "167=FUT|297=2", [], []),
        ("AI", "167=OPT|297=2", ["FIBX", "FSAN"], [("mismatch", "A001", None)]),
        ("AI", "311=OTHER|297=3", ["FIBX", "FSAN"], [("mismatch", "A001", None)]),
    ],
)
def test_the_part_of_a_mass_quote_that_is_named_is_pulled_alone(floor, type_, fields, left, breaks):
    entries = "299=a|55=FSAN|132=1.99|134=3|299=b|55=FIBX|132=14990|134=2"
    floor.rig.client.send(f"35=i|117=m|296=1|302=S|295=2|{entries}")
    floor.ids["m"] = floor.rig.venue.one()[117]
    floor.say("117={m}|297=0", "b")
    floor.say(f"117={{m}}|{fields}", type_)
    assert (sorted(floor.rig.positions()), floor.breaks()) == (left, breaks)


@pytest.mark.parametrize("answer", ["117={z}|297=16", "117={z}|297=8", "117={q}|297=5"])
def test_a_quote_is_held_and_cancelled_again_until_its_cancel_works(floor, answer):
    rig = floor.rig
    rig.client.send("35=S|117=q|55=FSAN|132=1.99|133=2.01|134=10|135=10")
    floor.ids["q"] = rig.venue.one()[117]
    floor.say("117={q}|55=FSAN|297=0", "AI")
    rig.client.send("35=Z|117=z|298=4")
    floor.ids["z"] = rig.venue.one("35=Z")[117]
    floor.say(f"{answer}|55=FSAN", "AI")
    assert floor.holds() == (0, 10, 10)
    rig.wait(6, tick=True)
    floor.say(f"117={rig.venue.one('35=Z')[117]}|55=FSAN|297=9", "AI")
    assert floor.holds() == (0, 0, 0)


def test_a_legs_fill_without_an_exec_id_has_the_strategy_asked_about(floor):
    rig = floor.rig
    order = rig.submit("55=SIBX|54=1|38=2|40=2|44=-20")
    rig.venue.ack(order)
    floor.say(f"11={order[11]}|17=0|442=2|55=FIBX|150=F|39=2|32=2|31=15000|14=2|151=0")
    rig.venue.one(f"35=H|11={order[11]}")


def test_an_unknown_fill_of_a_spread_counts_the_legs_that_have_a_price(make_floor):
    rows = "FNEW,future,IBX,,2026-03-20,,,,,,1,\nSNEW,time_spread,IBX,-20,,,,,FIBX:1|FNEW:-1,,,\n"
    floor = make_floor(instruments=INSTRUMENTS + rows)
    floor.say("128=A001|37=P|55=SNEW|150=F|39=2|32=4|31=-20|14=4|151=0")
    assert floor.rig.usage() == (0, 0, 4 * 15000 * 10)
