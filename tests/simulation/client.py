"""A client that trades at random, without waiting for answers, and keeps all that it is told."""

import re
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from tests.simulation.market import BUY, CONTRACTS, ORIGIN, SELL
from tests.simulation.parties import ACCOUNT, ACCOUNTS, ALGORITHM
from tests.simulation.session import Session


@dataclass
class Order:
    id: str
    symbol: str
    side: str
    price: int
    latest_id: str  # of the order or its latest replace, answered or not
    status: str | None = None  # OrdStatus (39)

    @property
    def has_ended(self):
        return self.status in ("2", "4", "8", "C")


class Client(Session):
    has_customers = False

    def __init__(self, random, *session, **options):
        super().__init__(*session, **options)
        self.random = random
        self.requests = {}  # by id: its type, and its order unless it is about quotes
        self.answers = defaultdict(list)
        self.live = {}
        self.fills = []  # ExecID, lots, price

    def trade(self):
        choices = [self.enter] * 4 + [self.replace] * 3 + [self.cancel, self.quote, self.quote]
        action = self.random.choice(choices)
        if action in (self.enter, self.quote):
            action(self.random.choice(list(CONTRACTS)))
        elif self.live:
            action(self.random.choice(list(self.live.values())))

    def enter(self, symbol):
        side = self.random.choice((BUY, SELL))
        id_, price = self._next_id(), self._price(symbol, side)
        order = self.live[id_] = Order(id_, symbol, side, price, id_)
        time_in_force = self.random.choice("00013")
        self._request("D", order, f"38={self._lots()}|40=2|44={price}|59={time_in_force}")

    def enter_for(self, account, lots):
        """Returns its id."""
        id_, price = self._next_id(), CONTRACTS["FMIX"].close - 1
        order = self.live[id_] = Order(id_, "FMIX", BUY, price, id_)
        self._request("D", order, f"38={lots}|40=2|44={price}", f"|{ACCOUNT}={account}")
        return id_

    def replace(self, order):
        if self.random.random() < 0.5:
            order.price = self._price(order.symbol, order.side)
        replaced, order.latest_id = order.latest_id, self._next_id()
        self.seen["pipelined replace"] += replaced != order.id and replaced not in self.answers
        self._request("G", order, f"41={replaced}|38={self._lots()}|40=2|44={order.price}")

    def cancel(self, order):
        self._request("F", order, f"41={order.latest_id}")

    def quote(self, symbol):
        if self.random.random() < 0.15:
            self._request("Z", None, f"298=1|295=1|55={symbol}")
            return
        bid = self._price(symbol, BUY)
        sides = [f"132={bid}|134={self._lots()}", f"133={bid + 2}|135={self._lots()}"]
        quoted = self.random.sample(sides, self.random.choice((1, 2, 2)))
        self._request("S", None, "|".join([f"55={symbol}", *quoted]))

    def handle(self, report):
        id_ = self.id_in(report)
        assert id_ in self.requests, f"{self.name} got another's report: {report}"
        self.answers[id_].append(report)
        if 32 in report:
            self.fills.append((report.get(17), Decimal(report[32]), report.get(31)))
        if 58 in report:
            self.seen[report[58].partition(":")[0]] += 1
            if limit := re.search(r"\((max_\w+ of (the firm|\w+))", report[58]):
                self.seen[limit[1]] += 1
        type_, order = self.requests[id_]
        if order is None:
            return
        if report[35] == "9" or (report[39] == "8" and type_ != "D"):
            if order.latest_id == id_:
                order.latest_id = order.id
        elif not order.has_ended:
            order.status = report[39]
            if order.has_ended:
                del self.live[order.id]

    def id_in(self, report):
        return report.get(11) or report.get(117)

    def _next_id(self):
        return f"{self.name}-{len(self.requests)}"

    def _claim(self):
        """Now and then with an account that is another's, or with none."""
        if not self.has_customers:
            return ""
        accounts = ACCOUNTS["CLIENT1" if self.random.random() < 0.05 else self.name]
        algorithm = self.random.choice((None, None, "4711", "4711", "UNDECLARED"))
        claim = {ACCOUNT: self.random.choice(accounts), ALGORITHM: algorithm}
        return "".join(f"|{tag}={name}" for tag, name in claim.items() if name)

    def _request(self, type_, order, fields, claim=None):
        if claim is None:
            is_said = type_ in "DS" or (type_ == "G" and self.random.random() < 0.5)
            claim = self._claim() if is_said else ""
        id_ = self._next_id()
        self.requests[id_] = (type_, order)
        names = f"11={id_}|55={order.symbol}|54={order.side}" if order else f"117={id_}"
        self.send(f"35={type_}|{names}{claim}|{fields}|{ORIGIN}={id_}")

    def _lots(self):
        return self.random.randint(1, 20 if self.random.random() < 0.1 else 6)

    def _price(self, symbol, side):
        """Now and then on the edge of the price filter, or just past it."""
        contract = CONTRACTS[symbol]
        through = self.random.choice((*range(-4, 8), contract.band, contract.band + 1))
        return contract.close + (through if side == BUY else -through)
