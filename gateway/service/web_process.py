"""Runs the web process, starts it again if it dies, and answers its calls."""

import asyncio
import logging
import socket
from contextlib import suppress

from gateway.background import start_child
from gateway.config.schema import Config
from gateway.config.tls import ServerPem
from gateway.desk.api import Answer, answer_or_refuse
from gateway.desk.declarations import ROUTES
from gateway.net.listen import listen
from gateway.web.messages import (
    READY,
    AdminRoutes,
    AdminTls,
    Call,
    read_message,
    write_message,
)

log = logging.getLogger(__name__)


class WebProcess:
    def __init__(self, config: Config, pem: ServerPem | None) -> None:
        self.metrics = listen(config.metrics.listen, "metrics.listen")
        self.admin = listen(config.admin.listen, "admin.listen") if config.admin else None
        self._pem = pem
        self._writer: asyncio.StreamWriter | None = None
        self._spawn()

    def renew(self, pem: ServerPem | None) -> None:
        """For the admin's new connections, in this web process and in any later one."""
        if pem != self._pem:
            self._pem = pem
            if self._writer and not self._writer.is_closing():
                write_message(self._writer, AdminTls(pem))

    async def serve(self, answer: Answer) -> None:
        async def reply(call: Call, writer: asyncio.StreamWriter) -> None:
            result = await answer_or_refuse(answer, call)
            if not writer.is_closing():
                write_message(writer, result)

        while True:
            await self._hand_over_listeners()
            reader, writer = await asyncio.open_connection(sock=self._channel)
            self._writer = writer
            try:
                if not writer.is_closing():
                    routes = {name: route.max_body_bytes for name, route in ROUTES.items()}
                    write_message(writer, AdminRoutes(routes))
                    write_message(writer, AdminTls(self._pem))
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

    async def _hand_over_listeners(self) -> None:
        """Not before it is sure to die with the service, or it could keep the next one's ports."""
        with suppress(ConnectionError):  # its death is noticed at the next read
            if await asyncio.get_running_loop().sock_recv(self._channel, len(READY)):
                listeners = [s.fileno() for s in (self.metrics, self.admin) if s]
                socket.send_fds(self._channel, [READY], listeners)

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
        self._channel.setblocking(False)
        with theirs:
            fd = theirs.fileno()
            self._process = start_child("gateway.web", str(fd), pass_fds=[fd])
