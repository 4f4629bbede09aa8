"""Each party's limits: how much of them is used, and the desk's standing values."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated, Literal

import msgspec
from msgspec import Meta

from gateway.aside import aside, free_later
from gateway.config.limits import (
    FIRM_LIMITS,
    PRODUCT_KEYS,
    PRODUCT_LIMITS,
    WHOLE,
    ProductScope,
    typed,
    value_of,
    values_in,
)
from gateway.config.parties import KINDS, Party
from gateway.config.schema import AdminUser
from gateway.config.text import quote, suggest
from gateway.desk.declarations import (
    Caution,
    Change,
    Effect,
    Reason,
    Request,
    Scoped,
    Text,
    about,
    action,
    reading,
)
from gateway.desk.desk import Desk
from gateway.desk.paging import Page, in_steps
from gateway.desk.party_filter import PartyFilter
from gateway.desk.scopes import check_greeks, check_value, named_party
from gateway.desk.words import effects_of, still_in_force
from gateway.engine import standing
from gateway.engine.catalogue import Catalogue
from gateway.engine.differences import Difference, label_of
from gateway.engine.engine import Engine
from gateway.engine.overrides import product_of
from gateway.errors import ConfigError
from gateway.instruments.products import MAX_PRODUCTS, with_code
from gateway.status import PartyKeys, Usage

MAX_ERRORS = 20
ROWS_IN_PLACE = 50  # more are worked out on another thread
TRIES_ASIDE = 3
_ROWS_OF_A_PARTY = 2**20  # a cursor counts parties, and the rows within one


class LimitRow(Scoped, frozen=True, kw_only=True, omit_defaults=True):
    symbol: Text | None = None
    underlying: Text | None = None
    kind: Text | None = None
    limit: str
    value: Decimal | bool | None  # null returns to the file's


class LimitsRequest(Request, frozen=True, kw_only=True):
    reason: Reason
    limits: Annotated[
        list[LimitRow],
        Meta(min_length=1),
        about("Each has a party's keys, any product's, `limit` and `value`. Null is the file's."),
    ]


class LimitsSet(msgspec.Struct):
    changed: int


class Value(msgspec.Struct):
    symbol: str | None
    underlying: str | None
    kind: str | None
    limit: str
    value: Decimal
    source: Literal["file", "desk"]


class PartyRow(PartyKeys, kw_only=True):
    party: str  # its kind
    limits: list[Value]


@reading("/v1/limits")
async def limits(desk: Desk, request: PartyFilter, user: AdminUser) -> Page[Usage]:
    """List how much of each limit is used, and where its figure comes from."""
    chooses = request.chooser(desk.engine, user)
    first, skipped = divmod(request.cursor, _ROWS_OF_A_PARTY)
    rows: list[Usage] = []
    async for index, own in desk.trading.collector.usage(chooses, first):
        start = skipped if index == first else 0
        end = start + request.limit - len(rows)
        rows += own[start:end]
        if end < len(own):
            return Page(rows, index * _ROWS_OF_A_PARTY + end)
    return Page(rows)


@reading("/v1/parties")
async def parties(desk: Desk, request: PartyFilter, user: AdminUser) -> Page[PartyRow]:
    """List the parties in the files, each with its limits as they stand without overrides."""
    engine = desk.engine
    chooses, plan = request.chooser(engine, user, KINDS), engine.standing
    rows: list[PartyRow] = []
    declared = enumerate(engine.parties[request.cursor :], request.cursor)
    async for place, party in in_steps(declared, 16):
        if len(rows) == request.limit:
            return Page(rows, place)
        if chooses(party):
            own = standing.values_of(engine.memos, party)
            found = {
                (scope, key): value for scope, key, value in values_in(plan.firm_limits(party))
            }
            values = [
                Value(*scope, key, Decimal(value), "desk" if (scope, key) in own else "file")
                for (scope, key), value in (found | own).items()
            ]
            rows.append(
                PartyRow(*party, firm=party.kind == "firm", party=party.kind, limits=values)
            )
    return Page(rows)


@action(
    "POST",
    "/v1/limits",
    loosens="if any of them loosens",
    has_command=False,  # `import-limits` sends them
    touches=lambda engine, request: request.limits,
    max_body_bytes=32 * 2**20,
)
async def set_limits(desk: Desk, request: LimitsRequest) -> Change[LimitsSet]:
    """Set standing limits in place of the files' values, until further notice: all or none."""
    for _ in range(TRIES_ASIDE if len(request.limits) > ROWS_IN_PLACE else 0):
        in_force = desk.engine.in_force
        change = await aside(_change_of_limits, desk.engine, request)
        free_later(request, change)
        if desk.engine.in_force is in_force:  # or else another change has overtaken it
            return change
    return _change_of_limits(desk.engine, request)


def _change_of_limits(engine: Engine, request: LimitsRequest) -> Change[LimitsSet]:
    after: dict[str, bytes] = {}
    changes: list[Difference] = []
    audit = []
    for party, asked in _checked(engine, request.limits).items():
        before = standing.values_of(engine.memos, party)
        values = {key: value for key, value in (before | asked).items() if value is not None}
        if len({scope for scope, _ in values}) > MAX_PRODUCTS:
            raise ConfigError(f"{party} would have limits on more than {MAX_PRODUCTS} products")
        if values == before:
            continue
        after[standing.key_of(party)] = standing.encode(values)
        was, rows = engine.standing.firm_limits(party), []
        for (scope, key), value in asked.items():
            if value != before.get((scope, key)):
                old, filed = value_of(was, scope, key), engine.plan.firm_limits(party)
                new = value_of(filed, scope, key) if value is None else typed(key, value)
                changes.append(Difference(key, label_of(party, scope), old, new))
                product = {k: name for k, name in zip(PRODUCT_KEYS, scope, strict=True) if name}
                source = "file" if value is None else "desk"
                rows.append({"limit": key, **product, "old": old, "new": new, "source": source})
        detail = {**party.keys, "reason": request.reason, "limits": rows}
        audit.append(msgspec.Raw(msgspec.json.encode(detail)))
    restatement = engine.draft_standing(after)
    loosens = any(
        FIRM_LIMITS[c.limit].room(c.new) > FIRM_LIMITS[c.limit].room(c.old) for c in changes
    )

    def apply() -> LimitsSet:
        engine.set_standing(restatement)
        engine.watch_risk()
        return LimitsSet(len(changes))

    effects = in_steps(_effects(engine, changes), 64)
    return Change(effects=effects, audit=audit, apply=apply, loosens=lambda: loosens)


def _checked(
    engine: Engine, rows: list[LimitRow]
) -> dict[Party, dict[tuple[ProductScope, str], Decimal | None]]:
    asked: dict[Party, dict[tuple[ProductScope, str], Decimal | None]] = defaultdict(dict)
    catalogue, errors = Catalogue.of(engine.plan), []
    for number, row in enumerate(rows, 1):
        try:
            party, key = named_party(engine, row), row.limit
            scope = with_code(product_of(row)).scope
            value = None if row.value is None else Decimal(row.value)
            if key not in (known := FIRM_LIMITS if scope == WHOLE else PRODUCT_LIMITS):
                whose = "a party" if scope == WHOLE else "a product"
                raise ConfigError(f"limit: {whose} has no {quote(key)}{suggest(key[:100], known)}")
            if value is not None:
                check_value(key, value)
                check_greeks(engine, key, scope)
                if scope != WHOLE and not catalogue.has_any_in(scope):
                    raise ConfigError("no instrument is in that scope")
            if (scope, key) in asked[party]:
                raise ConfigError(f"{key} of {label_of(party, scope)} is given twice")
            asked[party][scope, key] = value
        except ConfigError as error:
            errors.append(f"limits: item {number}: {error}")
            if len(errors) == MAX_ERRORS:
                break
    if errors:
        raise ConfigError(*errors)
    return asked


def _effects(engine: Engine, changes: list[Difference]) -> Iterator[Effect | Caution]:
    yield from effects_of(changes) if changes else [Effect("No limit changes")]
    yield from still_in_force(engine, changes)
