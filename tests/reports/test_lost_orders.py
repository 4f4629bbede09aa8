"""Orders that a venue may have lost, and reports that wait behind a gap."""

import pytest

from gateway.desk.routes.kills import KillRequest

BUY = "55=FSAN|54=1|38=10|40=2|44=2"
UNKNOWN = "17=0|150=I|39=8|103=5|14=0|151=0"
UNCHANGED = "17=0|150=I|39=0|38=10|44=2|14=0|151=10"


def rest(rig):
    rig.venue.ack(order := rig.submit(BUY))
    rig.client.take()
    return order


def reconnect(rig, more=""):
    rig.venue.disconnect()
    rig.venue.take()
    rig.venue.log_on(more)
    return rig.venue.take()


def idle(rig):
    """For long enough that any question is overdue."""
    for _ in range(8):
        rig.wait(5, tick=True)
        rig.venue.send("35=0"), rig.client.send("35=0")
    return [m for m in rig.client.take() if m[35] != "0"]


def held(rig):
    return rig.positions().get("FSAN", (0, 0, 0))


def breaks(rig):
    return [row.kind for row in rig.engine.breaks()]


@pytest.mark.parametrize(("key", "asked"), [("orders", ["H", "H"]), ("mass", ["AF"]), ("none", [])])
def test_live_orders_are_asked_about_and_silence_is_no_break(make_rig, key, asked):
    rig = make_rig(venue=f"status_on_logon = '{key}'")
    rest(rig), rest(rig), rig.venue.cancel(rest(rig))
    rig.client.take()
    assert [m[35] for m in reconnect(rig)] == asked
    assert (idle(rig), breaks(rig), held(rig)) == ([], [], (0, 20, 0))


@pytest.mark.parametrize(
    "answer",
    [
        "35=j|45={seq}|372=H|380=3",
        "35=j|45={seq}|372=H|380=4",
        "35=3|45={seq}|373=11",
        "35=8|11={id}|37=NONE|17=0|55=FSAN|54=1|150=I|39=8|103=99|14=0|151=0|58=Busy",
        "35=8|11={id}|37=NONE|17=0|55=FSAN|54=1|150=8|39=8|103=99|14=0|151=0|58=Busy",
    ],
)
def test_a_rejection_of_the_routine_question_changes_nothing(rig, answer):
    rest(rig)
    (question,) = reconnect(rig)
    rig.venue.send(answer.format(seq=question[34], id=question[11]))
    assert (idle(rig), breaks(rig), held(rig)) == ([], [], (0, 10, 0))


@pytest.mark.parametrize(
    ("answer", "told", "after"),
    [
        (UNCHANGED, [], (0, 10, 0)),
        (UNCHANGED.replace("44=2", "44=1.99"), ["0"], (0, 10, 0)),
        (UNCHANGED + "|59=1", ["0"], (0, 10, 0)),
        ("17=0|150=I|39=1|14=4|151=6", ["1"], (4, 6, 0)),
        ("17=0|150=I|39=4|14=0|151=0", ["4"], (0, 0, 0)),
        (UNKNOWN, ["C"], (0, 0, 0)),
        (UNKNOWN.replace("103=5", "58=ORDER NOT FOUND"), ["C"], (0, 0, 0)),
        (UNKNOWN.replace("103=5", "103=99|58=Error: no such order"), ["C"], (0, 0, 0)),
        ("150=8|39=8|103=99|14=0|151=0", ["8"], (0, 0, 0)),
    ],
)
def test_the_answer_reaches_the_client_only_if_it_changes_the_order(rig, answer, told, after):
    order = rest(rig)
    (question,) = reconnect(rig)
    assert question.has(f"35=H|11={order[11]}|37=V{order[11]}")
    rig.venue.report(order, answer)
    assert ([m[39] for m in rig.client.take()], held(rig), breaks(rig)) == (told, after, [])


def test_a_business_reject_for_an_unknown_id_denies_the_order(rig):
    rest(rig)
    rig.venue.send(f"35=j|45={reconnect(rig)[0][34]}|372=H|380=1")
    rig.client.one("39=C")
    assert (held(rig), breaks(rig)) == ((0, 0, 0), [])


def test_unknown_order_needs_every_id_denied_and_takes_back_no_fill(rig):
    rig.venue.fill(order := rest(rig), 4)
    rig.submit(f"41=C1|{BUY}".replace("44=2", "44=2.01"), type_="G")
    (question,) = reconnect(rig)
    rig.venue.report(question, UNKNOWN)
    assert held(rig) == (4, 6, 0)
    rig.venue.report(rig.venue.one(f"35=H|11={order[11]}"), UNKNOWN)
    assert held(rig) == (4, 0, 0)


@pytest.mark.parametrize("answer", ["35=j|45={}|372=AF|380=3", "35=3|45={}|373=11"])
def test_each_order_is_asked_about_if_the_mass_request_is_rejected(make_rig, answer):
    rig = make_rig(venue="status_on_logon = 'mass'")
    ids = [rest(rig)[11], rest(rig)[11]]
    rig.venue.send(answer.format(reconnect(rig)[0][34]))
    assert [m[11] for m in rig.venue.take()] == ids
    assert (idle(rig), breaks(rig)) == ([], [])


def test_an_order_that_the_mass_answer_leaves_out_is_asked_about(make_rig):
    rig = make_rig(venue="status_on_logon = 'mass'")
    kept, lost = rest(rig), rest(rig)
    rig.venue.report(kept, f"{UNCHANGED}|584={reconnect(rig)[0][584]}|912=Y")
    assert not rig.client.take()
    rig.venue.report(rig.venue.one(f"35=H|11={lost[11]}"), UNKNOWN)
    assert held(rig) == (0, 10, 0)


@pytest.mark.parametrize(
    ("type_", "answer", "working", "kind"),
    [
        ("F", "434=1|39=8|102=1", 0, "mismatch"),
        ("F", "434=1|39=8|102=99|58=Unknown order", 0, "mismatch"),
        ("F", "434=1|39=4|102=0", 0, "mismatch"),
        ("F", "434=1|39=0|102=0", 10, "unanswered"),
        ("G", "434=2|39=8|102=1", 0, "mismatch"),
        ("G", "434=2|39=8|102=8", 10, "unanswered"),
    ],
)
def test_without_status_requests_only_a_denial_ends_the_order(rig, type_, answer, working, kind):
    order = rest(rig)
    rig.venue.send(f"35=j|45={reconnect(rig)[0][34]}|372=H|380=3")
    request = rig.submit(f"41=C1|{BUY}", type_=type_)
    rig.venue.send(f"35=9|37=NONE|11={request[11]}|41={order[11]}|{answer}")
    assert (held(rig), breaks(rig)) == ((0, working, 0), [kind])


def test_a_kill_finishes_although_the_venue_has_yet_to_say_that_it_cannot_be_asked(rig):
    rest(rig)
    with rig:
        rig.desk.do("kill", KillRequest(), "tester")
    for _ in range(4):
        rig.wait(3, tick=True)
        for m in rig.venue.take():
            denial = f"35=9|37=NONE|11={m[11]}|41={m.get(41)}|39=8|434=1|102=1"
            rig.venue.send(denial if m[35] == "F" else f"35=j|45={m[34]}|372=H|380=3")
    assert held(rig) == (0, 0, 0)
    assert "mismatch" in breaks(rig)


def fill_the_gap(rig):
    rig.venue.send(f"35=4|43=Y|122=<NOW>|123=Y|36={rig.venue.next_out}", rig.venue.next_out - 2)


def drop_and_fill_the_gap(rig):
    rig.restart()
    rig.venue.send(f"35=4|43=Y|122=<NOW>|123=Y|36={rig.venue.next_out}", rig.venue.next_out - 3)


def skip_ahead(rig):
    rig.venue.send(f"35=4|36={rig.venue.next_out}", 1)


def reset(rig):
    rig.venue.next_out = 1
    reconnect(rig, "|141=Y")


def crash_and_reset(rig):
    rig.restart(log_on=False)
    rig.client.log_on()
    reset(rig)


@pytest.mark.parametrize(
    ("then", "is_lost"),
    [
        (fill_the_gap, False),
        (drop_and_fill_the_gap, False),
        (skip_ahead, True),
        (reset, True),
        (crash_and_reset, True),
    ],
)
def test_a_fill_behind_a_gap_counts_once_whatever_becomes_of_the_gap(rig, then, is_lost):
    order = rest(rig)
    rig.venue.next_out += 1
    rig.venue.fill(order, 4)
    assert held(rig) == (0, 10, 0)
    then(rig)
    rig.client.one("150=F|32=4")
    assert breaks(rig) == ["lost_messages"] * is_lost
    rig.restart()
    assert (held(rig), rig.client.take()) == ((4, 6, 0), [])


def test_a_logon_that_fits_only_after_refused_ones_opens_a_break(rig):
    order = rest(rig)
    rig.venue.disconnect()
    rig.venue.next_out = 1
    for _ in range(2):
        rig.venue.connect()
        rig.venue.send(rig.venue.logon())
        assert rig.venue.closed
    rig.restart()
    rig.venue.one(f"35=H|11={order[11]}")
    assert breaks(rig) == ["lost_messages"]
