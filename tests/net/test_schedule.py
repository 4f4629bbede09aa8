"""Madrid's clocks went forward on 30 March 2025 and back on 26 October, both at 01:00 UTC."""

import datetime as dt

import pytest

from gateway.config.schema import Schedule
from gateway.net.schedule import is_open, last_reset
from gateway.net.timekeeper import keep_schedules
from tests.support.conversation import expect

DAYTIME = Schedule(start=dt.time(8), end=dt.time(20))
SATURDAY_NIGHT = Schedule(days=("sat",), start=dt.time(22), end=dt.time(6))


def utc(text):
    return dt.datetime.fromisoformat(f"2025-{text}Z")


@pytest.mark.parametrize(
    ("schedule", "opens", "closes"),
    [
        (DAYTIME, "03-29T07:00", "03-29T19:00"),
        (DAYTIME, "03-30T06:00", "03-30T18:00"),
        (DAYTIME, "10-26T07:00", "10-26T19:00"),
        (SATURDAY_NIGHT, "03-29T21:00", "03-30T04:00"),
        (SATURDAY_NIGHT, "10-25T20:00", "10-26T05:00"),
        (Schedule(days=("sun",)), "10-25T22:00", "10-26T23:00"),
        (Schedule(start=dt.time(2, 30), end=dt.time(9)), "03-30T01:30", "03-30T07:00"),
        (Schedule(time_zone="America/New_York", days=("mon",)), "03-10T04:00", "03-11T04:00"),
    ],
)
def test_hours_follow_the_wall_clock(schedule, opens, closes):
    second = dt.timedelta(seconds=1)
    edges = (utc(opens) - second, utc(opens), utc(closes) - second, utc(closes))
    assert [is_open(schedule, now) for now in edges] == [False, True, True, False]


@pytest.mark.parametrize(
    ("reset", "now", "latest"),
    [
        ("daily", "03-30T01:29", "03-29T01:30"),
        ("daily", "03-30T01:30", "03-30T01:30"),  # 02:30 is skipped
        ("daily", "10-26T00:30", "10-26T00:30"),
        ("daily", "10-26T01:30", "10-26T00:30"),  # 02:30 comes again
        ("weekly", "10-26T00:29", "10-19T00:30"),
        ("weekly", "11-02T01:29", "10-26T00:30"),
    ],
)
def test_a_reset_comes_once_whatever_the_clocks_do(reset, now, latest):
    assert last_reset(Schedule(reset=reset, reset_time=dt.time(2, 30)), utc(now)) == utc(latest)


def keep_time(rig, hours):
    rig.wait(hours * 3600)
    with rig:
        keep_schedules(rig.engine)


def test_closing_time_logs_out_and_keeps_the_numbers(make_rig):
    rig = make_rig(client="schedule = { start = 08:00:00, end = 11:00:00 }")
    keep_time(rig, 0.5)
    assert rig.client.take() == []
    keep_time(rig, 0.5)
    rig.client.one("35=5|58=outside the session's hours")
    rig.client.send("35=5")
    keep_time(rig, 21)
    rig.client.connect()
    rig.client.send(rig.client.logon())
    rig.client.one("35=A|34=3")


@pytest.mark.parametrize("is_running", [True, False])
def test_the_numbers_start_again_once_at_the_reset_time(make_rig, is_running):
    rig = make_rig(client='schedule = { reset = "daily", reset_time = 12:00:00 }', log_on=False)
    client = rig.client
    keep_time(rig, 0)
    client.log_on()
    if is_running:
        keep_time(rig, 2)
        client.one("35=5")
        client.send("35=5")
    else:
        rig.wait(2 * 3600)
        rig.restart(log_on=False)
    client.next_out = 1
    for seq in (1, 2):
        keep_time(rig, 1)
        client.connect()
        client.send(client.logon())
        expect(client, f"35=A|34={seq}")
        rig.restart(log_on=False)
