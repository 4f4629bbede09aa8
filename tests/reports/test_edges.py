"""Reports at the edges of the rules. tests/support/steps.py says how to read a row."""

import pytest

from tests.support.rig import INSTRUMENTS
from tests.support.steps import LIMITS, Player, carry_on, restart_from_a_snapshot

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
TRADE = "35=AE|571=T|570=N|55=FIBX|32=40|31=15000|75=20250901|60=<NOW>|552="


@pytest.mark.parametrize("after_each", [carry_on, restart_from_a_snapshot])
@pytest.mark.parametrize("name", TABLES)
def test_the_book_follows_each_step(make_rig, name, after_each):
    player = Player(make_rig(tables=LIMITS))
    player.play(TABLES[name], after_each)
    assert set(player.breaks()) <= (set() if after_each is carry_on else {"unanswered"})


def report_trade(rig, sides):
    rig.client.send(TRADE + sides)
    return rig.venue.one("35=AE")[571]


def test_a_reported_trade_is_rejected_after_its_acknowledgement(rig):
    id_ = report_trade(rig, "1|54=1|37=x")
    rig.venue.send(f"35=AR|571={id_}|150=F|939=0|55=FIBX")
    assert rig.positions()["FIBX"] == (40, 0, 0)
    rig.venue.send(f"35=8|37=V|571={id_}|17=A|150=8|39=8|55=FIBX|54=1|14=0|151=0|6=0")
    assert rig.positions().get("FIBX", (0, 0, 0)) == (0, 0, 0)


def test_a_reported_trade_is_filled_in_parts(rig):
    id_ = report_trade(rig, "1|54=1|37=x")
    for fill in ("17=A|39=1|32=15|14=15|151=25", "17=B|39=2|32=25|14=40|151=0") * 2:
        rig.venue.send(f"35=8|37=V|571={id_}|150=F|55=FIBX|54=1|31=15000|6=15000|{fill}")
    assert rig.positions()["FIBX"] == (40, 0, 0)


def test_one_side_of_a_reported_trade_outlasts_the_other(rig):
    id_ = report_trade(rig, "2|54=1|37=x|54=2|37=y")
    rig.venue.send(f"35=AR|571={id_}|150=A|1003=TRADE|55=FIBX")
    rig.venue.send(f"35=8|37=V|571={id_}|17=A|150=F|39=2|55=FIBX|54=1|32=40|31=15000|14=40|151=0")
    for _ in range(2):
        rig.wait(86_400)
        rig.restart()
    assert rig.positions()["FIBX"] == (40, 0, 0)
    rig.client.take()
    rig.venue.send("35=AR|571=NONE|150=F|939=0|1003=TRADE|55=FIBX")
    rig.client.one("35=AR|571=T")
    assert rig.positions().get("FIBX", (0, 0, 0)) == (0, 0, 0)


BILLION, MOST_LOTS = 10**9, 2 * 10**10


def stray_fill(floor, id_, side=1, symbol="FSAN", more="150=F"):
    floor.say(f"37=O{id_}|128=A001|39=2|55={symbol}|54={side}|32={BILLION}|31=2|{more}")


@pytest.mark.parametrize("orders", [1, 100])
@pytest.mark.parametrize(("side", "sign"), [(1, 1), (2, -1)])
def test_a_position_stops_at_its_bound_and_never_wraps(floor, orders, side, sign):
    for number in range(100):
        stray_fill(floor, number % orders, side)
    assert ("overfill", "A001", "FSAN") in floor.breaks()
    for event in (floor.rig.restart, floor.next_day):
        event()
        assert floor.holds() == (sign * MOST_LOTS, 0, 0)


def test_so_does_one_that_cancelled_fills_enlarge(floor):
    for number in range(100):
        stray_fill(floor, number, 2, more=f"150=F|17=X{number}")
        stray_fill(floor, f"b{number}", 1)
    for number in range(100):
        stray_fill(floor, number, 2, more=f"150=H|19=X{number}")
    floor.next_day()
    assert floor.holds() == (MOST_LOTS, 0, 0)


def test_so_does_a_leg_that_one_fill_of_a_strategy_multiplies(make_floor):
    floor = make_floor(
        instruments=INSTRUMENTS + "WIDE,future_strategy,IBX,1,,,,,FIBX:100|FIBX2:-50,,,\n"
    )
    stray_fill(floor, 1, symbol="WIDE")
    assert floor.holds("FIBX") == (MOST_LOTS, 0, 0)
    assert floor.holds("FIBX2") == (-MOST_LOTS // 2, 0, 0)
    assert ("overfill", "A001", "WIDE") in floor.breaks()
