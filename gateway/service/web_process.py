"""Runs the web process, starts it again if it dies, and answers its calls."""

import asyncio
import logging
import socket
from collections.abc import Awaitable, Callable

import msgspec

from gateway.background import start_child
from gateway.config.schema import Config
from gateway.net.listen import listen
from gateway.web.messages import Call, Listeners, Reply, read_message, write_message

log = logging.getLogger(__name__)


class WebProcess:
    def __init__(self, config: Config) -> None:
        self.metrics = listen(config.metrics.listen, "metrics.listen")
        self.admin = listen(config.admin.listen, "admin.listen") if config.admin else None
        self._tls = config.admin.tls if config.admin else None
        self._spawn()

    async def serve(self, answer: Callable[[Call], Awaitable[Reply]]) -> None:
        async def reply(call: Call, writer: asyncio.StreamWriter) -> None:
            result = await answer(call)
            if not writer.is_closing():
                write_message(writer, result)

        while True:
            reader, writer = await asyncio.open_connection(sock=self._channel)
            try:
                async with asyncio.TaskGroup() as replies:
                    while call := await read_message(reader, Call):
                        replies.create_task(reply(call, writer))
            finally:
                writer.close()
            log.error("web_process_died")
            self._reap()
            await self._respawn()

    def close(self) -> None:
        self._reap()
        for listener in filter(None, (self._channel, self.metrics, self.admin)):
            listener.close()

    async def _respawn(self) -> None:
        while True:
            await asyncio.sleep(1)
            try:
                return self._spawn()
            except OSError as error:  # trading goes on meanwhile
                log.error("web_process_died", extra={"detail": error.strerror})

    def _reap(self) -> None:
        self._process.kill()
        self._process.wait()

    def _spawn(self) -> None:
        self._channel, theirs = socket.socketpair()
        tls = self._tls
        listeners = Listeners(
            theirs.fileno(),
            self.metrics.fileno(),
            self.admin.fileno() if self.admin else None,
            (str(tls.certificate), str(tls.key), str(tls.client_ca or "")) if tls else None,
        )
        with theirs:
            self._process = start_child(
                "gateway.web",
                msgspec.json.encode(listeners).decode(),
                pass_fds=[s.fileno() for s in (theirs, self.metrics, self.admin) if s],
            )
