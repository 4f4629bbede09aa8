"""recovery = "application": each connection starts at 1, and the venue replays from a mark."""

import pytest

from gateway.errors import ConfigError
from gateway.journal.snapshots import take_snapshot
from gateway.loading import load_setup
from tests.support.config_files import write_config
from tests.support.conversation import expect, request

VENUE = 'fix = "FIX.5.0SP2"\nrecovery = "application"\n'
BUY = "55=FIBX|54=1|38=4|40=2|44=14990"
WORKING = "150=I|39=0|151=4|14=0"


@pytest.fixture
def rig(make_rig):
    return make_rig(venue=VENUE)


def log_on_again(rig):
    """Returns the gateway's Logon."""
    venue = rig.venue
    venue.disconnect()
    venue.take()
    venue.connect()
    logon = venue.one("35=A|34=1")
    venue.next_out = 1
    venue.send(venue.logon())
    assert 141 not in logon and not venue.closed
    return logon


def resting(rig):
    order = rig.submit(f"11=a|{BUY}")
    rig.venue.report(order, "1180=P1|1181=40|150=0|39=0|151=4|14=0")
    rig.client.take()
    return order


def fill(rig, order, number, total, appl_id="P1"):
    figures = f"17=X{total}|150=F|39=1|32=1|31=14990|14={total}|151={4 - total}"
    rig.venue.report(order, f"1180={appl_id}|1181={number}|{figures}")


def breaks(rig):
    return [(row.kind, row.times) for row in rig.engine.breaks()]


@pytest.mark.parametrize("from_snapshot", [False, True])
def test_each_mark_outlasts_a_restart_and_the_logon_names_the_last(rig, from_snapshot):
    order = resting(rig)
    fill(rig, order, 7, 1, "P2")
    fill(rig, order, 41, 2)
    if from_snapshot:
        journal = rig.engine.journal
        assert journal.begin_segment(rig.engine.plan.trading_date)
        take_snapshot(journal.folder, journal.segment_position)
    rig.restart(log_on=False)
    rig.client.log_on()
    assert log_on_again(rig).has("1180=P1|1181=41")
    rig.venue.one("35=H")  # the Logon could not name P2
    rig.venue.report(order, "1180=P1|1181=40|150=0|39=0|151=4|14=0")
    rig.venue.report(order, "1180=P2|1181=6|150=4|39=4|151=0|14=2")
    fill(rig, order, 7, 1, "P2")
    fill(rig, order, 41, 2)
    fill(rig, order, 8, 3, "P2")
    expect(rig.client, "17=X3")
    assert rig.positions() == {"FIBX": (3, 1, 0)} and breaks(rig) == []


def test_marks_end_with_the_trading_day(rig):
    resting(rig)
    rig.wait(86400)
    rig.reload()
    assert 1181 not in log_on_again(rig)
    rig.restart(log_on=False)
    assert 1181 not in log_on_again(rig)


def test_an_unseen_fill_below_the_mark_counts_once_with_a_break(rig):
    order = resting(rig)
    fill(rig, order, 3, 1)
    fill(rig, order, 3, 1)
    expect(rig.client, "17=X1")
    assert rig.positions() == {"FIBX": (1, 3, 0)} and breaks(rig) == [("mismatch", 1)]
    assert log_on_again(rig).has("1181=40")
    rig.venue.one("35=H")


def test_a_replayed_fill_that_nothing_else_identifies_is_known_by_its_number(rig):
    order = resting(rig)
    for _ in range(2):
        rig.venue.report(order, "1180=P1|1181=41|17=0|150=F|39=1|32=1|31=14990")
    assert rig.positions()["FIBX"][0] == 1


def test_a_gap_ends_the_connection_before_the_mark_can_pass_it(rig):
    order = resting(rig)
    rig.venue.next_out += 1
    fill(rig, order, 42, 2)
    expect(rig.venue, "35=5")
    assert rig.venue.closed and log_on_again(rig).has("1181=40")


def test_an_unanswered_order_is_asked_about_and_never_resent(rig):
    order = rig.submit(f"11=a|{BUY}")
    rig.venue.send("35=2|7=2|16=0")
    expect(rig.venue, "35=4|34=2|36=3", "35=H")
    log_on_again(rig)
    rig.venue.one(f"35=H|11={order[11]}")
    rig.venue.report(order, "150=I|39=8|103=5|151=0|14=0")
    assert rig.client.one("11=a|39=8").reason == "VENUE_UNAVAILABLE"
    assert rig.usage()[0] == 0


def test_a_lost_cancel_is_refused_once_the_order_is_seen_to_work(rig):
    order = resting(rig)
    rig.client.send(request("F", "c", "a"))
    rig.venue.one("35=F")
    log_on_again(rig)
    rig.venue.one("35=H")
    rig.venue.report(order, WORKING)
    expect(rig.client, "35=8|150=I", "35=9|11=c|41=a|434=1")
    assert rig.venue.take() == []


def test_lost_replaces_are_refused_when_a_later_one_is_taken(rig):
    resting(rig)
    for id_, replaced in ("b", "a"), ("c", "b"):
        rig.submit(f"11={id_}|41={replaced}|{BUY}", type_="G")
    log_on_again(rig)
    later = rig.submit(f"11=d|41=a|{BUY}", type_="G")
    rig.venue.report(later, "150=5|39=0|151=4|14=0")
    expect(rig.client, "35=9|11=b|434=2", "35=9|11=c|434=2", "35=8|11=d|150=5")
    assert rig.positions() == {"FIBX": (0, 4, 0)}


def test_lost_replaces_are_refused_when_a_later_cancel_ends_the_order(rig):
    resting(rig)
    rig.submit(f"11=b|41=a|{BUY}", type_="G")
    log_on_again(rig)
    rig.venue.cancel(rig.submit(f"11=c|41=a|{BUY}", type_="F"))
    expect(rig.client, "35=9|11=b|434=2", "35=8|11=c|39=4")
    assert rig.usage()[0] == 0


@pytest.mark.parametrize("cancels_again", [False, True])
@pytest.mark.parametrize("refusal", [None, "35=9|434=1|39=0|11={}", "35=j|372=F|380=0|379={}"])
def test_each_of_several_lost_cancels_is_answered_once(rig, refusal, cancels_again):
    order = resting(rig)
    first, *_ = [rig.submit(f"11={id_}|41=a|{BUY}", type_="F") for id_ in "bcd"]
    log_on_again(rig)
    if refusal:  # the replay shows that the first did arrive
        rig.venue.send(refusal.format(first[11]) + "|1180=P1|1181=41")
    if cancels_again:
        rig.client.send(request("F", "e", "a"))
    rig.venue.report(order, WORKING)
    answers = [message[11] for message in rig.client.take() if message[35] == "9"]
    assert answers == ["b", "c", "d"]


def test_a_lost_cancel_is_refused_when_another_takes_its_place(rig):
    resting(rig)
    rig.client.send(request("F", "c", "a"))
    log_on_again(rig)
    rig.client.send(request("F", "d", "a"))
    rig.client.one("35=9|11=c|41=a")
    rig.venue.cancel(expect(rig.venue, "35=H", "35=F")[1])
    rig.client.one("11=d|39=4")


@pytest.mark.parametrize("is_answered", [False, True])
def test_only_an_unanswered_quote_is_withdrawn(rig, is_answered):
    rig.client.send(request("S", "q"))
    quote = rig.venue.one("35=S")
    if is_answered:
        rig.venue.send(f"35=AI|117={quote[117]}|55=FIBX|297=0")
    log_on_again(rig)
    expect(rig.venue, *([] if is_answered else ["35=Z"]))


def test_a_reported_trade_that_the_replay_does_not_answer_is_a_break(rig):
    rig.client.send(request("AE", "t").replace("32=50", "32=500"))
    rig.venue.one("35=AE")
    log_on_again(rig)
    assert breaks(rig) == []
    rig.wait(5, tick=True)
    assert breaks(rig) == [("unanswered", 1)] and rig.venue.take() == []


def test_a_replayed_reject_does_not_end_the_order_that_now_has_its_number(rig):
    log_on_again(rig)
    order = rig.submit(f"11=a|{BUY}")
    rig.venue.send(f"35=j|1180=P1|1181=1|45={order[34]}|372=D|380=0")
    assert rig.client.take() == [] and rig.usage()[0] == 1


@pytest.mark.parametrize(
    "line",
    [
        "reset_on_logon = true",
        "next_expected_seq_num = true",
        "resend_chunk = 10",
        'logon_fields = { 1181 = "1" }',
    ],
)
def test_what_cannot_go_with_it_is_refused(tmp_path, line):
    with pytest.raises(ConfigError, match=f"{line.split()[0]}.*cannot go with recovery"):
        load_setup(write_config(tmp_path, venue=VENUE + line))
