"""Listens for initiators, and keeps their sessions from one connection to the next."""

import asyncio
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from ssl import SSLContext

from gateway.peer.client import SessionError, describe
from gateway.peer.clock import Instant
from gateway.peer.framing import Framer, GarbledError
from gateway.peer.link import READ_BYTES, Link
from gateway.peer.login import VERSIONS, Login, admit, session_id_of
from gateway.peer.message import Message
from gateway.peer.outbound import SESSION_TYPES
from gateway.peer.protocol import Protocol, ProtocolError
from gateway.peer.session import Session, SessionId

MAX_SESSIONS = 256
MAX_CONNECTIONS = 512
LOGON_TIMEOUT_SECONDS = 10


async def _read_first(reader: asyncio.StreamReader) -> tuple[Message, bytes]:
    """The first message, and all the bytes read to find it."""
    framer, received = Framer(), b""
    async with asyncio.timeout(LOGON_TIMEOUT_SECONDS):
        while data := await reader.read(READ_BYTES):
            received += data
            for message in framer.feed(data):
                if message[8] not in VERSIONS or 49 not in message or 56 not in message:
                    raise GarbledError("no session can be named")
                return message, received
    raise ConnectionResetError


class Acceptor:
    def __init__(
        self,
        on_message: Callable[[SessionId, Message], None],
        on_disconnect: Callable[[SessionId], None],
        on_logon: Callable[[SessionId, Message], None] = lambda session, logon: None,
    ) -> None:
        self.sessions: dict[SessionId, Session] = {}
        self._on_message, self._on_disconnect = on_message, on_disconnect
        self._on_logon = on_logon
        self._servers: list[asyncio.Server] = []
        self._connections: dict[asyncio.Task[None], asyncio.StreamWriter] = {}
        self._links: dict[SessionId, Link] = {}

    async def serve(
        self, host: str, port: int, logins: Sequence[Login], ssl: SSLContext | None = None
    ) -> int:
        """Admits several logins at one address. Returns the port."""
        accept = partial(self._accept, logins)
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
        """Stops listening and cuts every connection. Sessions are kept for another `serve`."""
        while self._servers:
            self._servers.pop().close()
        self.drop_connections()
        await asyncio.gather(*self._connections)

    def _accept(
        self, logins: Sequence[Login], reader: asyncio.StreamReader, writer: asyncio.StreamWriter
    ) -> None:
        if len(self._connections) >= MAX_CONNECTIONS or not self._servers:
            writer.transport.abort()
            return
        task = asyncio.create_task(self._serve(logins, reader, writer))
        self._connections[task] = writer
        task.add_done_callback(self._connections.pop)

    async def _serve(
        self, logins: Sequence[Login], reader: asyncio.StreamReader, writer: asyncio.StreamWriter
    ) -> None:
        with suppress(GarbledError, OSError):
            logon, received = await _read_first(reader)
            try:
                login = admit(logins, logon)
                session = self._claim(session_id_of(logon, login.name), login.protocol)
            except ProtocolError as error:
                # A refusal must not touch the real session.
                stranger = Session(session_id_of(logon))
                stranger.log_out(Instant.now(), str(error))
                Link(stranger, reader, writer).flush()
            else:
                await self._run(Link(session, reader, writer), logon, received)
        writer.close()

    def _claim(self, session_id: SessionId, protocol: Protocol) -> Session:
        if session_id in self._links:
            raise ProtocolError("already logged on")
        if session_id not in self.sessions:
            if len(self.sessions) >= MAX_SESSIONS:
                raise ProtocolError(f"no room for more than {MAX_SESSIONS} sessions")
            self.sessions[session_id] = Session(session_id, protocol)
        return self.sessions[session_id]

    async def _run(self, link: Link, logon: Message, received: bytes) -> None:
        session, greeted = link.session, False

        def deliver(message: Message) -> None:
            nonlocal greeted
            if not greeted:  # not on the Logon itself, which is never delivered from behind a gap
                greeted = True
                self._on_logon(session.id, logon)
            if message.type not in SESSION_TYPES:
                self._on_message(session.id, message)

        self._links[session.id] = link
        try:
            await link.run(deliver, self.flush, received)
        finally:
            del self._links[session.id]
            session.disconnected()
            self._on_disconnect(session.id)
