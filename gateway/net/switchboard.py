"""Joins the core to its connections, and sees that nothing is written before it is journaled."""

import asyncio
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager

from gateway._core import Pump
from gateway.engine.engine import Engine
from gateway.errors import JournalError
from gateway.net.connection import Connection

log = logging.getLogger(__name__)

CLIENT_CONGESTED_BYTES = 2**16  # beyond this, a client's reports wait in the journal


class Switchboard:
    def __init__(self, engine: Engine, pump: Pump, *, syncs: bool) -> None:
        self._engine, self._core, self._pump, self._syncs = engine, engine.core, pump, syncs
        self._loop = asyncio.get_running_loop()
        self._flush_is_due = False
        self.connections: dict[int, Connection] = {}
        self.is_stalled = False
        pump.finish = self._flush_soon if syncs else self.flush

    def new_connection(self) -> Connection:
        return Connection(self._pump, self._lost, self._congested)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """What is done to the core within it is one frame of the journal."""
        if self.is_stalled:
            raise JournalError("the journal's disk is full")
        self._pump.advance()
        try:
            yield
        finally:
            self.flush()

    def attach(self, connection: Connection, session: int, *, is_venue: bool) -> None:
        most = self._engine.plan.bounds.max_queued_bytes // 2
        with self.transaction():
            connection.attach(session, most if is_venue else min(most, CLIENT_CONGESTED_BYTES))
            self.connections[session] = connection
            if is_venue:
                self._core.initiate(session)
            else:
                self._core.accept(session)
            self._core.receive(session, connection.unattached)
            connection.unattached.clear()
        connection.resume()

    def tick(self) -> bool:
        """Returns whether there is more to do at once."""
        if self._engine.journal.has_news:
            self._pump.direct_until = 0
        return self._pump.tick()

    def flush(self) -> None:
        self._flush_is_due = False
        while self._commit() and (output := self._core.take_output()):
            for session, data, closes in output:
                if connection := self.connections.get(session):
                    connection.write(data)
                    if closes:
                        self._detach(connection)
                        connection.close()
        if not self.is_stalled:
            self._pump.note_sent()
            ready_until = self._engine.journal.prepare()
            self._pump.direct_until = 0 if self._syncs else ready_until

    def _flush_soon(self) -> None:
        """Whatever is read in this turn of the loop shares one flush of the disk."""
        if not self._flush_is_due:
            self._flush_is_due = True
            self._loop.call_soon(self.flush)

    def _commit(self) -> bool:
        try:
            is_committed = self._engine.journal.commit()
            if is_committed and self._syncs:
                self._engine.journal.flush()
        except (JournalError, OSError) as error:
            # What is on the disk is now unknown. A restart finds out, and nothing more was sent.
            os.write(2, f"error: the journal failed: {error}\n".encode())
            os._exit(1)
        if is_committed == self.is_stalled:
            self._stall(not is_committed)
        return is_committed

    def _stall(self, is_stalled: bool) -> None:
        """With no room at all nothing is read, so the peers keep what we could not journal."""
        self.is_stalled = is_stalled
        log.error("journal_full" if is_stalled else "journal_resumed")
        self._pump.direct_until = 0
        for connection in self.connections.values():
            if is_stalled:
                connection.pause()
            else:
                connection.resume()

    def _detach(self, connection: Connection) -> None:
        session = connection.session
        del self.connections[session]
        connection.detach()
        self._core.disconnected(session)

    def _lost(self, connection: Connection) -> None:
        if connection.session < 0:
            return
        name = self._engine.names.sessions[connection.session][1]
        log.warning("disconnect", extra={"session": name, "detail": "the connection was lost"})
        self._pump.advance()
        self._detach(connection)
        connection.transport.abort()
        self.flush()

    def _congested(self, connection: Connection, is_congested: bool) -> None:
        if connection.session >= 0:
            self._core.set_congested(connection.session, is_congested)
