"""What is true at the venue, whatever it has said."""

from dataclasses import dataclass, field
from decimal import Decimal


@dataclass(eq=False)
class Order:
    """Or one side of a quote."""

    request: dict  # the first
    id: str  # the gateway's, of the request that set its terms
    order_id: str
    secondary_order_id: str
    side: str
    price: int
    lots: int
    leaves: int | Decimal
    filled: int | Decimal = 0  # since the quantity last started afresh
    ended_as: str = "2"  # its OrdStatus whenever nothing is left
    trades: list = field(default_factory=list)  # those that `filled` counts
    told_order_id: str | None = None  # the last that went out beside an id of the gateway's

    @property
    def symbol(self):
        return self.request[55]

    @property
    def parties(self):
        return (self.request[115], None), (self.request[115], self.request[50])

    @property
    def is_quote(self):
        return self.request[35] == "S"

    @property
    def status(self):
        return self.ended_as if not self.leaves else "1" if self.filled else "0"

    def end(self, status):
        self.leaves, self.ended_as = 0, status

    def set_leaves(self, leaves):
        self.leaves, self.lots, self.ended_as = leaves, int(self.filled + leaves), "2"


@dataclass(eq=False)
class Trade:
    exec_id: str  # of the fill, or of its latest correction
    order: Order
    lots: int | Decimal  # 0 once cancelled
    price: int
    is_amendable: bool = True
    was_amended: bool = False
    is_held: bool = False  # for clearing


class Ledger:
    def __init__(self):
        self.orders, self.fills = [], []
        self.reported = []  # the order and ExecID of each fill that its client must get
        self.breaks_due = set()  # kind, member, symbol
        self.unknowable = set()  # member, symbol: the reports do not say what is true

    @property
    def live(self):
        return [order for order in self.orders if order.leaves]

    def fill(self, exec_id, order, lots, price):
        trade = Trade(exec_id, order, lots, price)
        order.filled += lots
        order.leaves = max(0, order.leaves - lots)
        order.trades.append(trade)
        self.fills.append(trade)
        return trade

    def owe_break(self, kind, order):
        self.breaks_due.add((kind, order.request[115], order.symbol))
