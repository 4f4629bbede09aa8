"""The calendar of MEFF's expiries."""

import calendar
import datetime as dt


def third_friday(year: int, month: int) -> dt.date:
    return dt.date(year, month, 15 + (calendar.FRIDAY - calendar.weekday(year, month, 15)) % 7)
