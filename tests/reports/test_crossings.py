"""Reports that cross with a replace or with each other, or say too little to be read alone."""

import pytest

from tests.support.conversation import VERSIONS

TERSE = "55=- 54=- 6=-"
ORDER = "D X 5; 8 X 0 0 - 0 5 198=a"


@pytest.fixture
def player(make_player):
    return make_player("", TERSE)


@pytest.mark.parametrize("then", ["", "restart"])
def test_a_reinstated_order_is_not_known_by_a_replace_that_came_too_late(player, then):
    player.play(f"{ORDER}; G Y,X 7; 8 - 4 4 - 0 0; 9 Y,X 4 102=0; {then}; 8 - D 0 - 0 5 378=1")
    player.rig.venue.take()
    player.play("kill; wait 1; venue 35=F 41=$X")


CASES = {
    "an order reinstated while a replace is unanswered outlives its refusal": f"""{ORDER}
        G Y,X 7                       | 0 7
        8 - 4 4 - 0 0
        8 - D 0 - 0 5 378=1
        9 Y,X 0 102=2                 | 0 5
    """,
    "an OrderID first seen on a replaced version is not the present one": """
        D X 5                         | 0 5
        G Y,X 2                       | 0 5
        8 Y 5 0 - 0 2 37=V2           | 0 2
        8 X 4 4 - 0 0
        8 - F 2 - 2 0 32=2 37=V2      | 2 0
    """,
    "a status that a replace overtook is of the run before": """
        D X 5                         | 0 5
        8 X F 1 - 2 3 32=2            | 2 3
        G Y,X 4                       | 2 3
        8 Y 5 0 - 0 4 37=V2           | 2 4
        8 X I 1 - 2 3                 | 2 4
        8 Y I 0 - 0 4 37=V2           | 2 4
        breaks
    """,
    "a rejection with a live status may be the first to give the OrderID": """
        D X 5                         | 0 5
        G Y,X 7                       | 0 7
        8 Y 8 0 - 0 5
        8 - F 1 - 2 3 32=2            | 2 3
        breaks
    """,
    "a cancel that could be of either version is asked about": f"""{ORDER}
        G Y,X 2                       | 0 5
        8 Y 5 0 - 0 2 37=V2 198=b     | 0 2
        8 - 4 4 - 0 0 37=NONE 198=a   | 0 2
        venue 35=H 11=$Y
    """,
    "an overfill is a break although a larger replace is unanswered": f"""{ORDER}
        G Y,X 9                       | 0 9
        8 - F 2 5 6 0 32=6
        breaks overfill
    """,
    "a quantity restated by LeavesQty alone is not overfilled": f"""{ORDER}
        8 - F 1 - 4 1 32=4            | 4 1
        8 - D 1 - 4 5                 | 4 5
        8 - F 2 - 9 0 32=5            | 9 0
        breaks
    """,
    "LeavesQty tells that a fill without CumQty was inferred": f"""{ORDER}
        8 - I 1 - 2 3                 | 2 3
        8 - F 1 - - 3 32=2            | 2 3
    """,
    "LeavesQty tells that a fill without CumQty is new": f"""{ORDER}
        8 - I 1 - 2 3                 | 2 3
        8 - F 1 - - 1 32=2            | 4 1
    """,
    "a fill that may have been inferred is counted and asked about": f"""{ORDER}
        8 - I 1 - 2 3                 | 2 3
        8 - F 1 - - - 32=2            | 4 1
        venue 35=H
    """,
}


@pytest.mark.parametrize("case", CASES)
def test_the_book_follows(player, case):
    player.play(CASES[case])
    assert set(player.rig.positions()) == {"FIBX"}


@pytest.mark.parametrize("between", ["", "restart", "snapshot"])
@pytest.mark.parametrize("sizes", [(5, 2), (5, 2, 3)], ids=["one back", "two back"])
@pytest.mark.parametrize("is_taken", [True, False], ids=["taken", "refused"])
@pytest.mark.parametrize(
    ("fix", "side", "end", "name"),
    [
        *((fix, 1, "4", "37=NONE 198=S0") for fix in VERSIONS),
        ("FIX.4.4", 2, "4", "37=NONE 198=S0"),
        ("FIX.4.4", 1, "C", "37=NONE 198=S0"),
        ("FIX.4.4", 1, "4", "37=NONE 11=$0"),
        ("FIX.4.4", 1, "4", "37=O0"),
    ],
)
def test_such_a_cancel_does_not_end_a_replace_that_asks_for_the_old_terms_again(
    make_player, fix, side, end, name, is_taken, sizes, between
):
    player = make_player("", TERSE + " 20=0" * (fix == "FIX.4.2"), venue=f'fix = "{fix}"\n')
    last = len(sizes)

    def ask(n, lots):
        player.play(f"G {n},{n - 1} {lots} 54={side}" if n else f"D 0 {lots} 54={side}")

    def take(n, lots):
        return f"8 0 {5 if n else 0} 0 {lots} 0 {lots} 37=O{n} 198=S{n}"

    def check_working(step, lots):
        player.play(f"{step}; {between}; breaks")
        assert player.rig.positions() == {"FIBX": (0, lots, 0) if side == 1 else (0, 0, lots)}

    for n, lots in enumerate(sizes):
        ask(n, lots)
        player.play(take(n, lots))
    ask(last, 5)
    check_working("", 5)
    check_working(f"8 - {end} {end} 5 0 0 44=15000 {name}", 5)
    if is_taken:
        check_working(take(last, 5), 5)
    else:
        check_working(f"9 {last},{last - 1} 0 102=2 37=O{last - 1}", sizes[-1])


@pytest.mark.parametrize("named", ["A", "B"])
@pytest.mark.parametrize(("amendment", "lots"), [("H 1 - 0 1", 0), ("G 1 - 1 1 32=1 31=-", 1)])
def test_either_of_two_equal_fills_may_be_the_one_that_stood(player, named, amendment, lots):
    player.play(f"""{ORDER}
        8 - F 1 - 2 3 32=2 17=A       | 2 3
        8 - F 1 - 4 1 32=2 17=B       | 4 1
        8 - H 1 - 2 1                 | 2 1
        8 - {amendment} 19={named}    | {lots} 1
        breaks
    """)


def test_a_translated_fill_still_names_its_quote(make_player):
    player = make_player("", client='fix = "FIX.4.2"\n')
    player.play("S Q 55=FIBX 132=14990 134=2; 8 - F 2 - 2 0 32=2 31=14990 117=$Q | 2 0 | 35=8 11=Q")
