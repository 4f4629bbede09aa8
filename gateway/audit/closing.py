"""Where a day's journal ends: its positions, and the positions file that gives them again."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import msgspec
from msgspec.structs import replace

from gateway._core import Core, Loader
from gateway.audit.day import JournalDay
from gateway.config.parties import KINDS, NAME_KEYS, OWNER_KINDS, narrowest
from gateway.engine import memos
from gateway.engine.installer import Installer
from gateway.engine.names import Names
from gateway.engine.plan import Plan, decode_plan
from gateway.errors import JournalError
from gateway.instruments.owners import owner_columns
from gateway.results import PositionRow

_STEP = 4096


class Holding(msgspec.Struct, frozen=True):
    """A row of a positions file. It counts for the member, and for each party that it names."""

    member: str
    operator: str | None
    symbol: str
    position: int
    as_of: dt.date
    customer: str | None = None
    account: str | None = None
    algorithm: str | None = None

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(getattr(self, key) or "" for key in NAME_KEYS)


# A member's lots in one symbol, divided by operator, by customer and account, and by algorithm.
_Whose = tuple[tuple[str, str], ...]  # kinds and names; none for what belongs to no such party
_Cuts = dict[str, Counter[_Whose]]


class Closing(NamedTuple):
    core: Core
    opening: Core  # what was carried in
    names: Names
    plan: Plan

    @property
    def columns(self) -> list[str]:
        """Of a holding: only those that the configuration has a use for."""
        always = [key for key in Holding.__struct_fields__ if key not in OWNER_KINDS]
        return always + owner_columns(*self.plan.members.values())

    def positions(self) -> list[PositionRow]:
        """Those that are flat but have a profit or a loss too. Each is its party's total."""

        def place(row: PositionRow) -> tuple[str, int, str, str]:
            party = narrowest(row)
            return party.member or "", KINDS.index(party.kind), party.name, row.symbol

        return sorted(_positions(self.core), key=place)

    def holdings(self) -> list[Holding]:
        """What was carried in and is now flat has a 0, since a file leaves alone what it omits."""
        before, after = self._divided(self.opening), self._divided(self.core)
        rows = []
        for member, symbol in {*before, *after}:
            for whose, lots in _joined(before[member, symbol], after[member, symbol]):
                row = Holding(member, None, symbol, lots, self.plan.trading_date)
                rows.append(replace(row, **dict(whose)))
        return sorted(rows, key=lambda row: (row.names, row.symbol))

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

    def _divided(self, core: Core) -> dict[tuple[str, str], _Cuts]:
        """What a party held when it left the configuration stays with its member."""
        declared, listers = set(self.plan.parties()), self.plan.account_owners()
        divided: dict[tuple[str, str], _Cuts] = defaultdict(
            lambda: {cut: Counter() for cut in ("operator", "customer", "algorithm")}
        )
        for row in _positions(core):
            party = narrowest(row)
            if row.is_strategy or not party.member:
                continue
            cuts = divided[party.member, row.symbol]
            if party.kind == "member":
                for cut in cuts.values():
                    cut[()] += row.position
            elif party in declared:
                cut = cuts["customer" if party.kind == "account" else party.kind]
                wider: _Whose = (("customer", listers[party].name),) if party in listers else ()
                cut[*wider, (party.kind, party.name)] += row.position
                cut[wider] -= row.position
        return divided


def _joined(before: _Cuts, after: _Cuts) -> Iterator[tuple[_Whose, int]]:
    """Rows that add up to every party's position.

    The core keeps no operator's lots by customer. So where two cuts each have several holders, each
    gets rows of its own, and a row without either takes out what that counts twice.
    """
    holders = {
        name: {whose for cut in (before[name], after[name]) for whose in cut if cut[whose]}
        for name in after
    }
    if not any(holders.values()):
        return
    common = tuple(pair for each in holders.values() if len(each) == 1 for pair in min(each))
    divided = {name: each for name, each in holders.items() if len(each) > 1}
    rest = after["operator"].total()
    for name, each in divided.items():
        for whose in filter(None, each):
            rest -= after[name][whose]
            yield common + whose, after[name][whose]
    if rest or all(() in each for each in divided.values()):
        yield common, rest


def _positions(core: Core) -> Iterator[PositionRow]:
    cursor: int | None = 0
    while cursor is not None:
        rows, cursor = core.positions(cursor, _STEP, True)
        yield from rows


def closing_of(day: JournalDay) -> Closing:
    core, opening = day.closing_state(), day.opening_state()
    if memos.PLAN not in core.memos:
        raise JournalError(f"{day.opening.path}: the gateway has not yet started on this day")
    names, plan = Names(core.memos[memos.NAMES]), decode_plan(core.memos[memos.PLAN])
    for state in core, opening:  # a strategy's legs and the instruments' names are in the plan
        Installer(Loader(state), names).install(plan)
    return Closing(core, opening, names, plan)
