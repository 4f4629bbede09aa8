"""Reports at the edges of the rules."""

import pytest

from tests.support.rig import INSTRUMENTS
from tests.support.steps import carry_on, restart_from_a_snapshot

TABLES = {
    "a bust after hours brings a good-till order back": """
        D X 10 59=1                 |  0 10
        8 X F 2 10 10 0 32=10 17=B  | 10  0
        8 X H 3 10 0 10 19=B        |  0 10
    """,
    "a rejection gives a fill away": """
        D X 10                      |  0 10
        8 X 0 0 10 0 10             |  0 10
        8 X 8 8 10 3 0              |  3  0
        8 X F 1 10 3 7 32=3         |  3  0
    """,
    "the rejection of a cancel gives away a fill of an ended order": """
        D X 10                      |  0 10
        8 X 0 0 10 0 10             |  0 10
        F Y,X                       |  0 10
        8 X 4 4 10 - 0              |  0  0
        8 Y,X 8 4 10 3 0            |  3  0
    """,
    "yesterday's fill is cancelled by OrderID": """
        D X 10                      |  0 10
        8 X F 2 10 10 0 32=10 17=B  | 10  0
        night                       | 10  0
        8 NONE F 2 10 10 0 32=10 17=B | 10  0 | nothing
        8 NONE H 4 10 0 0 19=B      |  0  0 | 11=X 150=H
        8 NONE H 4 10 0 0 19=B      |  0  0 | 11=X 150=H
    """,
    "an inferred fill comes the next day": """
        D X 10 59=1                 |  0 10
        8 X I 1 10 4 6              |  4  6
        night                       |  4  6
        8 X F 1 10 4 6 32=4 17=B    |  4  6
        8 X H 0 10 - - 19=B         |  0 10
    """,
    "a held trade is released the next day": """
        D X 10 59=1                 |  0 10
        8 X J 1 10 4 6 32=4         |  4  6
        night                       |  4  6
        8 X K 1 10 - - 32=4         |  4  6
    """,
    "a trade is held before another of its size": """
        D X 10                      |  0 10
        8 X J 1 10 - - 32=4         |  4  6
        8 X F 1 10 - - 32=4         |  8  2
        8 X K 1 10 - - 32=4         |  8  2
        8 X F 1 10 - - 32=1         |  9  1
    """,
    "a trade is held after another of its size": """
        D X 10                      |  0 10
        8 X F 1 10 - - 32=4         |  4  6
        8 X J 1 10 - - 32=4         |  8  2
        8 X K 1 10 - - 32=4         |  8  2
    """,
    "an order that is live again lasts for days": """
        D X 10 59=1                 |  0 10
        G Y,X 12 59=1               |  0 12
        8 Y,X 5 0 12 0 12           |  0 12
        8 Y 4 4 12 0 0              |  0  0
        night                       |  0  0
        8 NONE D 0 - 0 -            |  0 12 | 11=Y 150=D
        night                       |  0 12
        night                       |  0 12
        8 NONE F 1 12 2 10 32=2     |  2 10 | 11=Y 150=F
        F Z,Y                       |  2 10
        8 Z,Y 4 4 12 2 0            |  2  0
    """,
    "fractions add up overnight": """
        D X 2 59=1                  |  0  2
        8 X F 1 2 0.5 1.5 32=0.5    |  1  2
        night                       |  1  2
        8 X F 1 2 1 1 32=0.5        |  1  1
    """,
}
TRADE = "block T 570=N 55=FIBX 32=40 31=15000 75=20250901 60=<NOW>"
PARTS = "8 - F 1 - 15 25 32=15 17=A 571=$T 6=15000; 8 - F 2 - 40 0 32=25 17=B 571=$T 6=15000"
BLOCK_TRADES = {
    "rejected after its acknowledgement": f"""{TRADE} 552=1 54=1 37=x
        AR T 150=F 939=0 55=FIBX            | 40 0
        8 - 8 8 - 0 0 571=$T 6=0            |  0 0 | 571=T 39=8
    """,
    "filled in parts": f"{TRADE} 552=1 54=1 37=x; {PARTS}; {PARTS} | 40 0 | nothing",
    "one side outlasts the other": f"""{TRADE} 552=2 54=1 37=x 54=2 37=y
        AR T 150=A 1003=TRADE 55=FIBX
        8 - F 2 - 40 0 32=40 571=$T
        night; night                        | 40 0
        AR NONE 150=F 939=0 1003=TRADE 55=FIBX | 0 0 | 35=AR 571=T
    """,
}


@pytest.mark.parametrize("after_each", [carry_on, restart_from_a_snapshot])
@pytest.mark.parametrize("name", TABLES)
def test_the_book_follows_each_step(make_player, name, after_each):
    player = make_player("", "")
    player.play(TABLES[name], after_each)
    assert set(player.breaks()) <= (set() if after_each is carry_on else {"unanswered"})


@pytest.mark.parametrize("name", BLOCK_TRADES)
def test_a_reported_trade_follows(make_player, name):
    make_player("").play(BLOCK_TRADES[name])


MOST_LOTS = 2 * 10**10


def stray(order_id, side=1, type_="F"):
    return f"8 - {type_} 2 - - - 32={10**9} 31=2 37=O{order_id} 54={side} 128=A001"


@pytest.mark.parametrize("orders", [1, 100])
@pytest.mark.parametrize(("side", "sign"), [(1, 1), (2, -1)])
def test_a_position_stops_at_its_bound_and_never_wraps(player, orders, side, sign):
    for number in range(100):
        player.play(stray(number % orders, side))
    breaks = [(row.kind, row.member, row.symbol) for row in player.rig.engine.breaks()]
    assert ("overfill", "A001", "FIBX") in breaks
    player.play(f"restart | {sign * MOST_LOTS} 0; night | {sign * MOST_LOTS} 0")


def test_so_does_one_that_cancelled_fills_enlarge(player):
    for number in range(100):
        player.play(f"{stray(number, 2)} 17=X{number}; {stray(f'b{number}')}")
    for number in range(100):
        player.play(f"{stray(number, 2, 'H')} 19=X{number}")
    player.play(f"night | {MOST_LOTS} 0")


def test_so_does_a_leg_that_one_fill_of_a_strategy_multiplies(make_player):
    wide = "WIDE,future_strategy,IBX,1,,,,,FIBX:100|FIBX2:-50,,,\n"
    player = make_player(instruments=INSTRUMENTS + wide)
    player.play(f"{stray(1)} 55=WIDE | {MOST_LOTS} 0 | nothing")
    assert player.holds("FIBX2") == (-MOST_LOTS // 2, 0, 0)
    breaks = [(row.kind, row.member, row.symbol) for row in player.rig.engine.breaks()]
    assert ("overfill", "A001", "WIDE") in breaks
