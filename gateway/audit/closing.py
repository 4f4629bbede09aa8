"""Where a day's journal ends: its positions, and the positions file that gives them again."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import msgspec

from gateway._core import Core, Loader
from gateway.audit.day import JournalDay
from gateway.config.parties import narrowest
from gateway.engine import memos
from gateway.engine.installer import Installer
from gateway.engine.names import Names
from gateway.engine.plan import Plan, decode_plan
from gateway.errors import JournalError
from gateway.results import PositionRow

_STEP = 4096


class Holding(msgspec.Struct, frozen=True):
    """A row of a positions file. Without an operator, it is what belongs to none of them."""

    member: str
    operator: str | None
    symbol: str
    position: int
    as_of: dt.date


class Closing(NamedTuple):
    core: Core
    opening: Core  # what was carried in
    names: Names
    plan: Plan

    def positions(self) -> list[PositionRow]:
        """Those that are flat but have a profit or a loss too. A member's row is its total."""
        rows = _positions(self.core)
        return sorted(rows, key=lambda row: (row.member, row.operator or "", row.symbol))

    def holdings(self) -> list[Holding]:
        """What was carried in and is now flat has a 0, since a file leaves alone what it omits."""
        before, after = self._by_holder(self.opening), self._by_holder(self.core)
        keys = sorted(before | after, key=lambda key: (key[0], key[1] or "", key[2]))
        return [Holding(*key, after.get(key, 0), self.plan.trading_date) for key in keys]

    def unloadable(self, rows: list[Holding]) -> Iterator[tuple[Holding, str]]:
        """The rows that a later day's positions file could not have, each with the cause."""
        expiries = {row.symbol: row.expiry for row in self.plan.instruments}
        members = {client.member for client in self.plan.clients}
        for row in rows:
            if row.symbol not in expiries:
                yield row, "it is no longer in the instrument file"
            elif (expiry := expiries[row.symbol]) and expiry <= row.as_of:
                yield row, f"it expired on {expiry}"
            elif row.member not in members:
                yield row, "no client has that member any longer"

    def _by_holder(self, core: Core) -> dict[tuple[str, str | None, str], int]:
        """What an operator held when it left the configuration stays with its member."""
        clients = self.plan.clients
        operators = {(client.member, name) for client in clients for name in client.operators}
        lots: Counter[Any] = Counter()
        for row in _positions(core):
            if not row.is_strategy and row.operator is None:
                lots[row.member, None, row.symbol] += row.position
            elif not row.is_strategy and (row.member, row.operator) in operators:
                lots[row.member, row.operator, row.symbol] += row.position
                lots[row.member, None, row.symbol] -= row.position
        return {key: held for key, held in lots.items() if held}


def _positions(core: Core) -> Iterator[PositionRow]:
    cursor: int | None = 0
    while cursor is not None:
        rows, cursor = core.positions(cursor, _STEP, True)
        yield from (row for row in rows if narrowest(row).kind in ("member", "operator"))


def closing_of(day: JournalDay) -> Closing:
    core, opening = day.closing_state(), day.opening_state()
    if memos.PLAN not in core.memos:
        raise JournalError(f"{day.opening.path}: the gateway has not yet started on this day")
    names, plan = Names(core.memos[memos.NAMES]), decode_plan(core.memos[memos.PLAN])
    for state in core, opening:  # a strategy's legs and the instruments' names are in the plan
        Installer(Loader(state), names).install(plan)
    return Closing(core, opening, names, plan)
