"""A risk desk that acts at random, and tells the core and the model the same."""

import datetime as dt
from decimal import Decimal

from gateway.config.parties import Party
from gateway.desk.declarations import ById
from gateway.desk.routes.blocks import BlockRequest
from gateway.desk.routes.kills import KillRequest
from gateway.desk.routes.overrides import OverrideRequest
from tests.model.exchange import BUY, SELL, SIGN
from tests.model.firm import Order
from tests.model.terms import market_price
from tests.model.world import CLIENTS, OVERRIDDEN, SCOPES, choose_shadow, configuration, relimit

_NEVER = dt.datetime(2025, 9, 18, tzinfo=dt.UTC)


class Desk:
    def __init__(self, rig, model, venue, random, contracts):
        self._rig, self._model, self._venue, self._random = rig, model, venue, random
        self._contracts, self._parties = contracts, list(model.parties.values())

    def kill(self):
        random = self._random
        client, contract = random.choice(list(CLIENTS)), random.choice(self._contracts)
        operator = self._model.parties[CLIENTS[client]]
        scope = Order("order", client, operator, contract, BUY).scopes()[0]
        scope = {key: name for key, name in scope.items() if random.random() < 0.3}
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
                if party.is_blocked or party.has_lost:
                    self._rig.desk.do("lift_block", BlockRequest(*party.names), "risk")
                    party.is_blocked = party.has_lost = False

    def override(self):
        """A loss limit is often put on the loss, or just under it."""
        random = self._random
        party, limit = random.choice(self._parties), random.choice(list(OVERRIDDEN))
        value, scope = random.choice(OVERRIDDEN[limit]), {}
        if limit in ("max_order_lots", "max_position", "max_exposure") and random.random() < 0.5:
            scope = random.choice(SCOPES)
        if (loss := self._model.positions(party).loss()) and random.random() < 0.5:
            limit, value, scope = "max_loss", loss - random.choice([0, Decimal("1e-8")]), {}
        member, operator = party.names
        request = OverrideRequest(
            limit=limit, value=Decimal(value), reason="test", expires=_NEVER, member=member,
            operator=operator, **scope,
        )  # fmt: skip
        with self._rig:
            party.overrides[self._rig.desk.do("override", request, "risk").id] = scope, limit, value

    def lift_override(self):
        party = self._random.choice(self._parties)
        if party.overrides:
            id_ = self._random.choice(list(party.overrides))
            del party.overrides[id_]
            with self._rig:
                self._rig.desk.do("lift_override", ById(id_), "risk")

    def reload(self):
        relimit(self._random, self._random.choice(self._parties))
        self._model.shadow = choose_shadow(self._random)
        self._rig.write_files(**configuration(self._model))
        self._rig.reload()

    def book_trade(self):
        random = self._random
        party, contract = random.choice(self._parties), random.choice(self._contracts)
        if any(leg.last is None for leg, _ in contract.legs):
            return  # the desk refuses it
        side, lots = random.choice([BUY, SELL]), random.choice([1, 3, 20])
        price = random.choice([None, market_price(random, contract)])
        self._model.book_trade(Order("elsewhere", None, party, contract, side), lots, price)
        with self._rig as core:
            indexes = (
                core.names.parties.index(Party(*party.names)),
                [],
                core.names.symbols.index(contract.symbol),
            )
            core.book_trade(*indexes, SIGN[side] * lots, price)

    def write_off(self):
        if orders := [o for o in self._model.orders if o.versions and o.kind != "quote"]:
            order = self._random.choice(orders)
            with self._rig as core:
                assert len(core.cancel_order(self._venue.ids[order.versions[-1]], True)) == 1
            terms, *replaces = order.versions
            order.versions.clear()
            if order.kind == "order" and not replaces and self._random.random() < 0.5:
                self._venue.fill_written_off(order, terms)
