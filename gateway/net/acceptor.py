"""Takes clients' connections as far as an authenticated Logon."""

import asyncio
import logging
import socket

from gateway._core import peek_logon
from gateway.engine.engine import Engine
from gateway.errors import JournalError
from gateway.net.access import Access, DeniedError
from gateway.net.connection import Connection
from gateway.net.connections import Connections
from gateway.net.listen import peer_host
from gateway.net.timekeeper import keep_schedule
from gateway.results import Logon

log = logging.getLogger(__name__)

MAX_LOGON_BYTES = 8192


class Acceptor:
    def __init__(self, engine: Engine, board: Connections, access: Access) -> None:
        self._engine, self._board, self.access = engine, board, access
        self._settings = engine.setup.config.acceptor
        self._pending: dict[asyncio.Task[None], None] = {}  # oldest first
        self.refused = 0

    async def serve(self, listener: socket.socket) -> None:
        loop = asyncio.get_running_loop()
        try:
            while True:
                try:
                    peer, address = await loop.sock_accept(listener)
                except OSError as error:  # out of descriptors, most likely
                    log.error("accept_failed", extra={"detail": error.strerror})
                    await asyncio.sleep(0.1)
                    continue
                # The oldest goes, so that idle connections cannot lock a real client out.
                if len(self._pending) >= self._settings.max_pending_connections:
                    oldest = next(iter(self._pending))
                    del self._pending[oldest]
                    oldest.cancel()
                    self._refuse(None, "more than acceptor.max_pending_connections")
                task = asyncio.create_task(self._greet(peer, peer_host(address[0])))
                self._pending[task] = None
                task.add_done_callback(lambda done: self._pending.pop(done, None))
        finally:
            listener.close()
            for task in self._pending:
                task.cancel()

    async def _greet(self, peer: socket.socket, host: str) -> None:
        connection, settings, transport = self._board.new_connection(), self._settings, None
        tls = self.access.certificates.acceptor
        try:
            transport, _ = await asyncio.get_running_loop().connect_accepted_socket(
                lambda: connection,
                peer,
                ssl=tls,
                ssl_handshake_timeout=settings.handshake_timeout_seconds if tls else None,
            )
            async with asyncio.timeout(settings.logon_timeout_seconds):
                logon = await self._read_logon(connection)
            if logon:
                self._admit(connection, logon, host)
                transport = None
        except TimeoutError:
            self._refuse(host, "no Logon within acceptor.logon_timeout_seconds")
        except (DeniedError, JournalError, OSError, ValueError) as error:
            self._refuse(host, str(error) or "the TLS handshake failed")
        finally:
            if transport:
                transport.abort()

    async def _read_logon(self, connection: Connection) -> Logon | None:
        most = min(MAX_LOGON_BYTES, self._engine.plan.bounds.max_message_bytes)
        while not connection.is_lost:
            if logon := peek_logon(connection.unattached, most):
                return logon
            connection.changed.clear()
            await connection.changed.wait()
        return None

    def _admit(self, connection: Connection, logon: Logon, host: str) -> None:
        client = self.access.admit(logon, host, connection.transport.get_extra_info("peercert"))
        session = self._engine.names.sessions.index(("client", client.comp_id))
        if session in self._board.by_session:
            raise DeniedError(f"{client.comp_id} is already connected")
        with self._board.transaction():
            if not keep_schedule(self._engine, session, client.schedule):
                raise DeniedError(f"{client.comp_id} is outside its hours")
        self._board.attach(connection, session, is_venue=False)

    def _refuse(self, host: str | None, why: str) -> None:
        self.refused += 1
        log.warning("logon_refused", extra={"peer": host, "detail": why})
