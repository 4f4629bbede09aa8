"""What each kind of report does to an order of 10 lots, with a restart before any of its steps."""

import pytest

from tests.support.steps import BLOCK, MASS_QUOTE, NEW, QUOTE

FOUR, ALL = "8 X F 1 - 4 6 32=4 17=A", "8 X F 2 - 10 0 32=10 17=A"
HELD, RELEASED = "8 X J 1 - 4 6 32=4 17=A", "8 X K 1 - 4 6 32=4 17=B"
CANCELLED, RESTATED = "8 X 4 4 - 0 0", "8 X D 0 - 0 6 17=R"
REPLACE, REPLACED = "G Y,X 10 44=14999", "8 Y,X 5 0 - 0 10 44=14999 37=V2"
ONE_MORE, ONE_AFRESH = "8 X F 1 - 5 5 32=1 17=B", "8 Y F 1 - 1 9 32=1 17=B 37=V2"
EIGHT_FILLS = "; ".join(f"8 X F 1 - {n} {10 - n} 32=1 17={n}" for n in range(1, 9))
CASES = {
    "lowered": "8 X D 0 6 0 6 | 0 6",
    "raised": "8 X D 0 5000 0 5000 | 0 5000",
    "part cancelled": "8 X 4 0 - 0 7 | 0 7",
    "inferred": "8 X D 1 - 3 7 | 3 7",
    "inferred, then told": f"{ONE_MORE}; {FOUR} | 5 5",
    "nothing left": "8 X F 1 - 4 0 32=4 | 4 0",
    "no LeavesQty in an acknowledgement": "8 X 0 0 - 0 0 | 0 10",
    "done for day": f"{FOUR}; 8 X 3 3 - 4 0 | 4 0",
    "reinstated": f"{CANCELLED}; 8 X D 0 - 0 10 | 0 10",
    "late acknowledgement": f"{ALL}; 8 X 0 0 - 0 10 | 10 0",
    "repeated restatement": f"{RESTATED}; {CANCELLED}; {RESTATED} | 0 6",
    "restatement sent again": f"{RESTATED}; {CANCELLED}; {RESTATED} 97=Y | 0 0",
    "sent again, but new": "8 X D 0 - 0 6 97=Y | 0 6",
    "a cancel is refused": "F Y,X; 8 X 8 0 - 0 10 | 0 10",
    "a replace is refused": "G Y,X 20 44=14999; 8 X 8 0 - 0 10 | 0 10",
    "a refusal shows it live": f"{CANCELLED}; 8 X 8 0 - 0 10 | 0 10",
    "no CumQty kept": f"8 X F 1 - 0 6 32=4; 8 X F 1 - 0 5 32=1; {CANCELLED} | 5 0",
    "a status fails": "8 X I 8 - 0 0 103=2 | 0 10 | anything",  # a logon asks for it, or no one has
    "unknown to the venue": "8 X I 8 - 0 0 103=5 | 0 0 | 11=X 39=C",
    "old version ends last": f"{REPLACE}; {REPLACED}; {CANCELLED} | 0 10",
    "old version ends first": f"{REPLACE}; {CANCELLED}; {REPLACED} | 0 10",
    "ended under the first id": f"{REPLACE}; 8 Y,X 5 0 - 0 10 44=14999; {CANCELLED} | 0 0",
    "afresh": f"{FOUR}; {REPLACE}; {REPLACED}; {ONE_AFRESH} | 5 9",
    "afresh, and a late fill": f"{REPLACE}; {REPLACED}; {FOUR}; {ONE_AFRESH} | 5 9",
    "held and released": f"{HELD}; {RELEASED} 19=A | 4 6",
    "released without 19": f"{HELD}; {RELEASED} | 4 6",
    "only released": f"{RELEASED} | 4 6 | 150=F",
    "released, then cancelled": f"{HELD}; {RELEASED} 19=A; 8 X H 0 - - 10 19=B | 0 10",
    "price corrected": f"{ALL}; 8 X G 2 - - - 19=A 31=14999 | 10 0",
    "quantity corrected by CumQty": f"{FOUR}; 8 X G 1 - 3 7 19=A | 3 7",
    "corrected without a name": f"{FOUR}; 8 X G 1 - 5 5 32=5 31=- | 5 5",
    "cancelled by its own ExecID": f"{FOUR}; 8 X H 0 - - 10 17=A | 0 10",
    "cancelled by CumQty": f"{FOUR}; {ONE_MORE}; 8 X H 1 - 1 9 | 1 9",
    "cancelled twice": f"{FOUR}; 8 X F 1 - 8 2 32=4" + "; 8 X H 1 - 4 6 19=A | 4 6" * 2,
    "an inferred fill is cancelled": f"8 X I 1 - 4 6; 8 X H 0 - 0 10 19=A; {FOUR} | 0 10",
    "cancelled, and sent again": f"{FOUR}; 8 X H 0 - 0 10 19=A; {FOUR} | 0 10 | nothing",
    "an unknown fill is cancelled": f"{FOUR}; 8 X H 1 - - - 19=Z | 4 6",
    "half a lot": "8 X F 1 - 0.5 9.5 32=0.5 | 1 10",
    "two halves": "8 X F 1 - 0.5 9.5 32=0.5; 8 X F 1 - 1 9 32=0.5 | 1 9",
    "overfilled": "8 X F 2 - 12 0 32=12 | 12 0",
    "LastQty unreadable": "8 X F 1 - 4 6 32=four | 4 6",
    "no quantity readable": "8 X F 1 - four six 32=four | 0 10",
    "many fills, twice": f"{EIGHT_FILLS}; {EIGHT_FILLS} | 8 2 | nothing",
}
BREAKS = {
    "an unknown fill is cancelled": "unknown_amendment",
    "overfilled": "overfill",
    "no quantity readable": "unreadable",
}


@pytest.mark.parametrize("before_each", ["", "restart"])
@pytest.mark.parametrize("case", CASES)
def test_the_book_follows(player, case, before_each):
    steps = "".join(f"{before_each}; {step};" for step in CASES[case].split(";"))
    player.play(f"{NEW}; {steps} breaks {BREAKS.get(case, '')}")


def test_fractions_of_different_orders_are_rounded_together(player):
    for id_ in "XYZ":
        player.play(f"D {id_} 10; 8 {id_} 0 0 - 0 10 37=V{id_}")
        player.play(f"8 {id_} F 2 - 0.3 0 32=0.3 17=A 37=-; night")
    assert player.holds() == (1, 0, 0)


def test_a_failed_status_reaches_the_client_as_the_venue_wrote_it(player):
    player.play(f"{NEW}; 8 X I 8 - 0 0 103=2 37=- | 0 10")


def test_a_good_till_order_outlives_done_for_day(player):
    player.play(f"D X 10 59=1; 8 X 0 0 - 0 10; {FOUR} 37=-; 8 X 3 3 - 4 0 37=- | 4 6")


def test_an_order_that_comes_back_under_a_kill_is_cancelled(player):
    player.play(f"{NEW}; {CANCELLED} 37=-; kill; 8 - D 0 - 0 10; venue 35=F 41=$X 37=V1 38=10")


@pytest.mark.parametrize(
    ("terms", "report"),
    [
        ("44=14980", "D 0 - 0 10 44=15010"),
        ("40=4 44=15010 99=15010", "L 0 - 0 10"),
        ("40=4 44=15010 99=15010", "0 0 - 0 10 636=Y"),
    ],
)
def test_a_repriced_or_triggered_order_rests_at_its_price(make_player, terms, report):
    player = make_player("[member.A001.limits]\nprevent_self_trade = true")
    (refusal,) = player.play(f"D X 10 {terms}; 8 X {report} 37=-; D Y 1 54=2 44=15010")
    assert refusal.reason == "SELF_TRADE"


@pytest.mark.parametrize(("type_", "price", "last"), [("H", "-", 15001), ("G", 15003, 15003)])
def test_last_follows_an_amendment_of_our_latest_fill(player, type_, price, last):
    player.play(f"""{NEW}
        8 X F 1 - - - 32=1 31=15001 37=-      | 1 9
        8 X F 1 - - - 32=1 31=15002 37=- 17=B | 2 8
        restart
        8 X {type_} 1 - - - 31={price} 37=- 19=B
    """)
    engine = player.rig.engine
    assert engine.prices(engine.names.symbols.find("FIBX")).last == last


def test_a_release_whose_hold_never_came_reaches_an_older_client_as_a_fill(make_player):
    make_player(venue='fix = "FIX.5.0SP2"').play(f"{NEW}; {RELEASED} | 4 6 | 150=F 32=4")


QUOTE_CASES = {
    "one side pulled": "AI Q 55=FIBX 54=2 297=6 | 0 10 0",
    "one side emptied": "AI Q 55=FIBX 134=0 135=7 297=16 | 0 0 7",
    "pulled under the venue's id": "AI P 128=A001 57=OP1 55=FIBX 297=6 | 0 0 0 | 117=Q",
    "all pulled": "AI - 128=A001 297=4 | 0 0 0 | 117=Q",
    "filled, by 526": "8 - F 1 - 4 6 32=4 526=$Q 37=- | 4 6 10 | 11=Q",
    "inferred": "8 - 4 4 - 3 0 117=$Q 37=- | 3 0 10 | 117=Q",
    "restated": "8 - D 0 - 0 25 117=$Q 54=2 37=- | 0 10 25 | 117=Q",
}


@pytest.mark.parametrize("case", QUOTE_CASES)
def test_a_quote_follows(player, case):
    player.play(f"{QUOTE}; restart; {QUOTE_CASES[case]}; breaks")


def test_one_symbol_of_a_mass_quote_is_pulled_alone(player):
    player.play(f"{MASS_QUOTE}; AI M 55=FSAN 297=1")
    assert player.rig.positions() == {"FIBX": (0, 2, 0)}


@pytest.mark.parametrize(
    ("answers", "position"),
    [
        ("AR T 939=3", 40),
        ("AR T 939=0; AE V,T 856=3", 0),
        ("AR T 939=0; AE V,T 487=2 32=38", 38),
        ("AR T 939=0; AE V,T 487=2 31=15040", 40),
        ("AR T 939=0; AE V,T 487=4", 0),
        ("AR T 939=0; AE V,T 487=2 32=38; AE W,T 487=1; AE V,T 487=2 32=38; AR T 939=0", 0),
    ],
)
def test_a_block_trade_follows(player, answers, position):
    player.play(f"{BLOCK}; {answers.replace(';', '; restart;')}; restart | {position} 0")


@pytest.mark.parametrize("change", ["487=1", "856=6", "487=2 32=38"])
@pytest.mark.parametrize(
    ("verdict", "breaks"),
    [("939=1", "mismatch"), ("150=8", "mismatch"), ("150=A", ""), ("150=6", "")],
)
def test_a_refused_or_pending_change_leaves_a_block_trade(player, change, verdict, breaks):
    player.play(f"""{BLOCK}
        AR T 939=0                | 40 0
        AE V,T {change} {verdict} | 40 0
        breaks {breaks}
        AE V,T 487=1              |  0 0
    """)
