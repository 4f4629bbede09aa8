"""What each kind of report does to an order of 10 lots, with a restart before any of its steps."""

import pytest

from gateway.engine.desk import KillRequest

REPLACE = "G 41=a|54=1|38=10|40=2|44=1.99"
CANCEL = "F 41=a|54=1"


def fill(id_, lots, cum_qty, leaves, type_="F"):
    return f"17={id_}|150={type_}|39={1 if leaves else 2}|32={lots}|31=2|14={cum_qty}|151={leaves}"


FOUR, ALL = fill("X", 4, 4, 6), fill("X", 10, 10, 0)
CANCELLED = "150=4|39=4|14=0|151=0"
REPLACED = "37=Ob|11={b}|41={a}|150=5|39=0|44=1.99|14=0|151=10"
# The steps, then the position, the working lots and any break.
CASES = {
    "lowered": (["150=D|39=0|38=6|14=0|151=6"], 0, 6),
    "raised": (["150=D|39=0|38=5000|14=0|151=5000"], 0, 5000),
    "part cancelled": (["150=4|39=0|14=0|151=7"], 0, 7),
    "inferred": (["150=D|39=1|14=3|151=7"], 3, 7),
    "inferred, then told": ([fill("Y", 1, 5, 5), FOUR], 5, 5),
    "nothing left": ([fill("X", 4, 4, 0).replace("39=2", "39=1")], 4, 0),
    "no LeavesQty in an acknowledgement": (["150=0|39=0|14=0|151=0"], 0, 10),
    "done for day": ([FOUR, "150=3|39=3|14=4|151=0"], 4, 0),
    "reinstated": ([CANCELLED, "150=D|39=0|14=0|151=10"], 0, 10),
    "late acknowledgement": ([ALL, "150=0|39=0|14=0|151=10"], 10, 0),
    "repeated restatement": (
        ["17=R|150=D|39=0|14=0|151=6", CANCELLED, "17=R|150=D|39=0|14=0|151=6"],
        0,
        6,
    ),
    "restatement sent again": (
        ["17=R|150=D|39=0|14=0|151=6", CANCELLED, "97=Y|17=R|150=D|39=0|14=0|151=6"],
        0,
        0,
    ),
    "sent again, but new": (["97=Y|150=D|39=0|14=0|151=6"], 0, 6),
    "a cancel is refused": ([CANCEL, "150=8|39=0|14=0|151=10"], 0, 10),
    "a replace is refused": ([REPLACE.replace("38=10", "38=20"), "150=8|39=0|14=0|151=10"], 0, 10),
    "a refusal shows it live": ([CANCELLED, "150=8|39=0|14=0|151=10"], 0, 10),
    "no CumQty kept": ([fill("X", 4, 0, 6), fill("Y", 1, 0, 5), CANCELLED], 5, 0),
    "a status fails": (["150=I|39=8|103=2|14=0|151=0"], 0, 10),
    "unknown to the venue": (["150=I|39=8|103=5|14=0|151=0"], 0, 0),
    "old version ends last": ([REPLACE, REPLACED, CANCELLED], 0, 10),
    "old version ends first": ([REPLACE, CANCELLED, REPLACED], 0, 10),
    "ended under the first id": ([REPLACE, REPLACED.replace("Ob", "Oa"), CANCELLED], 0, 0),
    "afresh": ([FOUR, REPLACE, REPLACED, "37=Ob|11={b}|" + fill("Y", 1, 1, 9)], 5, 9),
    "afresh, and a late fill": (
        [REPLACE, REPLACED, FOUR, "37=Ob|11={b}|" + fill("Y", 1, 1, 9)],
        5,
        9,
    ),
    "held and released": ([fill("X", 4, 4, 6, "J"), "19=X|" + fill("Y", 4, 4, 6, "K")], 4, 6),
    "released without 19": ([fill("X", 4, 4, 6, "J"), fill("Y", 4, 4, 6, "K")], 4, 6),
    "only released": ([fill("Y", 4, 4, 6, "K")], 4, 6),
    "released, then cancelled": (
        [fill("X", 4, 4, 6, "J"), "19=X|" + fill("Y", 4, 4, 6, "K"), "19=Y|150=H|39=0|151=10"],
        0,
        10,
    ),
    "price corrected": ([ALL, "19=X|150=G|39=2|31=1.99"], 10, 0),
    "quantity corrected by CumQty": ([FOUR, "19=X|150=G|39=1|14=3|151=7"], 3, 7),
    "corrected without a name": ([FOUR, "150=G|39=1|32=5|14=5|151=5"], 5, 5),
    "cancelled by its own ExecID": ([FOUR, "17=X|150=H|39=0|151=10"], 0, 10),
    "cancelled by CumQty": ([FOUR, fill("Y", 1, 5, 5), "150=H|39=1|14=1|151=9"], 1, 9),
    "cancelled twice": ([FOUR, fill("Y", 4, 8, 2), *["19=X|150=H|39=1|14=4|151=6"] * 2], 4, 6),
    "an inferred fill is cancelled": (
        ["150=I|39=1|14=4|151=6", "19=X|150=H|39=0|14=0|151=10", FOUR],
        0,
        10,
    ),
    "cancelled, and sent again": ([FOUR, "19=X|150=H|39=0|14=0|151=10", FOUR], 0, 10),
    "an unknown fill is cancelled": ([FOUR, "19=Z|150=H|39=1"], 4, 6, "unknown_amendment"),
    "half a lot": ([fill("X", 0.5, 0.5, 9.5)], 1, 10),
    "two halves": ([fill("X", 0.5, 0.5, 9.5), fill("Y", 0.5, 1, 9)], 1, 9),
    "overfilled": ([fill("X", 12, 12, 0)], 12, 0, "overfill"),
    "LastQty unreadable": ([fill("X", "four", 4, 6)], 4, 6),
    "no quantity readable": ([fill("X", "four", "four", "six")], 0, 10, "unreadable"),
    "many fills, twice": ([fill(n, 1, n, 10 - n) for n in range(1, 9)] * 2, 8, 2),
}


@pytest.mark.parametrize("restarts", [False, True])
@pytest.mark.parametrize("case", CASES)
def test_the_book_follows(floor, case, restarts):
    steps, position, working, *breaks = CASES[case]
    floor.rest()
    for step in steps:
        if restarts:
            floor.rig.restart()
        if step[1] == " ":
            floor.send("b", step[2:], step[0])
        else:
            floor.say(step if "11=" in step else f"{step}|37=Oa|11={{a}}")
    assert floor.holds() == (position, working, 0)
    assert floor.breaks() == [(kind, "A001", "FSAN") for kind in breaks]


def test_fractions_of_different_orders_are_rounded_together(floor):
    for id_ in "abc":
        floor.rest(id_)
        floor.say(f"11={{{id_}}}|" + fill("X", 0.3, 0.3, 0))
        floor.next_day()
    assert floor.holds() == (1, 0, 0)


def test_a_failed_status_reaches_the_client_as_the_venue_wrote_it(floor):
    floor.rest()
    (status,) = floor.say("11={a}|150=I|39=8|103=2|14=0|151=0")
    assert status.has("11=a|150=I|39=8|103=2") and floor.holds() == (0, 10, 0)


def test_a_good_till_order_outlives_done_for_day(floor):
    floor.rest(more="|59=1")
    floor.say("11={a}|" + FOUR)
    floor.say("11={a}|150=3|39=3|14=4|151=0")
    assert floor.holds() == (4, 6, 0)


def test_an_order_that_comes_back_under_a_kill_is_cancelled(floor):
    floor.rest()
    floor.say("11={a}|" + CANCELLED)
    with floor.rig:
        floor.rig.desk.kill(KillRequest(), "risk")
    floor.say("37=Oa|150=D|39=0|14=0|151=10")
    floor.rig.venue.one(f"35=F|41={floor.ids['a']}|37=Oa|38=10")


@pytest.mark.parametrize(
    ("terms", "report"),
    [
        ("40=2|44=1.98", "150=D|44=2.01"),
        ("40=4|44=2.01|99=2.01", "150=L"),
        ("40=4|44=2.01|99=2.01", "150=0|636=Y"),
    ],
)
def test_a_repriced_or_triggered_order_rests_at_its_price(make_floor, terms, report):
    floor = make_floor("[member.A001.limits]\nprevent_self_trade = true")
    floor.send("a", f"54=1|38=10|{terms}")
    sell = "55=FSAN|54=2|38=1|40=2|44=2.01"
    floor.say(f"11={{a}}|{report}|39=0|14=0|151=10")
    assert floor.rig.verdict(sell) == "SELF_TRADE"


@pytest.mark.parametrize(("amendment", "last"), [("150=H", "2.01"), ("150=G|31=2.03", "2.03")])
def test_last_follows_an_amendment_of_our_latest_fill(floor, amendment, last):
    floor.rest()
    floor.say("11={a}|17=X|150=F|39=1|32=1|31=2.01")
    floor.say("11={a}|17=Y|150=F|39=1|32=1|31=2.02")
    floor.rig.restart()
    floor.say(f"11={{a}}|19=Y|{amendment}|39=1")
    engine = floor.rig.engine
    assert str(engine.prices(engine.names.symbols.find("FSAN")).last) == last


def test_a_release_whose_hold_never_came_reaches_an_older_client_as_a_fill(make_floor):
    floor = make_floor(venue='fix = "FIX.5.0SP2"')
    floor.rest()
    assert floor.say("37=Oa|11={a}|" + fill("Y", 4, 4, 6, "K"))[0].has("150=F|32=4")


QUOTE_CASES = {
    "one side pulled": ("AI", "117={q}|55=FSAN|54=2|297=6", (0, 10, 0)),
    "one side emptied": ("AI", "117={q}|55=FSAN|134=0|135=7|297=16", (0, 0, 7)),
    "pulled under the venue's id": ("AI", "128=A001|57=OP1|117=P|55=FSAN|297=6", (0, 0, 0)),
    "all pulled": ("AI", "128=A001|297=4", (0, 0, 0)),
    "filled, by 526": ("8", "526={q}|" + FOUR, (4, 6, 10)),
    "inferred": ("8", "117={q}|150=4|39=4|14=3|151=0", (3, 0, 10)),
    "restated": ("8", "117={q}|150=D|39=0|54=2|14=0|151=25", (0, 10, 25)),
}


@pytest.mark.parametrize("case", QUOTE_CASES)
def test_a_quote_follows(floor, case):
    type_, fields, holds = QUOTE_CASES[case]
    floor.rig.client.send("35=S|117=q|55=FSAN|132=1.99|133=2.01|134=10|135=10")
    floor.ids["q"] = floor.rig.venue.one()[117]
    floor.say("117={q}|55=FSAN|297=0", "AI")
    floor.rig.restart()
    (report,) = floor.say(fields, type_)
    assert "q" in (report.get(11), report.get(117))
    assert (floor.holds(), floor.breaks()) == (holds, [])


def test_one_symbol_of_a_mass_quote_is_pulled_alone(floor):
    entries = "299=a|55=FSAN|132=1.99|134=3|299=b|55=FIBX|132=14990|134=2"
    floor.rig.client.send(f"35=i|117=m|296=1|302=S|295=2|{entries}")
    floor.ids["m"] = floor.rig.venue.one()[117]
    floor.say("117={m}|297=0", "b")
    floor.say("117={m}|55=FSAN|297=1", "AI")
    assert floor.rig.positions() == {"FIBX": (0, 2, 0)}


@pytest.mark.parametrize(
    ("answers", "position"),
    [
        (["939=3"], 40),
        (["939=0", "571=V|856=3"], 0),
        (["939=0", "571=V|487=2|32=38"], 38),
        (["939=0", "571=V|487=2|31=15040"], 40),
        (["939=0", "571=V|487=4"], 0),
        (["939=0", "571=V|487=2|32=38", "571=W|487=1", "571=V|487=2|32=38", "939=0"], 0),
    ],
)
def test_a_block_trade_follows(floor, answers, position):
    floor.rig.client.send("35=AE|571=t|55=FIBX|32=40|31=15050|552=1|54=1|37=x")
    floor.ids["t"] = floor.rig.venue.one()[571]
    for answer in answers:
        is_ack = "939" in answer
        floor.say(f"{'571' if is_ack else '572'}={{t}}|{answer}", "AR" if is_ack else "AE")
        floor.rig.restart()
    assert floor.holds("FIBX") == (position, 0, 0)


@pytest.mark.parametrize("change", ["487=1", "856=6", "487=2|32=38"])
@pytest.mark.parametrize("verdict", ["939=1", "150=8", "150=A", "150=6"])
def test_a_change_to_a_block_trade_that_is_refused_or_pending_leaves_it(floor, change, verdict):
    floor.rig.client.send("35=AE|571=t|55=FIBX|32=40|31=15050|552=1|54=1|37=x")
    floor.ids["t"] = floor.rig.venue.one()[571]
    floor.say("571={t}|939=0", "AR")
    assert floor.say(f"571=V|572={{t}}|{change}|{verdict}", "AE")
    assert floor.holds("FIBX") == (40, 0, 0)
    is_refused = verdict in ("939=1", "150=8")
    assert floor.breaks() == [("mismatch", "A001", "FIBX")] * is_refused
    floor.say("571=V|572={t}|487=1", "AE")
    assert floor.holds("FIBX") == (0, 0, 0)
