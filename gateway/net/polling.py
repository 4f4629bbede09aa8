"""Puts the compiled poller in the place where uvloop would wait."""

import asyncio
import ctypes
import logging
from collections.abc import Iterator
from contextlib import closing, contextmanager

import uvloop.loop

from gateway._core import LIBUV_FUNCTIONS, Poller

log = logging.getLogger(__name__)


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
        yield None
        return
    pointer = uvloop.loop.libuv_get_loop_t_ptr(loop)  # type: ignore[attr-defined]
    with closing(Poller(pointer, functions, spins)) as poller:
        yield poller
