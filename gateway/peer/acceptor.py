"""Listens for initiators, and keeps their sessions from one connection to the next."""

import asyncio
import hmac
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from ssl import SSLContext

from gateway.config.schema import FixVersion
from gateway.peer.client import SessionError, describe
from gateway.peer.clock import Instant
from gateway.peer.framing import Framer, GarbledError
from gateway.peer.link import READ_BYTES, Link
from gateway.peer.message import Message
from gateway.peer.outbound import BEGIN_STRINGS, SESSION_TYPES
from gateway.peer.session import ProtocolError, Session, SessionId

MAX_SESSIONS = 256
MAX_CONNECTIONS = 512
LOGON_TIMEOUT_SECONDS = 10
_VERSIONS = {begin_string: fix for fix, begin_string in BEGIN_STRINGS.items()}


@dataclass(frozen=True)
class _Admission:
    """Who may log on at one address. None admits any."""

    comp_id: str
    initiator: str | None
    fix: FixVersion | None
    password: str | None

    def check(self, session_id: SessionId, logon: Message) -> None:
        if logon.type != "A":
            raise ProtocolError("the first message must be a Logon")
        if session_id.sender != self.comp_id:
            raise ProtocolError(f"TargetCompID (56) must be {self.comp_id}")
        if self.initiator not in (None, session_id.target):
            raise ProtocolError("unknown SenderCompID (49)")
        if self.fix not in (None, session_id.fix):
            raise ProtocolError(f"the version must be {self.fix}")
        given = (logon.get(554) or logon.get(96) or "").encode(errors="surrogateescape")
        if self.password and not hmac.compare_digest(given, self.password.encode()):
            raise ProtocolError("wrong password")


async def _read_first(reader: asyncio.StreamReader) -> tuple[Message, bytes]:
    """The first message, and all the bytes read to find it."""
    framer, received = Framer(), b""
    async with asyncio.timeout(LOGON_TIMEOUT_SECONDS):
        while data := await reader.read(READ_BYTES):
            received += data
            for message in framer.feed(data):
                if message[8] not in _VERSIONS or 49 not in message or 56 not in message:
                    raise GarbledError("no session can be named")
                return message, received
    raise ConnectionResetError


class Acceptor:
    def __init__(
        self,
        on_message: Callable[[SessionId, Message], None],
        on_disconnect: Callable[[SessionId], None],
    ) -> None:
        self.sessions: dict[SessionId, Session] = {}
        self._on_message, self._on_disconnect = on_message, on_disconnect
        self._servers: list[asyncio.Server] = []
        self._connections: dict[asyncio.Task[None], asyncio.StreamWriter] = {}
        self._links: dict[SessionId, Link] = {}

    async def listen(
        self,
        host: str = "127.0.0.1",
        port: int = 0,
        *,
        comp_id: str = "VENUE",
        initiator: str | None = None,
        fix: FixVersion | None = None,
        password: str | None = None,
        ssl: SSLContext | None = None,
    ) -> int:
        """Returns the port. Any initiator's CompID and any version are welcome unless named."""
        accept = partial(self._accept, _Admission(comp_id, initiator, fix, password))
        try:
            server = await asyncio.start_server(accept, host, port, ssl=ssl)
        except OSError as error:
            raise SessionError(f"cannot listen on {host}:{port}: {describe(error)}") from None
        self._servers.append(server)
        return int(server.sockets[0].getsockname()[1])

    def send(self, session_id: SessionId, message: Message, now: Instant) -> None:
        """It leaves at the end of the current read, or on `flush`."""
        self.sessions[session_id].send(message, now)

    def flush(self) -> None:
        for link in self._links.values():
            link.flush()

    def drop_connections(self) -> None:
        """Cuts every connection without a Logout, and goes on listening."""
        for link in self._links.values():
            link.drop()
        for writer in self._connections.values():
            writer.transport.abort()

    async def close(self) -> None:
        """Stops listening and cuts every connection. Sessions are kept for another `listen`."""
        while self._servers:
            self._servers.pop().close()
        self.drop_connections()
        await asyncio.gather(*self._connections)

    def _accept(
        self, admission: _Admission, reader: asyncio.StreamReader, writer: asyncio.StreamWriter
    ) -> None:
        if len(self._connections) >= MAX_CONNECTIONS or not self._servers:
            writer.transport.abort()
            return
        task = asyncio.create_task(self._serve(admission, reader, writer))
        self._connections[task] = writer
        task.add_done_callback(self._connections.pop)

    async def _serve(
        self, admission: _Admission, reader: asyncio.StreamReader, writer: asyncio.StreamWriter
    ) -> None:
        with suppress(GarbledError, OSError):
            logon, received = await _read_first(reader)
            session_id = SessionId(_VERSIONS[logon[8]], logon[56], logon[49])
            try:
                admission.check(session_id, logon)
                session = self._claim(session_id)
            except ProtocolError as error:
                stranger = Session(session_id)  # a refusal must not touch the real session
                stranger.log_out(Instant.now(), str(error))
                Link(stranger, reader, writer).flush()
            else:
                await self._run(Link(session, reader, writer), received)
        writer.close()

    def _claim(self, session_id: SessionId) -> Session:
        if session_id in self._links:
            raise ProtocolError("already logged on")
        if session_id not in self.sessions:
            if len(self.sessions) >= MAX_SESSIONS:
                raise ProtocolError(f"no room for more than {MAX_SESSIONS} sessions")
            self.sessions[session_id] = Session(session_id)
        return self.sessions[session_id]

    async def _run(self, link: Link, received: bytes) -> None:
        session = link.session

        def deliver(message: Message) -> None:
            if message.type not in SESSION_TYPES:
                self._on_message(session.id, message)

        self._links[session.id] = link
        try:
            await link.run(deliver, self.flush, received)
        finally:
            del self._links[session.id]
            session.disconnected()
            self._on_disconnect(session.id)
