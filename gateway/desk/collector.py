"""Reading the core's state in small steps, so that orders are served in between."""

import asyncio
import os
import time
from collections import Counter
from collections.abc import AsyncIterator, Callable, Container, Iterator
from decimal import Decimal

from msgspec.structs import asdict, replace

from gateway import VERSION
from gateway._core import LATENCY_BOUNDS_NS, Pump
from gateway.config.limits import FIRM_LIMITS, WHOLE, values_in
from gateway.config.parties import FIRM, Party, narrowest
from gateway.config.schema import AdminUser
from gateway.desk.paging import STEP, in_steps
from gateway.desk.reloader import Reloader
from gateway.desk.users import belongs_to
from gateway.engine.engine import Engine
from gateway.engine.overrides import product_of
from gateway.engine.plan import Plan
from gateway.engine.standing import values_of
from gateway.logs import allowance
from gateway.net.acceptor import Acceptor
from gateway.results import SessionFigures
from gateway.rulebook.limits import FAMILIES
from gateway.status import PartyState, SessionState, Source, Status, Usage, Verdicts

_SWEEP_SHARE = 50  # a sweep of all positions is repeated only after this many times its duration
_SWEEP_AGE_SECONDS = 1  # but no later than this, or an alert would be late


class StatusCollector:
    def __init__(self, engine: Engine, pump: Pump, acceptor: Acceptor, reloader: Reloader) -> None:
        self._engine, self._pump = engine, pump
        self._acceptor, self._reloader = acceptor, reloader
        self._started_ns = engine.steady_ns
        self._worst_positions: dict[int, int] = {}
        self._sweep_at = 0.0
        self._hft_of: object = None
        self._hft_lots: dict[str | None, int] = {}
        self._filed_hft_lots = self._hft_lots

    def venues_away(self) -> list[str]:
        return [name for name, figures in self._venues().items() if figures.state != "online"]

    def venues_stuck(self) -> list[str]:
        return [name for name, figures in self._venues().items() if figures.gap_is_stuck]

    def _venues(self) -> dict[str, SessionFigures]:
        sessions = self._engine.names.sessions
        names = (venue.name for venue in self._engine.plan.venues)
        return {name: self._engine.session(sessions.index(("venue", name))) for name in names}

    async def sessions(self) -> list[SessionState]:
        plan, index = self._engine.plan, self._engine.names.sessions.index
        return [
            SessionState(
                venue.name,
                "venue",
                None,
                **self._engine.session(index(("venue", venue.name)))._asdict(),
            )
            for venue in plan.venues
        ] + [
            SessionState(
                client.comp_id,
                "drop_copy" if client.drop_copy else "client",
                client.member,
                **self._engine.session(index(("client", client.comp_id)))._asdict(),
                customer=client.customer,
            )
            async for client in in_steps(plan.clients, 16)
        ]

    async def status(self) -> Status:
        engine = self._engine
        verdicts = {
            member: Verdicts(**engine.verdicts(engine.names.parties.index(Party(member)))._asdict())
            async for member in in_steps(engine.plan.volumes)
        }
        totals = engine.totals()
        silence_ns = engine.steady_ns - max(totals.fed_at_ns, self._started_ns)
        has_feed = any(venue.market_data for venue in engine.setup.config.venue)
        counts, sum_ns = self._pump.latencies()
        return Status(
            version=VERSION,
            trading_date=str(engine.plan.trading_date),
            editions=engine.setup.editions,
            verdicts=verdicts,
            latency_bounds_ns=LATENCY_BOUNDS_NS,
            latency_counts=counts,
            latency_sum_ns=sum_ns,
            kills=len(engine.kills.active),
            kills_made=engine.kills.last_id,
            overrides=len(engine.overrides.active),
            blocked_parties=len(self._engine.blocked()),
            breaks_open=engine.breaks_open,
            feed_silence_seconds=silence_ns / 1e9 if has_feed else None,
            closes_are_stale=engine.closes_are_stale,
            reload_failed=self._reloader.has_failed,
            journal_bytes=engine.position,
            journal_free_bytes=engine.journal.space.free_bytes,
            journal_space_low=engine.journal.is_low,
            unknown_reports=totals.unknown_reports,
            duplicate_fills=totals.duplicate_fills,
            logons_refused=self._acceptor.refused,
            log_lines_dropped=totals.notices_dropped + allowance.dropped,
            pid=os.getpid(),
        )

    def narrowed(self, whole: Status, user: AdminUser) -> Status:
        """For a party's own user: that party's totals, and no figure that others move."""
        engine, party = self._engine, Party(user.member, customer=user.customer)
        is_own, index = (
            belongs_to(engine, user.member, user.customer),
            engine.names.parties.find(party),
        )
        counts = {key: 0 for key, value in asdict(whole).items() if type(value) is int}
        own = {
            "kills": engine.kills.active,
            "overrides": engine.overrides.active,
            "blocked_parties": engine.blocked(),
            "breaks_open": engine.breaks(),
        }
        return replace(
            whole,
            **counts | {key: sum(map(is_own, rows)) for key, rows in own.items()},
            latency_counts=[0] * len(whole.latency_counts),
            verdicts={} if index is None else {party.name: Verdicts(*engine.verdicts(index))},
        )

    async def parties(self) -> list[PartyState]:
        """Those of which there is something to tell that no member's row shows apart."""
        engine = self._engine
        blocked = {narrowest(row): row.reason for row in engine.blocked()}
        killed = Counter(
            narrowest(kill) for kill in engine.kills.active if kill.member or kill.firm
        )
        rows = []
        async for party, index in in_steps(list(engine.names.parties), 64):
            counts = Verdicts(*engine.verdicts(index)) if any(party[2:]) else None
            counts = counts if counts and (counts.accepted or counts.rejected) else None
            state = blocked.get(party), killed[party], counts, *engine.breaches(index)
            if any(state):
                rows.append(PartyState(*party, party == FIRM, *state))
        return rows

    async def usage(
        self, chooses: Callable[[Party], bool] = lambda party: True, first: int = 0
    ) -> AsyncIterator[tuple[int, list[Usage]]]:
        """Each party's index, from `first` on, and its rows."""
        engine, plan, is_swept = self._engine, self._engine.in_force, False
        if plan.limits is not self._hft_of:
            self._hft_of, self._hft_lots = plan.limits, plan.hft_lots()
            self._filed_hft_lots = engine.plan.hft_lots()
        overridden = {(narrowest(o), product_of(o).scope, o.limit) for o in engine.overrides.active}
        async for index, party in in_steps(list(enumerate(engine.names.parties.names))[first:]):
            if party is not None and chooses(party):
                if plan.firm_limits(party).max_position is not None and not is_swept:
                    is_swept = True
                    await self._sweep_positions()
                yield index, list(self._usage_of(plan, party, index, overridden))

    async def open_under_kills(self) -> Counter[int]:
        totals: Counter[int] = Counter()
        cursor: int | None = 0
        while cursor is not None:
            counts, cursor = self._engine.killed_orders(cursor, STEP)
            totals.update(counts)
            await asyncio.sleep(0)
        return totals

    def _usage_of(
        self, plan: Plan, party: Party, index: int, overridden: Container[object]
    ) -> Iterator[Usage]:
        limits, usage = plan.firm_limits(party), self._engine.party(index)
        own = {**usage._asdict(), "exposure": usage.exposure}
        own["position"] = self._worst_positions.get(index, 0)
        products = zip(limits.products, usage.products, strict=False)
        figures = {WHOLE: own} | {row.scope: used._asdict() for row, used in products}
        standing = values_of(self._engine.memos, party) if party in plan.changed_limits else {}
        for scope, key, maximum in values_in(limits):
            if (row := FIRM_LIMITS[key]).unit != "setting" and scope in figures:
                used = Decimal(figures[scope][row.used]) if row.used else None
                source: Source = "desk" if (scope, key) in standing else "file"
                source = "override" if (party, scope, key) in overridden else source
                shadowed = row.reason in plan.shadow
                yield Usage(
                    *party, party == FIRM, key, used, Decimal(maximum), source, shadowed, *scope
                )
        for number, side, lots in usage.attacks:
            if (most := self._hft_lots.get(family := FAMILIES[number])) is not None:
                source = "file" if most == self._filed_hft_lots.get(family) else "override"
                both, shadowed = (Decimal(lots), Decimal(most)), "HFT_FILTER" in plan.shadow
                yield Usage(*party, False, f"hft_{family}_{side}", *both, source, shadowed)

    async def _sweep_positions(self) -> None:
        if (began := time.monotonic()) < self._sweep_at:
            return
        self._sweep_at = float("inf")
        worst: dict[int, int] = {}
        cursor: int | None = 0
        day = self._engine.plan.trading_date
        try:
            while cursor is not None and day == self._engine.plan.trading_date:
                cursor = self._engine.worst_positions(cursor, STEP, worst)
                await asyncio.sleep(0)
            self._worst_positions = worst
        finally:
            self._sweep_at = began + min(
                _SWEEP_SHARE * (time.monotonic() - began), _SWEEP_AGE_SECONDS
            )
