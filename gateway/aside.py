"""Long work in Python, on another thread, so that the order loop goes on meanwhile.

That thread gives up the GIL only between bytecodes. The collector, the freeing of a large object
and one large encoding have none, so here each is put off or done in pieces.
"""

import asyncio
import gc
import sys
import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import Literal, ParamSpec, TypeVar

import msgspec

from gateway.background import leave_order_cpu

P = ParamSpec("P")
T = TypeVar("T")

PIECE = 500  # items
FREEING_SECONDS, FREEING_TRIES = 0.2, 300
_working: set[int] = set()  # threads


async def aside(work: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
    """Without an event loop, it is done at once."""
    if asyncio._get_running_loop() is None:
        return work(*args, **kwargs)
    return await asyncio.to_thread(_uncollected, partial(work, *args, **kwargs))


def _uncollected(work: Callable[[], T]) -> T:
    """What it makes is left out of every collection until `collect_everything`."""
    leave_order_cpu()
    _working.add(threading.get_ident())
    gc.disable()
    try:
        return work()
    finally:
        gc.freeze()
        _working.remove(threading.get_ident())
        if not _working:
            gc.enable()


def collect_everything() -> None:
    """It takes long, so it is for the change of day."""
    gc.unfreeze()
    gc.collect()
    gc.freeze()


def free_later(*large: object) -> None:
    """Keeps each until nothing else has it, within reason, and frees it aside."""
    if loop := asyncio._get_running_loop():
        loop.call_later(FREEING_SECONDS, _free_unused, [*large], FREEING_TRIES)


def _free_unused(held: list[object], tries: int) -> None:
    loop, unused, used = asyncio.get_running_loop(), list[object](), list[object]()
    while held:
        (used if sys.getrefcount(held[-1]) > 2 and tries else unused).append(held.pop())
    if unused:
        loop.run_in_executor(None, _free, unused)
    if used:
        loop.call_later(FREEING_SECONDS, _free_unused, used, tries - 1)


def _free(held: list[object]) -> None:
    leave_order_cpu()
    while held:
        last = held.pop()
        if sys.getrefcount(last) == 2:  # nothing else has it, so its parts would go with it
            held += gc.get_referents(last)


def in_pieces(items: Sequence[object], order: Literal["deterministic"] | None = None) -> object:
    """Stands for them in what msgspec is to encode as JSON, and gives the same bytes."""
    pieces = (items[at : at + PIECE] for at in range(0, len(items), PIECE))
    return [msgspec.Raw(msgspec.json.encode(piece, order=order)[1:-1]) for piece in pieces]
