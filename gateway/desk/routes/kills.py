"""Kills: stopping a scope's orders, here or on every shard."""

import asyncio
import secrets
from collections.abc import AsyncIterator, Iterator
from typing import Annotated, Any

from msgspec import UNSET, UnsetType
from msgspec.structs import asdict, replace

from gateway.config.parties import WITHIN_MEMBER, narrowest
from gateway.config.schema import AdminUser
from gateway.desk.declarations import (
    ALWAYS,
    MAX_ACTIVE,
    NEVER,
    ById,
    Caution,
    Change,
    Effect,
    Reason,
    Scoped,
    Text,
    about,
    action,
    reading,
)
from gateway.desk.desk import Desk
from gateway.desk.fleet import Spread
from gateway.desk.paging import STEP, Page, Paging, page_of
from gateway.desk.scopes import check_instruments, check_kill
from gateway.desk.words import counted, scope_of
from gateway.engine import memos
from gateway.engine.engine import Engine
from gateway.engine.memos import KILL_KEYS, Kill, Kills, remember
from gateway.errors import ConfigError, NotFoundError
from gateway.instruments.underlyings import canonical_underlying


# Without the defaults, a shard of an earlier release can read a kill that names no new party.
class KillRequest(Scoped, frozen=True, kw_only=True, omit_defaults=True):
    client: Text | None = None
    symbol: Text | None = None
    underlying: Text | None = None
    venue: Text | None = None
    close_only: Annotated[bool, about("Spare what only reduces a position.")] = False
    reason: Reason | None = None
    fleet: Annotated[bool, about("On every shard.")] = False

    def check_keys(self, given: dict[str, Any]) -> None:
        """A null is more likely an unset variable than a wish to stop everything."""
        if (keys := given.keys() & KILL_KEYS) and not any(given[key] for key in keys):
            raise ConfigError("every scope is null: to stop everything, leave them out")


class KillRow(Kill, frozen=True, kw_only=True):
    open_orders: int


class MadeKill(Kill, frozen=True, kw_only=True):
    warning: str | UnsetType = UNSET
    published: bool | UnsetType = UNSET
    confirmed: list[str] | UnsetType = UNSET
    unconfirmed: list[str] | UnsetType = UNSET


def set_kills(engine: Engine, kills: Kills) -> None:
    before = engine.kills
    has_new = kills.last_id > before.last_id
    if not set(before.active) <= set(kills.active):  # what a kill covered is cancelled all the same
        engine.finish_killing()
    remember(engine, memos.KILLS, kills)
    engine.enforce_kills()
    if has_new:
        engine.cancel_killed()


@reading("/v1/kills")
async def kills(desk: Desk, request: Paging) -> Page[KillRow]:
    """List the kills in force, and how many orders under each are still open."""
    active = desk.engine.kills.active
    still_open = await desk.trading.collector.open_under_kills() if active else {}
    rows = [KillRow(**asdict(each), open_orders=still_open.get(each.id, 0)) for each in active]
    return page_of(rows, request)


@action(
    "POST",
    "/v1/kills",
    loosens=NEVER,
    touches=lambda engine, request: [request],
    done="kill {id} is in force; `gateway ctl kills` shows what is still open",
)
async def kill(desk: Desk, request: KillRequest, user: AdminUser) -> Change[MadeKill]:
    """Block a scope and cancel its live orders and quotes. With no scope, it is everything."""
    if request.fleet and not desk.node:
        raise ConfigError("fleet: this gateway has no [cluster], so nothing was killed")
    code = request.underlying and canonical_underlying(request.underlying)
    fields = asdict(replace(request, underlying=code))
    scope = {key: fields[key] for key in KILL_KEYS if isinstance(fields[key], str)}
    is_elsewhere = request.fleet and await desk.fleet.is_elsewhere(scope)
    engine, fleet_id = desk.engine, secrets.token_hex(8) if request.fleet else None
    before = engine.kills
    new = Kill(id=before.last_id + 1, user=user.name, time=engine.now, fleet_id=fleet_id, **fields)
    (check_instruments if is_elsewhere else check_kill)(engine, new)
    if len(before.active) >= MAX_ACTIVE:
        raise ConfigError(f"{MAX_ACTIVE} kills are in force: lift some")

    warning = _whose_position(engine, new)

    def apply() -> MadeKill:
        set_kills(engine, replace(before, last_id=new.id, active=(*before.active, new)))
        return MadeKill(**asdict(new), warning=warning or UNSET)

    async def spread(made: MadeKill) -> MadeKill:
        return replace(made, **asdict(await desk.fleet.spread(str(fleet_id), is_lifted=False)))

    finish = spread if fleet_id else None
    return Change(effects=_of_making(desk, new), audit=[new], apply=apply, finish=finish)


@action("DELETE", "/v1/kills/{id}", loosens=ALWAYS, done="kill {id} has ended")
def lift_kill(desk: Desk, request: ById, user: AdminUser) -> Change[Spread]:
    """End the kill with this ID."""
    engine = desk.engine
    before = engine.kills
    lifted = next((each for each in before.active if each.id == request.id), None)
    if not lifted:
        raise NotFoundError(f"no kill {request.id} is in force")
    others, fleet_id = tuple(each for each in before.active if each != lifted), lifted.fleet_id
    untold = before.lifted_in_fleet | ({fleet_id: user.name} if fleet_id else {})

    async def spread(_: None) -> Spread:
        return await desk.fleet.spread(str(fleet_id), is_lifted=True)

    return Change(
        effects=_of_lifting(lifted, others),
        audit=[{"id": request.id}],
        apply=lambda: set_kills(engine, replace(before, active=others, lifted_in_fleet=untold)),
        finish=spread if fleet_id and desk.node else None,
    )


def _whose_position(engine: Engine, new: Kill) -> str | None:
    if not (new.close_only and new.client) or new.firm or narrowest(new).kind in WITHIN_MEMBER:
        return None
    client = next((each for each in engine.plan.clients if each.comp_id == new.client), None)
    if not client or client.customer:
        return None
    return (
        f"{new.client} is no one customer's, so the position of member {client.member} decides "
        "which of its orders close"
    )


async def _of_making(desk: Desk, new: Kill) -> AsyncIterator[Effect | Caution]:
    scope = scope_of(new, KILL_KEYS) + " on every shard" * new.fleet
    spared = " unless they only reduce a position" * new.close_only
    yield Effect(f"New orders are refused for {scope}{spared}")
    if warning := _whose_position(desk.engine, new):
        yield Caution(warning)
    total = 0
    cursor: int | None = 0
    while cursor is not None:
        count, cursor = desk.engine.count_covered(new, cursor, STEP)
        total += count
        await asyncio.sleep(0)
    if total:
        yield Effect(f"It cancels {counted(total, 'live order')}{' here' * new.fleet}{spared}")
    for name in desk.trading.collector.venues_away() if total else ():
        if new.venue in (None, name):
            yield Caution(f"Venue {name} is away: its orders stay live until it is back")


def _of_lifting(lifted: Kill, others: tuple[Kill, ...]) -> Iterator[Effect | Caution]:
    yield Effect(f"Kill {lifted.id}, of {scope_of(lifted, KILL_KEYS)}, ends")
    for other in others:
        if all(lifted.scope.get(key, name) == name for key, name in other.scope.items()):
            is_whole = other.scope.items() <= lifted.scope.items()
            how = "it" if is_whole else f"what it has in {scope_of(other, KILL_KEYS)}"
            yield Caution(f"Kill {other.id} still covers {how}{', close-only' * other.close_only}")
