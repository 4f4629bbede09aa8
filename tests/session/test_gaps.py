"""What the gateway missed, and what it is sent twice."""

import pytest

from tests.support.conversation import BUY, duplicate, expect

FILL = "17=F1|150=F|39=1|32=1|31=14990|151=1|14=1|6=14990"


def test_orders_behind_a_gap_wait_and_go_once_in_order(rig):
    client = rig.client
    for seq in (4, 5):
        client.send(f"35=D|11={seq}|{BUY}|58={seq}", seq)
    client.one("35=2|7=2|16=0")
    assert rig.venue.take() == []
    for seq in (2, 3, 4, 5):
        client.send(f"35=D|{duplicate(rig)}|11={seq}|{BUY}|58={seq}", seq)
    expect(rig.venue, "58=2", "58=3", "58=4", "58=5")
    assert client.take() == []


def test_a_second_gap_is_asked_for_once_the_first_is_filled(rig):
    rig.client.send("35=1|112=3", seq=3)
    rig.client.send("35=1|112=5", seq=5)
    rig.client.send(f"35=4|{duplicate(rig)}|123=Y|36=3", seq=2)
    expect(rig.client, "35=2|7=2", "35=0|112=3", "35=2|7=4")


def test_an_unanswered_resend_request_is_repeated(rig):
    rig.client.send("35=0", seq=3)
    rig.wait(30, tick=True)
    expect(rig.client, "35=2|7=2", "35=2|7=2")


def test_an_order_that_its_client_gap_fills_over_is_not_sent(rig):
    rig.client.send(f"35=D|11=1|{BUY}", seq=3)
    rig.client.send(f"35=4|{duplicate(rig)}|123=Y|36=4", seq=2)
    assert rig.venue.take() == []


def test_a_fill_that_its_venue_gap_fills_over_still_counts(rig):
    order = rig.submit(BUY)
    rig.venue.next_out += 1
    rig.venue.fill(order)
    rig.venue.send(f"35=4|{duplicate(rig)}|123=Y|36=4", seq=2)
    rig.client.one("150=F")


@pytest.mark.parametrize("on_logon", [False, True])
def test_reports_behind_a_gap_count_before_a_reset_makes_it_final(make_rig, on_logon):
    rig = make_rig(venue="reset_on_logon = true" if on_logon else "")
    filled, rejected = rig.submit(f"11=1|{BUY}"), rig.submit(f"11=2|{BUY}")
    rig.venue.next_out += 1
    rig.venue.fill(filled)
    rig.venue.send("35=0")
    rig.venue.send(f"35=3|45={rejected[34]}")
    assert rig.client.take() == []
    if on_logon:
        rig.venue.disconnect()
        rig.venue.connect()
    rig.venue.next_out = 1
    rig.venue.send(rig.venue.logon("|141=Y"))
    expect(rig.venue, "35=2", "35=A|34=1|141=Y", "35=H", "35=H")
    expect(rig.client, "11=1|150=F", "11=2|39=8")
    usage = rig.usage()
    rig.restart(log_on=False)
    assert rig.usage() == usage


def test_reports_that_come_out_of_order_inside_a_gap_wait_in_order(rig):
    orders = {seq: rig.submit(f"11={seq}|{BUY}") for seq in (3, 4, 5, 6)}
    for seq in 6, 3, 5, 3, 6, 4:
        rig.venue.next_out = seq
        rig.venue.fill(orders[seq])
    rig.venue.send(f"35=4|{duplicate(rig)}|123=Y|36=7", seq=2)
    expect(rig.client, *(f"11={seq}|150=F" for seq in orders))


def test_a_reject_that_its_venue_gap_fills_over_still_refuses_the_order(rig):
    order = rig.submit(f"11=1|{BUY}")
    rig.venue.send(f"35=3|45={order[34]}|58=no such account", seq=3)
    rig.venue.send(f"35=4|{duplicate(rig)}|123=Y|36=4", seq=2)
    assert "no such account" in rig.client.one("35=8|11=1|39=8")[58]
    assert ("rejected_by_peer", "no such account") in rig.notices
    assert rig.usage() == (0, 0, 0)


@pytest.mark.parametrize("logs_on", [False, True])
def test_a_gap_is_asked_for_even_if_nothing_can_be_kept(make_rig, logs_on):
    rig = make_rig(top="bounds.max_gap_bytes = 1")
    if logs_on:
        rig.venue.disconnect()
        rig.venue.connect()
    rig.venue.send(rig.venue.logon() if logs_on else "35=2|7=1|16=0", seq=5)
    assert rig.venue.take()[-1].has("35=2|7=2|16=0")


@pytest.mark.parametrize("name", ["CLIENT1", "meff"])
def test_gaps_on_both_sides_at_once(make_rig, name):
    rig = make_rig(venue='status_on_logon = "none"')
    peer, order = rig.peers[name], rig.submit(BUY)
    rig.venue.ack(order)
    peer.take()
    peer.disconnect()
    peer.next_out = 6
    peer.log_on()
    peer.one("35=2|34=4|7=3|16=0")
    peer.send("35=2|7=2|16=0")
    expect(peer, f"35={'8' if peer is rig.client else 'D'}|34=2|43=Y", "35=4|34=3|123=Y|36=5")
    peer.send(f"35=4|{duplicate(rig)}|123=Y|36=6", seq=3)
    peer.send("35=1|112=level")
    peer.one("35=0|34=5|112=level")


def test_a_low_number_is_fatal_unless_it_is_a_possible_duplicate(rig):
    rig.submit(f"11=1|{BUY}")
    rig.client.send(f"35=D|{duplicate(rig)}|11=2|{BUY}", seq=2)
    assert rig.client.take() == []
    rig.client.send(f"35=D|11=2|{BUY}", seq=2)
    rig.client.one("35=5|58=MsgSeqNum too low, expecting 3 but received 2")
    assert rig.client.closed and rig.venue.take() == []


def test_a_possible_duplicate_says_when_it_was_first_sent(rig):
    assert rig.submit(f"43=Y|11=1|{BUY}").has("35=3|371=122|373=1")
    rig.client.send(f"35=D|43=Y|122=20260101-00:00:00|11=1|{BUY}")
    expect(rig.client, "35=3|373=10", "35=5")


def test_a_possible_resend_is_forwarded_only_if_it_is_new(rig):
    assert 97 not in rig.submit(f"97=Y|11=1|{BUY}")
    rig.restart()
    rig.client.send(f"35=D|97=Y|11=1|{BUY}")
    assert rig.client.take() == [] and not any(sent.has("35=D") for sent in rig.venue.take())


def test_a_sequence_reset_only_moves_forward(rig):
    rig.client.send("35=4|36=10", seq=0)
    rig.client.send("35=4|36=9", seq=10)
    rig.client.send("35=1|112=a", seq=10)
    expect(rig.client, "35=3|371=36|373=5", "35=0|112=a")


@pytest.mark.parametrize("restarts", [False, True])
def test_a_fill_sent_twice_counts_once(rig, restarts):
    order = rig.submit(BUY)
    rig.venue.report(order, FILL)
    rig.client.one("150=F")
    if restarts:
        rig.restart()
    rig.venue.report(order, FILL)
    assert rig.client.take() == []
    assert rig.positions() == {"FIBX": (1, 1, 0)}


def test_next_expected_saves_both_resend_requests(make_rig):
    rig = make_rig(venue='next_expected_seq_num = true\nstatus_on_logon = "none"')
    venue, order = rig.venue, rig.submit(f"11=1|{BUY}")
    venue.ack(order)
    venue.disconnect()
    venue.connect()
    venue.one("35=A|34=3|789=3")
    venue.send(venue.logon("|789=2"), seq=4)
    expect(venue, "35=D|34=2|43=Y", "35=4|34=3|36=4")
    venue.send(f"35=8|{duplicate(rig)}|37=V|11={order[11]}|55=FIBX|54=1|{FILL}", seq=3)
    venue.send("35=1|112=level", seq=5)
    venue.one("35=0|112=level")

    rig.client.take()
    rig.client.disconnect()
    rig.client.connect()
    rig.client.send(rig.client.logon("|789=3"))
    expect(rig.client, "35=A|34=4|789=4", "35=8|34=3|43=Y|17=F1", "35=4|34=4|36=5")


def test_a_venue_past_the_gap_bound_stays_and_loses_no_fill(make_rig):
    rig = make_rig(top="bounds.max_gap_bytes = 500")
    fills = {
        3 + number: f"37=V|11={rig.submit(BUY)[11]}|55=FIBX|54=1|{FILL}" for number in range(10)
    }
    for seq, fill in fills.items():
        rig.venue.send(f"35=8|{fill}", seq)
    rig.venue.one("35=2|7=2|16=0")
    rig.venue.send(f"35=4|{duplicate(rig)}|123=Y|36=3", seq=2)
    for seq, fill in fills.items():
        rig.venue.send(f"35=8|{duplicate(rig)}|{fill}", seq)
    expect(rig.client, *["150=F"] * 10)
