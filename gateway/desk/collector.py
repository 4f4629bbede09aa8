"""Reading the core's state in small steps, so that orders are served in between."""

import asyncio
import os
import time
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from msgspec.structs import replace

from gateway import VERSION
from gateway._core import LATENCY_BOUNDS_NS, Pump
from gateway.config.limits import FIRM_LIMITS, PRODUCT_LIMITS, Limit
from gateway.desk.paging import STEP, in_steps
from gateway.desk.reloader import Reloader
from gateway.engine.engine import Engine
from gateway.engine.names import PartyName
from gateway.engine.plan import Plan
from gateway.logs import allowance
from gateway.net.acceptor import Acceptor
from gateway.results import SessionFigures
from gateway.rulebook.limits import FAMILIES
from gateway.status import SessionState, Status, Usage, Verdicts

_SWEEP_SHARE = 50  # a sweep of all positions is repeated only after this many times its duration
_SWEEP_AGE_SECONDS = 1  # but no later than this, or an alert would be late


def _rows(
    name: PartyName, table: object, limits: dict[str, Limit], figures: dict[str, Any]
) -> Iterator[Usage]:
    for key, limit in limits.items():
        maximum = getattr(table, key)
        if limit.unit != "setting" and maximum is not None and maximum is not False:
            used = Decimal(figures[limit.used]) if limit.used else None
            yield Usage(*name, key, used, Decimal(maximum))


class StatusCollector:
    def __init__(self, engine: Engine, pump: Pump, acceptor: Acceptor, reloader: Reloader) -> None:
        self._engine, self._pump = engine, pump
        self._acceptor, self._reloader = acceptor, reloader
        self._started_ns = engine.steady_ns
        self._worst_positions: dict[int, int] = {}
        self._sweep_at = 0.0
        self._hft_of: Plan | None = None
        self._hft_lots: dict[str | None, int] = {}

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
            )
            async for client in in_steps(plan.clients, 16)
        ]

    async def status(self) -> Status:
        engine = self._engine
        verdicts = {
            member: Verdicts(
                **engine.verdicts(engine.names.parties.index((member, None)))._asdict()
            )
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

    async def usage(self) -> list[Usage]:
        plan, parties = self._engine.in_force, list(self._engine.names.parties)
        if any(plan.firm_limits(*name).max_position is not None for name, _ in parties):
            await self._sweep_positions()
        if plan is not self._hft_of:
            self._hft_of, self._hft_lots = plan, plan.hft_lots()
        return [
            row
            async for name, index in in_steps(parties)
            for row in self._usage_of(plan, name, index)
        ]

    async def open_under_kills(self) -> Counter[int]:
        totals: Counter[int] = Counter()
        cursor: int | None = 0
        while cursor is not None:
            counts, cursor = self._engine.killed_orders(cursor, STEP)
            totals.update(counts)
            await asyncio.sleep(0)
        return totals

    def _usage_of(self, plan: Plan, name: PartyName, index: int) -> Iterator[Usage]:
        limits, usage = plan.firm_limits(*name), self._engine.party(index)
        figures = {**usage._asdict(), "exposure": usage.exposure}
        figures["position"] = self._worst_positions.get(index, 0)
        yield from _rows(name, limits, FIRM_LIMITS, figures)
        for product, used in zip(limits.products, usage.products, strict=False):
            for row in _rows(name, product, PRODUCT_LIMITS, used._asdict()):
                yield replace(
                    row, symbol=product.symbol, underlying=product.underlying, kind=product.kind
                )
        for family, side, lots in usage.attacks:
            if (maximum := self._hft_lots.get(FAMILIES[family])) is not None:
                yield Usage(
                    *name, f"hft_{FAMILIES[family]}_{side}", Decimal(lots), Decimal(maximum)
                )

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
