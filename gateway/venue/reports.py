"""What the venue says, in each version's words."""

import itertools
from decimal import Decimal
from enum import IntEnum, StrEnum
from typing import NamedTuple

from gateway.peer import Instant, Message, SessionId
from gateway.peer.message import Field
from gateway.venue.model import SIDE_CODES, Order, OrdStatus, Refusal

NO_SYMBOL = "[N/A]"


class ExecType(StrEnum):
    NEW = "0"
    CANCELED = "4"
    REPLACED = "5"
    REJECTED = "8"
    EXPIRED = "C"
    TRADE = "F"
    TRADE_CORRECT = "G"
    TRADE_CANCEL = "H"
    ORDER_STATUS = "I"


class Liquidity(IntEnum):
    ADDED = 1
    REMOVED = 2
    AUCTION = 4


class Outgoing(NamedTuple):
    session: SessionId
    message: Message


# FIX 4.2 says these with ExecTransType (20), and repeats the order's status in ExecType.
_EXEC_TRANS_TYPES = {
    ExecType.TRADE: 0,
    ExecType.TRADE_CANCEL: 1,
    ExecType.TRADE_CORRECT: 2,
    ExecType.ORDER_STATUS: 3,
}


def _state(session: SessionId, exec_type: ExecType, status: OrdStatus) -> list[Field]:
    if session.fix != "FIX.4.2":
        return [(150, exec_type), (39, status)]
    if exec_type in _EXEC_TRANS_TYPES:
        return [(20, _EXEC_TRANS_TYPES[exec_type]), (150, status), (39, status)]
    replaced = exec_type is ExecType.REPLACED and status is OrdStatus.NEW
    return [(20, 0), (150, exec_type), (39, ExecType.REPLACED if replaced else status)]


def last_liquidity(session: SessionId | None, liquidity: Liquidity | None) -> Field:
    if session is None or session.fix == "FIX.4.2":
        return 851, None
    if session.fix == "FIX.4.4" and liquidity is Liquidity.AUCTION:
        return 851, Liquidity.ADDED  # 4.4 has no value for an auction, where both sides rested
    return 851, liquidity


class Reports:
    """Collects the messages of one step of the matcher."""

    def __init__(self, id_prefix: str) -> None:
        self.now = Instant(0, 0)
        self._outgoing: list[Outgoing] = []
        self._ids = (f"{id_prefix}{number}" for number in itertools.count(1))

    def new_id(self) -> str:
        return next(self._ids)

    def take(self) -> list[Outgoing]:
        outgoing, self._outgoing = self._outgoing, []
        return outgoing

    def send(self, session: SessionId, msg_type: str, *fields: Field) -> None:
        self._outgoing.append(Outgoing(session, Message([(35, msg_type), *fields])))

    def execution(
        self, order: Order, exec_type: ExecType, *fields: Field, cl_ord_id: str | None = None
    ) -> str | None:
        """Sends an ExecutionReport and returns its ExecID. The house gets none."""
        session, terms = order.party.session, order.terms
        if session is None:
            return None
        exec_id = self.new_id()
        average = round(order.filled_value / order.filled, 8) if order.filled else Decimal(0)
        body: list[Field] = [(37, order.order_id), (11, cl_ord_id or order.cl_ord_id)]
        body += [(17, exec_id), *_state(session, exec_type, order.status)]
        body += [(55, order.symbol), (54, SIDE_CODES[order.side]), (38, terms.lots)]
        body += [(40, terms.ord_type), (44, terms.price), (99, terms.stop_price)]
        body += [(59, terms.time_in_force), *order.echoed, *fields]
        body += [(151, order.leaves), (14, order.filled), (6, average), (60, self.now.timestamp)]
        self.send(session, "8", *body)
        return exec_id

    def no_order(
        self,
        session: SessionId,
        request: Message,
        exec_type: ExecType,
        refusal: Refusal,
        *fields: Field,
    ) -> None:
        """An ExecutionReport about an order that the venue refuses or does not know."""
        body: list[Field] = [(37, "NONE"), (11, request[11]), (17, self.new_id())]
        body += [*_state(session, exec_type, OrdStatus.REJECTED), (103, refusal.reason)]
        body += [(55, request.get(55) or NO_SYMBOL), (54, request[54]), *fields]
        body += [(151, 0), (14, 0), (6, 0), (60, self.now.timestamp), (58, str(refusal))]
        self.send(session, "8", *body)
