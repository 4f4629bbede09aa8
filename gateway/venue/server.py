"""The matcher behind a FIX acceptor, on the real clock."""

import asyncio
import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from ssl import SSLContext

from gateway.config.schema import FixVersion
from gateway.instruments.model import Instrument
from gateway.peer import Acceptor, Instant, Message, SessionId
from gateway.venue.live import LiveMarket
from gateway.venue.matcher import Matcher
from gateway.venue.model import Order, Phase, Side

_STEP_SECONDS = 0.5


class SimulatedVenue:
    """Not thread-safe: call it from the loop on which it listens."""

    def __init__(self, instruments: Mapping[str, Instrument]) -> None:
        self._instruments = instruments
        # A gateway that outlives this venue must not take the next one's fills for repeats.
        self._matcher = Matcher(instruments, id_prefix=f"{secrets.token_hex(4)}-")
        self._acceptor = Acceptor(self._on_message, self._matcher.disconnected)
        self._live_market: LiveMarket | None = None
        self._clock: asyncio.Task[None] | None = None
        self.trades = self._matcher.trades
        self.sessions = self._acceptor.sessions

    async def listen(
        self,
        host: str = "127.0.0.1",
        port: int = 0,
        *,
        comp_id: str = "VENUE",
        initiator: str | None = None,
        fix: FixVersion | None = None,
        password: str | None = None,
        ssl: SSLContext | None = None,
    ) -> int:
        """As `Acceptor.listen`. All the addresses of one venue share its books."""
        port = await self._acceptor.listen(
            host, port, comp_id=comp_id, initiator=initiator, fix=fix, password=password, ssl=ssl
        )
        self._clock = self._clock or asyncio.create_task(self._run_clock())
        return port

    async def close(self) -> None:
        """Books and sequence numbers are kept, so another `listen` ends the outage."""
        if self._clock:
            self._clock.cancel()
            self._clock = None
        await self._acceptor.close()

    def drop_connections(self) -> None:
        self._acceptor.drop_connections()

    def live_orders(self, house: bool = False) -> list[Order]:
        return self._matcher.live_orders(house)

    def start_live_market(self, seed: int = 0) -> None:
        with self._acting() as now:
            self._live_market = self._live_market or LiveMarket(
                self._matcher, self._instruments, seed
            )
            self._live_market.step(now)

    def set_phase(self, symbol: str, phase: Phase, fast_market: bool = False) -> None:
        with self._acting() as now:
            self._matcher.set_phase(symbol, phase, now, fast_market)

    def add_house_order(
        self, symbol: str, side: Side, lots: int, price: Decimal | int | str | None = None
    ) -> Order:
        with self._acting() as now:
            limit = None if price is None else Decimal(price)
            return self._matcher.add_house_order(symbol, side, lots, limit, now)

    def cancel(self, order: Order) -> None:
        with self._acting() as now:
            self._matcher.cancel(order, now)

    def bust(self, exec_id: str) -> None:
        with self._acting() as now:
            self._matcher.bust(exec_id, now)

    def correct(self, exec_id: str, lots: int, price: Decimal | int | str) -> None:
        with self._acting() as now:
            self._matcher.correct(exec_id, lots, Decimal(price), now)

    @contextmanager
    def _acting(self) -> Iterator[Instant]:
        now = Instant.now()
        yield now
        self._send_output(now)
        self._acceptor.flush()

    def _on_message(self, session: SessionId, message: Message) -> None:
        now = Instant.now()
        self._matcher.receive(session, message, now)
        self._send_output(now)

    def _send_output(self, now: Instant) -> None:
        for session, message in self._matcher.take_output():
            self._acceptor.send(session, message, now)

    async def _run_clock(self) -> None:
        while True:
            await asyncio.sleep(_STEP_SECONDS)
            with self._acting() as now:
                self._matcher.advance(now)
                if self._live_market:
                    self._live_market.step(now)
