"""The web process. The service starts it, and hands it sockets that are already listening."""

import asyncio
import logging
import signal
import socket
import ssl
import sys

import uvloop
from aiohttp import web
from aiohttp.http import HttpProcessingError

from gateway.background import step_aside
from gateway.config.tls import server_context
from gateway.logs import JsonLog
from gateway.web.apps import admin_app, metrics_app
from gateway.web.channel import Channel
from gateway.web.messages import READY, AdminRoutes, AdminTls, read_message


def _without_request_text(record: logging.LogRecord) -> bool:
    """A parser's error quotes the line at fault, which may be the one with the token."""
    if record.exc_info and isinstance(record.exc_info[1], HttpProcessingError):
        record.msg, record.args, record.exc_info = "bad_http_request", (), None
    return True


class Site:
    def __init__(self, app: web.Application, fd: int) -> None:
        self._runner, self._listener = web.AppRunner(app, access_log=None), socket.socket(fileno=fd)
        self._server: asyncio.Server | None = None

    async def serve(self, tls: ssl.SSLContext | None = None) -> None:
        """It may be called again, for new connections. The listener stays open meanwhile."""
        if self._server:
            self._server.close()
        else:
            await self._runner.setup()
        assert self._runner.server
        self._server = await asyncio.get_running_loop().create_server(
            self._runner.server, sock=self._listener.dup(), ssl=tls
        )


async def _main(service: socket.socket, metrics_fd: int, admin_fd: int | None = None) -> None:
    reader, writer = await asyncio.open_connection(sock=service)
    if not (routes := await read_message(reader, AdminRoutes)):
        return
    channel = Channel(reader, writer)
    await Site(metrics_app(channel), metrics_fd).serve()
    admin = None if admin_fd is None else Site(admin_app(channel, routes), admin_fd)

    async def renew(tls: AdminTls) -> None:
        if admin:
            await admin.serve(server_context(tls.pem) if tls.pem else None)

    await channel.run(renew)


def _run(service: socket.socket) -> None:
    try:
        service.send(READY)
        _, listeners, _, _ = socket.recv_fds(service, len(READY), 2)
    except ConnectionError:
        return
    if listeners:
        uvloop.run(_main(service, *listeners))


step_aside(5)  # not so far that a kill would wait on a busy machine
signal.signal(signal.SIGTERM, signal.SIG_IGN)  # it answers probes until the service has stopped
JsonLog(logging.WARNING)
logging.getLogger("aiohttp.server").addFilter(_without_request_text)
_run(socket.socket(fileno=int(sys.argv[1])))
