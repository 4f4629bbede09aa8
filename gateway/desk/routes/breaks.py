"""Breaks, as people see them. The core opens and merges them: see ext/book/breaks.pxi."""

import asyncio
import datetime as dt

import msgspec

from gateway.desk.declarations import ById, Change, Effect, action, reading
from gateway.desk.desk import Desk
from gateway.desk.paging import ROWS_AT_ONCE, Page, Paging
from gateway.engine.engine import Engine, to_datetime
from gateway.errors import NotFoundError
from gateway.results import BreakRow


class Break(msgspec.Struct, frozen=True, kw_only=True):
    id: int
    time: dt.datetime
    venue: str
    kind: str
    member: str | None
    symbol: str | None
    count: int
    latest_time: dt.datetime
    blocks: bool
    text: str  # the latest

    def __str__(self) -> str:
        scope = " ".join(filter(None, (self.kind, self.member, self.symbol)))
        return f"{self.id}, {scope}, count {self.count}: {self.text}"


def describe_break(engine: Engine, row: BreakRow) -> Break:
    venue = engine.names.sessions[row.session][1]
    return Break(
        id=row.id,
        time=to_datetime(row.first_ns),
        venue=venue,
        kind=row.kind,
        member=row.member,
        symbol=row.symbol,
        count=row.times,
        latest_time=to_datetime(row.latest_ns),
        blocks=any(each.name == venue and each.on_break == "block" for each in engine.plan.venues),
        text=row.text,
    )


@reading("/v1/breaks")
async def breaks(desk: Desk, request: Paging) -> Page[Break]:
    """List what venues said that could not be placed or does not add up, oldest first."""
    engine, after = desk.engine, request.cursor  # the last id seen, so closing one moves no other
    rows: list[Break] = []
    while len(rows) < request.limit:
        found = engine.breaks(after, min(ROWS_AT_ONCE, request.limit - len(rows)))
        if not found:
            return Page(rows)
        rows += (describe_break(engine, row) for row in found)
        after = found[-1].id
        await asyncio.sleep(0)
    return Page(rows, after if engine.breaks(after, 1) else None)


@action(
    "DELETE", "/v1/breaks/{id}", loosens="if the break refuses orders", done="break {id} is closed"
)
def close_break(desk: Desk, request: ById) -> Change[Break]:
    """Close the break with this ID, once it is reconciled with the venue."""
    engine = desk.engine
    rows = engine.breaks(request.id - 1, 1) if 0 < request.id < 2**63 else []
    if not rows or rows[0].id != request.id:
        raise NotFoundError(f"no break {request.id} is open")
    closed = describe_break(engine, rows[0])

    def apply() -> Break:
        engine.close_break(request.id)
        return closed

    effects = [Effect(f"Break {closed.id} ({closed.kind}) closes. No order or position changes")]
    effects += [Effect("It no longer refuses orders")] * closed.blocks
    return Change(effects=effects, audit=[closed], apply=apply, loosens=lambda: closed.blocks)
