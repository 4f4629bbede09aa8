"""Dates as spreadsheets write them, in English or Spanish."""

import datetime as dt
import re
from collections.abc import Collection
from zoneinfo import ZoneInfo

MADRID = ZoneInfo("Europe/Madrid")
CLOCK = (
    r"[ T]+(?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})"
    r"(?::[0-9]{2}(?:\.[0-9]+)?)?(?: ?(?P<half>[AP]M))?"
)
TIME = f"(?:{CLOCK})?"
ZONE = " ?(?P<zone>Z|UTC|GMT|[+-][0-9]{2}(?::?[0-9]{2})?)"
ZONED = re.compile(f"(?P<day>.+?){CLOCK}{ZONE}", re.IGNORECASE)
YEAR = "(?P<year>[0-9]{4}|[0-9]{2})"
NAMED = (
    r"(?P<year>[0-9]{4})[-/.](?P<month>[0-9]{1,2})[-/.](?P<day>[0-9]{1,2})",
    r"(?P<year>20[0-9]{2})(?P<month>[0-9]{2})(?P<day>[0-9]{2})",
    rf"(?P<day>[0-9]{{1,2}})(?: de |[-/ ])?(?P<month>[a-z]{{3,}})\.?(?: de |[-/ ])?{YEAR}",
    r"(?P<month>[a-z]{3,})\.? (?P<day>[0-9]{1,2}),? (?P<year>[0-9]{4})",
)
ONE_READING = [re.compile(pattern + TIME, re.IGNORECASE) for pattern in NAMED]
# With hyphens a short year is refused, since 25-09-19 may well begin with it.
YEAR_LAST = re.compile(rf"([0-9]{{1,2}})([/.]|-(?=.*[0-9]{{4}}))([0-9]{{1,2}})\2{YEAR}{TIME}")
MONTHS = (
    ("january", "enero"),
    ("february", "febrero"),
    ("march", "marzo"),
    ("april", "abril"),
    ("may", "mayo"),
    ("june", "junio"),
    ("july", "julio"),
    ("august", "agosto"),
    ("september", "septiembre"),
    ("october", "octubre"),
    ("november", "noviembre"),
    ("december", "diciembre"),
)
ORDER_NAMES = {"dmy": "day/month/year", "mdy": "month/day/year"}


def shown_orders(texts: Collection[str]) -> set[str]:
    """The orders of the dates that can be read in only one way."""
    days = (zoned["day"] if (zoned := ZONED.fullmatch(text)) else text for text in texts)
    matches = filter(None, map(YEAR_LAST.fullmatch, days))
    pairs = [(int(match[1]) > 12, int(match[3]) > 12) for match in matches]
    return {"dmy" if first else "mdy" for first, second in pairs if first != second}


def parse_date(text: str, order: str | None) -> dt.date:
    """`order` is None if nothing settles it. A time with a zone is read on Madrid's clock."""
    zoned = ZONED.fullmatch(text)
    if zoned is None:
        return _parse_day(text, order)
    zone = "+00:00" if zoned["zone"].isalpha() else zoned["zone"]
    hour = int(zoned["hour"])
    if zoned["half"]:
        hour = hour % 12 + 12 * (zoned["half"].upper() == "PM")
    day = _parse_day(zoned["day"], order)
    try:
        moment = dt.datetime.fromisoformat(f"{day}T{hour:02}:{zoned['minute']}{zone}")
        return moment.astimezone(MADRID).date()
    except (ValueError, OverflowError):
        raise ValueError("has a time or a time zone that does not exist") from None


def _parse_day(text: str, order: str | None) -> dt.date:
    for pattern in ONE_READING:
        if match := pattern.fullmatch(text):
            return _date(match["year"], _month(match["month"]), int(match["day"]), "")
    match = YEAR_LAST.fullmatch(text)
    if match is None:
        raise ValueError("is not a date such as 2025-09-19 or 19/09/2025")
    first, second = int(match[1]), int(match[3])
    if order is None and first != second and max(first, second) <= 12:
        raise ValueError(
            'could be day/month or month/day; set date_order to "dmy" or "mdy" in the configuration'
        )
    order = order or ("mdy" if second > 12 else "dmy")
    day, month = (first, second) if order == "dmy" else (second, first)
    return _date(match["year"], month, day, f" as {ORDER_NAMES[order]}")


def _month(text: str) -> int:
    for number, names in enumerate(MONTHS, 1):
        if any(name.startswith(text.lower()) for name in names):
            return number
    return int(text) if text.isdigit() else 0


def _date(year: str, month: int, day: int, reading: str) -> dt.date:
    try:
        return dt.date(int(year) + (2000 if len(year) == 2 else 0), month, day)
    except ValueError:
        raise ValueError(f"is not in the calendar{reading}") from None
