"""What each override does to a plan."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial

from msgspec.structs import replace

from gateway.config.schema import FIRM_LIMITS, PRODUCT_LIMITS, Member, Operator, Product
from gateway.engine.memos import Override
from gateway.engine.plan import Plan
from gateway.errors import ConfigError
from gateway.instruments.model import Instrument
from gateway.instruments.products import is_in
from gateway.rulebook.limits import Limits, Tier


def _price_filter(limits: Limits, **change: Decimal) -> Limits | None:
    band = limits.price_filter
    return replace(limits, price_filter=replace(band, **change)) if band else None


def _changed(limits: Limits, field: str, value: object) -> Limits | None:
    return replace(limits, **{field: value}) if getattr(limits, field) not in (None, ()) else None


def _static(limits: Limits, field: str, value: object) -> Limits | None:
    return _changed(replace(limits, static_is_overridden=True), field, value)


# Each gives None for an instrument that has no such limit.
EXCHANGE_LIMITS: dict[str, Callable[[Limits, Decimal], Limits | None]] = {
    "price_filter_percent": lambda limits, value: _price_filter(limits, percent=value),
    "price_filter_minimum": lambda limits, value: _price_filter(limits, minimum=value),
    "fluctuation_limit": lambda limits, value: _static(limits, "fluctuation", value),
    "static_range_percent": lambda limits, value: _static(limits, "static_range", (Tier(value),)),
    "dynamic_range_percent": lambda limits, value: _changed(limits, "dynamic_range", value),
    "max_nominal": lambda limits, value: _changed(limits, "max_nominal", value),
    "hft_lots": lambda limits, value: _changed(limits, "hft_lots", int(value)),
    "block_nominal": lambda limits, value: _changed(limits, "block_nominal", value),
}
FIRM_UNITS = {key: limit.unit for key, limit in FIRM_LIMITS.items() if limit.unit != "setting"}
MAX_LOTS = "max_lots"
PRODUCT_KEYS = ("symbol", "underlying", "kind")
_UNITS: dict[str, str] = {
    **dict.fromkeys(("max_nominal", "block_nominal"), "euros"),
    **dict.fromkeys(("hft_lots", MAX_LOTS), "count"),
    **FIRM_UNITS,
}


def apply_overrides(plan: Plan, overrides: Sequence[Override]) -> Plan:
    """Later ones win."""
    plan = _with_exchange_limits(plan, [o for o in overrides if o.limit in EXCHANGE_LIMITS])
    for override in overrides:
        if override.limit == MAX_LOTS:
            plan = _with_volume(plan, override)
        elif override.limit in FIRM_UNITS:
            plan = _with_firm_limit(plan, override)
    return plan


def check_override(plan: Plan, override: Override) -> None:
    limit, value = override.limit, override.value
    scopes: dict[str, tuple[set[str], set[str]]] = {  # the keys that it needs, and those it takes
        **dict.fromkeys(EXCHANGE_LIMITS, (set(), {"symbol", "underlying", "family"})),
        **dict.fromkeys(FIRM_UNITS, ({"member"}, {"member", "operator"})),
        **dict.fromkeys(PRODUCT_LIMITS, ({"member"}, {"member", "operator", *PRODUCT_KEYS})),
        MAX_LOTS: ({"family"}, {"family", "member"}),
    }
    if limit not in scopes:
        raise ConfigError(f"limit: must be one of {', '.join(scopes)}")
    needed, taken = scopes[limit]
    keys = (*PRODUCT_KEYS, "family", "member", "operator")
    given = {key for key in keys if getattr(override, key) is not None}
    if not given or not needed <= given <= taken:
        needs = f", and needs {', '.join(needed)}" if needed else ""
        raise ConfigError(f"{limit} is overridden by {' or '.join(sorted(taken))}{needs}")
    unit = _UNITS.get(limit)
    most = 10**15 if unit == "euros" else 1 if unit == "flag" else 10**9
    decimals = 0 if unit in ("count", "flag") else 8
    if not (value.is_finite() and 0 <= value <= most and round(value, decimals) == value):
        kind = "a number with at most 8 decimals," if decimals else "a whole number"
        raise ConfigError(f"value: must be {kind} from 0 to {most:,}")
    product = Product(**{key: getattr(override, key) for key in PRODUCT_KEYS})
    if (
        limit in FIRM_UNITS
        and product.label
        and not any(map(partial(is_in, product), plan.instruments))
    ):
        raise ConfigError("no instrument is in that scope")
    if limit not in FIRM_UNITS and apply_overrides(plan, [override]) is plan:
        raise ConfigError(f"nothing in that scope has a {limit}")


def selects(override: Override, row: Instrument, limits: Limits) -> bool:
    return (
        override.symbol in (None, row.symbol)
        and override.underlying in (None, row.underlying)
        and override.family in (None, limits.family)
    )


def _overridden(row: Instrument, limits: Limits, overrides: Sequence[Override]) -> Limits:
    for override in overrides:
        change = EXCHANGE_LIMITS[override.limit]
        if selects(override, row, limits) and (changed := change(limits, override.value)):
            source = "block_source" if override.limit == "block_nominal" else "source"
            note = f"{getattr(changed, source)} with override {override.id}"
            limits = replace(changed, **{source: note})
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
    typed = {"count": int, "flag": bool}.get(FIRM_UNITS[override.limit], Decimal)(override.value)
    limits, change = plan.firm_limits(name, operator), {override.limit: typed}
    scope = Product(**{key: getattr(override, key) for key in PRODUCT_KEYS})
    if scope.label:  # it changes the product's row, or adds one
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
