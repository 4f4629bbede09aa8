"""A venue that answers late and at random, and tells the core and the model the same."""

from tests.checks.listing import number
from tests.model.terms import market_price

_WORDS = {"": None, "|851=2": True, "|1057=Y": True, "|851=1": False, "|1057=N": False}


class Venue:
    def __init__(self, rig, model, random):
        self._rig, self._model, self._random = rig, model, random
        self.ids = {}  # by terms: the id that they came with
        self.quotes = []  # not yet answered: the answer's start, and what was proposed

    def act(self):
        orders = [order for order in self._model.orders if order.versions]
        if not orders or not self._model.has_venue:
            return
        order = self._random.choice(orders[-4:] if self._random.random() < 0.6 else orders)
        waiting = [terms for terms in order.versions if terms.acknowledged_at is None]
        has_it = order.versions[0].acknowledged_at is not None
        if order.kind == "report":
            self.answer_report(order)
        elif order.kind == "quote" and waiting:
            self.answer_quote(*self.quotes.pop(0))
        elif waiting and not (has_it and self._random.random() < 0.4):
            self._answer(order, waiting[0])
        elif self._random.random() < 0.6:
            self._fill(order)
        else:
            self._report(order, order.versions.pop(0), "150=4|39=4|151=0")
            self._refuse_replaces(order, order.versions)

    def cancel_trade(self):
        """Its lots work again, for whichever account the order now has."""
        fills = [
            fill
            for fill in self._model.fills
            if fill.exec_id and fill.order.kind == "order" and fill.order.versions
            if not (fill.attacked and self._model.now - fill.time < 1)
        ]
        if fills:
            fill = self._random.choice(fills)
            self._model.cancel_trade(fill)
            order, terms, contract = fill.order, fill.order.versions[0], fill.order.contract
            # A later trade, so that last does not go back with the cancel.
            contract.traded, contract.priced_at = contract.last, self._model.now
            self._rig.market(contract.symbol, last=contract.last)
            status = f"39={int(order.filled > 0)}|151={order.left(terms)}"
            self._report(order, terms, f"150=H|19={fill.exec_id}|{status}")

    def _report(self, order, terms, fields, exec_id=None):
        self._rig.venue.send(
            f"35=8|37=V|11={self.ids[terms]}|17={exec_id or f'E{next(self._rig.ids)}'}"
            f"|55={order.contract.symbol}|54={order.side}|14={order.filled}|6=0|{fields}"
        )

    def _answer(self, order, terms):
        is_first = terms is order.versions[0]
        if order.left(terms) and self._random.random() < 0.85:
            self._report(order, terms, f"150={0 if is_first else 5}|39=0|151={order.left(terms)}")
            self._model.acknowledge(order, terms)
        elif is_first:
            self._report(order, order.versions.pop(0), "150=8|39=8|151=0")
            self._refuse_replaces(order, order.versions)
        else:
            self._refuse_replaces(order, [terms])

    def _refuse_replaces(self, order, replaces):
        for terms in list(replaces):
            self._rig.venue.send(f"35=9|37=V|11={self.ids[terms]}|39=0|434=2|102=99")
            order.versions.remove(terms)

    def _fill(self, order):
        terms = order.versions[0]
        left, word = order.left(terms), self._random.choice(list(_WORDS))
        lots = self._random.choice([left, self._random.randint(1, left)])
        price = market_price(self._random, order.contract)
        exec_id = f"E{next(self._rig.ids)}"
        self._model.fill(order, lots, price, _WORDS[word], exec_id)
        status = f"39={1 if lots < left else 2}|151={left - lots}"
        self._report(order, terms, f"150=F|{status}|32={lots}|31={number(price)}{word}", exec_id)
        if lots == left:
            self._refuse_replaces(order, order.versions)

    def fill_written_off(self, order, terms):
        lots, price = order.left(terms), market_price(self._random, order.contract)
        if lots:
            terms.lot_value = 0  # it is no longer held at any
            order.versions.append(terms)
            self._model.fill(order, lots, price, False)
            self._report(order, terms, f"150=F|39=2|151=0|32={lots}|31={number(price)}|851=1")

    def answer_report(self, order):
        terms, accepts = order.versions[0], self._random.random() < 0.8
        self._rig.venue.send(f"35=AR|571={self.ids[terms]}|939={0 if accepts else 1}")
        if accepts:
            self._model.fill(order, terms.lots, terms.price, False)
        order.versions.clear()

    def answer_quote(self, answer, proposals):
        if self._random.random() < 0.15:
            self._rig.venue.send(f"{answer}|297=5")
            for order, terms in proposals:
                order.versions.remove(terms)
            return
        self._rig.venue.send(f"{answer}|297=0")
        # It replaces the previous quote whole, so a side that it lacks is gone.
        standing = [terms for _, sent in [(answer, proposals), *self.quotes] for _, terms in sent]
        contracts = [order.contract for order, _ in proposals]
        for order in self._model.orders_of(proposals[0][0].operator):
            if order.kind == "quote" and order.contract in contracts:
                order.versions = [terms for terms in order.versions if terms in standing]
        for order, terms in proposals:
            self._model.acknowledge(order, terms)
