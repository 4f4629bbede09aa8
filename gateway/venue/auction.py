"""The price at which an auction uncrosses."""

from bisect import bisect_right
from collections.abc import Callable
from decimal import Decimal
from itertools import accumulate

from gateway.venue.book import Queue


def _depth(queue: Queue) -> Callable[[Decimal], int]:
    """How many lots would trade at a rank."""
    ranks = [level.rank for level in queue]
    totals = [0, *accumulate(level.lots for level in queue)]
    return lambda rank: totals[bisect_right(ranks, rank)]


def uncrossing_price(bids: Queue, offers: Queue, reference: Decimal | None) -> Decimal | None:
    """Most lots traded, then fewest left over, then nearest the reference. None if none trade."""
    demand, supply = _depth(bids), _depth(offers)
    limits = {level.first.terms.price for queue in (bids, offers) for level in queue}
    prices = sorted(price for price in limits | {reference} if price is not None)

    def merit(price: Decimal) -> tuple[int, int, Decimal]:
        bought, sold = demand(-price), supply(price)
        distance = Decimal(0) if reference is None else abs(price - reference)
        return min(bought, sold), -abs(bought - sold), -distance

    best = max(prices, key=merit, default=None)
    return best if best is not None and merit(best)[0] else None
