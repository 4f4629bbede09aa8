"""What a client or a venue missed."""

import pytest

from gateway.desk.routes.kills import KillRequest
from tests.support.conversation import BUY, expect, set_congested

UNKNOWN = "55=NONE|54=1|38=1|40=1"


def miss_order(rig, seconds):
    """The connection drops with an order on its way, and the venue asks for it on its return."""
    order = rig.submit(f"11=1|{BUY}")
    rig.venue.disconnect()
    rig.wait(seconds)
    rig.venue.log_on()
    rig.venue.take()
    rig.venue.send("35=2|7=2|16=2")
    return order


def test_reports_are_resent_as_they_were_and_the_rest_is_gap_filled(rig):
    first = rig.submit(UNKNOWN)
    rig.client.send("35=1|112=a")
    rig.client.send("35=1|112=b")
    rig.submit(UNKNOWN)
    rig.wait(1)
    rig.client.send("35=2|7=1|16=0")
    _, again, *_ = expect(
        rig.client, "35=4|34=1|43=Y|123=Y|36=2", "35=8|34=2|43=Y", "35=4|34=3|36=5", "35=8|34=5"
    )
    assert again[122] == first[52] != again[52]
    assert again.text.partition("|37=")[2][:-7] == first.text.partition("|37=")[2][:-7]


@pytest.mark.parametrize("restarts", [False, True])
def test_any_range_is_resent(rig, restarts):
    for seq in range(2, 201):
        rig.submit(f"11={seq}|{UNKNOWN}")
    if restarts:
        rig.restart()
    for first, last in [(2, 2), (63, 65), (64, 64), (65, 128), (100, 200), (200, 200)]:
        rig.client.send(f"35=2|7={first}|16={last}")
        expect(rig.client, *(f"34={seq}|11={seq}" for seq in range(first, last + 1)))


def test_a_range_beyond_what_was_sent_is_cut_short(rig):
    rig.submit(UNKNOWN)
    rig.client.send("35=2|7=2|16=999999")
    rig.client.send("35=2|7=50|16=0")
    rig.client.one("35=8|34=2|43=Y")


def test_a_long_resend_waits_for_the_reader_and_new_reports_follow_it(rig):
    client, order = rig.client, rig.submit(f"11=live|{BUY}")
    client.write(
        b"".join(client.encode(f"35=D|11={n}|{UNKNOWN}", rig.wall_ns) for n in range(3000))
    )
    client.take()
    client.send("35=2|7=2|16=0")
    set_congested(client, True)
    burst = len(client.inbox)
    assert 0 < burst < 3000
    rig.venue.fill(order)
    rig.wait(1, tick=True)
    assert len(client.inbox) == burst
    set_congested(client, False)
    rig.wait(1, tick=True)
    expect(client, *(f"34={n + 2}|43=Y|11={n}" for n in range(3000)), "34=3002|11=live|150=F")


@pytest.mark.parametrize("restarts", [False, True])
@pytest.mark.parametrize("resets", [False, True])
def test_reports_wait_for_an_absent_client_and_come_once(rig, resets, restarts):
    client, orders = rig.client, [rig.submit(f"11={n}|{BUY}") for n in range(3)]
    client.disconnect()
    for order in orders:
        rig.venue.fill(order)
    if restarts:
        rig.restart(log_on=False)
    if resets:
        client.next_out = 1
    client.log_on("|141=Y" * resets)
    expect(client, *(f"34={n + 3 - resets}|11={n}|150=F" for n in range(3)))
    rig.restart()
    assert client.take() == []


def test_a_client_dropped_for_not_reading_loses_no_report(make_rig):
    rig = make_rig(top="bounds.max_queued_bytes = 1000")
    orders = [rig.submit(f"11={n}|{BUY}") for n in range(20)]
    set_congested(rig.client, True)
    for order in orders:
        rig.venue.fill(order)
    assert rig.client.closed
    assert ("disconnect", "not reading: past bounds.max_queued_bytes") in rig.notices
    rig.client.log_on()
    expect(rig.client, *(f"11={n}|150=F" for n in range(20)))


def test_a_venue_that_is_not_reading_gets_only_cancels(rig):
    rig.submit(f"11=1|{BUY}")
    set_congested(rig.venue, True)
    assert rig.verdict(BUY) == "VENUE_UNAVAILABLE"
    assert rig.verdict("41=1|55=FIBX|54=1", type_="F") == "ACCEPTED"


def test_a_missed_order_is_resent_while_it_is_young(rig):
    order = miss_order(rig, 30)
    rig.venue.one(f"35=D|34=2|43=Y|122={order[52]}|11={order[11]}")
    assert rig.client.take() == []


def test_an_older_one_is_gap_filled_and_rejected_once_the_venue_denies_it(rig):
    order = miss_order(rig, 30.001)
    _, status = expect(rig.venue, "35=4|34=2|123=Y|36=3", f"35=H|11={order[11]}")
    assert rig.client.take() == [] and rig.usage()[0] == 1
    rig.venue.report(status, "150=I|39=8|103=5|151=0|14=0|6=0")
    assert rig.client.one("35=8|11=1|150=8|39=8").reason == "VENUE_UNAVAILABLE"
    assert rig.usage() == (0, 0, 0)


def test_an_old_order_that_the_venue_does_have_stays_live(rig):
    rig.venue.report(miss_order(rig, 60), "150=I|39=0|151=2|14=0|6=0")
    rig.client.one("11=1|39=0")
    assert rig.usage()[0] == 1


def test_a_killed_order_is_not_resent(rig):
    rig.submit(BUY)
    with rig:
        rig.desk.do("kill", KillRequest(member="A001"), "tester")
    rig.venue.send("35=2|7=2|16=2")
    types = [message[35] for message in rig.venue.take()]
    assert "4" in types and "D" not in types


def test_a_missed_cancel_is_resent_at_any_age(rig):
    rig.venue.ack(rig.submit(f"11=1|{BUY}"))
    cancel = rig.submit("41=1|55=FIBX|54=1", type_="F")
    rig.wait(600)
    rig.venue.send("35=2|7=3|16=3")
    rig.venue.one(f"35=F|43=Y|11={cancel[11]}")
