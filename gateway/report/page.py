"""Gathers the day's figures, and streams them through the template."""

import datetime as dt
import tempfile
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple, TextIO

import jinja2
import msgspec

from gateway.audit.closing import Closing, closing_of
from gateway.audit.day import JournalDay
from gateway.audit.events import Trail, format_time
from gateway.audit.peaks import Setting, Use, peak_uses
from gateway.config.limits import LIMITS
from gateway.config.parties import OWNER_KINDS, Party, narrowest
from gateway.loading import MADRID
from gateway.report.tally import PERIOD_MINUTES, Tally
from gateway.tables import printable

PASSES = 4  # over the journal: two for the replay, the closing state and the trail
MAX_UNUSED = 200  # limits of customers, accounts and algorithms that are listed although unused
_MAX_BARS = 2 * 24 * 60 // PERIOD_MINUTES


class Bar(NamedTuple):
    time: str
    requests: int
    refused: int


class LimitRow(NamedTuple):
    setting: Setting
    use: Use
    percent: Decimal | None  # None for any use of a limit of 0
    is_money: bool

    @property
    def is_reached(self) -> bool:
        return self.percent is None or self.percent >= 100


class BreakLine(NamedTuple):
    id: int
    time: str
    kind: str
    venue: str | None
    member: str | None
    symbol: str | None
    times: int
    text: str
    is_open: bool


def _clock(time: str | int) -> str:
    text = format_time(time) if isinstance(time, int) else time
    return f"{dt.datetime.fromisoformat(text).astimezone(MADRID):%H:%M:%S}"


def _bars(tally: Tally) -> Iterator[Bar]:
    """Quiet periods too, unless a fixed trading date has stretched the day over several."""
    periods = {
        dt.datetime.fromisoformat(f"{hour}:{minute:02}Z"): counts
        for (hour, minute), counts in tally.by_period.items()
    }
    starts, step = sorted(periods), dt.timedelta(minutes=PERIOD_MINUTES)
    if starts and (steps := (starts[-1] - starts[0]) // step) < _MAX_BARS:
        starts = [starts[0] + step * number for number in range(steps + 1)]
    for start in starts:
        counts = periods.get(start, Counter())
        yield Bar(f"{start.astimezone(MADRID):%H:%M}", counts.total(), counts["refused"])


def _limit_rows(day: JournalDay) -> list[LimitRow]:
    """The fullest first."""
    rows = []
    for setting, use in peak_uses(day).items():
        is_beyond_zero = use.peak and not setting.maximum
        percent = None if is_beyond_zero else 100 * use.peak // (setting.maximum or 1)
        is_money = LIMITS[setting.limit].unit == "euros"
        rows.append(LimitRow(setting, use, percent, is_money))
    return sorted(rows, key=lambda row: (row.percent is not None, -(row.percent or 0)))


def _without_unused(rows: list[LimitRow]) -> list[LimitRow]:
    """Thousands of idle accounts would bury the rest."""
    used = [row for row in rows if row.use.peak or row.setting.party.kind not in OWNER_KINDS]
    return used if len(rows) - len(used) > MAX_UNUSED else rows


def _party_cells(party: Party) -> list[str | None]:
    within = f"{party.kind} {party.name}" if party.kind in OWNER_KINDS else party.operator
    return [party.member or party.name, within]


def _break_lines(closing: Closing, tally: Tally) -> list[BreakLine]:
    """Those that were carried in, with 0 times, and those of the day. Open ones come first."""
    still_open = {row.id for row in closing.core.breaks()}
    lines = {}
    for row in closing.opening.breaks():
        venue = closing.names.sessions[row.session][1]
        scope = row.kind, venue, row.member, row.symbol
        lines[row.id] = BreakLine(row.id, "", *scope, 0, row.text, row.id in still_open)
    for id_, found in tally.breaks.items():
        event, time = found.latest, "" if id_ in lines else found.first_time
        text = str(event.text).partition(": ")[2]
        where = event.session, event.member, event.symbol
        lines[id_] = BreakLine(id_, time, event.type, *where, found.count, text, id_ in still_open)
    return sorted(lines.values(), key=lambda line: (not line.is_open, line.id))


def _in_words(detail: object, is_inner: bool = False) -> str:
    if isinstance(detail, list):
        return "; ".join(_in_words(item, is_inner) for item in detail)
    if not isinstance(detail, dict):
        return str(detail).lower() if isinstance(detail, bool) else str(detail)
    given = ((key, value) for key, value in detail.items() if value is not None)
    words = ", ".join(f"{key}: {_in_words(value, True)}" for key, value in given)
    return f"({words})" if is_inner else words


def _shown(value: object) -> object:
    """Control characters would be dropped, or would turn the text around them."""
    if value is None:
        return ""
    return printable(value) if type(value) is str and not value.isprintable() else value


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("gateway.report", ""),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_shown,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["clock"] = _clock
    environment.filters["cells"] = _party_cells
    environment.filters["count"] = "{:,}".format
    environment.filters["euros"] = "{:z,.2f}".format
    environment.filters["detail"] = lambda text: text and _in_words(msgspec.json.decode(text))
    return environment.get_template("page.html")


def write_report(day: JournalDay, out: TextIO) -> None:
    limits = _limit_rows(day)  # first, so that one state of the day is in memory at a time
    closing = closing_of(day)
    listed = _without_unused(limits)
    has_owners = any(party.kind in OWNER_KINDS for party, _ in closing.names.parties)
    by_party = groupby(closing.positions(), narrowest)
    with tempfile.TemporaryFile() as spool:
        tally, last_time = Tally(spool), None
        for event in Trail(day):
            tally.add(event)
            last_time = event.time
        out.writelines(
            _template().generate(
                date=day.opening.date,
                last_time=last_time,
                tally=tally,
                bars=list(_bars(tally)),
                period_minutes=PERIOD_MINUTES,
                limits=listed,
                unused=len(limits) - len(listed),
                within="Party" if has_owners else "Operator",
                positions=[(party, list(rows)) for party, rows in by_party],
                breaks=_break_lines(closing, tally),
            )
        )
