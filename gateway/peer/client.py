"""An initiator for scripts and tests."""

import asyncio
import itertools
import os
from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from ssl import SSLContext, SSLError
from typing import Self

from gateway.config.schema import FixVersion
from gateway.errors import GatewayError
from gateway.peer.clock import Instant
from gateway.peer.link import Link
from gateway.peer.message import Field, Message
from gateway.peer.outbound import SESSION_TYPES
from gateway.peer.session import Session, SessionId

MAX_UNREAD_MESSAGES = 100_000


class SessionError(GatewayError):
    """The connection could not be made, or has ended."""


def describe(error: OSError) -> str:
    """The cause of a socket error, without asyncio's wrapping."""
    if error.errno and error.errno > 0 and not isinstance(error, SSLError):
        return os.strerror(error.errno)
    return str(error) or "timed out"


def password_fields(fix: FixVersion, password: str) -> list[Field]:
    """FIX 4.2 has no Password (554), and uses RawData (96) instead."""
    if fix == "FIX.4.2":
        return [(95, len(password.encode(errors="surrogateescape"))), (96, password)]
    return [(554, password)]


class Client:
    """Keeps its sequence numbers from one `connect` to the next."""

    def __init__(
        self, sender: str = "CLIENT1", target: str = "GATEWAY", fix: FixVersion = "FIX.4.4"
    ) -> None:
        self.session = Session(SessionId(fix, sender, target))
        self._link: Link | None = None
        self._reading: asyncio.Task[None] | None = None
        self._unread: deque[Message] = deque()
        self._changed = asyncio.Event()
        self._ended = "not connected"
        self._test_req_ids = map(str, itertools.count(1))
        self._answered: str | None = None

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self.log_out()

    async def connect(
        self,
        host: str,
        port: int,
        *,
        reset: bool = False,
        password: str | None = None,
        heartbeat_seconds: int = 30,
        ssl: SSLContext | None = None,
        timeout: float = 10,
    ) -> Self:
        """Connects and logs on."""
        await self.drop()
        try:
            async with asyncio.timeout(timeout):
                link = Link(self.session, *await asyncio.open_connection(host, port, ssl=ssl))
                secret = password_fields(self.session.id.fix, password) if password else []
                self.session.log_on(Instant.now(), heartbeat_seconds, reset, secret)
                self._link, self._reading = link, asyncio.create_task(self._read(link))
                while not self.session.logged_on:
                    await self._wait()
        except SessionError as error:
            raise SessionError(f"cannot log on to {host}:{port}: {error}") from None
        except OSError as error:
            step = "log on" if self._link else "connect"
            await self.drop()
            raise SessionError(f"cannot {step} to {host}:{port}: {describe(error)}") from None
        return self

    def send(self, fields: str | Iterable[Field]) -> None:
        """Adds the standard header and trailer. While logged off, it is kept for a resend."""
        self.session.send(Message(fields), Instant.now())
        if self._link:
            self._link.flush()

    async def receive(self, timeout: float | None = 10) -> Message:
        """The next application message or Reject. Raises TimeoutError or SessionError."""
        async with asyncio.timeout(timeout):
            while not self._unread:
                await self._wait()
        return self._unread.popleft()

    async def receive_pending(self, timeout: float | None = 10) -> list[Message]:
        """Everything that the other side sends before it answers a TestRequest."""
        test_req_id = next(self._test_req_ids)
        self.send([(35, "1"), (112, test_req_id)])
        async with asyncio.timeout(timeout):
            while self._answered != test_req_id:
                await self._wait()
        return [self._unread.popleft() for _ in range(len(self._unread))]

    async def log_out(self, timeout: float = 2) -> None:
        if self._link and self.session.logged_on:
            self.session.log_out(Instant.now())
            self._link.flush()
            with suppress(SessionError, TimeoutError):
                async with asyncio.timeout(timeout):
                    while True:
                        await self._wait()
        await self.drop()

    async def drop(self) -> None:
        """Cuts the connection without a Logout."""
        if self._link and self._reading:
            self._link.drop()
            await self._reading

    async def _wait(self) -> None:
        if self._link is None:
            raise SessionError(self._ended)
        self._changed.clear()
        await self._changed.wait()

    async def _read(self, link: Link) -> None:
        self._ended = "the connection was closed"
        await link.run(self._on_message, self._changed.set, b"")
        self._ended, self._link = self.session.ended or self._ended, None
        self.session.disconnected()
        self._changed.set()

    def _on_message(self, message: Message) -> None:
        if message.type == "0":
            self._answered = message.get(112) or self._answered
        elif message.type not in SESSION_TYPES:
            self._unread.append(message)
        if self._link and len(self._unread) > MAX_UNREAD_MESSAGES:
            self._ended = f"more than {MAX_UNREAD_MESSAGES} messages were left unread"
            self._link.drop()
