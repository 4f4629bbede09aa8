"""Runs a session over an asyncio stream."""

import asyncio
from collections.abc import Callable

from gateway.peer.clock import Instant
from gateway.peer.message import Message
from gateway.peer.session import Session

MAX_QUEUED_BYTES = 64 * 2**20
READ_BYTES = 16_384
_TICK_SECONDS = 0.2


class Link:
    """One connection of a session."""

    def __init__(
        self, session: Session, reader: asyncio.StreamReader, writer: asyncio.StreamWriter
    ) -> None:
        self.session = session
        self._reader, self._writer = reader, writer
        self._dropped = False

    async def run(
        self, on_message: Callable[[Message], None], after_read: Callable[[], None], data: bytes
    ) -> None:
        """Hands on what arrives, starting with `data`, until the connection ends."""
        timers = asyncio.create_task(self._run_timers())
        try:
            while not self._dropped:
                for message in self.session.receive(data, Instant.now()):
                    on_message(message)
                self.flush()
                after_read()
                await asyncio.sleep(0)  # a buffered read would not let other connections run
                if self.session.ended or not (data := await self._reader.read(READ_BYTES)):
                    break
        except OSError:
            pass  # a reset ends the connection like any other close
        finally:
            timers.cancel()
            self.drop()

    def flush(self) -> None:
        output, transport = self.session.take_output(), self._writer.transport
        if transport.is_closing():
            return
        if output:
            transport.write(output)
        if transport.get_write_buffer_size() > MAX_QUEUED_BYTES:
            self.drop()
        elif self.session.ended:
            transport.close()

    def drop(self) -> None:
        """Cuts the connection without a Logout."""
        self._dropped = True
        transport = self._writer.transport
        if self.session.ended and not transport.get_write_buffer_size():
            transport.close()  # lets a last Logout out
        else:
            transport.abort()

    async def _run_timers(self) -> None:
        while not self.session.ended:
            await asyncio.sleep(_TICK_SECONDS)
            self.session.tick(Instant.now())
            self.flush()
        self.drop()
