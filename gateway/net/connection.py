"""One TCP or TLS connection."""

import asyncio
import os
import socket
from collections.abc import Callable
from typing import cast

from gateway._core import Poller, Pump, Reader

MAX_UNATTACHED_BYTES = 2**16
CLOSE_SECONDS = 2
# TCP finds a peer that has vanished, even if its session has no heartbeats.
IDLE_SECONDS, PROBE_SECONDS = 30, 5
UNACKNOWLEDGED_SECONDS = 60  # for probes, and for data: no probe is sent while data waits
WAIT_SECONDS = 0.005  # between looks at a client that is read slowly
LAGGING_BYTES = 2**18  # unsent in the kernel, and as much again here


class Connection(Reader, asyncio.BufferedProtocol):
    """Once it belongs to a session, its reads go straight to the core."""

    transport: asyncio.Transport

    def __init__(
        self,
        pump: Pump,
        on_lost: Callable[["Connection"], None],
        on_congested: Callable[["Connection", bool, bool], None],
    ) -> None:
        Reader.__init__(self, pump)
        self._pump, self._on_lost, self._on_congested = pump, on_lost, on_congested
        self._loop = asyncio.get_running_loop()
        self._poller: Poller | None = None  # which reads in the transport's place
        self._is_paused = self._is_waiting = False
        self._lagging_bytes = self._congested_bytes = 0
        self._is_lagging = self._is_congested = False
        self.unattached = bytearray()
        self.changed = asyncio.Event()
        self.is_lost = False

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.Transport, transport)
        set_option = transport.get_extra_info("socket").setsockopt
        set_option(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        set_option(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        set_option(socket.IPPROTO_TCP, socket.TCP_KEEPIDLE, IDLE_SECONDS)
        set_option(socket.IPPROTO_TCP, socket.TCP_KEEPINTVL, PROBE_SECONDS)
        set_option(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, UNACKNOWLEDGED_SECONDS * 1000)

    def received_unattached(self, data: bytes) -> None:
        self.unattached += data
        self.changed.set()
        if len(self.unattached) > MAX_UNATTACHED_BYTES:
            self.pause()

    def eof_received(self) -> None:
        self.connection_lost(None)

    def connection_lost(self, exc: Exception | None) -> None:
        self.is_lost = True
        self.changed.set()
        self._on_lost(self)

    def pause_writing(self) -> None:
        self._is_lagging = True
        self._note_queue()

    def resume_writing(self) -> None:
        was_congested, self._is_lagging, self._is_congested = self._is_congested, False, False
        self._on_congested(self, False, False)
        if was_congested:  # which pauses it again at once, if it still lags
            self.transport.set_write_buffer_limits(self._lagging_bytes)

    def give_way(self) -> None:
        """It has more to be read, but the other connections get their turn first."""
        self._stop_reading()
        self._loop.call_soon(self._read_again)

    def failed(self, error: Exception) -> None:
        """As a transport does when its protocol raises."""
        self._loop.call_exception_handler({"message": "a read failed", "exception": error})
        self.connection_lost(error)

    def pause(self) -> None:
        self._is_paused = True
        self._stop_reading()

    def resume(self) -> None:
        self._is_paused = False
        self._loop.call_soon(self._read_again)

    def attach(self, session: int, congested_bytes: int, poller: Poller | None) -> None:
        """It is paused, until it is resumed."""
        self._lagging_bytes = self._congested_bytes = congested_bytes
        self.transport.set_write_buffer_limits(congested_bytes)
        self.pause()
        if self.transport.get_extra_info("ssl_object") is None:
            # Our own descriptor: uvloop closes its one before it tells us, and numbers are reused.
            self.fd = os.dup(self.transport.get_extra_info("socket").fileno())
            self._poller = poller
        self.session = session

    def watch_for_lag(self) -> None:
        """The kernel would hide megabytes, behind which every other order would have to wait."""
        self._lagging_bytes = min(LAGGING_BYTES, self._congested_bytes // 4)
        self.transport.set_write_buffer_limits(self._lagging_bytes)
        set_option = self.transport.get_extra_info("socket").setsockopt
        set_option(socket.IPPROTO_TCP, socket.TCP_NOTSENT_LOWAT, LAGGING_BYTES)

    def detach(self) -> None:
        self._pump.set_socket(self.session, -1)
        if self._poller:
            self._poller.forget(self)
        if self.fd >= 0:
            os.close(self.fd)
        self.session, self.fd, self._poller = -1, -1, None

    def write(self, data: bytes) -> None:
        if self.transport.is_closing():
            return
        self.transport.write(data)
        if self._is_lagging and self.transport.get_write_buffer_size() > self._congested_bytes:
            self._note_queue()
        if self.fd >= 0:
            # The pump may write by itself only while nothing is queued that it would overtake.
            is_drained = not self.transport.get_write_buffer_size()
            self._pump.set_socket(self.session, self.fd if is_drained else -1)

    def close(self) -> None:
        """A peer that does not read what is left is cut off."""
        self.transport.close()
        self._loop.call_later(CLOSE_SECONDS, self.transport.abort)

    def _read_again(self) -> None:
        if self._is_paused or self.transport.is_closing():
            return
        if self.must_wait():
            if not self._is_waiting:
                self._is_waiting = True
                self._loop.call_later(WAIT_SECONDS, self._end_wait)
        elif self.catch_up():
            self._loop.call_soon(self._read_again)
        elif not (self._is_paused or self.transport.is_closing()):
            self._start_reading()

    def _end_wait(self) -> None:
        self._is_waiting = False
        self._read_again()

    def _note_queue(self) -> None:
        """A transport has one mark, so that moves up once the queue is past the second."""
        if self._is_congested:
            return
        self._is_congested = self._lagging_bytes == self._congested_bytes or (
            self.transport.get_write_buffer_size() > self._congested_bytes
        )
        self._on_congested(self, self._is_congested, True)
        if self._is_congested:
            self.transport.set_write_buffer_limits(self._congested_bytes)

    def _start_reading(self) -> None:
        if self._poller:
            self._poller.watch(self)
        else:
            self.transport.resume_reading()

    def _stop_reading(self) -> None:
        if self._poller:
            self._poller.forget(self)
        elif not self.transport.is_closing():
            self.transport.pause_reading()
