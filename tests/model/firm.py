"""The firm's own controls in plain Decimal. No total is kept: each is recounted when needed."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from tests.model.exchange import OPPOSITE, SIGN, Contract, around, reaches

RESTS_AFTER = Decimal("0.1")


@dataclass(eq=False)
class Party:
    """A member, or one of its operators. `limits` has the configuration's keys."""

    name: str
    limits: dict
    member: "Party | None" = None
    volume: str = "default"
    is_blocked: bool = False
    message_times: list = field(default_factory=list)
    repeats: dict = field(default_factory=dict)  # by contract and side: terms, time, count

    @property
    def names(self):
        return (self.member.name, self.name) if self.member else (self.name, None)

    @property
    def and_member(self):
        return self, self.member

    def exceeds(self, key, value):
        return key in self.limits and value > self.limits[key]

    def may_trade(self, contract):
        parts = [contract, *(leg for leg, _ in contract.legs)]
        names = {name for part in parts for name in (part.symbol, part.underlying)}
        permitted = self.limits.get("permitted", [contract.symbol])
        return names.isdisjoint(self.limits.get("restricted", ())) and (
            contract.symbol in permitted or contract.underlying in permitted
        )

    def repeats_with(self, order, terms, now):
        shape = terms.lots, terms.but_for_lots
        before, time, count = self.repeats.get((order.contract, order.side), (None, 0, 0))
        return shape, now, count + 1 if before == shape and now - time < 1 else 1


@dataclass(eq=False)
class Order:
    """Or one side of a quote or of a block trade."""

    kind: str  # order, quote, cross or report
    client: str
    operator: Party
    contract: Contract
    side: int
    versions: list = field(default_factory=list)  # what the venue has, then what it may yet take
    filled: int = 0

    @property
    def is_block(self):
        return self.kind in ("cross", "report")

    def left(self, terms):
        return max(0, terms.lots - self.filled)

    def held(self, measure):
        """The largest of its terms, or all the quotes that will trade on arrival."""
        arriving = (t for t in self.versions if t.is_marketable_quote and t.acknowledged_at is None)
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
    lots: int
    value: Decimal
    time: Decimal
    attacked: bool


def still_attacks(terms, now):
    return terms.attacks and (
        terms.acknowledged_at is None or now < terms.acknowledged_at + RESTS_AFTER
    )


class Book:
    def __init__(self):
        self.orders, self.fills = [], []

    def orders_of(self, party):
        return [o for o in self.orders if o.versions and party in o.operator.and_member]

    def fills_of(self, party):
        return [fill for fill in self.fills if party in fill.order.operator.and_member]

    def usage(self, party):
        """Open orders, open value, filled value."""
        orders = self.orders_of(party)
        filled_value = sum(fill.value for fill in self.fills_of(party))
        return len(orders), sum(order.value() for order in orders), filled_value

    def worst_position(self, party, contract, side):
        """In an outright, if all that is working toward that side were filled."""

        def toward(order):
            return SIGN[side] * SIGN[order.side] * order.contract.outrights.get(contract, 0)

        net = sum(toward(fill.order) * fill.lots for fill in self.fills_of(party))
        return net + sum(max(0, toward(order)) * order.lots() for order in self.orders_of(party))

    def worst_positions(self, party, order):
        return [
            self.worst_position(party, leg, order.side if ratio > 0 else OPPOSITE[order.side])
            for leg, ratio in order.contract.outrights.items()
        ]

    def attacking(self, operator, contract, side, now):
        def counts(order):
            return (order.contract.underlying, order.side) == (contract.underlying, side)

        recent = (fill for fill in self.fills_of(operator) if fill.attacked and now - fill.time < 1)
        executed = sum(fill.lots for fill in recent if counts(fill.order))
        return executed + sum(o.reserved(now) for o in self.orders_of(operator) if counts(o))

    def check_limits(self, party, order, before, now):
        """The order's newest terms are held already. `before` is its lots and value without."""
        terms, contract = order.versions[-1], order.contract
        open_orders, open_value, filled_value = self.usage(party)
        if party.exceeds("max_price_age_seconds", now - contract.priced_at):
            yield "NO_REFERENCE_PRICE"
        if party.exceeds("max_order_value", terms.lot_value * terms.lots):
            yield "ORDER_VALUE"
        if len(order.versions) == 1 and party.exceeds("max_open_orders", open_orders):
            yield "OPEN_ORDERS"
        position = max(self.worst_positions(party, order))
        if order.lots() > before[0] and party.exceeds("max_position", position):
            yield "POSITION_LIMIT"
        if order.value() > before[1] and party.exceeds("max_exposure", open_value + filled_value):
            yield "EXPOSURE_LIMIT"
        if order.is_block:
            yield from check_collar(party, contract, terms.price)
        elif party.limits.get("prevent_self_trade") and self.meets_own_order(order):
            yield "SELF_TRADE"

    def meets_own_order(self, order):
        terms, contract = order.versions[-1], order.contract
        others = (
            other
            for other in self.orders_of(order.operator.member)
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


def check_collar(party, contract, price):
    if "block_collar_percent" not in party.limits:
        return
    if contract.last is None:
        yield "NO_REFERENCE_PRICE"
        return
    low, high = around(contract.last, party.limits["block_collar_percent"])
    if not low <= price <= high:
        yield "PRICE_FILTER"
