"""Whether adding or lifting an override could let through an order that would have been refused.

Each limit is measured as its room: the more, the looser.
"""

import datetime as dt
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from gateway.config.limits import EXCHANGE_LIMITS, LIMITS, MAX_LOTS, value_of
from gateway.config.parties import narrowest
from gateway.engine.catalogue import Catalogue
from gateway.engine.memos import Override
from gateway.engine.overrides import field_of, figures_in, product_of, selects
from gateway.engine.plan import Plan

_UNLIMITED = Decimal("Infinity")
_UNKNOWN = (-_UNLIMITED, _UNLIMITED)


class _Case(NamedTuple):
    """Something that the override covers."""

    rooms: Sequence[Decimal]  # what the files may leave it
    overrides: list[Override]  # all that cover it, oldest first


def adding_loosens(plan: Plan, active: Sequence[Override], new: Override) -> bool:
    room = LIMITS[new.limit].room(new.value)
    return any(other < room for other in _displaced(plan, [*active, new], new))


def lifting_loosens(plan: Plan, active: Sequence[Override], lifted: Override) -> bool:
    room = LIMITS[lifted.limit].room(lifted.value)
    return any(other > room for other in _displaced(plan, active, lifted))


def _displaced(plan: Plan, active: Sequence[Override], override: Override) -> Iterator[Decimal]:
    """Each room that would hold without it, anywhere and at any time until it expires."""
    alike = [other for other in active if other.limit == override.limit]
    for rooms, overrides in _cases(plan, alike, override):
        place = overrides.index(override)
        never = dt.datetime.min.replace(tzinfo=dt.UTC)
        hidden_until = max((later.expires for later in overrides[place + 1 :]), default=never)
        for earlier in reversed(overrides[:place]):
            if hidden_until < min(earlier.expires, override.expires):
                yield LIMITS[earlier.limit].room(earlier.value)
                hidden_until = earlier.expires
        if hidden_until < override.expires:
            yield from rooms


def _cases(plan: Plan, alike: list[Override], override: Override) -> Iterator[_Case]:
    limit = override.limit
    if limit in EXCHANGE_LIMITS:
        yield from _instrument_cases(plan, alike, override)
    elif limit == MAX_LOTS:
        for member, lots in plan.volumes.items():
            covering = [
                o for o in alike if o.member in (None, member) and o.family == override.family
            ]
            if override in covering and override.family in lots:
                yield _Case([LIMITS[limit].room(lots[override.family])], covering)
    else:
        value = value_of(plan.firm_limits(narrowest(override)), product_of(override).scope, limit)
        covering = [other for other in alike if _scope(other) == _scope(override)]
        yield _Case([LIMITS[limit].room(value)], covering)


def _scope(override: Override) -> object:
    return narrowest(override), product_of(override).scope


def _instrument_cases(plan: Plan, alike: list[Override], override: Override) -> Iterator[_Case]:
    limit, symbols = override.limit, {other.symbol for other in alike}
    is_unknown = LIMITS[limit].is_published and any(v.published_limits for v in plan.venues)
    for row, place in Catalogue.of(plan).examples(symbols):
        limits = plan.limits[place]
        figures = figures_in(getattr(limits, field_of(limit)), limit)
        if selects(override, row, limits) and figures:
            rooms = _UNKNOWN if is_unknown else [LIMITS[limit].room(figure) for figure in figures]
            yield _Case(rooms, [other for other in alike if selects(other, row, limits)])
