"""Each fill counts once, and reaches its client once."""

import pytest

from tests.support.feed import prices
from tests.support.steps import NEW

ORDER = "D X 5; 8 X 0 0 - 0 5 6=0"
CASES = {
    "both sides of a trade may share an ExecID": f"""{ORDER}
        D Y 5 54=2                                |  0 5 5
        8 X F 1 - 2 3 32=2 17=A 6=15000           |  2 3 5
        8 Y F 1 - 2 3 32=2 17=A 6=15000 54=2 37=V2 | 0 3 3
    """,
    "a fill after the cancel was confirmed still counts, and is asked about": f"""{ORDER}
        8 X 4 4 - 0 0 6=0                         |  0 0
        8 X F 1 - 2 3 32=2 6=15000                |  2 3
        venue 35=H 11=$X
        8 X I 4 - 2 0                             |  2 0
    """,
    "a trade cancel that reopens lots holds them again": f"""{ORDER}
        8 X F 1 - 2 3 32=2 17=A 6=15000           |  2 3
        8 X H 0 - 0 5 19=A 6=0                    |  0 5
    """,
    "a report without ClOrdID is found by its OrderID": f"""{ORDER}
        8 - F 1 - 1 4 32=1                        |  1 4
    """,
    "a reused ExecID is a new fill if CumQty says so": f"""{ORDER}
        8 X F 1 - 1 - 32=1 17=0                   |  1 4
        8 X F 1 - 2 - 32=1 17=0                   |  2 3
        8 X F 1 - 2 - 32=1 17=0                   |  2 3 | nothing
    """,
    "a rejection without ExecType": "D X 5; 8 X - 8 - - - | 0 0",
    "a fill without ExecType": "D X 5; 8 X - 2 - - - 32=5 | 5 0",
    "a bust that names no fill takes the one by which CumQty falls": f"""{NEW}
        8 X F 1 - 7 3 32=6 17=B                   |  7 3
        8 X F 2 - 10 0 32=3 17=C                  | 10 0
        8 X H 4 - 7 0                             |  7 0
        8 X H 4 - 1 0 19=B                        |  1 0
    """,
    "an ended order comes back larger than it was": f"""{NEW}
        8 X 4 4 - 0 0                             |  0 0
        8 X D 1 30 26 -                           | 26 4
    """,
    "a restatement is not taken for a replace that it happens to match": f"""{NEW}
        G Y,X 4
        8 X D 0 4 0 4
        8 X F 1 - 2 2 32=2
        8 Y,X 5 0 4 0 4 37=V2                     |  2 4
    """,
    "a replace that was thought refused may start CumQty afresh": f"""{NEW}
        8 X F 1 - 2 8 32=2                        |  2 8
        G Y,X 4                                   |  2 8
        9 Y,X 1                                   |  2 8
        8 X 4 4 - 2 0                             |  2 0
        8 Y,X 5 0 4 0 4 37=V2                     |  2 4
    """,
}


@pytest.fixture
def player(make_player):
    return make_player("")


@pytest.mark.parametrize("case", CASES)
def test_the_book_follows(player, case):
    player.play(CASES[case])
    assert set(player.rig.positions()) == ({"FIBX"} if any(player.holds()) else set())


@pytest.mark.parametrize(("status", "lots"), [(1, 2), (2, 5)])
@pytest.mark.parametrize("then", ["", "restart"])
def test_a_fill_sent_twice_counts_once(player, status, lots, then):
    fill = f"8 X F {status} - {lots} {5 - lots} 32={lots} 17=A 6=15000 | {lots} {5 - lots}"
    player.play(f"{ORDER}; {fill}; {then}; {fill} | nothing")


def test_corrections_and_a_trade_cancel_adjust_the_position(player):
    player.play(f"{ORDER}; 8 X F 2 - 5 0 32=5 17=A 6=15000; 8 X G 2 - 3 0 32=3 17=B 19=A 6=0 | 3 0")
    assert player.rig.usage() == (0, 0, 450_000)
    player.play("""restart
        8 X G 2 - 4 0 32=4 17=C 19=B 6=0 | 4 0
        8 X H 2 - 0 0 17=D 19=A 6=0      | 0 0
        8 X H 2 - 0 0 17=D 19=A 6=0      | 0 0 | nothing
    """)
    assert (player.rig.positions(), player.rig.usage()) == ({}, (0, 0, 0))


def test_cum_qty_reveals_a_fill_that_never_came(player):
    player.play(f"{ORDER}; 8 X 4 4 - 3 0 6=15000 | 3 0")
    assert ("fills_missed", player.ids["X"]) in player.rig.notices


def test_a_malformed_fill_is_still_counted_and_passed_on(player):
    malformed = "55=FIBX 6=15000 58= 60=yesterday 55=FIBX 50=LATE"
    (fill,) = player.play(f"{ORDER}; 8 X F 1 - 1 4 32=1 {malformed} | 1 4 | 150=F 60=yesterday")
    assert 58 not in fill and player.rig.venue.take() == []


def test_a_report_for_no_order_of_ours_goes_to_the_log_only(player):
    assert player.play(f"{ORDER}; 8 MANUAL F 2 - - - 32=1 37=9") == []
    assert player.rig.notices[-1][0] == "unknown_report"


def test_the_legs_of_a_strategy_are_passed_on_but_not_counted_twice(player):
    fill = "8 X F 2 - 2 0 32=2 17=A"
    player.play("AB X 2 55=SIBX 44=-20 555=0")
    parts = (
        "442=2 37=V",
        *["442=2 37=V 55=FIBX2 54=2 31=15020"] * 2,
        "442=3 55=SIBX 31=-20 6=-20",
    )
    told = [report[55] for part in parts for report in player.play(f"{fill} {part}")]
    assert told == ["FIBX", "FIBX2", "SIBX"]
    assert player.rig.positions() == {"SIBX": (2, 0, 0), "FIBX": (2, 0, 0), "FIBX2": (-2, 0, 0)}


def test_our_own_fill_moves_last_unless_it_is_a_resend(player):
    above = "55=FIBX|54=1|38=1|40=2|44=15251"
    player.play(f"{ORDER}; 8 X F 1 - 1 - 32=1 31=15100 43=Y 122=<NOW> 55=- 54=-")
    assert player.rig.verdict(above) == "PRICE_FILTER"
    player.play("8 X F 1 - 2 3 32=1 31=15100")
    assert player.rig.verdict(above) == "ACCEPTED"


@pytest.mark.parametrize(("first", "working"), [("I 1", 2), ("4 4", 0)])
def test_a_fill_that_follows_its_cum_qty_counts_once(player, first, working):
    player.play(f"""{ORDER}
        8 X {first} - 3 {working} 6=15000 | 3 {working}
        restart
        8 X F 1 - 1 - 32=1                | 3 {working}
        8 X F 1 - 3 - 32=2                | 3 {working}
    """)
    assert player.rig.usage()[2] == 450_000


def test_an_order_that_a_trade_cancel_brings_back_can_be_cancelled(player):
    player.play(f"{ORDER}; 8 X F 2 - 5 0 32=5 17=A 6=15000; 8 X H 0 - 0 5 19=A 44=15000 6=0")
    player.play("restart | 0 5")
    assert player.rig.usage() == (1, 750_000, 0)
    player.play("F Y,X | 0 5")


def test_a_venue_that_skips_its_numbers_is_asked_about_every_order(player):
    player.play(ORDER)
    player.rig.venue.send("35=4|36=50")
    player.play("venue 35=H 11=$X")


def test_figures_that_were_floats_are_rounded(player):
    one, price = "0.9999999999999999", "14990.000000000002"
    player.play(f"D X 2; 8 X F 1 - {one} 1.0000000000000002 32={one} 31={price} | 1 1")
    assert prices(player.rig)[0] == 14990
