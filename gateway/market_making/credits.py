"""What earns a credit, and which contracts are measured together."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal

from gateway.instruments.expiries import third_friday
from gateway.instruments.model import Instrument
from gateway.rulebook.in_force import Quoting

OPTIONS_PER_RIGHT = 6
MONTHLY_EXPIRIES = 6
WHOLE = "all"  # the one group of a currency pair, or of an underlying's futures


def earns_credit(
    orders: Sequence[tuple[str, Decimal, int]], quoting: Quoting, *, fast_market: bool
) -> bool:
    """`orders` are the side, price and lots of the member's own orders in one contract."""
    bids = [(price, lots) for side, price, lots in orders if side == "buy"]
    offers = [(price, lots) for side, price, lots in orders if side == "sell"]
    if not bids or not offers:
        return False
    best_bid, best_offer = max(bids)[0], min(offers)[0]
    spread = quoting.spread(best_bid) * (2 if fast_market else 1)
    offer_volume = sum(lots for price, lots in offers if price <= best_bid + spread)
    bid_volume = sum(lots for price, lots in bids if price >= best_offer - spread)
    smaller, larger = sorted((offer_volume, bid_volume))
    return smaller > 0 and 2 * (larger - smaller) < larger


def possible_credits(group: str) -> int:
    return 1 if group == WHOLE else 2 * OPTIONS_PER_RIGHT


def count_credits(group: str, earners: Sequence[Instrument]) -> int:
    if group == WHOLE:
        return min(len(earners), 1)
    rights = [row.put_call for row in earners]
    return sum(min(rights.count(right), OPTIONS_PER_RIGHT) for right in ("call", "put"))


def _is_monthly(expiry: dt.date, listed: set[dt.date]) -> bool:
    """The third Friday, or the day before it where a holiday has moved the expiry."""
    friday = third_friday(expiry.year, expiry.month)
    return expiry == friday or (expiry == friday - dt.timedelta(1) and friday not in listed)


def maturity_groups(
    contracts: Iterable[Instrument], today: dt.date
) -> dict[tuple[str, str], list[Instrument]]:
    """The contracts that have not expired, by underlying and group."""
    live = [row for row in contracts if not row.expiry or row.expiry >= today]
    expiries = defaultdict(set)
    for row in live:
        if row.kind == "option" and row.expiry:
            expiries[row.underlying].add(row.expiry)
    names: dict[tuple[str, dt.date], str] = {}
    for underlying, listed in expiries.items():
        monthly = sorted(expiry for expiry in listed if _is_monthly(expiry, listed))
        names |= {(underlying, expiry): "weekly" for expiry in listed}
        for place, expiry in enumerate(monthly):
            names[underlying, expiry] = "monthly" if place < MONTHLY_EXPIRIES else "later"
    groups = defaultdict(list)
    for row in live:
        name = names[row.underlying, row.expiry] if row.kind == "option" and row.expiry else WHOLE
        groups[row.underlying, name].append(row)
    return groups
