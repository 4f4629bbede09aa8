"""A new trading day, whether it finds the gateway running or stopped."""

import pytest

from gateway.desk.routes.kills import KillRequest
from gateway.journal.files import Kind
from tests.support.conversation import BUY, expect


@pytest.fixture(params=["running", "stopped", "running, then restarted"])
def roll_over(request, rig):
    def to_next_day():
        rig.wait(24 * 3600)
        if "running" in request.param:
            rig.reload()
        if request.param != "running":
            rig.restart()
        rig.client.take()

    return to_next_day


def test_good_till_orders_positions_and_kills_carry_over(rig, roll_over):
    order = rig.submit(f"11=kept|{BUY}|59=1")
    rig.venue.fill(order, 1)
    with rig:
        rig.desk.do("kill", KillRequest(symbol="FSAN"), "tester")
    roll_over()
    assert rig.positions() == {"FIBX": (1, 1, 0)}
    assert rig.usage() == (1, 150_000, 0)
    assert rig.verdict("55=FSAN|54=1|38=1|40=2|44=2") == "KILL_SWITCH"
    assert rig.verdict(f"11=kept|{BUY}") == "DUPLICATE_ORDER"
    cancel = rig.submit("41=kept|55=FIBX|54=1", type_="F")
    assert cancel[41] == order[11]
    rig.venue.cancel(cancel)
    rig.client.one("150=4|41=kept")


def test_ids_and_prices_start_afresh(rig, roll_over):
    first = rig.submit(f"11=1|{BUY}")
    rig.venue.fill(first)
    rig.market("FIBX", last=14000)
    roll_over()
    again = rig.submit(f"11=1|{BUY}")
    assert again.has("35=D") and again[11] != first[11]


def test_a_day_order_left_open_is_reconciled(rig, roll_over):
    order = rig.submit(f"11=1|{BUY}")
    rig.venue.ack(order)
    roll_over()
    rig.venue.send("35=0")
    rig.venue.report(rig.venue.one(f"35=H|11={order[11]}"), "150=I|39=8|103=5|151=0|14=0|6=0")
    rig.client.one("35=8|11=1|39=C")
    assert rig.usage() == (0, 0, 0)


def test_yesterday_s_reports_are_resent_but_not_its_orders(rig, roll_over):
    rig.venue.fill(rig.submit(f"11=1|{BUY}"))
    roll_over()
    for peer in (rig.client, rig.venue):
        peer.send("35=2|7=2|16=2")
    rig.client.one("35=8|34=2|43=Y|11=1|150=F")
    rig.venue.one("35=4|34=2|123=Y|36=3")


def test_a_waiting_report_outlasts_the_night(rig):
    order = rig.submit(f"11=1|{BUY}")
    rig.client.disconnect()
    rig.venue.fill(order)
    rig.wait(24 * 3600)
    rig.reload()
    rig.restart()
    rig.client.one("11=1|150=F")


def test_earlier_days_can_be_archived(rig, roll_over, files):
    rig.venue.fill(rig.submit(f"11=1|{BUY}"))
    roll_over()
    yesterday, today = files(rig, Kind.OPENING)
    assert (str(yesterday.date), str(today.date)) == ("2025-09-01", "2025-09-02")
    rig.stop()
    for path in today.folder.glob("2025-09-01-*"):
        path.unlink()
    rig.restart()
    assert rig.positions() == {"FIBX": (2, 0, 0)}
    rig.client.send("35=2|7=2|16=2")
    expect(rig.client, "35=4|34=2|123=Y|36=3")
