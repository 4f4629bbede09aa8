"""A primary's connections: nothing is written to a peer until the standbys have its frame."""

from functools import partial

from gateway._core import Poller
from gateway.cluster.primary import Primary
from gateway.engine.engine import Engine
from gateway.net.connection import Connection
from gateway.net.connections import Connections

MAX_UNRELEASED_BYTES = 2**22  # of the journal; beyond it, nothing more is read


class HeldConnections(Connections):
    def __init__(
        self, engine: Engine, poller: Poller | None, primary: Primary, *, syncs: bool
    ) -> None:
        super().__init__(engine, poller, syncs=syncs, gate=primary.gate)
        primary.gate.deliver = self._deliver
        self._primary, self._is_waiting = primary, False
        self._closing: set[Connection] = set()

    @property
    def may_read(self) -> bool:
        return super().may_read and not self._is_waiting

    def commit(self) -> bool:
        is_committed = super().commit()
        self._primary.ship()
        unreleased = self._engine.position - self._primary.released
        if unreleased > MAX_UNRELEASED_BYTES and not self._is_waiting:
            self._is_waiting = True
            self._pause_or_resume()
            self._primary.hold(self._read_on)
        return is_committed

    def prepare(self) -> int:
        return min(super().prepare(), self._primary.released + MAX_UNRELEASED_BYTES)

    def write(self, session: int, data: bytes, closes: bool) -> None:
        """Only a session's last output comes here, and its connection stays open for it."""
        if connection := self.by_session.get(session):
            data = self._primary.gate.withdraw(session) + data
            self._detach(connection)
            self._closing.add(connection)
            self._primary.hold(partial(self._close, connection, data))

    def abandon(self) -> None:
        """Once the primary has ended, no peer is told anything more."""
        for connection in (*self.by_session.values(), *self._closing):
            connection.connection_lost(None)
            connection.transport.abort()

    def _deliver(self, session: int, data: bytes) -> None:
        if connection := self.by_session.get(session):
            connection.write(data)

    def _detach(self, connection: Connection) -> None:
        self._primary.gate.withdraw(connection.session)  # or the next connection would get it
        super()._detach(connection)

    def _close(self, connection: Connection, data: bytes) -> None:
        self._closing.discard(connection)
        connection.write(data)
        connection.close()

    def _read_on(self) -> None:
        self._is_waiting = False
        self._pause_or_resume()
