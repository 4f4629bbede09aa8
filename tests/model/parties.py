"""The six kinds of party, the limits in force for each, and whose a request is."""

from dataclasses import dataclass, field
from typing import NamedTuple

KINDS = "firm", "member", "operator", "customer", "account", "algorithm"  # widest first
TAGGING_CLIENTS = "CLIENT2", "CLIENT4"  # the others name an algorithm among an order's parties


def scope_of(product):
    return {key: value for key, value in product.items() if not key.startswith("max_")}


class Claim(NamedTuple):
    """What a request says about whose it is."""

    account: str | None = None
    algorithm: str | None = None


@dataclass(eq=False)
class Party:
    """`configured` has the configuration's keys."""

    kind: str
    name: str
    configured: dict
    member: "Party | None" = None
    is_blocked: bool = False  # for repeats
    has_lost: bool = False  # and so is close-only
    standing: dict = field(default_factory=dict)  # by a product's items and key: the value
    overrides: dict = field(default_factory=dict)  # by id: a product or {}, key, value
    message_times: list = field(default_factory=list)
    repeats: dict = field(default_factory=dict)  # by contract and side: terms, time, count
    # Of a member.
    volume: str = "default"
    customers_only: bool = False
    customer_limits: dict = field(default_factory=dict)
    within: dict = field(default_factory=dict)  # by kind and name
    # Of a customer.
    clients: tuple = ()
    accounts: list | None = None

    def __repr__(self):
        return str(self.keys)

    @property
    def limits(self):
        limits = self.configured
        if self.kind == "customer":
            limits = self.member.customer_limits | limits
        if not (self.standing or self.overrides):
            return limits
        limits = limits | {"products": list(map(dict, limits.get("products", ())))}
        standing = [(dict(scope), key, value) for (scope, key), value in self.standing.items()]
        for scope, key, value in *standing, *self.overrides.values():
            rows = [row for row in limits["products"] if scope_of(row) == scope]
            if scope and not rows:
                limits["products"] += (rows := [dict(scope)])
            (rows[0] if scope else limits)[key] = value
        return limits

    @property
    def keys(self):
        """As the admin API takes them."""
        if self.kind == "firm":
            return {"firm": True}
        return {"member": (self.member or self).name, self.kind: self.name}

    def exceeds(self, key, value):
        return value > self.limits.get(key, value)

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

    def all_of(self, kind):
        return [party for party in self.within.values() if party.kind == kind]

    def customer_at(self, client):
        return next((each for each in self.all_of("customer") if client in each.clients), None)

    def customer_with(self, account):
        return next((c for c in self.all_of("customer") if account in (c.accounts or ())), None)

    def owners(self, client, claim):
        """This member's customer, account and algorithm, and whether the account may be used."""
        customer, holder = self.customer_at(client), self.customer_with(claim.account)
        if customer is None:
            is_allowed = bool(holder) or not self.customers_only
        elif customer.accounts is None:
            is_allowed = holder is None
        else:
            is_allowed = holder is customer
        named = ("account", claim.account), ("algorithm", claim.algorithm)
        return tuple(filter(None, [customer or holder, *map(self.within.get, named)])), is_allowed
