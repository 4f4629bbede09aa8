"""What each override does to a plan."""

from collections.abc import Sequence
from decimal import Decimal

from msgspec.structs import replace

from gateway.config.limits import (
    EXCHANGE_LIMITS,
    FIRM_LIMITS,
    LIMITS,
    MAX_LOTS,
    PRODUCT_KEYS,
    Product,
)
from gateway.config.schema import Member, Operator
from gateway.engine.memos import Override
from gateway.engine.plan import Plan
from gateway.instruments.model import Instrument
from gateway.rulebook.limits import Limits, Tier


def apply_overrides(plan: Plan, overrides: Sequence[Override]) -> Plan:
    """Later ones win."""
    plan = _with_exchange_limits(plan, [o for o in overrides if o.limit in EXCHANGE_LIMITS])
    for override in overrides:
        if override.limit == MAX_LOTS:
            plan = _with_volume(plan, override)
        elif override.limit in FIRM_LIMITS:
            plan = _with_firm_limit(plan, override)
    return plan


def product_of(override: Override) -> Product:
    return Product(**{key: getattr(override, key) for key in PRODUCT_KEYS})


def selects(override: Override, row: Instrument, limits: Limits) -> bool:
    return (
        override.symbol in (None, row.symbol)
        and override.underlying in (None, row.underlying)
        and override.family in (None, limits.family)
    )


def figures_in(value: object, key: str) -> list[Decimal | int]:
    """An exchange limit's figures in its field of `Limits`: none, one, or one for each tier."""
    part = EXCHANGE_LIMITS[key].field.partition(".")[2]
    holders = value if isinstance(value, tuple) else () if value is None else (value,)
    return [getattr(holder, part) if part else holder for holder in holders]


def field_of(key: str) -> str:
    return EXCHANGE_LIMITS[key].field.partition(".")[0]


def _typed(override: Override) -> object:
    return {"count": int, "flag": bool}.get(LIMITS[override.limit].unit, Decimal)(override.value)


def _overridden(row: Instrument, limits: Limits, overrides: Sequence[Override]) -> Limits:
    for override in overrides:
        limit, value = EXCHANGE_LIMITS[override.limit], _typed(override)
        field, _, part = limit.field.partition(".")
        present = getattr(limits, field)
        if not (selects(override, row, limits) and figures_in(present, override.limit)):
            continue
        if isinstance(present, tuple):
            value = (Tier(override.value),)
        elif part:
            value = replace(present, **{part: value})
        source = "block_source" if field.startswith("block") else "source"
        limits = replace(
            limits,
            static_is_overridden=limits.static_is_overridden or limit.is_published,
            **{field: value, source: f"{getattr(limits, source)} with override {override.id}"},
        )
    return limits


def _with_exchange_limits(plan: Plan, overrides: Sequence[Override]) -> Plan:
    """One pass, which works out each case once: this runs on the order loop."""
    if not overrides:
        return plan
    symbols = {override.symbol for override in overrides}
    rows, limits_of = list(plan.limits), []
    places: dict[tuple[int, str, str | None], int] = {}
    for row, place in zip(plan.instruments, plan.limits_of, strict=True):
        case = place, row.underlying, row.symbol if row.symbol in symbols else None
        if case not in places:
            limits = _overridden(row, rows[place], overrides)
            places[case] = place if limits is rows[place] else len(rows)
            rows += [] if limits is rows[place] else [limits]
        limits_of.append(places[case])
    if len(rows) == len(plan.limits):
        return plan
    return replace(plan, limits=tuple(rows), limits_of=tuple(limits_of))


def _with_volume(plan: Plan, override: Override) -> Plan:
    changed = {
        member: {**lots, str(override.family): int(override.value)}
        for member, lots in plan.volumes.items()
        if override.member in (None, member) and override.family in lots
    }
    return replace(plan, volumes=plan.volumes | changed) if changed else plan


def _with_firm_limit(plan: Plan, override: Override) -> Plan:
    name, operator = str(override.member), override.operator
    limits, change = plan.firm_limits(name, operator), {override.limit: _typed(override)}
    if (scope := product_of(override)).label:  # it changes the product's row, or adds one
        rows = {row.scope: row for row in limits.products}
        rows[scope.scope] = replace(rows.get(scope.scope, scope), **change)
        change = {"products": tuple(rows.values())}
    limits = replace(limits, **change)
    member = plan.members.get(name, Member())
    if operator is None:
        member = replace(member, limits=limits)
    else:
        member = replace(member, operator=member.operator | {operator: Operator(limits=limits)})
    return replace(plan, members=plan.members | {name: member})
