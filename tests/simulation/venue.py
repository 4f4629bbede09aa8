"""A venue that fills, rejects and repeats itself at random. Its record is the truth."""

import itertools
from dataclasses import dataclass

from tests.simulation.market import BUY, CONTRACTS, ORIGIN, SELL
from tests.simulation.parties import claim_in, parties_of
from tests.simulation.session import Session


@dataclass(eq=False)
class Order:
    """Or one side of a quote."""

    number: int
    request: dict  # the one that set its terms
    side: str
    price: int
    lots: int
    claim: dict
    parties: list
    filled: int = 0
    status: str = "0"
    is_reduced: bool = False  # by its latest replace

    @property
    def symbol(self):
        return self.request[55]

    @property
    def is_quote(self):
        return self.request[35] == "S"

    @property
    def leaves(self):
        return self.lots - self.filled if self.status in "01" else 0

    @property
    def lot_value(self):
        return CONTRACTS[self.symbol].lot_value(self.price)


@dataclass
class Fill:
    exec_id: str
    order: Order
    parties: list  # that the order then had
    lots: int
    price: int
    value: int  # at the terms that the order then had
    report: str


class Venue(Session):
    has_customers = False

    def __init__(self, random, *session, **options):
        super().__init__(*session, **options)
        self.random, self.reject_rate = random, 0
        self.on_booked = lambda order: None
        self.received, self.fills, self.live = [], [], []
        self.entered = {}  # orders, by the client's id
        self._by_id, self._quotes, self._numbers = {}, {}, itertools.count(1)

    def handle(self, request):
        type_ = request[35]
        if type_ == "H":
            self._tell_status(request)
            return
        self.received.append(request)
        if self.random.random() < self.reject_rate:
            self._reject(request)
        elif type_ == "D":
            self._enter(request)
        elif type_ in "SZ":
            self._quote(request)
        else:
            self._amend(request)

    def trade(self):
        if self.live:
            self._fill(self.random.choice(self.live))

    def repeat_fill(self):
        if self.fills:
            self.seen["fill sent twice"] += 1
            self.send(self.random.choice(self.fills).report.replace("|", "|97=Y|", 1))

    def cancel_unasked(self):
        if self.live:
            self._cancel(self.random.choice(self.live))

    def _enter(self, request):
        order = self._book(request, request[54], request[44], request[38])
        self._by_id[request[11]] = self.entered[request[ORIGIN]] = order
        self._report(order, "150=0")
        if request.get(59) == "3":
            self._fill(order)
            if order.leaves:
                self._cancel(order)

    def _amend(self, request):
        order, ids = self._by_id.get(request[41]), f"11={request[11]}|41={request[41]}"
        if order is None or not order.leaves:
            self._reject_amendment(request, reason=1 if order is None else 0)
        elif request[35] == "F":
            self._cancel(order, ids)
        elif int(request[38]) <= order.filled:
            self._reject_amendment(request)
        else:
            self._by_id[request[11]] = order
            claim = claim_in(request, order.claim)
            self.seen["order moved to another party"] += claim != order.claim
            order.is_reduced = claim == order.claim and int(request[38]) < order.lots
            order.claim, order.parties = claim, parties_of(request, claim, self.has_customers)
            order.request, order.price, order.lots = request, int(request[44]), int(request[38])
            self.on_booked(order)
            self._report(order, "150=5", ids)

    def _quote(self, request):
        """A quote takes the place of the operator's last one, and a cancel leaves none."""
        key = (request[115], request[50], request[55])
        for order in self._quotes.pop(key, ()):
            if order.leaves:
                self._end(order, "4")
        self._quotes[key] = [
            self._book(request, side, request[price], request[price + 2])
            for side, price in ((BUY, 132), (SELL, 133))
            if price in request
        ]
        self.send(f"35=AI|117={request[117]}|55={request[55]}|297={int(request[35] == 'Z')}")

    def _tell_status(self, request):
        if order := self._by_id.get(request[11]):
            self._report(order, "150=I", f"11={request[11]}")
        else:
            was_missed = all(other.get(11) != request[11] for other in reversed(self.received))
            self.seen["order missed by the venue"] += was_missed
            self._report_no_order(request, "150=I|103=5")

    def _reject(self, request):
        type_ = request[35]
        way = self.random.choice(("3", "j", {"D": "8", "F": "9", "G": "9"}.get(type_, "AI")))
        self.seen[f"venue reject {way}"] += 1
        if way in "3j":
            self.send(f"35={way}|45={request[34]}|372={type_}|{'373=5' if way == '3' else '380=0'}")
        elif way == "8":
            self._report_no_order(request, "150=8|103=0")
        elif way == "9":
            self._reject_amendment(request)
        else:
            self.send(f"35=AI|117={request[117]}|55={request[55]}|297=5")

    def _reject_amendment(self, request, reason=2):
        order = self._by_id.get(request[41])
        self.send(
            f"35=9|37=NONE|11={request[11]}|41={request[41]}|39={order.status if order else 8}"
            f"|434={1 if request[35] == 'F' else 2}|102={reason}"
        )

    def _book(self, request, side, price, lots):
        claim = claim_in(request)
        parties = parties_of(request, claim, self.has_customers)
        order = Order(next(self._numbers), request, side, int(price), int(lots), claim, parties)
        self.live.append(order)
        self.on_booked(order)
        return order

    def _fill(self, order):
        contract = CONTRACTS[order.symbol]
        if contract.aggression(order.side, order.price) < 0:
            return
        lots = self.random.randint(1, order.leaves)
        order.filled, order.status = order.filled + lots, "1"
        if not order.leaves:
            self._end(order, "2")
        exec_id, report = self._report(order, f"150=F|32={lots}|31={contract.close}")
        self.fills.append(
            Fill(
                exec_id, order, order.parties, lots, contract.close, lots * order.lot_value, report
            )
        )
        self.seen["partial fill"] += order.leaves > 0
        self.seen["quote fill"] += order.is_quote
        self.seen["fill at a negative price"] += contract.close < 0

    def _cancel(self, order, ids=None):
        self._end(order, "4")
        self._report(order, "150=4", ids)

    def _end(self, order, status):
        order.status = status
        self.live.remove(order)

    def _report(self, order, fields, ids=None):
        id_tag, exec_id = 117 if order.is_quote else 11, f"E{next(self._numbers)}"
        report = (
            f"35=8|37=V{order.number}|{ids or f'{id_tag}={order.request[id_tag]}'}|17={exec_id}"
            f"|{fields}|39={order.status}|55={order.symbol}|54={order.side}|38={order.lots}"
            f"|44={order.price}|151={order.leaves}|14={order.filled}|6=0"
        )
        self.send(report)
        return exec_id, report

    def _report_no_order(self, request, fields):
        self.send(
            f"35=8|37=NONE|11={request[11]}|17=E{next(self._numbers)}|{fields}|39=8"
            f"|55={request[55]}|54={request[54]}|151=0|14=0|6=0"
        )
