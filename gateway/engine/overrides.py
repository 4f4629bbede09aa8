"""What each override does to a plan."""

from collections.abc import Sequence
from decimal import Decimal

from msgspec.structs import replace

from gateway.config.limits import (
    EXCHANGE_LIMITS,
    FIRM_LIMITS,
    MAX_LOTS,
    PRODUCT_KEYS,
    FirmLimits,
    Product,
    typed,
    with_value,
)
from gateway.config.parties import Party, narrowest
from gateway.engine.catalogue import Catalogue
from gateway.engine.memos import Override
from gateway.engine.plan import Plan
from gateway.instruments.model import Instrument
from gateway.rulebook.limits import Limits, Tier


def apply_overrides(plan: Plan, overrides: Sequence[Override]) -> Plan:
    """Later ones win."""
    plan = _with_exchange_limits(plan, [o for o in overrides if o.limit in EXCHANGE_LIMITS])
    changed: dict[Party, FirmLimits] = {}
    for override in overrides:
        if override.limit == MAX_LOTS:
            plan = _with_volume(plan, override)
        elif (key := override.limit) in FIRM_LIMITS:
            party, scope = narrowest(override), product_of(override).scope
            limits = changed.get(party) or plan.firm_limits(party)
            changed[party] = with_value(limits, scope, key, typed(key, override.value))
    return replace(plan, changed_limits=plan.changed_limits | changed) if changed else plan


def changes_anything(plan: Plan, override: Override) -> bool:
    """Of an override of one of the exchange's limits."""
    if override.limit == MAX_LOTS:
        return _with_volume(plan, override) is not plan
    return any(
        _overridden(row, plan.limits[place], [override]) is not plan.limits[place]
        for row, place in Catalogue.of(plan).examples([override.symbol])
    )


def product_of(holder: object) -> Product:
    return Product(**{key: getattr(holder, key) for key in PRODUCT_KEYS})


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


def _overridden(row: Instrument, limits: Limits, overrides: Sequence[Override]) -> Limits:
    for override in overrides:
        limit = EXCHANGE_LIMITS[override.limit]
        value: object = typed(override.limit, override.value)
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
    """It works out each case once: this runs on the order loop."""
    if not overrides:
        return plan
    catalogue, rows = Catalogue.of(plan), list(plan.limits)

    def place_for(row: Instrument, place: int) -> int:
        if (limits := _overridden(row, rows[place], overrides)) is rows[place]:
            return place
        rows.append(limits)
        return len(rows) - 1

    limits_of = [
        *map([place_for(*case) for case in catalogue.cases].__getitem__, catalogue.case_of)
    ]
    for at in sorted(catalogue.places_of(override.symbol for override in overrides)):
        limits_of[at] = place_for(catalogue[at], plan.limits_of[at])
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
