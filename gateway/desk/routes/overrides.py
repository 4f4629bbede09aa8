"""Overrides: another value for one limit, for a while."""

import asyncio
from collections.abc import AsyncIterator
from decimal import Decimal
from typing import Annotated

from msgspec.structs import asdict, replace

from gateway.background import leave_order_cpu
from gateway.config.limits import FIRM_LIMITS, OVERRIDABLE, SCOPE_KEYS
from gateway.config.schema import AdminUser
from gateway.desk.declarations import (
    MAX_ACTIVE,
    ById,
    Caution,
    Change,
    Effect,
    Moment,
    Reason,
    Scoped,
    Text,
    about,
    action,
    reading,
)
from gateway.desk.desk import Desk
from gateway.desk.loosening import adding_loosens, lifting_loosens
from gateway.desk.paging import Page, Paging, page_of
from gateway.desk.scopes import check_greeks, check_party, check_value, named_party
from gateway.desk.words import effects_of, scope_of
from gateway.engine import memos
from gateway.engine.catalogue import Catalogue
from gateway.engine.differences import Difference, differences
from gateway.engine.engine import SERVICE, Engine
from gateway.engine.memos import Action, Override, Overrides, remember
from gateway.engine.overrides import apply_overrides, changes_anything, product_of
from gateway.engine.plan import Plan
from gateway.errors import ConfigError, NotFoundError
from gateway.instruments.underlyings import canonical_underlying

_IF_LOOSER = "if it leaves more room for anything that it covers"


class OverrideRequest(Scoped, frozen=True, kw_only=True):
    limit: Annotated[str, about("The limit's key.")]
    value: Decimal
    reason: Reason
    expires: Annotated[Moment, about("When it ends by itself.")]
    symbol: Text | None = None
    underlying: Text | None = None
    family: Text | None = None
    kind: Text | None = None


@reading("/v1/overrides")
def overrides(desk: Desk, request: Paging) -> Page[Override]:
    """List the overrides in force."""
    return page_of(desk.engine.overrides.active, request)


@action(
    "POST",
    "/v1/overrides",
    loosens=_IF_LOOSER,
    arguments=("limit", "value"),
    touches=lambda engine, request: [request],
    done="override {id} is in force until {expires}",
)
def override(desk: Desk, request: OverrideRequest, user: AdminUser) -> Change[Override]:
    """Give LIMIT another VALUE for a while."""
    engine, code = desk.engine, request.underlying and canonical_underlying(request.underlying)
    before, fields = engine.overrides, asdict(replace(request, underlying=code))
    new = Override(id=before.last_id + 1, user=user.name, **fields)
    _check(engine.plan, new)
    if new.limit in FIRM_LIMITS:
        named_party(engine, request)
        check_greeks(engine, new.limit, product_of(new).scope)
    check_party(engine.names, request)
    if new.expires <= engine.now:
        raise ConfigError("expires: that time has passed")
    if len(before.active) >= MAX_ACTIVE:
        raise ConfigError(f"{MAX_ACTIVE} overrides are in force: lift some")
    after = Overrides(new.id, (*before.active, new))

    def apply() -> Override:
        _set_overrides(engine, after)
        return new

    return Change(
        effects=_effects(engine, after, new),
        audit=[new],
        apply=apply,
        loosens=lambda: adding_loosens(engine.standing, before.active, new),
        lapses=new.expires,
    )


@action(
    "DELETE",
    "/v1/overrides/{id}",
    loosens=_IF_LOOSER,
    done="override {id} has ended",
    touches=lambda engine, request: [o for o in engine.overrides.active if o.id == request.id],
)
def lift_override(desk: Desk, request: ById) -> Change[None]:
    """End the override with this ID."""
    engine = desk.engine
    before = engine.overrides
    lifted = next((each for each in before.active if each.id == request.id), None)
    if not lifted:
        raise NotFoundError(f"no override {request.id} is in force")
    after = replace(before, active=tuple(each for each in before.active if each != lifted))
    return Change(
        effects=_effects(engine, after, lifted),
        audit=[{"id": request.id}],
        apply=lambda: _set_overrides(engine, after),
        loosens=lambda: lifting_loosens(engine.standing, before.active, lifted),
    )


def expire_overrides(engine: Engine) -> None:
    before = engine.overrides
    if ids := [each.id for each in before.active if each.expires <= engine.now]:
        engine.record(Action("expire_overrides", SERVICE, {"ids": ids}))
        others = tuple(each for each in before.active if each.id not in ids)
        _set_overrides(engine, replace(before, active=others))


def _set_overrides(engine: Engine, after: Overrides) -> None:
    remember(engine, memos.OVERRIDES, after)
    engine.enforce()
    engine.watch_risk()


def _check(plan: Plan, new: Override) -> None:
    key = new.limit
    if not (row := OVERRIDABLE.get(key)):
        raise ConfigError(f"limit: must be one of {', '.join(OVERRIDABLE)}")
    needed = set() if new.firm else set(row.scopes[: row.needs])
    given = {scope for scope in SCOPE_KEYS if getattr(new, scope)}
    if not given or not needed <= given <= set(row.scopes):
        needs = ", ".join(needed) or "a scope"
        raise ConfigError(f"an override of {key} needs {needs}, and takes {', '.join(row.scopes)}")
    check_value(key, new.value)
    if key not in FIRM_LIMITS:
        if not changes_anything(plan, new):
            raise ConfigError(f"nothing in that scope has a {key}")
    elif (product := product_of(new)).label and not Catalogue.of(plan).has_any_in(product.scope):
        raise ConfigError("no instrument is in that scope")


async def _effects(
    engine: Engine, after: Overrides, changed: Override
) -> AsyncIterator[Effect | Caution]:
    plan, in_force = engine.standing, engine.in_force

    def compare() -> list[Difference]:
        leave_order_cpu()
        return differences(in_force, apply_overrides(plan, after.active))

    found = list(effects_of(await asyncio.to_thread(compare)))
    for effect in found:
        yield effect
    if not found:
        yield Effect(f"{changed.limit} for {scope_of(changed, SCOPE_KEYS)} stays as it is now")
    if (reason := OVERRIDABLE[changed.limit].reason) in plan.shadow:
        yield Caution(f"{reason} is in shadow mode, so this limit refuses nothing")
