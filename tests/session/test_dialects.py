"""Chunked resends, stuck gaps, timestamps' decimals, and the lines that a venue's faults leave."""

import pytest

from tests.support.conversation import BUY, duplicate, expect, request


def fill_gap(rig, first, end):
    rig.venue.send(f"35=4|{duplicate(rig)}|123=Y|36={end}", seq=first)


def logged(rig, event):
    return [text for name, text in rig.notices if name == event]


@pytest.mark.parametrize("top", ["", "bounds.max_gap_bytes = 1"])
def test_a_gap_is_asked_for_in_chunks(make_rig, top):
    rig = make_rig(venue="resend_chunk = 100", top=top)
    rig.venue.send("35=0", seq=252)
    rig.venue.one("35=2|7=2|16=101")
    fill_gap(rig, 2, 101)
    assert rig.venue.take() == []
    fill_gap(rig, 101, 102)
    rig.venue.one("35=2|7=102|16=201")
    fill_gap(rig, 102, 202)
    rig.venue.one(f"35=2|7=202|16={252 if top else 251}")
    fill_gap(rig, 202, 253)
    rig.venue.send("35=1|112=after", seq=253)
    rig.venue.one("35=0|112=after")
    assert logged(rig, "sequence_reset") == []


def test_a_stuck_gap_stops_new_orders_but_not_cancels_until_it_moves(make_rig):
    rig = make_rig(top="timeouts.gap_seconds = 25")
    rig.venue.ack(rig.submit(f"11=a|{BUY}"))
    rig.venue.send("35=0", seq=9)
    rig.wait(24, tick=True)
    assert rig.verdict(BUY) == "ACCEPTED"
    rig.venue.send("35=0", seq=10)  # neither this nor asking again is progress
    for _ in range(2):
        rig.wait(1, tick=True)
    assert logged(rig, "gap_stuck") == ["no resend for timeouts.gap_seconds of MsgSeqNum 3"]
    assert rig.verdict(BUY) == "VENUE_UNAVAILABLE"
    assert rig.verdict("41=a|55=FIBX|54=1|38=2", type_="F") == "ACCEPTED"
    fill_gap(rig, 3, 4)
    assert rig.verdict(BUY) == "ACCEPTED"


@pytest.mark.parametrize("fix", ["FIX.4.2", "FIX.4.4", "FIX.5.0SP2"])
@pytest.mark.parametrize("decimals", [0, 3, 6, 9])
def test_every_time_that_the_gateway_writes_has_its_sessions_decimals(make_rig, fix, decimals):
    keys = f'fix = "{fix}"\ntimestamp_decimals = {decimals}\n'
    copy = '[[client]]\ncomp_id = "COPY"\nmember = "A001"\ndrop_copy = true\n'
    rig = make_rig(venue=keys, client=keys + "cancel_on_disconnect = true", tables=copy)
    rig.wait("0.012345678")
    time = "20250901-08:00:00" + ".012345678"[: decimals + 1] * bool(decimals)
    rig.client.send(request("D", "no", symbol="NONE"))
    rig.client.one(f"39=8|52={time}|60={time}")
    rig.peers["COPY"].one("52=20250901-08:00:00.012|60=20250901-08:00:00.012")
    rig.client.send("35=2|7=1|16=0")
    expect(rig.client, f"35=4|52={time}|122={time}", f"35=8|52={time}|122={time}|60={time}")
    rig.client.send(request("D", "a"))
    rig.client.disconnect()
    expect(rig.venue, f"35=D|52={time}|60=20250901-08:00:00", f"35=F|52={time}|60={time}")


@pytest.mark.parametrize(
    ("answer", "text"),
    [
        ("35=3|45=1|58=password expired", "password expired"),
        ("35=3|45=1|371=1408", "no reason given; RefTagID (371) is 1408"),
        ("35=j|372=A|380=0|58=closed", "closed"),
        ("35=5|58=wrong password", "wrong password"),
    ],
)
def test_a_rejected_logon_is_logged_with_its_reason(make_rig, answer, text):
    rig = make_rig(log_on=False)
    rig.venue.connect()
    rig.venue.send(answer)
    assert logged(rig, "logon_rejected") == [text] and rig.venue.closed


@pytest.mark.parametrize(
    ("reset", "seq", "end"),
    [("35=4|36=50", 2, 50), ("35=4|123=Y|36=50", 2, 50), ("35=A|98=0|108=30|141=Y", 1, 1)],
)
def test_a_reset_that_was_not_asked_for_is_logged(rig, reset, seq, end):
    rig.venue.send(reset, seq)
    (line,) = logged(rig, "sequence_reset")
    assert line.endswith(f"not asked for moves the next MsgSeqNum from 2 to {end}")


@pytest.mark.parametrize("is_asked", [False, True])
def test_a_reset_in_answer_to_our_logon_is_logged_unless_we_asked(make_rig, is_asked):
    rig = make_rig(venue=f"reset_on_logon = {str(is_asked).lower()}")
    rig.venue.disconnect()
    rig.venue.connect()
    rig.venue.send("35=A|98=0|108=30|141=Y", seq=1)
    assert len(logged(rig, "sequence_reset")) == (not is_asked)


def test_refused_logons_count_in_a_row_and_through_crashes_and_days(make_rig):
    def is_stopped_after_a_refusal():
        rig.venue.connect()
        rig.restart(log_on=False)
        return rig.engine.session(rig.venue.index).has_stopped_calling

    rig = make_rig(venue="max_refused_logons = 2", log_on=False)
    assert not is_stopped_after_a_refusal()
    rig.venue.log_on()
    rig.venue.disconnect()
    assert not is_stopped_after_a_refusal()
    rig.wait(86400)
    rig.reload()
    assert is_stopped_after_a_refusal()
