"""Lists a page at a time, read in small steps so that orders are served in between."""

import asyncio
from collections.abc import AsyncIterator, Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Annotated, Generic, TypeVar

from msgspec import Meta

from gateway.config.parties import NAME_KEYS
from gateway.desk.declarations import Request, about

T = TypeVar("T")

STEP = 256  # table entries looked at in one turn of the loop
ROWS_AT_ONCE = 16  # describing a row costs far more than passing over one


class Paging(Request, frozen=True, kw_only=True):
    limit: Annotated[int, Meta(ge=1, le=1000, description="The most rows in a page.")] = 1000
    cursor: Annotated[int, Meta(ge=0, le=2**53, description="From the Link header.")] = 0


class Filter(Paging, frozen=True, kw_only=True):
    member: str | None = None
    operator: str | None = None
    customer: str | None = None
    account: str | None = None
    algorithm: str | None = None
    firm: Annotated[bool, about("Every member together.")] = False

    def selects(self, row: object) -> bool:
        keys = (*NAME_KEYS, "symbol", "client", "id")
        return all(getattr(self, key, None) in (None, getattr(row, key, None)) for key in keys)


class ClientFilter(Filter, frozen=True, kw_only=True):
    symbol: str | None = None
    client: str | None = None


@dataclass
class Page(Generic[T]):
    rows: Sequence[T]
    next_cursor: int | None = None


def page_of(rows: Sequence[T], paging: Paging) -> Page[T]:
    end = paging.cursor + paging.limit
    return Page(rows[paging.cursor : end], end if end < len(rows) else None)


async def in_steps(items: Iterable[T], step: int = 4) -> AsyncIterator[T]:
    """Gives way after the first item too, so that several short readings do not add up."""
    for count, item in enumerate(items):
        yield item
        if count % step == 0:
            await asyncio.sleep(0)


async def collect(
    query: Paging,
    selects: Callable[[T], bool],
    read: Callable[[int, int], tuple[Sequence[T], int | None]],
) -> Page[T]:
    """`read` takes a cursor and a number of entries, and gives their rows and the next cursor."""
    rows: list[T] = []
    cursor: int | None = query.cursor
    steps = ROWS_AT_ONCE
    while cursor is not None and len(rows) < query.limit:
        found, cursor = read(cursor, min(steps, query.limit - len(rows)))
        rows += filter(selects, found)
        steps = ROWS_AT_ONCE if found else STEP
        await asyncio.sleep(0)
    return Page(rows, cursor)
