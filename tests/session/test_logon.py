"""Logon, logout, heartbeats and resets."""

import pytest

from tests.support.conversation import BUY, VERSIONS, expect, request


@pytest.fixture
def away(rig):
    """A client that has sent and received one message, and lost its connection."""
    rig.client.disconnect()
    rig.client.connect()
    return rig.client


@pytest.mark.parametrize("fix", VERSIONS)
def test_logons_in_each_version(make_rig, fix):
    rig = make_rig(client=f'fix = "{fix}"', venue=f'fix = "{fix}"', log_on=False)
    version = "8=FIXT.1.1|1137=9" if fix == "FIX.5.0SP2" else f"8={fix}"
    rig.client.connect()
    rig.client.send(rig.client.logon().replace("108=30", "108=7"))
    rig.client.one(f"35=A|34=1|49=GATEWAY|56=CLIENT1|98=0|108=7|{version}")
    rig.venue.connect()
    rig.venue.one(f"35=A|34=1|49=GATEWAY|56=VENUE|98=0|108=30|{version}")


@pytest.mark.parametrize(
    ("logon", "seq", "cause"),
    [
        ("35=A|98=0|108=30", 1, "MsgSeqNum too low, expecting 2 but received 1"),
        ("35=A|98=0", 2, "tag 108"),
        ("35=A|98=0|108=-1", 2, "tag 108"),
        ("35=A|98=0|108=86401", 2, "HeartBtInt"),
        ("35=A|98=1|108=30", 2, "EncryptMethod"),
        ("35=A|98=0|108=30|789=3", 2, "NextExpectedMsgSeqNum"),
    ],
)
def test_a_bad_logon_is_told_why(away, logon, seq, cause):
    away.send(logon, seq)
    assert cause in away.one("35=5")[58]
    assert away.closed


def test_fixt_must_name_its_application_version(make_rig):
    client = make_rig(client='fix = "FIX.5.0SP2"').client
    client.send(f"35=D|1128=7|11=1|{BUY}")
    client.one("35=3|371=1128|373=18")
    client.disconnect()
    client.connect()
    client.send("35=A|98=0|108=30|1137=7")
    assert "DefaultApplVerID" in client.one("35=5")[58]


def test_a_logon_that_is_ahead_is_answered_before_the_gap_is_asked_for(away):
    away.send(away.logon(), seq=5)
    expect(away, "35=A|34=2", "35=2|7=2|16=0")


def test_reset_flag_starts_both_directions_again(away):
    away.next_out = 1
    away.send(away.logon("|141=Y"))
    away.send("35=1|112=a")
    expect(away, "35=A|34=1|141=Y", "35=0|34=2")


def test_a_reset_during_a_session_forgets_what_was_sent(rig):
    rig.submit("55=NONE|54=1|38=1|40=1")
    rig.client.next_out = 1
    rig.client.send(rig.client.logon("|141=Y"))
    rig.client.send("35=1|112=a")
    rig.client.send("35=2|7=1|16=0")
    expect(rig.client, "35=A|34=1|141=Y", "35=0|34=2", "35=4|34=1|36=3")


def test_a_venue_that_resets_is_asked_about_live_orders(make_rig):
    rig = make_rig(venue="reset_on_logon = true")
    order = rig.submit(BUY)
    rig.venue.ack(order)
    rig.venue.disconnect()
    rig.venue.connect()
    rig.venue.next_out = 1
    rig.venue.send(rig.venue.logon("|141=Y"))
    expect(rig.venue, "35=A|34=1|141=Y", f"35=H|34=2|11={order[11]}")


@pytest.mark.parametrize("restarts", [False, True])
@pytest.mark.parametrize("next_in", [None, 1, 2, 50])
def test_the_questions_wait_for_the_first_logon_that_succeeds(make_rig, next_in, restarts):
    rig = make_rig(venue='status_on_logon = "none"')
    order = rig.submit(BUY)
    rig.venue.ack(order)
    rig.venue.disconnect()
    with rig as core:
        if next_in is None:
            core.reset_sequence(rig.venue.index)
        else:
            core.set_sequence(rig.venue.index, next_in, 3)
    rig.venue.next_out = next_in or 1
    rig.venue.connect()
    rig.venue.send("35=5|58=not open yet")
    if restarts:
        rig.restart(log_on=False)
    rig.venue.take()
    rig.venue.log_on()
    rig.venue.one(f"35=H|11={order[11]}")

    rig.venue.report(order, "150=I|39=0|151=1|14=0|6=0")
    rig.restart()
    assert rig.venue.take() == []


@pytest.mark.parametrize(
    ("more", "breaks"), [("", []), ("|141=Y", ["lost_messages", "unanswered"])]
)
def test_a_reported_trade_that_a_reset_leaves_unanswered_is_a_break(rig, more, breaks):
    rig.client.send(request("AE", "t").replace("32=50", "32=500"))
    rig.venue.one("35=AE")
    rig.venue.disconnect()
    rig.venue.next_out = 1 if more else rig.venue.next_out
    rig.venue.log_on(more)
    assert [row.kind for row in rig.engine.breaks()] == breaks[:1]
    rig.wait(5, tick=True)
    assert [row.kind for row in rig.engine.breaks()] == breaks


def test_a_venue_that_does_not_answer_our_logon_is_dropped(make_rig):
    rig = make_rig(log_on=False)
    rig.venue.connect()
    rig.wait(9, tick=True)
    assert not rig.venue.closed
    rig.wait(1, tick=True)
    assert rig.venue.closed


def test_a_logout_is_answered_and_the_numbers_carry_on(rig):
    rig.client.send("35=5")
    rig.client.one("35=5|34=2")
    assert rig.client.closed
    rig.client.connect()
    rig.client.send(rig.client.logon())
    rig.client.one("35=A|34=3")


def test_silence_brings_a_heartbeat_a_test_request_and_the_end(rig):
    for peer in (rig.client, rig.venue):
        peer.send("35=0")
    for seconds, sent in [(29, []), (1, ["35=0"]), (5, []), (1, ["35=1"]), (35, [])]:
        rig.wait(seconds, tick=True)
        for peer in (rig.client, rig.venue):
            expect(peer, *sent)
            assert not peer.closed
    rig.wait(1, tick=True)
    assert rig.client.closed and rig.venue.closed


def test_an_answered_test_request_keeps_the_session(rig):
    for _ in range(3):
        rig.wait(36, tick=True)
        rig.client.send(f"35=0|112={rig.client.one('35=1')[112]}")
    assert not rig.client.closed


def test_an_interval_of_zero_means_no_heartbeats(away):
    away.send("35=A|98=0|108=0")
    away.rig.wait(3600, tick=True)
    away.one("35=A|108=0")
    assert not away.closed


@pytest.mark.parametrize(("skew_seconds", "is_fatal"), [(120, False), (121, True), (-121, True)])
def test_a_sending_time_far_from_ours_ends_the_session(rig, skew_seconds, is_fatal):
    rig.client.write(rig.client.encode(f"35=D|11=1|{BUY}", rig.wall_ns + skew_seconds * 10**9))
    expect(rig.client, *["35=3|373=10", "35=5"] * is_fatal)
    assert len(rig.venue.take()) == (not is_fatal)


def test_another_client_s_comp_id_ends_the_session(rig):
    rig.client.sender = "CLIENT2"
    rig.client.send(f"35=D|11=1|{BUY}")
    expect(rig.client, "35=3|373=9", "35=5")
    rig.wait(2, tick=True)
    assert rig.client.closed and rig.venue.take() == []
