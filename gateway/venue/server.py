"""The matcher behind a FIX acceptor, on the real clock."""

import asyncio
import secrets
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from ssl import SSLContext

from gateway.config.schema import FixVersion, Venue
from gateway.instruments.model import Instrument
from gateway.peer import Acceptor, Instant, Message, SessionId
from gateway.peer.login import Login
from gateway.venue.dialect import Dialect, Limits, login_of
from gateway.venue.live import LiveMarket
from gateway.venue.matcher import Matcher
from gateway.venue.model import Order, Phase, Side

_STEP_SECONDS = 0.5
_LIMIT_SHARE = Decimal("0.1")  # of the close, either side


class SimulatedVenue:
    """Not thread-safe: call it from the loop on which it listens."""

    def __init__(
        self,
        instruments: Mapping[str, Instrument],
        *,
        cancel_on_disconnect: bool = False,
        long_ids: bool = False,
    ) -> None:
        self._instruments = instruments
        self._cancel_on_disconnect, self._long_ids = cancel_on_disconnect, long_ids
        self._dialects: dict[str, Dialect] = {}  # by login
        self._limits: dict[str, Limits] = {
            symbol: (row.close * (1 - _LIMIT_SHARE), row.close * (1 + _LIMIT_SHARE))
            for symbol, row in instruments.items()
            if row.close and not row.legs and row.kind != "option"
        }
        # A gateway that outlives this venue must not take the next one's fills for repeats.
        self._matcher = Matcher(instruments, id_prefix=f"{secrets.token_hex(4)}-")
        self._acceptor = Acceptor(self._on_message, self._on_disconnect, self._on_logon)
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
        """Returns the port. Any initiator's CompID and any version are welcome unless named."""
        return await self._serve(host, port, [Login(comp_id, initiator, fix, password)], ssl)

    async def play(self, venues: Sequence[Venue], host: str = "127.0.0.1", port: int = 0) -> int:
        """Listens for these sessions of a configuration, each in its dialect. Returns the port."""
        for venue in venues:
            self._dialects.setdefault(venue.name, Dialect(venue, self._limits, self._long_ids))
        return await self._serve(host, port, [login_of(venue) for venue in venues])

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

    def set_limits(self, symbol: str, low: Decimal | int | str, high: Decimal | int | str) -> None:
        with self._acting() as now:
            self._matcher.publish_status(symbol, now)
            self._limits[symbol] = Decimal(low), Decimal(high)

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

    async def _serve(
        self, host: str, port: int, logins: Sequence[Login], ssl: SSLContext | None = None
    ) -> int:
        """All the addresses of one venue share its books."""
        port = await self._acceptor.serve(host, port, logins, ssl)
        self._clock = self._clock or asyncio.create_task(self._run_clock())
        return port

    @contextmanager
    def _acting(self) -> Iterator[Instant]:
        now = Instant.now()
        yield now
        self._send_output(now)
        self._acceptor.flush()

    def _on_message(self, session: SessionId, message: Message) -> None:
        now, dialect = Instant.now(), self._dialects.get(session.login)
        if dialect and (answer := dialect.answer(message)):
            self._send(session, answer, now)
        else:
            self._matcher.receive(session, dialect.inbound(message) if dialect else message, now)
            self._send_output(now)

    def _on_logon(self, session: SessionId, logon: Message) -> None:
        if dialect := self._dialects.get(session.login):
            now = Instant.now()
            for missed in dialect.log_on(logon, now):
                self._acceptor.send(session, missed, now)
            if subscription := dialect.implied_subscription():
                self._on_message(session, subscription)

    def _on_disconnect(self, session: SessionId) -> None:
        self._matcher.disconnected(session)
        if self._cancel_on_disconnect:
            with self._acting() as now:
                for order in self.live_orders():
                    if order.party.session == session:
                        self._matcher.cancel(order, now)

    def _send_output(self, now: Instant) -> None:
        for session, message in self._matcher.take_output():
            self._send(session, message, now)

    def _send(self, session: SessionId, message: Message, now: Instant) -> None:
        dialect = self._dialects.get(session.login)
        self._acceptor.send(session, dialect.outbound(message, now) if dialect else message, now)

    async def _run_clock(self) -> None:
        while True:
            await asyncio.sleep(_STEP_SECONDS)
            with self._acting() as now:
                self._matcher.advance(now)
                if self._live_market:
                    self._live_market.step(now)
