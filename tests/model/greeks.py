"""A party's delta or vega in a product, by trying each value that an unknown one may have."""

from itertools import product as combinations

from tests.model.positions import in_legs, is_in

GREEKS = {"delta": "DELTA_LIMIT", "vega": "VEGA_LIMIT"}


def per_lot(product, name, order):
    """Each that one lot of it may add."""
    legs = [
        [lots * leg.euros_per_point * greek for greek in leg.greeks(name)]
        for leg, lots in in_legs(order).items()
        if is_in(product, leg)
    ]
    return list(map(sum, combinations(*legs)))


def _side(positions, product, name, sign):
    """An outright's greek is one for what is held and ordered. A strategy's order stands alone."""
    outrights = {order.contract for order in positions.orders if not order.contract.legs}
    total = 0
    for leg in outrights | positions.net.keys():
        orders = [in_legs(o)[leg] * o.lots() for o in positions.orders if o.contract is leg]
        sizes = [sign * leg.euros_per_point * greek for greek in leg.greeks(name)]
        total += is_in(product, leg) * max(
            size * positions.net[leg] + sum(max(0, size * lots) for lots in orders)
            for size in sizes
        )
    for order in (order for order in positions.orders if order.contract.legs):
        total += order.lots() * max(0, *(sign * each for each in per_lot(product, name, order)))
    return total


def worst_greek(positions, product, name):
    if f"max_{name}" not in product:
        return 0
    return max(abs(_side(positions, product, name, sign)) for sign in (1, -1))


def limited_greeks(party):
    rows = party.limits.get("products", ())
    return [(row, name) for row in rows for name in GREEKS if f"max_{name}" in row]
