"""Scopes, figures and changed limits, as a dry run tells them."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

import msgspec

from gateway.config.decimals import plain
from gateway.config.limits import EXCHANGE_LIMITS
from gateway.config.parties import narrowest
from gateway.desk.declarations import Caution, Effect
from gateway.engine.differences import PRESENT, Difference, label_of
from gateway.engine.engine import Engine
from gateway.engine.overrides import field_of, figures_in, product_of


def scope_of(holder: object, keys: Iterable[str], otherwise: str = "everything") -> str:
    given = {key: name for key in keys if (name := getattr(holder, key, None))}
    named = ["the firm" if name is True else f"{key} {name}" for key, name in given.items()]
    return " and ".join(named) or otherwise


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def written(value: object) -> str:
    if value is None:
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
        if PRESENT in (each.old, each.new):
            yield Effect(f"{each.scope} ({each.limit}) is {'added' if each.new else 'removed'}")
            continue
        for limit, old, new in _by_key(each):
            how = "stays at" if old == new else f"goes from {written(old)} to"
            whose = "" if each.scope == "all" else f" for {each.scope}"
            text = f"{limit}{whose} {how} {written(new)}"
            yield Effect(text, limit, old, new)


def still_in_force(engine: Engine, differences: Iterable[Difference]) -> Iterator[Caution]:
    """The overrides that hide a change to one of the firm's limits."""
    overridden = {
        (each.limit, label_of(narrowest(each), product_of(each).scope)): each
        for each in engine.overrides.active
    }
    for each in differences:
        if override := overridden.get((each.limit, each.scope)):
            value = written(override.value)
            yield Caution(
                f"Override {override.id} still sets {each.limit} for {each.scope} to {value}"
            )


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
