"""The limits that differ between two plans, for the audit trail."""

from collections import defaultdict
from collections.abc import Iterator

import msgspec
from msgspec.structs import asdict

from gateway.config.limits import PRODUCT_LIMITS, FirmLimits
from gateway.engine.plan import Plan

_SYMBOLS_NAMED = 5
_NOT_LIMITS = ("source", "block_source", "no_rule", "family")


class Difference(msgspec.Struct, frozen=True):
    limit: str
    scope: str
    old: object  # None where it was not set
    new: object


def differences(old: Plan, new: Plan) -> list[Difference]:
    before, after = dict(_settings(old)), dict(_settings(new))
    changed = (key for key in before | after if before.get(key) != after.get(key))
    found = [Difference(*key, before.get(key), after.get(key)) for key in changed]
    return [*found, *_of_instruments(old, new)]


def _settings(plan: Plan) -> Iterator[tuple[tuple[str, str], object]]:
    yield ("shadow", "all"), sorted(plan.shadow)
    yield ("bands", "all"), "both" if plan.bands_both_sides else "aggressive"
    for member, volumes in plan.volumes.items():
        yield from ((("max_lots", f"{member} {name}"), lots) for name, lots in volumes.items())
        operators = plan.members[member].operator if member in plan.members else {}
        for operator in (None, *operators):
            party = member if operator is None else f"{member}/{operator}"
            limits, defaults = plan.firm_limits(member, operator), asdict(FirmLimits())
            for key, value in asdict(limits).items():
                if key != "products" and value != defaults[key]:
                    yield (key, party), value
            for row in limits.products:
                for key in PRODUCT_LIMITS:
                    yield (key, f"{party} {row.label}"), getattr(row, key)


def _of_instruments(old: Plan, new: Plan) -> Iterator[Difference]:
    """The exchange's limits on the instruments that are in both."""
    places = {row.symbol: place for row, place in zip(old.instruments, old.limits_of, strict=True)}
    moves: dict[tuple[int, int], list[str]] = defaultdict(list)
    for row, place in zip(new.instruments, new.limits_of, strict=True):
        if row.symbol in places:
            moves[places[row.symbol], place].append(row.symbol)
    changes: dict[tuple[str, object, object], list[str]] = defaultdict(list)
    for (was, now), symbols in moves.items():
        for key, value in asdict(old.limits[was]).items():
            if key not in _NOT_LIMITS and value != getattr(new.limits[now], key):
                changes[key, value, getattr(new.limits[now], key)] += symbols
    for (key, *values), symbols in changes.items():
        more = len(symbols) - _SYMBOLS_NAMED
        scope = " ".join(symbols[:_SYMBOLS_NAMED]) + f" and {more} more" * (more > 0)
        yield Difference(key, scope, *values)
