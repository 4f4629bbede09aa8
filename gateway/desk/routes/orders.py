"""Live orders, and those that were refused."""

import asyncio
import datetime as dt
from collections.abc import Iterator
from typing import Annotated

import msgspec

from gateway.config.parties import narrowest
from gateway.config.text import quote
from gateway.desk.declarations import Bodyless, Caution, Change, Effect, about, action, reading
from gateway.desk.desk import Desk
from gateway.desk.paging import ROWS_AT_ONCE, ClientFilter, Page, collect, in_steps, page_of
from gateway.desk.words import written
from gateway.engine.engine import to_datetime
from gateway.errors import ConfigError, NotFoundError
from gateway.results import OrderRow, RefusalRow


class OrderFilter(ClientFilter, frozen=True, kw_only=True):
    id: str | None = None
    gateway_id: str | None = None


class CancelRequest(Bodyless, frozen=True, kw_only=True):
    gateway_id: str
    force: Annotated[bool, about("Write it off, without asking the venue.")] = False


class Reject(msgspec.Struct, kw_only=True):
    serial: int
    time: dt.datetime
    client: str
    member: str
    operator: str | None
    id: str
    symbol: str
    customer: str | None
    account: str | None
    algorithm: str | None
    reason: str
    text: str


@reading("/v1/orders")
async def orders(desk: Desk, request: OrderFilter) -> Page[OrderRow]:
    """List live orders and quote sides."""
    engine = desk.engine
    names = engine.names
    if request.gateway_id is not None:
        return page_of([*filter(request.selects, engine.orders_named(request.gateway_id))], request)
    if request.id is not None:
        found = [
            engine.find_order(index, request.id)
            async for (role, _), index in in_steps(list(names.sessions), ROWS_AT_ONCE)
            if role == "client"
        ]
        # An order is also found by an id that it had before a replace.
        others = msgspec.structs.replace(request, id=None)
        return page_of([row for row in found if row and others.selects(row)], request)
    # The core narrows the search by index. A name that it does not know matches nothing anyway.
    party = names.parties.find(narrowest(request)) if request.member else None
    client = names.sessions.find(("client", request.client or ""))
    symbol = names.symbols.find(request.symbol or "")
    if (request.client and client is None) or (request.symbol and symbol is None):
        return Page([])
    return await collect(
        request, request.selects, lambda at, steps: engine.orders(at, steps, party, client, symbol)
    )


@reading("/v1/rejects")
async def rejects(desk: Desk, request: ClientFilter) -> Page[Reject]:
    """List the latest thousand refusals, oldest first. The cursor is the last serial seen."""
    engine, after = desk.engine, request.cursor
    rows: list[Reject] = []
    while len(rows) < request.limit:
        found = engine.refusals(after, min(ROWS_AT_ONCE, request.limit - len(rows)))
        if not found:
            return Page(rows)
        rows += map(_reject, filter(request.selects, found))
        after = found[-1].serial
        await asyncio.sleep(0)
    return Page(rows, after)


@action(
    "DELETE",
    "/v1/orders/{gateway_id}",
    loosens="with `force`",
    other_names=("write_off",),
    touches=lambda engine, request: engine.orders_named(request.gateway_id),
    done=lambda said: "it is written off" if said.get("force") else "it is being cancelled",
)
def cancel_order(desk: Desk, request: CancelRequest) -> Change[list[OrderRow]]:
    """Cancel one order or quote, by the GATEWAY_ID that `orders` shows."""
    engine, id_ = desk.engine, request.gateway_id
    rows = engine.orders_named(id_)
    if not rows:
        raise NotFoundError(f"no live order has the gateway id {quote(id_)}")
    if not (request.force or engine.can_cancel(id_)):
        raise ConfigError(f"{id_} is a reported trade, which can only be written off")

    def apply() -> list[OrderRow]:
        engine.cancel_order(id_, request.force)
        engine.watch_risk()
        return rows

    return Change(
        effects=_effects(desk, rows, request.force),
        audit=[row._asdict() for row in rows],
        apply=apply,
        loosens=lambda: request.force,
        name="write_off" if request.force else None,
    )


def _reject(refusal: RefusalRow) -> Reject:
    row = refusal._asdict()
    return Reject(
        time=to_datetime(row.pop("wall_ns")), reason=refusal.text.partition(":")[0], **row
    )


def _effects(desk: Desk, rows: list[OrderRow], writes_off: bool) -> Iterator[Effect | Caution]:
    for row in rows:
        price = "" if row.price is None else f" at {written(row.price)}"
        order = f"{row.client}'s {row.id} ({row.side} {row.quantity:,} {row.symbol}{price})"
        yield Effect(f"{order} is {'written off' if writes_off else 'cancelled at its venue'}")
    if writes_off:
        yield Caution("Neither the venue nor the client is told, so it may still trade")
    elif (venue := desk.engine.venue_of(rows[0].gateway_id)) is not None:
        name = desk.engine.names.sessions[venue][1]
        if desk.engine.session(venue).state != "online":
            yield Caution(f"The cancel is held until {name} is back. The order is still live")
