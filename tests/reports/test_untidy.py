"""Reports that leave a field out, reuse an id, or come in the wrong order."""

import pytest

from gateway._core import Core
from tests.support.compaction import dump, records_in, restore
from tests.support.rig import INSTRUMENTS
from tests.support.steps import BLOCK, MASS_QUOTE, QUOTE, carry_on, restart_from_a_snapshot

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
def test_the_book_follows(make_player, name, then):
    make_player("", "").play(TABLES[name], then)


WHOLE, BUST = "8 - F 2 - 40 - 32=40 17=A", "8 - H - - 0 - 19=A"
FIRST = "8 - F 1 - 15 - 32=15 17=A | 15 25"
BOTH = f"{FIRST}; 8 - F 2 - 40 - 32=25 17=B | 40 0"
BLOCK_TRADES = {
    "repeated": f"{WHOLE} | 40 0; {WHOLE} | 40 0 | nothing",
    "cancelled under its own ExecID": f"{WHOLE} | 40 0; 8 - H 4 - 0 - 17=A 19=A | 0 0",
    "corrected under its own ExecID": f"{WHOLE} | 40 0; 8 - G 2 - - - 32=38 17=A 19=A | 38 0",
    "repeated after its cancel": f"{WHOLE} | 40 0; {BUST} | 0 0; {WHOLE} | 0 0 | nothing",
    "cancelled whole": f"{WHOLE} | 40 0; 8 - 4 4 - 40 - | 0 0",
    "the rest is cancelled": f"{FIRST}; 8 - 4 4 - 15 - | 15 0",
    "a part is cancelled": f"{BOTH}; 8 - H 1 - 25 - 19=A | 25 0",
    "a part is repriced": f"{BOTH}; 8 - G - - 40 - 32=15 19=A | 40 0",
}


@with_and_without_restarts
@pytest.mark.parametrize("case", BLOCK_TRADES)
def test_a_block_trade_follows_its_execution_reports(make_player, case, then):
    player = make_player(usual="6=- 571=$T 31=15050")
    player.play(BLOCK)
    for row in BLOCK_TRADES[case].split(";"):
        player.play(row, then)
        assert player.breaks() == []


def test_an_unknown_fill_that_was_a_block_trades_keeps_its_price(player):
    fill = "- - - - 32=2 31=14990 17=A"
    player.play(f"{BLOCK}; 8 NONE F {fill} 128=A001; 8 - J {fill} 571=$T")
    live = player.rig.engine
    restored = restore(Core(), dump(live))
    assert records_in(dump(restored)) == records_in(dump(live))


def test_a_fill_of_a_block_trade_that_was_refused_is_a_break(player):
    player.play(f"{BLOCK}; AR T 939=1; {WHOLE} 31=15050 571=$T; breaks mismatch")


@pytest.mark.parametrize(
    ("report", "left", "breaks"),
    [
        ("AI M 311=SAN 297=3", ["FIBX"], ""),
        ("AI M 311=IBX 297=6", ["FSAN"], ""),
        ("b M 297=3 296=1 302=S 311=SAN", ["FIBX"], ""),
        ("b M 297=3 296=2 302=S 311=SAN 302=T 311=IBX", [], ""),
        ("b M 297=4 296=1 302=S 311=SAN", [], ""),
        ("AI M 48=ES0B00000001 22=4 297=1", ["FSAN"], ""),
        ("AI M 167=FUT 297=2", [], ""),
        ("AI M 167=OPT 297=2", ["FIBX", "FSAN"], "mismatch,A001,-"),
        ("AI M 311=OTHER 297=3", ["FIBX", "FSAN"], "mismatch,A001,-"),
    ],
)
def test_the_part_of_a_mass_quote_that_is_named_is_pulled_alone(player, report, left, breaks):
    player.play(f"{MASS_QUOTE}; {report}; breaks {breaks}")
    assert sorted(player.rig.positions()) == left


@pytest.mark.parametrize("answer", ["Z 297=16", "Z 297=8", "Q 297=5"])
def test_a_quote_is_held_and_cancelled_again_until_its_cancel_works(player, answer):
    player.play(f"{QUOTE}; Z Z 298=4; AI {answer} 55=FIBX | 0 10 10; wait 6")
    player.play(f"AI {player.rig.venue.one('35=Z')[117]} 55=FIBX 297=9")
    assert player.holds() == (0, 0, 0)


def test_a_legs_fill_without_an_exec_id_has_the_strategy_asked_about(player):
    player.play("D X 2 55=SIBX 44=-20; 8 X 0 0 - 0 2 55=SIBX 6=0")
    player.play("8 X F 2 - 2 0 32=2 17=0 442=2 37=-; venue 35=H 11=$X")


def test_an_unknown_fill_of_a_spread_counts_the_legs_that_have_a_price(make_player):
    rows = "FNEW,future,IBX,,2026-03-20,,,,,,1,\nSNEW,time_spread,IBX,-20,,,,,FIBX:1|FNEW:-1,,,\n"
    player = make_player(instruments=INSTRUMENTS + rows)
    player.play("8 - F 2 - 4 0 32=4 31=-20 55=SNEW 128=A001")
    assert player.rig.usage() == (0, 0, 4 * 15000 * 10)
