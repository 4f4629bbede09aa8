"""Connection hours and reset times, by the wall clock of a named time zone."""

import datetime as dt
from typing import get_args
from zoneinfo import ZoneInfo

from gateway.config.schema import Schedule, Weekday

_WEEKDAYS = get_args(Weekday)


def _instant(schedule: Schedule, date: dt.date, time: dt.time) -> dt.datetime:
    """A time that the clocks repeat is its first; one that they skip comes an hour later."""
    return dt.datetime.combine(date, time, ZoneInfo(schedule.time_zone)).astimezone(dt.UTC)


def _dates_back(schedule: Schedule, now: dt.datetime, count: int) -> list[dt.date]:
    today = now.astimezone(ZoneInfo(schedule.time_zone)).date()
    return [today - dt.timedelta(days) for days in range(count)]


def is_open(schedule: Schedule, now: dt.datetime) -> bool:
    """Hours that end at or before their start run overnight, and belong to the day they begin."""
    start, end = schedule.start or dt.time.min, schedule.end or dt.time.min
    return any(
        _WEEKDAYS[date.weekday()] in schedule.days
        and _instant(schedule, date, start)
        <= now
        < _instant(schedule, date + dt.timedelta(end <= start), end)
        for date in _dates_back(schedule, now, 2)
    )


def last_reset(schedule: Schedule, now: dt.datetime) -> dt.datetime | None:
    if schedule.reset == "never":
        return None
    resets = (
        _instant(schedule, date, schedule.reset_time)
        for date in _dates_back(schedule, now, 8)
        if schedule.reset == "daily" or _WEEKDAYS[date.weekday()] == schedule.reset_day
    )
    return next(reset for reset in resets if reset <= now)
