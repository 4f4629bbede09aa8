"""What the core answers with."""

from decimal import Decimal
from typing import NamedTuple


class RecordLayout(NamedTuple):
    """The struct that begins a kind of journal record."""

    kind: int
    size: int
    fields: dict[str, tuple[int, str]]  # each one's offset, and its code for the struct module


class Output(NamedTuple):
    session: int
    data: bytes
    closes: bool  # the connection ends once the data is written


class Notice(NamedTuple):
    session: int
    event: str
    text: str


class Logon(NamedTuple):
    begin_string: str
    sender: str
    target: str
    password: bytes


class Totals(NamedTuple):
    unknown_reports: int
    duplicate_fills: int
    notices_dropped: int
    fed_at_ns: int  # when market data last came
    orders_walked: int  # by mass cancels, the self-trade check and the close-only sweep


class SessionFigures(NamedTuple):
    state: str
    next_in: int
    next_out: int
    reset_at_ns: int
    waiting_reports: int
    live_orders: int
    ids_used: int
    messages_in: int
    messages_out: int
    messages_garbled: int
    messages_rejected: int
    gap_is_stuck: bool
    has_stopped_calling: bool


class Attack(NamedTuple):
    family: int
    side: str
    lots: int


class ProductUsage(NamedTuple):
    position: int  # in the worst case
    exposure: Decimal
    delta: Decimal  # likewise, and these two only while they are limited
    vega: Decimal


class BlockRow(NamedTuple):
    member: str | None
    operator: str | None
    reason: str
    customer: str | None
    account: str | None
    algorithm: str | None
    firm: bool


class PartyUsage(NamedTuple):
    open_orders: int
    open_value: Decimal
    filled_value: Decimal
    messages: int  # in the last second
    attacks: list[Attack]
    # These are kept only while their limits are set.
    margin: Decimal
    loss: Decimal
    products: list[ProductUsage]
    executions: int  # these two in the window
    turnover: Decimal

    @property
    def exposure(self) -> Decimal:
        return self.open_value + self.filled_value


class VerdictCounts(NamedTuple):
    accepted: int
    rejected: dict[str, int]
    shadowed: dict[str, int]


class MarketRow(NamedTuple):
    last: Decimal | None
    static: Decimal | None
    bid: Decimal | None
    ask: Decimal | None
    phase: str
    fast_market: bool
    age_ms: int
    delta: Decimal | None
    vega: Decimal | None


class OrderRow(NamedTuple):
    id: str
    gateway_id: str
    client: str
    member: str
    operator: str | None
    symbol: str
    kind: str
    side: str
    price: Decimal | None
    quantity: int
    filled: int
    state: str
    customer: str | None
    account: str | None
    algorithm: str | None


class OwnOrder(NamedTuple):
    side: str
    price: Decimal
    lots: int


class PositionRow(NamedTuple):
    member: str | None
    operator: str | None
    symbol: str
    position: int
    working_buy: int
    working_sell: int
    profit: Decimal  # the day's, in euros
    is_strategy: bool  # then its lots are in its legs' rows too
    customer: str | None
    account: str | None
    algorithm: str | None
    firm: bool


class RefusalRow(NamedTuple):
    serial: int
    wall_ns: int
    client: str
    member: str
    operator: str | None
    id: str
    symbol: str
    text: str
    customer: str | None
    account: str | None
    algorithm: str | None


class BreakRow(NamedTuple):
    id: int
    first_ns: int
    session: int  # the venue's
    kind: str
    member: str | None
    symbol: str | None
    text: str  # the latest
    times: int
    latest_ns: int


class Peak(NamedTuple):
    party: int
    limit: str
    product: int | None  # its place among the party's
    family: int | None
    value: Decimal
    wall_ns: int


class Finding(NamedTuple):
    """A request whose verdict a replay changes, or that it watches."""

    wall_ns: int
    session: int
    type: str
    id: str
    was: str | None  # the refusal's text
    now: str | None
    checks: str  # of a watched request; each ends with a delimiter
