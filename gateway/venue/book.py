"""Orders in price-time priority."""

from bisect import bisect_left, insort
from collections import OrderedDict
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from gateway.venue.model import Order, Side

AT_MARKET = Decimal("-Infinity")


def rank(side: Side, price: Decimal | None) -> Decimal:
    """Lower is better on both sides, so one piece of code serves bids and offers."""
    if price is None:
        return AT_MARKET
    return -price if side == "buy" else price


@dataclass(slots=True)
class Level:
    rank: Decimal
    lots: int = 0
    # Unlike a dict, it finds its first key at once after many removals from the front.
    orders: OrderedDict[Order, None] = field(default_factory=OrderedDict)

    @property
    def first(self) -> Order:
        return next(iter(self.orders))


class Queue:
    """Orders by rank, then by arrival."""

    def __init__(self) -> None:
        self._ranks: list[Decimal] = []
        self._levels: dict[Decimal, Level] = {}
        self._level_of: dict[Order, Level] = {}

    def __contains__(self, order: Order) -> bool:
        return order in self._level_of

    def __iter__(self) -> Iterator[Level]:
        return (self._levels[rank] for rank in self._ranks)

    def first_within(self, worst_rank: Decimal) -> Order | None:
        if self._ranks and self._ranks[0] <= worst_rank:
            return self._levels[self._ranks[0]].first
        return None

    def add(self, order: Order, rank: Decimal) -> None:
        if rank not in self._levels:
            self._levels[rank] = Level(rank)
            insort(self._ranks, rank)
        level = self._level_of[order] = self._levels[rank]
        level.orders[order] = None
        level.lots += order.leaves

    def remove(self, order: Order) -> None:
        level = self._level_of.pop(order)
        del level.orders[order]
        level.lots -= order.leaves
        if not level.orders:
            del self._levels[level.rank]
            del self._ranks[bisect_left(self._ranks, level.rank)]

    def reduce(self, order: Order, lots: int) -> None:
        """The order keeps its place, unless nothing is left of it."""
        order.leaves -= lots
        self._level_of[order].lots -= lots
        if not order.leaves:
            self.remove(order)
