"""A FIX client that sends no orders, and times the gateway's session messages."""

import datetime as dt
import socket
import ssl
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager

from perf.driving import Setting
from perf.framing import framer
from perf.programs import START_SECONDS, BenchError

OPERATOR = "QUIET"
CONFIG = f'\n[[client]]\ncomp_id = "QUIET"\nmember = "A001"\noperators = ["{OPERATOR}"]\n'
_TRAILER, _CHECKSUM_BYTES = b"\x0110=", len(b"000\x01")


def utc_now() -> str:
    return dt.datetime.now(dt.UTC).strftime("%Y%m%d-%H:%M:%S")


class QuietClient:
    def __init__(self, connection: socket.socket, heartbeat_seconds: int) -> None:
        self._connection, self._heartbeat_seconds = connection, heartbeat_seconds
        self._frame, self._unread = framer("QUIET", utc_now), b""
        connection.sendall(self._frame("A", f"98=0|108={heartbeat_seconds}|141=Y"))
        self._heard_at = self._await(b"35=A")

    def test_request_us(self) -> float:
        request, began = self._frame("1", "112=PROBE"), time.perf_counter()
        self._connection.sendall(request)
        return 1e6 * (self._await(b"112=PROBE") - began)

    def heartbeat_late_us(self) -> float:
        """Speaks half way through the interval, so that the gateway has no cause to ask."""
        time.sleep(self._heartbeat_seconds / 2)
        self._connection.sendall(self._frame("0", "112=ALIVE"))
        due, self._heard_at = self._heard_at + self._heartbeat_seconds, self._await(b"35=0")
        return 1e6 * (self._heard_at - due)

    def _await(self, field: bytes) -> float:
        """When the next message came. It must have that field."""
        while len(self._unread.partition(_TRAILER)[2]) < _CHECKSUM_BYTES:
            if not (data := self._connection.recv(4096)):
                raise BenchError("the quiet client was disconnected")
            self._unread += data
        came_at = time.perf_counter()
        message, _, rest = self._unread.partition(_TRAILER)
        self._unread = rest[_CHECKSUM_BYTES:]
        if field not in message.split(b"\x01"):
            raise BenchError(f"the quiet client expected {field!r}, and got {message!r}")
        return came_at


@contextmanager
def connected(setting: Setting) -> Iterator[socket.socket]:
    connection = socket.create_connection(("127.0.0.1", setting.client_port), START_SECONDS)
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    if setting.load.tls:
        context = ssl.create_default_context(cafile=setting.folder / "tls.pem")
        connection = context.wrap_socket(connection, server_hostname="localhost")
    with closing(connection):
        yield connection


@contextmanager
def quiet_client(setting: Setting, heartbeat_seconds: int) -> Iterator[QuietClient]:
    with connected(setting) as connection:
        yield QuietClient(connection, heartbeat_seconds)
