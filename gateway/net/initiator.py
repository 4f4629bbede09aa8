"""Keeps a venue connected, trying its addresses in turn."""

import asyncio
import itertools
import logging
import time

from gateway.config.schema import Address, Venue
from gateway.engine.engine import Engine
from gateway.errors import JournalError
from gateway.net.acceptor import Acceptor
from gateway.net.connections import Connections
from gateway.net.timekeeper import keep_schedule

log = logging.getLogger(__name__)

CONNECT_SECONDS = 5
FIRST_DELAY_SECONDS = 0.1
LONGEST_DELAY_SECONDS = 5.0


class Initiator:
    def __init__(
        self, engine: Engine, board: Connections, venue: Venue, acceptor: Acceptor
    ) -> None:
        self._engine, self._board, self._venue = engine, board, venue
        self._session = engine.names.sessions.index(("venue", venue.name))
        self._acceptor = acceptor  # it has the certificates of the latest reload

    async def run(self) -> None:
        delay = FIRST_DELAY_SECONDS
        for address in itertools.cycle(self._venue.connect):
            if self._has_stopped_calling():
                await self._wait_for_a_person()
                delay = FIRST_DELAY_SECONDS
            while not self._is_in_hours():
                await asyncio.sleep(1)
            try:
                lasted = await self._connect(address)
            except (OSError, JournalError, UnicodeError) as error:  # the last, of a bad host name
                lasted, why = 0, str(error) or "timed out"
                details = {"session": self._venue.name, "peer": address, "detail": why}
                log.warning("connect_failed", extra=details)
            if lasted > 1:
                delay = FIRST_DELAY_SECONDS
            # Each address is tried at once; the wait grows between rounds.
            if lasted or address == self._venue.connect[-1]:
                await asyncio.sleep(delay)
                delay = min(2 * delay, LONGEST_DELAY_SECONDS)

    def _has_stopped_calling(self) -> bool:
        return self._engine.session(self._session).has_stopped_calling

    async def _wait_for_a_person(self) -> None:
        name, most = self._venue.name, self._venue.max_refused_logons
        why = f"max_refused_logons ({most}) is reached: `gateway ctl connect {name}` calls again"
        log.error("logons_stopped", extra={"session": name, "detail": why})
        while self._has_stopped_calling():
            await asyncio.sleep(FIRST_DELAY_SECONDS)

    def _is_in_hours(self) -> bool:
        if self._board.is_stalled:
            return False
        with self._board.transaction():
            return keep_schedule(self._engine, self._session, self._venue.schedule)

    async def _connect(self, address: Address) -> float:
        """Returns for how many seconds the connection lasted."""
        name = (self._venue.tls.server_name or address.host) if self._venue.tls else None
        async with asyncio.timeout(CONNECT_SECONDS):
            transport, connection = await asyncio.get_running_loop().create_connection(
                self._board.new_connection,
                address.host,
                address.port,
                ssl=self._acceptor.access.certificates.venues.get(self._venue.name),
                server_hostname=name,
            )
        began = time.monotonic()
        try:
            if not connection.is_lost:
                self._board.attach(connection, self._session, is_venue=True)
        except (OSError, JournalError):
            transport.abort()
            raise
        while not connection.is_lost:
            connection.changed.clear()
            await connection.changed.wait()
        return time.monotonic() - began
