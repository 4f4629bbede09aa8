"""What is true at the venue, whatever it has said."""

from dataclasses import dataclass, field
from decimal import Decimal

from tests.simulation.parties import claim_in, parties_of

KINDS = {"D": "order", "S": "quote", "i": "quote", "AE": "block", "s": "cross", None: "phone"}


@dataclass(eq=False)
class Order:
    """Or one side of a quote, or of a block trade."""

    request: dict  # the first
    id: str  # the gateway's, of the request that set its terms
    symbol: str
    side: str
    price: int
    lots: int
    leaves: int | Decimal
    order_ids: list  # the present one is last
    secondary_order_id: str = ""
    filled: int | Decimal = 0  # its CumQty
    ended_as: str = "2"  # its OrdStatus whenever nothing is left
    trades: list = field(default_factory=list)  # those that `filled` counts
    is_waiting: bool = False  # a stop, for its trigger
    is_forgotten: bool = False
    told_order_id: str | None = None  # the last that went out beside an id of the gateway's
    break_due: str | None = None
    has_customers: bool = False
    has_moved: bool = False  # to another account or algorithm

    def __post_init__(self):
        self.first_id, self.claim = self.id, claim_in(self.request)

    def __repr__(self):
        return f"{self.kind} {self.first_id} {self.order_id[-8:]} (side {self.side})"

    @property
    def kind(self):
        return KINDS[self.request.get(35)]

    @property
    def order_id(self):
        return self.order_ids[-1]

    @property
    def parties(self):
        return parties_of(self.request, self.claim, self.has_customers)

    @property
    def status(self):
        return self.ended_as if not self.leaves else "1" if self.filled else "0"

    def end(self, status):
        self.leaves, self.ended_as = 0, status

    def set_leaves(self, leaves):
        self.leaves, self.lots, self.ended_as = leaves, int(self.filled + leaves), "2"

    def start_afresh(self):
        self.filled, self.trades = 0, []


@dataclass(eq=False)
class Trade:
    order: Order
    parties: list  # that the order then had
    lots: int | Decimal  # 0 once cancelled
    price: int
    link: str  # its SecondaryExecID, which its legs share
    exec_ids: dict = field(default_factory=dict)  # by symbol: of the fill, or its latest amendment
    is_held: bool = False  # for clearing


class Truth:
    has_customers = False

    def __init__(self):
        self.orders, self.fills = [], []
        self.reported = {}  # by trade: its client must get its ExecID, or that of its release
        self.misled = set()  # member, symbol: a report made one trade look like another

    @property
    def live(self):
        return [order for order in self.orders if order.leaves]

    def add(self, order):
        order.has_customers = self.has_customers
        self.orders.append(order)

    def fill(self, order, lots, price, link):
        trade = Trade(order, order.parties, lots, price, link)
        order.filled += lots
        order.leaves = max(0, order.leaves - lots)
        order.trades.append(trade)
        self.fills.append(trade)
        return trade
