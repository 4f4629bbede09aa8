"""Orders and trades. The values of the enumerations are FIX's own."""

from dataclasses import dataclass
from decimal import Decimal
from enum import IntEnum, StrEnum
from typing import Literal, NamedTuple

from gateway.errors import GatewayError
from gateway.peer import SessionId
from gateway.peer.message import Field

Side = Literal["buy", "sell"]
Phase = Literal["continuous", "auction", "halted", "closed"]
SIDE_CODES: dict[Side, str] = {"buy": "1", "sell": "2"}
OPPOSITE: dict[Side, Side] = {"buy": "sell", "sell": "buy"}


class OrdType(StrEnum):
    MARKET = "1"
    LIMIT = "2"
    STOP = "3"
    STOP_LIMIT = "4"


class TimeInForce(StrEnum):
    DAY = "0"
    GTC = "1"
    IOC = "3"
    FOK = "4"
    GTD = "6"


class OrdStatus(StrEnum):
    NEW = "0"
    PARTIALLY_FILLED = "1"
    FILLED = "2"
    CANCELED = "4"
    REJECTED = "8"
    EXPIRED = "C"


class Reason(IntEnum):
    """OrdRejReason (103), limited to the values that FIX 4.2 has too."""

    OTHER = 0
    UNKNOWN_SYMBOL = 1
    EXCHANGE_CLOSED = 2
    TOO_LATE = 4
    UNKNOWN_ORDER = 5
    DUPLICATE = 6


class Refusal(GatewayError):
    """A request that the venue understands and will not carry out."""

    def __init__(self, text: str, reason: Reason = Reason.OTHER) -> None:
        super().__init__(text)
        self.reason = reason


class Party(NamedTuple):
    member: str
    operator: str | None
    session: SessionId | None

    @property
    def trader(self) -> tuple[str, str | None]:
        """The same person, on whichever session."""
        return self.member, self.operator


HOUSE = Party("HOUSE", None, None)


class Terms(NamedTuple):
    """What a replace may change."""

    lots: int
    price: Decimal | None
    ord_type: OrdType = OrdType.LIMIT
    time_in_force: TimeInForce = TimeInForce.DAY
    stop_price: Decimal | None = None
    expires_ns: int | None = None


@dataclass(slots=True, eq=False)
class Order:
    """An order, or one side of a quote or of a cross."""

    order_id: str
    cl_ord_id: str
    party: Party
    symbol: str
    side: Side
    terms: Terms
    leaves: int
    echoed: tuple[Field, ...] = ()  # repeated in every report
    status: OrdStatus = OrdStatus.NEW
    filled: int = 0
    filled_value: Decimal = Decimal(0)

    def add_fill(self, lots: int, price: Decimal) -> None:
        self.filled += lots
        self.filled_value += lots * price


class Fill(NamedTuple):
    order: Order
    lots: int
    price: Decimal


class Trade(NamedTuple):
    monotonic_ns: int
    symbol: str
    price: Decimal
    lots: int
    aggressor: Side | None  # nobody attacks in an auction or a block trade
    buyer: Party
    seller: Party
    block: bool = False
