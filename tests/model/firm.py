"""The firm's own controls in plain Decimal. No total is kept: each is recounted when needed."""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import NamedTuple

from tests.model.exchange import OPPOSITE, SIGN, Contract, around, reaches
from tests.model.parties import Party
from tests.model.positions import Positions, in_product, lots_in_product, touches

RESTS_AFTER = Decimal("0.1")


@dataclass(eq=False)
class Order:
    """Or one side of a quote or of a block trade."""

    kind: str  # order, quote, cross, report or elsewhere
    client: str
    operator: Party
    contract: Contract
    side: int
    versions: list = field(default_factory=list)  # what the venue has, then what it may yet take
    filled: int = 0
    is_cancel_asked: bool = False  # by its client
    is_withdrawn: bool = False  # by the gateway

    @property
    def is_block(self):
        return self.kind in ("cross", "report")

    def scopes(self, terms):
        """The keys of a kill that would match those terms: itself, and each of its legs."""
        scope = {"client": self.client}
        for party in terms.parties:
            scope |= party.keys
        scope["venue"] = None if self.contract.kind == "unlisted" else "meff"
        parts = self.contract, *self.contract.outrights
        return [scope | {"symbol": part.symbol, "underlying": part.underlying} for part in parts]

    def part_of(self, party):
        """With only the terms that count for that party."""
        own = [terms for terms in self.versions if party in terms.parties]
        return self if len(own) == len(self.versions) else replace(self, versions=own)

    def left(self, terms):
        return max(0, terms.lots - self.filled)

    def held(self, measure):
        """The largest of its terms, or all the quotes that will trade on arrival."""
        if len(self.versions) == 1:
            return measure(self.versions[0])
        arriving = (t for t in self.versions if t.adds_up and t.acknowledged_at is None)
        return max([sum(map(measure, arriving)), *map(measure, self.versions)])

    def lots(self):
        return self.held(self.left)

    def value(self):
        return self.held(lambda terms: terms.lot_value * self.left(terms))

    def reserved(self, now):
        lots = [self.left(terms) for terms in self.versions if still_attacks(terms, now)]
        return sum(lots) if self.kind == "quote" else max(lots, default=0)


class Fill(NamedTuple):
    order: Order
    parties: tuple
    lots: int
    price: Decimal | None  # None once it is carried into a new day
    value: Decimal = Decimal(0)
    time: Decimal = Decimal(0)
    attacked: bool = False
    exec_id: str | None = None


def still_attacks(terms, now):
    return terms.attacks and (
        terms.acknowledged_at is None or now < terms.acknowledged_at + RESTS_AFTER
    )


def parts_of(party, orders):
    return [o.part_of(party) for o in orders if any(party in t.parties for t in o.versions)]


class Book:
    def __init__(self):
        self.orders, self.fills = [], []

    def orders_of(self, party):
        return parts_of(party, self.orders)

    def fills_of(self, party):
        return [fill for fill in self.fills if party in fill.parties]

    def usage(self, party):
        """Open orders, open value, filled value."""
        orders = self.orders_of(party)
        filled_value = sum(fill.value for fill in self.fills_of(party))
        return len(orders), sum(order.value() for order in orders), filled_value

    def positions(self, party):
        return Positions(self.fills_of(party), self.orders_of(party))

    def attacking(self, operator, contract, side, now):
        def counts(order):
            return (order.contract.underlying, order.side) == (contract.underlying, side)

        recent = (fill for fill in self.fills_of(operator) if fill.attacked and now - fill.time < 1)
        executed = sum(fill.lots for fill in recent if counts(fill.order))
        return executed + sum(o.reserved(now) for o in self.orders_of(operator) if counts(o))

    def check_limits(self, party, order, before, now):
        """The order's newest terms are held already. `before` is its lots and value without."""
        order = order.part_of(party)
        terms, contract = order.versions[-1], order.contract
        open_orders, open_value, filled_value = self.usage(party)
        if party.exceeds("max_price_age_seconds", now - contract.priced_at):
            yield "NO_REFERENCE_PRICE"
        if party.exceeds("max_order_value", terms.lot_value * terms.lots):
            yield "ORDER_VALUE"
        if len(order.versions) == 1 and party.exceeds("max_open_orders", open_orders):
            yield "OPEN_ORDERS"
        if party.exceeds("max_order_lots", terms.lots):
            yield "ORDER_SIZE"
        positions = self.positions(party)
        for product in party.limits.get("products", ()):
            yield from check_product(product, positions, order, before)
        if order.lots() > before[0] and party.exceeds("max_position", positions.worst(order)):
            yield "POSITION_LIMIT"
        if order.value() > before[1] and party.exceeds("max_exposure", open_value + filled_value):
            yield "EXPOSURE_LIMIT"
        if order.is_block:
            yield from check_block_collar(party, contract, terms.price)
            return
        yield from check_collar(party, contract, order.side, terms)
        if party.limits.get("prevent_self_trade") and self.meets_own_order(party, order):
            yield "SELF_TRADE"

    def meets_own_order(self, party, order):
        terms, contract = order.versions[-1], order.contract
        others = (
            other
            for other in self.orders_of(party.member if party.kind == "operator" else party)
            if other.contract is contract
            and other.side != order.side
            and not other.is_block
            and not (other.kind == order.kind == "quote" and other.operator is order.operator)
        )
        return not contract.waits(order.side, terms) and any(
            None in (terms.price, resting.price) or reaches(order.side, terms.price, resting.price)
            for other in others
            for resting in other.versions
            if not contract.waits(other.side, resting)
        )


def check_product(product, positions, order, before):
    terms, contract = order.versions[-1], order.contract
    if not touches(product, contract):
        return
    used = {
        ("max_order_lots", "ORDER_SIZE"): terms.lots * lots_in_product(product, contract),
        ("max_order_value", "ORDER_VALUE"): terms.lots * terms.lot_value,
    }
    if order.lots() > before[0] and (adds := in_product(product, order)):
        used["max_position", "POSITION_LIMIT"] = positions.worst_in(product, 1 if adds > 0 else -1)
    if order.value() > before[1]:
        used["max_exposure", "EXPOSURE_LIMIT"] = positions.exposure_in(product)
    yield from (reason for (key, reason), value in used.items() if value > product.get(key, value))


def collar_reference(contract, side, terms):
    if contract.waits(side, terms):
        return terms.trigger
    return contract.best[OPPOSITE[side]] or contract.last


def check_collar(party, contract, side, terms):
    if "collar_percent" in party.limits and terms.price is not None and not contract.legs:
        reference = collar_reference(contract, side, terms)
        if (
            SIGN[side] * (terms.price - reference) * 100
            > reference * party.limits["collar_percent"]
        ):
            yield "PRICE_COLLAR"


def check_block_collar(party, contract, price):
    if "block_collar_percent" not in party.limits:
        return
    if contract.last is None:
        yield "NO_REFERENCE_PRICE"
        return
    low, high = around(contract.last, party.limits["block_collar_percent"])
    if not low <= price <= high:
        yield "PRICE_FILTER"
