"""Puts the positions file's rows into the core, each on its day."""

import datetime as dt
import logging
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from msgspec.structs import replace

from gateway._core import Core
from gateway.config.parties import WITHIN_MEMBER, Party, within
from gateway.engine.names import Names
from gateway.engine.plan import Plan
from gateway.instruments.model import Instrument
from gateway.instruments.positions import Position

log = logging.getLogger(__name__)

_CUTS = ("customer", "operator", "algorithm")  # each divides a member's position in its own way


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
    plan: Plan,
    instruments: Mapping[str, Instrument],
    statements: Iterable[list[Position]],
) -> None:
    """A later statement replaces what an earlier one says. Only changes are journalled."""
    if not (statements := [rows for rows in statements if rows]):
        return
    held: dict[tuple[str, str], dict[Party, int]] = defaultdict(dict)
    for party_index, symbol_index, lots in core.opening_positions():
        party = names.parties[party_index]
        if party.member:  # the core derives the firm's
            held[party.member, names.symbols[symbol_index]][party] = lots
    totals = _Totals(plan)
    openings: dict[tuple[str, str], dict[Party, int]] = {}
    for rows in statements:
        for key, named in _in_legs(rows, instruments).items():
            before = openings.get(key, held[key])
            openings[key] = before | totals.of(named, before)
    for (member, symbol), after in openings.items():
        for party, lots in after.items():
            if lots != held[member, symbol].get(party, 0):
                index = names.symbols.index(symbol)
                core.set_opening_position(names.parties.index(party), index, lots)


class _Totals:
    def __init__(self, plan: Plan) -> None:
        self._declared, self._listers = set(plan.parties()), plan.account_owners()
        # There an account that no customer lists may hold a customer's lots.
        self._shares_accounts = {
            name
            for name, member in plan.members.items()
            if any(customer.accounts is None for customer in member.customer.values())
        }

    def of(self, rows: list[Position], before: Mapping[Party, int]) -> dict[Party, int]:
        """Of one member in one symbol. A party that the rows omit keeps its lots, and they stay in
        its customer's and its member's totals, unless a row without such a party stands for them.
        """
        member, totals = Party(rows[0].member), Counter[Party]()
        with_rest: set[Party] = set()  # the customers that have a row without an account
        cuts = set(_CUTS)  # those in which every row names a party
        for row in rows:
            given = ((kind, name) for kind in WITHIN_MEMBER if (name := getattr(row, kind)))
            parties = {within(row.member, *pair) for pair in given} & self._declared
            totals.update(dict.fromkeys((member, *parties), row.position))
            cuts &= {_cut_of(party) for party in parties}
            if not row.account:
                with_rest |= parties
        omitted = {party: lots for party, lots in before.items() if party not in totals}
        kept = Counter[str]()
        for party, lots in omitted.items():
            if lister := self._listers.get(party):
                if lister in totals and lister not in with_rest:
                    totals[lister] += lots
                    kept["customer"] += lots
            elif party.kind != "account" or party.member not in self._shares_accounts:
                kept[_cut_of(party)] += lots
        sums = [kept[cut] for cut in _CUTS if cut in cuts and kept[cut]]
        totals[member] += sums[0] if sums else 0
        if len(set(sums)) > 1:
            detail = (
                f"{member} in {rows[0].symbol}: the parties that the file omits hold "
                f"{' or '.join(map(str, sums))}, and the member keeps {sums[0]}"
            )
            log.warning("positions_incomplete", extra={"detail": detail})
        return totals


def _cut_of(party: Party) -> str:
    return "customer" if party.kind == "account" else party.kind


def _in_legs(
    rows: Iterable[Position], instruments: Mapping[str, Instrument]
) -> dict[tuple[str, str], list[Position]]:
    """A strategy itself opens flat, since the core would add its lots to the legs again."""
    named: dict[tuple[str, str], list[Position]] = defaultdict(list)
    for row in rows:
        legs = instruments[row.symbol].legs
        named[row.member, row.symbol].append(replace(row, position=0) if legs else row)
        for leg in legs:
            part = replace(row, symbol=leg.symbol, position=leg.ratio * row.position)
            named[row.member, leg.symbol].append(part)
    return named
