"""Puts the compiled poller in the place where uvloop would wait."""

import asyncio
import ctypes
import logging
import socket
from collections.abc import Iterator
from contextlib import closing, contextmanager

import uvloop.loop

from gateway._core import LIBUV_FUNCTIONS, Poller

log = logging.getLogger(__name__)

ECHO_SECONDS = 0.1


def _find_libuv() -> list[int]:
    library = ctypes.CDLL(uvloop.loop.__file__)
    functions = (getattr(library, name) for name in LIBUV_FUNCTIONS)
    return [ctypes.cast(function, ctypes.c_void_p).value or 0 for function in functions]


@contextmanager
def polling(*, spins: bool) -> Iterator[Poller | None]:
    """None if this build of uvloop hides its libuv. Its transports then do all the reading."""
    loop = asyncio.get_running_loop()
    assert isinstance(loop, uvloop.Loop)
    try:
        functions = _find_libuv()
    except AttributeError as error:
        detail = f"orders take a slower way, and busy_poll does nothing: {error}"
        log.warning("configuration", extra={"detail": detail})
        functions = []
    if not functions:
        yield None
        return
    pointer = uvloop.loop.libuv_get_loop_t_ptr(loop)  # type: ignore[attr-defined]
    with closing(Poller(pointer, functions, spins)) as poller:
        yield poller


def open_echo() -> socket.socket | None:
    """A TCP socket on loopback that is connected to itself, so no one else can reach it."""
    echo = socket.socket()
    try:
        echo.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        echo.settimeout(ECHO_SECONDS)
        echo.bind(("127.0.0.1", 0))
        echo.connect(echo.getsockname())
    except OSError as error:
        echo.close()
        log.warning("configuration", extra={"detail": f"busy_poll cannot warm TCP: {error}"})
        return None
    return echo
