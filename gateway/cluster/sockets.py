"""The journal stream over TCP or TLS."""

import asyncio
import os
import secrets
import socket
import ssl
from collections.abc import Callable
from functools import partial
from typing import cast

from gateway._core import Poller, StreamEnd
from gateway.cluster.primary import Primary
from gateway.cluster.record import Seat
from gateway.cluster.standby import Standby
from gateway.config.schema import Address
from gateway.errors import JournalError

NONCE_BYTES = 32
RETRY_SECONDS = 0.05
SILENT_FAILOVERS = 3  # after which TCP gives up on a link, and a standby calls anew

Taker = tuple[StreamEnd, Callable[[bytes], None]]  # an end, and what takes the link's data for it


class Stream(asyncio.Protocol):
    """`on_made` returns None if the link is not wanted."""

    def __init__(
        self, seat: Seat, poller: Poller | None, on_made: Callable[["Stream"], Taker | None]
    ) -> None:
        self._on_made, self._timeout_ms = on_made, SILENT_FAILOVERS * seat.failover_ms
        self._poller = poller
        self._taker: Taker | None = None
        self._polled: StreamEnd | None = None  # while the poller reads in the transport's place
        self.lost = asyncio.get_running_loop().create_future()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        set_option = transport.get_extra_info("socket").setsockopt
        set_option(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        set_option(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, self._timeout_ms)
        self._taker = self._on_made(self)

    def data_received(self, data: bytes) -> None:
        if not self._taker or self.lost.done():
            return
        end, take = self._taker
        try:
            take(data)
        except JournalError as error:
            self.failed(error)
        if not (self._polled or self.lost.done()):
            self._hand_over(end)

    def failed(self, error: Exception) -> None:
        if not isinstance(error, JournalError):
            context = {"message": "a read failed", "exception": error}
            asyncio.get_running_loop().call_exception_handler(context)
        elif not self.lost.done():
            self.lost.set_exception(error)
        self.connection_lost(error)
        self._transport.abort()

    def connection_lost(self, exc: Exception | None) -> None:
        if self._poller and (end := self._polled):
            self._poller.forget(end)
            os.close(end.fd)
            self._polled, end.fd, end.sends_directly = None, -1, False
        if not self.lost.done():
            self.lost.set_result(None)

    def write(self, data: bytes) -> None:
        if not self._transport.is_closing():
            self._transport.write(data)
        if end := self._polled:
            is_open = not self._transport.is_closing()
            end.sends_directly = is_open and not self._transport.get_write_buffer_size()

    def close(self) -> None:
        self.connection_lost(None)
        self._transport.close()
        asyncio.get_running_loop().call_later(self._timeout_ms / 1000, self._transport.abort)

    def _hand_over(self, end: StreamEnd) -> None:
        if self._poller and self._transport.get_extra_info("ssl_object") is None:
            # Our own descriptor: uvloop closes its one before it tells us, and numbers are reused.
            end.fd = os.dup(self._transport.get_extra_info("socket").fileno())
            self._polled = end
            self._transport.pause_reading()
            self._poller.watch(end)


async def feed_standbys(
    primary: Primary,
    seat: Seat,
    poller: Poller | None,
    listener: socket.socket,
    tls: Callable[[], ssl.SSLContext | None],
) -> None:
    def on_made(stream: Stream) -> Taker:
        feed = primary.connected(stream, secrets.token_bytes(NONCE_BYTES))
        stream.lost.add_done_callback(lambda _: primary.drop(feed))
        return feed, partial(primary.received, feed)

    if context := tls():  # each handshake takes the files of the latest reload
        context.sni_callback = lambda link, _name, _context: setattr(link, "context", tls())
    loop, new_stream = asyncio.get_running_loop(), partial(Stream, seat, poller, on_made)
    server = await loop.create_server(new_stream, sock=listener.dup(), ssl=context)
    try:
        await loop.create_future()
    finally:
        server.close()


async def follow_primary(
    standby: Standby, seat: Seat, poller: Poller | None, tls: Callable[[], ssl.SSLContext | None]
) -> None:
    """Raises JournalError if the replica fails."""
    while True:
        if address := standby.address:
            try:
                stream = await _connect(standby, seat, poller, address, tls())
            except (OSError, ValueError) as error:
                standby.complain("primary_unreachable", f"{address}: {str(error) or 'timed out'}")
            else:
                await _stay(standby, seat, stream)
        await asyncio.sleep(RETRY_SECONDS)


async def _connect(
    standby: Standby, seat: Seat, poller: Poller | None, address: str, tls: ssl.SSLContext | None
) -> Stream:
    def on_made(stream: Stream) -> Taker | None:
        try:
            subscription = standby.connected(stream, address, secrets.token_bytes(NONCE_BYTES))
        except JournalError as error:
            stream.lost.set_exception(error)
            return None
        return (subscription, partial(standby.received, subscription)) if subscription else None

    where = Address(address)
    async with asyncio.timeout(seat.failover_ms / 1000):
        _, stream = await asyncio.get_running_loop().create_connection(
            partial(Stream, seat, poller, on_made), where.host, where.port, ssl=tls
        )
    return stream


async def _stay(standby: Standby, seat: Seat, stream: Stream) -> None:
    """Until the link ends. A primary that has not welcomed it in time is called anew."""
    try:
        await asyncio.wait([stream.lost], timeout=SILENT_FAILOVERS * seat.failover_ms / 1000)
        if stream.lost.done() or (standby.subscription and standby.subscription.welcome):
            await asyncio.shield(stream.lost)
        if standby.subscription and not standby.subscription.welcome:
            cause = "no answer: it is stopping or frozen, or the nodes' cluster.tls do not agree"
            standby.complain("primary_unreachable", f"{standby.address}: {cause}")
    finally:
        standby.drop()
        stream.close()
