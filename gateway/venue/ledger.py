"""The venue's own record of orders and trades. Each change is reported to its owner."""

from collections import deque
from decimal import Decimal

from gateway.instruments.model import Instrument
from gateway.peer import Message, SessionId
from gateway.peer.message import Field
from gateway.peer.recent import Recent
from gateway.venue.model import Fill, Order, OrdStatus, Party, Reason, Refusal, Side, Terms, Trade
from gateway.venue.reports import ExecType, Liquidity, Reports, last_liquidity

MAX_LIVE_ORDERS = 1_000_000
MAX_REMEMBERED = 100_000  # of each: ids, fills and trades
_MULTILEG_SECURITY = 3  # MultiLegReportingType (442)


class AlreadyHandled(Exception):
    """A possible duplicate of a request that did arrive. It gets no answer."""


class Ledger:
    def __init__(self, reports: Reports) -> None:
        self.reports = reports
        self.live: dict[str, Order] = {}
        self.trades: deque[Trade] = deque(maxlen=MAX_REMEMBERED)
        self._fills: Recent[str, Fill] = Recent(MAX_REMEMBERED)
        self._used_ids: Recent[tuple[SessionId, int, str], Order | None] = Recent(MAX_REMEMBERED)
        # A live order answers to its latest ClOrdID however old that is.
        self._current_ids: dict[tuple[SessionId | None, str], Order] = {}
        self._next_expiry_ns: int | None = None

    def use_id(self, session: SessionId, request: Message, tag: int, value: str) -> None:
        if (session, tag, value) in self._used_ids or (tag == 11 and self.find(session, value)):
            if "Y" in (request.get(43), request.get(97)):
                raise AlreadyHandled
            raise Refusal(f"tag {tag} repeats an earlier id", Reason.DUPLICATE)
        self._used_ids[session, tag, value] = None

    def find(self, session: SessionId, cl_ord_id: str) -> Order | None:
        current = self._current_ids.get((session, cl_ord_id))
        return current or self._used_ids.get((session, 11, cl_ord_id))

    def name(self, order: Order, session: SessionId, cl_ord_id: str) -> None:
        """Gives the order a new ClOrdID. It still answers to the earlier ones."""
        self._drop_current_id(order)
        order.cl_ord_id = cl_ord_id
        self._used_ids[session, 11, cl_ord_id] = self._current_ids[session, cl_ord_id] = order

    def check_room(self, orders: int) -> None:
        if len(self.live) + orders > MAX_LIVE_ORDERS:
            raise Refusal(f"no room for more than {MAX_LIVE_ORDERS} live orders")

    def open(
        self,
        party: Party,
        cl_ord_id: str,
        instrument: Instrument,
        side: Side,
        terms: Terms,
        *echoed: Field,
    ) -> Order:
        if instrument.legs:
            echoed += ((442, _MULTILEG_SECURITY),)
        order_id = self.reports.new_id()
        order = Order(
            order_id, cl_ord_id, party, instrument.symbol, side, terms, terms.lots, echoed
        )
        self.live[order_id] = order
        self.watch_expiry(order)
        return order

    def close(self, order: Order, status: OrdStatus) -> None:
        order.status, order.leaves = status, 0
        del self.live[order.order_id]
        self._drop_current_id(order)

    def watch_expiry(self, order: Order) -> None:
        if expires_ns := order.terms.expires_ns:
            self._next_expiry_ns = min(expires_ns, self._next_expiry_ns or expires_ns)

    def expired(self) -> list[Order]:
        now_ns = self.reports.now.utc_ns
        if self._next_expiry_ns is None or now_ns < self._next_expiry_ns:
            return []
        self._next_expiry_ns, expired = None, []
        for order in self.live.values():
            if order.terms.expires_ns and order.terms.expires_ns <= now_ns:
                expired.append(order)
            else:
                self.watch_expiry(order)
        return expired

    def fill(self, order: Order, lots: int, price: Decimal, liquidity: Liquidity | None) -> None:
        """The lots have already been taken from the order's leaves."""
        order.add_fill(lots, price)
        if order.leaves:
            order.status = OrdStatus.PARTIALLY_FILLED
        else:
            self.close(order, OrdStatus.FILLED)
        indicator = last_liquidity(order.party.session, liquidity)
        self._report_fill(Fill(order, lots, price), ExecType.TRADE, indicator)

    def bust(self, exec_id: str) -> None:
        order, lots, price = self._undo(exec_id)
        self.reports.execution(order, ExecType.TRADE_CANCEL, (19, exec_id), (32, lots), (31, price))

    def correct(self, exec_id: str, lots: int, price: Decimal) -> None:
        if lots <= 0:
            raise Refusal("a corrected fill needs at least one lot")
        order = self._undo(exec_id).order
        order.add_fill(lots, price)
        self._report_fill(Fill(order, lots, price), ExecType.TRADE_CORRECT, (19, exec_id))

    def _report_fill(self, fill: Fill, exec_type: ExecType, field: Field) -> None:
        order, lots, price = fill
        if exec_id := self.reports.execution(order, exec_type, (32, lots), (31, price), field):
            self._fills[exec_id] = fill

    def _undo(self, exec_id: str) -> Fill:
        """The lots do not return to the book."""
        fill = self._fills.pop(exec_id, None)
        if fill is None:
            raise Refusal(f"no standing fill has ExecID {exec_id}")
        fill.order.add_fill(-fill.lots, fill.price)
        return fill

    def _drop_current_id(self, order: Order) -> None:
        key = order.party.session, order.cl_ord_id
        if self._current_ids.get(key) is order:  # a quote's id may equal an order's
            del self._current_ids[key]
