"""Puts the positions file's rows into the core, each on its day."""

import datetime as dt
import logging
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from gateway._core import Core
from gateway.config.parties import Party
from gateway.engine.names import Names
from gateway.instruments.model import Instrument
from gateway.instruments.positions import Position

log = logging.getLogger(__name__)

Named = dict[tuple[str, str], Counter[str | None]]  # by member and symbol, then by operator


def due_rows(rows: Iterable[Position], today: dt.date, moved_on: dt.date) -> list[list[Position]]:
    """The dated rows, by date. One from before `moved_on` would undo that day's trades."""
    by_date: dict[dt.date, list[Position]] = defaultdict(list)
    for row in rows:
        if row.as_of and row.as_of < today:
            by_date[row.as_of].append(row)
    if stale := [date for date in by_date if date < moved_on]:
        detail = f"the rows as of {max(stale)} are not applied: positions moved on {moved_on}"
        log.warning("positions_stale", extra={"detail": detail})
    return [by_date[date] for date in sorted(by_date) if date >= moved_on]


def set_openings(
    core: Core,
    names: Names,
    instruments: Mapping[str, Instrument],
    statements: Iterable[list[Position]],
) -> None:
    """A later statement replaces what an earlier one says. Only changes are journalled."""
    openings: dict[tuple[Party, str], int] = {}
    operators: dict[str, list[str]] = defaultdict(list)
    for party, _ in names.parties:
        operators[party.member or ""] += [party.operator] if party.operator else []

    def held(party: Party, symbol: str) -> int:
        return core.opening_position(names.parties.index(party), names.symbols.index(symbol))

    for rows in statements:
        for (member, symbol), named in _in_legs(rows, instruments).items():
            total = named.total()
            for operator in operators[member]:
                key = Party(member, operator), symbol
                if operator in named:
                    openings[key] = named[operator]
                elif None not in named:  # or else that row stands for all the others
                    total += openings[key] if key in openings else held(*key)
            openings[Party(member), symbol] = total
    for (party, symbol), lots in openings.items():
        if lots != held(party, symbol):
            core.set_opening_position(names.parties.index(party), names.symbols.index(symbol), lots)


def _in_legs(rows: Iterable[Position], instruments: Mapping[str, Instrument]) -> Named:
    """A strategy itself opens flat, since the core would add its lots to the legs again."""
    named: Named = defaultdict(Counter)
    for row in rows:
        legs = instruments[row.symbol].legs
        named[row.member, row.symbol][row.operator] += 0 if legs else row.position
        for leg in legs:
            named[row.member, leg.symbol][row.operator] += leg.ratio * row.position
    return named
