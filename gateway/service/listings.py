"""The admin API's paged lists of what the core holds."""

import asyncio
from collections.abc import Callable, Sequence
from functools import partial
from typing import Annotated, Any, NamedTuple

from msgspec import Meta

from gateway.engine.desk import Desk, to_datetime
from gateway.engine.engine import Engine
from gateway.engine.requests import Request
from gateway.results import RefusalRow
from gateway.service.survey import STEP, in_steps

Row = dict[str, Any]


class Paging(Request, frozen=True, kw_only=True):
    limit: Annotated[int, Meta(ge=1, le=1000)] = 1000
    cursor: Annotated[int, Meta(ge=0, le=2**53)] = 0


class Filter(Paging, frozen=True, kw_only=True):
    member: str | None = None
    operator: str | None = None
    symbol: str | None = None

    def selects(self, row: Row) -> bool:
        keys = ("member", "operator", "symbol", "client")
        return all(getattr(self, key, None) in (None, row.get(key)) for key in keys)


class PositionFilter(Filter, frozen=True, kw_only=True):
    closed: bool = False  # also those that are flat, but have a profit or a loss


class ClientFilter(Filter, frozen=True, kw_only=True):
    client: str | None = None


class OrderFilter(ClientFilter, frozen=True, kw_only=True):
    id: str | None = None
    gateway_id: str | None = None


class SymbolFilter(Paging, frozen=True, kw_only=True):
    symbol: str | None = None


class Page(NamedTuple):
    rows: Sequence[object]
    next_cursor: int | None


def page_of(rows: Sequence[object], paging: Paging) -> Page:
    end = paging.cursor + paging.limit
    return Page(rows[paging.cursor : end], end if end < len(rows) else None)


class Listings:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    async def orders(self, query: OrderFilter) -> Page:
        names = self._engine.names
        if query.gateway_id is not None:
            sides = (order._asdict() for order in self._engine.orders_named(query.gateway_id))
            return page_of(
                [row for row in sides if query.selects(row) and query.id in (None, row["id"])],
                query,
            )
        if query.id is not None:
            found = [
                self._engine.find_order(index, query.id)
                async for (role, _), index in in_steps(list(names.sessions), 16)
                if role == "client"
            ]
            rows = (order._asdict() for order in found if order)
            return page_of([row for row in rows if query.selects(row)], query)
        # The core narrows the search by index. A name that it does not know matches nothing anyway.
        party = names.parties.find((query.member or "", query.operator))
        client = names.sessions.find(("client", query.client or ""))
        symbol = names.symbols.find(query.symbol or "")
        if (query.client and client is None) or (query.symbol and symbol is None):
            return Page([], None)
        return await self._collect(
            query,
            lambda at, steps: self._engine.orders(at, steps, party, client, symbol),
        )

    async def positions(self, query: PositionFilter) -> Page:
        return await self._collect(query, partial(self._engine.positions, with_closed=query.closed))

    async def rejects(self, query: ClientFilter) -> Page:
        """The latest thousand, oldest first. The cursor is the last serial seen."""
        rows: list[Row] = []
        after = query.cursor
        while len(rows) < query.limit:
            found = self._engine.refusals(after, min(16, query.limit - len(rows)))
            if not found:
                return Page(rows, None)
            rows += filter(query.selects, map(_reject, found))
            after = found[-1].serial
            await asyncio.sleep(0)
        return Page(rows, after)

    async def breaks(self, query: Paging) -> Page:
        """Oldest first. The cursor is the last id seen, so closing one moves no other."""
        desk, after = Desk(self._engine), query.cursor
        rows: list[object] = []
        while len(rows) < query.limit:
            found = self._engine.breaks(after, min(16, query.limit - len(rows)))
            if not found:
                return Page(rows, None)
            rows += map(desk.describe_break, found)
            after = found[-1].id
            await asyncio.sleep(0)
        return Page(rows, after if self._engine.breaks(after, 1) else None)

    async def market(self, query: SymbolFilter) -> Page:
        listed = self._engine.setup.instruments
        symbols = (
            list(listed) if query.symbol is None else [query.symbol] * (query.symbol in listed)
        )
        end = query.cursor + query.limit
        rows = [
            {"symbol": symbol, **self._engine.prices(index)._asdict()}
            async for symbol in in_steps(symbols[query.cursor : end])
            if (index := self._engine.names.symbols.find(symbol)) is not None
        ]
        return Page(rows, end if end < len(symbols) else None)

    async def _collect(
        self,
        query: Filter,
        read: Callable[[int, int], tuple[Sequence[NamedTuple], int | None]],
    ) -> Page:
        rows: list[Row] = []
        cursor: int | None = query.cursor
        steps = 16
        while cursor is not None and len(rows) < query.limit:
            found, cursor = read(cursor, min(steps, query.limit - len(rows)))
            rows += filter(query.selects, (row._asdict() for row in found))
            steps = 16 if found else STEP  # describing a row costs far more than passing over one
            await asyncio.sleep(0)
        return Page(rows, cursor)


def _reject(refusal: RefusalRow) -> Row:
    row = refusal._asdict()
    time, text = to_datetime(row.pop("wall_ns")), row.pop("text")
    row = {"serial": refusal.serial, "time": time} | row
    return row | {"reason": text.partition(":")[0], "text": text}
