"""The web process. The service starts it, with its sockets already listening."""

import asyncio
import logging
import signal
import socket
import ssl
import sys
from pathlib import Path

import msgspec
import uvloop
from aiohttp import web
from aiohttp.http import HttpProcessingError

from gateway.background import step_aside
from gateway.config.schema import ServerTls
from gateway.config.tls import server_context
from gateway.logs import JsonLog
from gateway.web.apps import admin_app, metrics_app
from gateway.web.channel import Channel
from gateway.web.messages import Listeners


def _without_request_text(record: logging.LogRecord) -> bool:
    """A parser's error quotes the line at fault, which may be the one with the token."""
    if record.exc_info and isinstance(record.exc_info[1], HttpProcessingError):
        record.msg, record.args, record.exc_info = "bad_http_request", (), None
    return True


async def _serve(app: web.Application, fd: int, tls: ssl.SSLContext | None = None) -> None:
    runner = web.AppRunner(app, access_log=None)
    await runner.setup()
    await web.SockSite(runner, socket.socket(fileno=fd), ssl_context=tls).start()


async def _main(listeners: Listeners) -> None:
    channel = Channel(
        *await asyncio.open_connection(sock=socket.socket(fileno=listeners.channel_fd))
    )
    await _serve(metrics_app(channel), listeners.metrics_fd)
    if listeners.admin_fd is not None:
        tls = None
        if listeners.admin_tls:
            certificate, key, ca = listeners.admin_tls
            client_ca = Path(ca) if ca else None
            files = ServerTls(certificate=Path(certificate), key=Path(key), client_ca=client_ca)
            tls = server_context(files)
        await _serve(admin_app(channel), listeners.admin_fd, tls)
    await channel.run()


step_aside(5)  # not so far that a kill would wait on a busy machine
signal.signal(signal.SIGTERM, signal.SIG_IGN)  # it answers probes until the service has stopped
JsonLog(logging.WARNING)
logging.getLogger("aiohttp.server").addFilter(_without_request_text)
uvloop.run(_main(msgspec.json.decode(sys.argv[1], type=Listeners)))
