"""Scopes, figures and changed limits, as a dry run tells them."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

import msgspec

from gateway.config.decimals import plain
from gateway.config.limits import EXCHANGE_LIMITS
from gateway.desk.declarations import Effect
from gateway.engine.differences import Difference
from gateway.engine.overrides import field_of, figures_in


def scope_of(holder: object, keys: Iterable[str], otherwise: str = "everything") -> str:
    named = [f"{key} {name}" for key in keys if (name := getattr(holder, key, None))]
    return " and ".join(named) or otherwise


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def written(value: object) -> str:
    if value is None or value == []:
        return "not set"
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, Decimal | int):
        return f"{Decimal(plain(Decimal(value))):,}"
    if isinstance(value, list | tuple):
        return ", ".join(map(written, value)) or "none"
    return value if isinstance(value, str) else msgspec.json.encode(value).decode()


def effects_of(differences: Iterable[Difference]) -> Iterator[Effect]:
    for each in differences:
        for limit, old, new in _by_key(each):
            text = f"{limit} for {each.scope} goes from {written(old)} to {written(new)}"
            yield Effect(text, limit, old, new)


def _by_key(difference: Difference) -> Iterator[tuple[str, object, object]]:
    """One field of the exchange's limits may hold the figures of several keys."""
    keys = [key for key in EXCHANGE_LIMITS if field_of(key) == difference.limit]
    if not keys and difference.limit != "static_is_overridden":
        yield difference.limit, difference.old, difference.new
    for key in keys:
        both = figures_in(difference.old, key), figures_in(difference.new, key)
        old, new = (each[0] if len(each) == 1 else each or None for each in both)
        if both[0] != both[1] or (len(keys) == 1 and difference.old != difference.new):
            yield key, old, new
