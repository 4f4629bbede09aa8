"""A risk desk that acts at random, and tells the core and the model the same."""

import datetime as dt
from decimal import Decimal

from gateway.desk.declarations import ById
from gateway.desk.routes.blocks import BlockRequest
from gateway.desk.routes.kills import KillRequest
from gateway.desk.routes.limits import LimitRow, LimitsRequest
from gateway.desk.routes.overrides import OverrideRequest
from gateway.desk.routes.positions import TradeRequest
from tests.model.exchange import BUY, SELL, SIGN, Terms
from tests.model.firm import Order
from tests.model.parties import KINDS
from tests.model.terms import choose_claim, market_price
from tests.model.world import (
    CLIENTS,
    GREEK_LIMITS,
    OVERRIDDEN,
    SCOPES,
    choose_greek,
    choose_shadow,
    configuration,
    refile_greeks,
    relimit,
    share_out_accounts,
)
from tests.simulation.contrary.audit import next_id

_NEVER = dt.datetime(2025, 9, 18, tzinfo=dt.UTC)


class Desk:
    def __init__(self, rig, model, venue, random, contracts):
        self._rig, self._model, self._venue, self._random = rig, model, venue, random
        self._contracts, self._parties = contracts, list(model.parties.values())

    def kill(self):
        random = self._random
        client, contract = random.choice(list(CLIENTS)), random.choice(self._contracts)
        operator = self._model.parties[CLIENTS[client]]
        order = Order("order", client, operator, contract, BUY)
        terms = Terms(1, claim=choose_claim(random, order))
        if not self._model.assign(order, terms):
            return  # the desk refuses a customer with another's account
        scope = {
            key: name for key, name in order.scopes(terms)[0].items() if random.random() < 0.25
        }
        if scope.keys() & set(KINDS[1:]):
            scope.pop("firm", None)
        request = KillRequest(**scope, close_only=random.random() < 0.6)
        with self._rig:
            self._model.kills[self._rig.desk.do("kill", request, "risk").id] = (
                scope,
                request.close_only,
            )

    def lift(self):
        with self._rig:
            while self._model.kills:
                self._rig.desk.do("lift_kill", ById(self._model.kills.popitem()[0]), "risk")
            for party in self._parties:
                if party.is_blocked or party.has_lost or party in self._model.guards.blocked:
                    self._rig.desk.do("lift_block", BlockRequest(**party.keys), "risk")
                    party.is_blocked = party.has_lost = False
                    self._model.guards.lift(party)

    def _choose_limit(self):
        """A loss limit is often put on the loss, or just under it."""
        random = self._random
        party, limit = random.choice(self._parties), random.choice(list(OVERRIDDEN))
        value, scope = random.choice(OVERRIDDEN[limit]), {}
        if limit in ("max_order_lots", "max_position", "max_exposure") and random.random() < 0.5:
            scope = random.choice(SCOPES)
        if random.random() < 0.2:
            limit = random.choice(list(GREEK_LIMITS))
            value = random.choice(GREEK_LIMITS[limit])
            scope = random.choice([each for each in SCOPES if "underlying" in each])
        if (loss := self._model.positions(party).loss()) and random.random() < 0.5:
            limit, value, scope = "max_loss", loss - random.choice([0, Decimal("1e-8")]), {}
        return party, scope, limit, value

    def override(self, *chosen):
        party, scope, limit, value = chosen or self._choose_limit()
        request = OverrideRequest(
            limit=limit, value=Decimal(value), reason="test", expires=_NEVER, **party.keys, **scope
        )
        with self._rig:
            party.overrides[self._rig.desk.do("override", request, "risk").id] = scope, limit, value

    def set_limits(self):
        """One more standing limit, while most of the others return to the file's values."""
        asked = {(p, key): None for p in self._parties for key in p.standing}
        asked = {key: None for key in asked if self._random.random() < 0.6}
        party, scope, limit, value = self._choose_limit()
        asked[party, (tuple(scope.items()), limit)] = Decimal(value)
        rows = []
        for (party, (scope, limit)), value in asked.items():
            rows.append(LimitRow(**party.keys, **dict(scope), limit=limit, value=value))
            party.standing[scope, limit] = value
            if value is None:
                del party.standing[scope, limit]
        with self._rig:
            self._rig.desk.do("set_limits", LimitsRequest(reason="test", limits=rows), "risk")

    def lift_override(self):
        party = self._random.choice(self._parties)
        if party.overrides:
            id_ = self._random.choice(list(party.overrides))
            del party.overrides[id_]
            with self._rig:
                self._rig.desk.do("lift_override", ById(id_), "risk")

    def reload(self):
        relimit(self._random, self._random.choice(self._parties))
        share_out_accounts(self._random, self._model.parties[self._random.choice(["A001", "A002"])])
        refile_greeks(self._random, self._model.contracts, 0.3)
        self._model.shadow = choose_shadow(self._random)
        self._rig.write_files(**configuration(self._model))
        self._rig.reload()

    def post_greek(self):
        option = self._model.contracts[self._random.choice(["CSAN", "PSAN"])]
        name = self._random.choice(["delta", "vega"])
        option.posted[name] = choose_greek(self._random, option, name)
        self._rig.market(option.symbol, **{name: option.posted[name]})

    def book_trade(self):
        random = self._random
        member = self._model.parties[random.choice(["A001", "A001", "A002"])]
        contract, named = random.choice(self._contracts), {}
        for party in self._parties:
            if party.member is member and random.random() < 0.25:
                named[party.kind] = party
        keys = {kind: party.name for kind, party in named.items()}
        if holder := member.customer_with(keys.get("account")):
            named["customer"] = holder
            keys.pop("customer", None)
        if any(leg.last is None for leg, _ in contract.legs):
            return  # the desk refuses it
        side, lots = random.choice([BUY, SELL]), random.choice([1, 3, 20])
        price = random.choice([None, market_price(random, contract)])
        parties = self._model.parties["firm"], member, *named.values()
        self._model.book_trade(Order("elsewhere", None, None, contract, side), parties, lots, price)
        request = TradeRequest(
            member=member.name, **keys, symbol=contract.symbol, change=SIGN[side] * lots,
            price=price, reason="test",
        )  # fmt: skip
        with self._rig:
            self._rig.desk.do("book_trade", request, "risk")

    def write_off(self):
        if orders := [o for o in self._model.orders if o.versions and o.kind != "quote"]:
            order = self._random.choice(orders)
            id_ = self._venue.ids[order.versions[-1]]
            id_ = next_id(id_) if order.kind == "report" else id_
            with self._rig as core:
                assert len(core.cancel_order(id_, True)) == 1
            terms, *replaces = order.versions
            order.versions.clear()
            if order.kind == "order" and not replaces and self._random.random() < 0.5:
                self._venue.fill_written_off(order, terms)
