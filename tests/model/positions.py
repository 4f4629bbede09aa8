"""What follows from a party's fills and orders, counted afresh from all of them each time."""

from collections import defaultdict

from tests.model.exchange import BUY, SELL, SIGN


def is_in(product, contract):
    keys = product.keys() & {"symbol", "underlying", "kind"}
    return all(product[key] == getattr(contract, key) for key in keys)


def touches(product, contract):
    return any(is_in(product, part) for part in (contract, *contract.outrights))


def in_legs(order):
    """What one lot of it adds to each outright position."""
    return {leg: SIGN[order.side] * ratio for leg, ratio in order.contract.outrights.items()}


def in_product(product, order):
    """What one lot of it adds to the product's net position."""
    legs = in_legs(order).items()
    return sum(-lots if leg.is_put else lots for leg, lots in legs if is_in(product, leg))


def lots_in_product(product, contract):
    """How large an order of one lot is there: as its largest leg."""
    legs = (abs(ratio) for leg, ratio in contract.legs if is_in(product, leg))
    return max([int(is_in(product, contract)), *legs])


def profit_of(fill):
    """Without a price, it is measured from the close. What has no price to be valued at is 0."""
    contract = fill.order.contract
    legs = contract.outrights.items()
    if fill.price is None:
        priced = [(leg, ratio) for leg, ratio in legs if leg.close is not None]
        gain = sum(ratio * (leg.last - leg.close) * leg.euros_per_point for leg, ratio in priced)
    elif any(leg.last is None for leg, _ in legs):
        gain = 0 if contract.last is None else contract.last - fill.price
        gain *= contract.euros_per_point
    else:
        worth = sum(ratio * leg.last * leg.euros_per_point for leg, ratio in legs)
        gain = worth - fill.price * contract.euros_per_point
    return SIGN[fill.order.side] * fill.lots * gain


class Positions:
    def __init__(self, fills, orders):
        self.fills, self.orders = fills, orders
        self.net, self.working = defaultdict(int), {BUY: defaultdict(int), SELL: defaultdict(int)}
        for fill in fills:
            for leg, lots in in_legs(fill.order).items():
                self.net[leg] += lots * fill.lots
        for order in orders:
            for leg, lots in in_legs(order).items():
                self.working[BUY if lots > 0 else SELL][leg] += abs(lots) * order.lots()

    def rows(self):
        """By outright: position, working buys, working sells."""
        columns = self.net, self.working[BUY], self.working[SELL]
        held = {leg for column in columns for leg, lots in column.items() if lots}
        return {leg: tuple(column[leg] for column in columns) for leg in held}

    def worst(self, order):
        """The largest position in its legs, if all that works in its direction were filled."""
        sides = {leg: BUY if lots > 0 else SELL for leg, lots in in_legs(order).items()}
        return max(SIGN[s] * self.net[leg] + self.working[s][leg] for leg, s in sides.items())

    def worst_in(self, product, sign):
        net = sum(in_product(product, fill.order) * fill.lots for fill in self.fills)
        working = (sign * in_product(product, order) * order.lots() for order in self.orders)
        return sign * net + sum(lots for lots in working if lots > 0)

    def exposure_in(self, product):
        filled = sum(fill.value for fill in self.fills if touches(product, fill.order.contract))
        return filled + sum(o.value() for o in self.orders if touches(product, o.contract))

    def margin(self):
        return sum(
            (leg.margin or 0) * max(abs(net + buys), abs(net - sells))
            for leg, (net, buys, sells) in self.rows().items()
        )

    def loss(self):
        return max(0, -sum(map(profit_of, self.fills)))
