"""Joins the core to its connections, and does for the pump what needs a file or a transport."""

import asyncio
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

from gateway._core import TICK_SECONDS, Gate, IdleStrategy, Poller, Pump
from gateway.engine.engine import Engine
from gateway.engine.sandbox import Sandbox
from gateway.engine.warm_up import warm_up_on
from gateway.errors import JournalError
from gateway.net.connection import Connection
from gateway.net.polling import open_echo

log = logging.getLogger(__name__)

CLIENT_CONGESTED_BYTES = 2**16  # beyond this, a client's reports wait in the journal


def _exit_for(error: Exception) -> NoReturn:
    """What is on the disk is now unknown. A restart finds out, and nothing more was sent."""
    os.write(2, f"error: the journal failed: {error}\n".encode())
    os._exit(1)


class Connections:
    def __init__(
        self, engine: Engine, poller: Poller | None, *, syncs: bool, gate: Gate | None = None
    ) -> None:
        self._engine, self._poller, self._syncs = engine, poller, syncs
        self._loop = asyncio.get_running_loop()
        self._flush_is_due = False
        self.by_session: dict[int, Connection] = {}
        self.is_stalled = False
        engine.set_output_held_up(False)
        self.pump = Pump(engine, self, gate)
        self.pump.flushes_reads = not syncs
        self._woken = asyncio.Event()
        self._idle_strategy = IdleStrategy(self.pump, self.wake)
        if poller and poller.spins:
            self._idle_strategy.warm_with(warm_up_on(Sandbox()), open_echo())

    @property
    def may_read(self) -> bool:
        return not self.is_stalled

    def new_connection(self) -> Connection:
        return Connection(self.pump, self._lost, self._congested)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """What is done to the core within it is one frame of the journal."""
        if self.is_stalled:
            raise JournalError("the journal's disk is full")
        self.pump.advance()
        try:
            yield
        finally:
            self.pump.flush()

    def attach(self, connection: Connection, session: int, *, is_venue: bool) -> None:
        most = self._engine.plan.bounds.max_queued_bytes // 2
        with self.transaction():
            congested_bytes = most if is_venue else min(most, CLIENT_CONGESTED_BYTES)
            connection.attach(session, congested_bytes, self._poller)
            self.by_session[session] = connection
            if is_venue:
                connection.watch_for_lag()
                self._engine.initiate(session)
            else:
                self._engine.accept(session)
            self._engine.receive(session, connection.unattached, whole=False)
            connection.unattached.clear()
        if self.may_read:
            connection.resume()

    def tick(self) -> bool:
        """Returns whether there is more to do at once."""
        is_busy = self.pump.tick()
        self._engine.provide_memory()
        return is_busy

    async def rest(self) -> None:
        """Leaves the ticks to the poller, until one has something for Python to do."""
        if not self._poller or self.is_stalled:
            await asyncio.sleep(TICK_SECONDS)
            return
        self._woken.clear()
        self._poller.idle_strategy = self._idle_strategy
        try:
            await self._woken.wait()
        finally:
            self._poller.idle_strategy = None

    def wake(self) -> None:
        self._woken.set()

    def write(self, session: int, data: bytes, closes: bool) -> None:
        if connection := self.by_session.get(session):
            connection.write(data)
            if closes:
                self._detach(connection)
                connection.close()

    def prepare(self) -> int:
        try:
            ready_until = self._engine.journal.prepare()
        except OSError as error:
            _exit_for(error)
        return 0 if self._syncs else ready_until

    def flush_soon(self) -> None:
        """Whatever is read in this turn of the loop shares one flush of the disk."""
        if not self._flush_is_due:
            self._flush_is_due = True
            self._loop.call_soon(self._flush_gathered)

    def _flush_gathered(self) -> None:
        self._flush_is_due = False
        self.pump.flush()

    def commit(self) -> bool:
        try:
            is_committed = self._engine.journal.commit()
            if is_committed and self._syncs:
                self._engine.journal.flush()
        except (JournalError, OSError) as error:
            _exit_for(error)
        if is_committed == self.is_stalled:
            self._stall(not is_committed)
        return is_committed

    def _stall(self, is_stalled: bool) -> None:
        """With no room at all nothing is read, so the peers keep what we could not journal."""
        self.is_stalled = is_stalled
        log.error("journal_full" if is_stalled else "journal_resumed")
        self.pump.direct_until = 0
        self.wake()
        self._pause_or_resume()

    def _pause_or_resume(self) -> None:
        self._engine.set_output_held_up(not self.may_read)
        for connection in self.by_session.values():
            if self.may_read:
                connection.resume()
            else:
                connection.pause()

    def _detach(self, connection: Connection) -> None:
        session = connection.session
        del self.by_session[session]
        connection.detach()
        self._engine.disconnected(session)

    def _lost(self, connection: Connection) -> None:
        if connection.session < 0:
            return
        name = self._engine.names.sessions[connection.session][1]
        log.warning("disconnect", extra={"session": name, "detail": "the connection was lost"})
        self.pump.advance()
        self._detach(connection)
        connection.transport.abort()
        self.pump.flush()

    def _congested(self, connection: Connection, is_congested: bool, is_lagging: bool) -> None:
        if connection.session >= 0:
            self._engine.set_congested(connection.session, is_congested, is_lagging)
