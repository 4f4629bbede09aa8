"""The venue without sockets or a clock: messages and the time go in, and messages come out."""

from collections import deque
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import partial
from typing import get_args

from gateway.instruments.model import Instrument
from gateway.peer import Instant, Message, SessionId
from gateway.venue import block_trades, orders
from gateway.venue.exchange import Exchange, Request
from gateway.venue.feed import Feed
from gateway.venue.fields import Malformed
from gateway.venue.ledger import AlreadyHandled
from gateway.venue.model import (
    HOUSE,
    Order,
    OrdType,
    Phase,
    Refusal,
    Side,
    Terms,
    TimeInForce,
    Trade,
)
from gateway.venue.quotes import Quotes
from gateway.venue.reports import Outgoing

_NOT_IN_FIX42 = frozenset({"AB", "AE", "s"})
_REJECTS = frozenset("3j")  # answering one could start an endless exchange
_UNSUPPORTED_MESSAGE_TYPE = 3  # BusinessRejectReason (380)


class Matcher:
    """Each method that takes the time leaves its messages for `take_output`.

    The same calls give the same messages. `id_prefix` starts every OrderID and ExecID.
    """

    def __init__(self, instruments: Mapping[str, Instrument], id_prefix: str = "") -> None:
        self._exchange = exchange = Exchange(instruments, id_prefix)
        self._ledger, self._reports = exchange.ledger, exchange.reports
        self._feed, quotes = Feed(exchange), Quotes(exchange)
        self._handlers: dict[str, Callable[[Request], None]] = {
            "D": partial(orders.new_order, exchange),
            "AB": partial(orders.new_order, exchange),
            "F": partial(orders.amend, exchange),
            "G": partial(orders.amend, exchange),
            "H": partial(orders.order_status, exchange),
            "AE": partial(block_trades.trade_capture_report, exchange),
            "s": partial(block_trades.new_order_cross, exchange),
            "S": quotes.quote,
            "i": quotes.quote,
            "Z": quotes.cancel,
            "V": self._feed.market_data_request,
            "e": self._feed.security_status_request,
        }

    @property
    def trades(self) -> deque[Trade]:
        return self._ledger.trades

    def live_orders(self, house: bool = False) -> list[Order]:
        """Members' orders and quote sides, oldest first; or else the house's."""
        return [order for order in self._ledger.live.values() if (order.party is HOUSE) == house]

    def take_output(self) -> list[Outgoing]:
        self._feed.publish_prices()
        return self._reports.take()

    def advance(self, now: Instant) -> None:
        """Moves the clock, which may expire orders."""
        self._reports.now = now
        for order in self._ledger.expired():
            self._exchange.market(order.symbol).expire(order)
        self._feed.publish_prices()

    def receive(self, session: SessionId, message: Message, now: Instant) -> None:
        """Takes an application message."""
        self.advance(now)
        msg_type = message.type
        reference = (45, message.get(34) or 0), (372, msg_type)
        handler = self._handlers.get(msg_type)
        if handler is None or (session.fix == "FIX.4.2" and msg_type in _NOT_IN_FIX42):
            if msg_type not in _REJECTS:
                reason = (380, _UNSUPPORTED_MESSAGE_TYPE), (58, "unsupported message type")
                self._reports.send(session, "j", *reference, *reason)
            return
        try:
            handler(Request(session, message))
        except AlreadyHandled:
            pass
        except Malformed as error:
            fault = (371, error.tag), (373, error.reason), (58, str(error))
            self._reports.send(session, "3", *reference, *fault)

    def disconnected(self, session: SessionId) -> None:
        """Subscriptions end with the connection. Orders and quotes stay."""
        self._feed.unsubscribe(session)

    def set_phase(self, symbol: str, phase: Phase, now: Instant, fast_market: bool = False) -> None:
        if phase not in get_args(Phase):
            raise Refusal(f"the phase must be one of {', '.join(get_args(Phase))}")
        self.advance(now)
        market = self._exchange.market(symbol)
        market.set_phase(phase, fast_market)
        self._feed.publish_prices()
        self._feed.publish_status(market)

    def publish_status(self, symbol: str, now: Instant) -> None:
        self.advance(now)
        self._feed.publish_status(self._exchange.market(symbol))

    def add_house_order(
        self, symbol: str, side: Side, lots: int, price: Decimal | None, now: Instant
    ) -> Order:
        """Good till cancelled; without a price, a market order."""
        if side not in get_args(Side) or lots <= 0:
            raise Refusal("a house order is a buy or a sell of at least one lot")
        self.advance(now)
        market = self._exchange.market(symbol)
        market.check_open()
        ord_type = OrdType.MARKET if price is None else OrdType.LIMIT
        terms = Terms(lots, price, ord_type, TimeInForce.GTC)
        order = self._ledger.open(HOUSE, "", market.instrument, side, terms)
        market.enter(order)
        return order

    def cancel(self, order: Order, now: Instant) -> None:
        """Cancels what is left of anyone's order, unasked."""
        self.advance(now)
        if order.leaves:
            self._exchange.market(order.symbol).cancel(order)

    def bust(self, exec_id: str, now: Instant) -> None:
        self.advance(now)
        self._ledger.bust(exec_id)

    def correct(self, exec_id: str, lots: int, price: Decimal, now: Instant) -> None:
        self.advance(now)
        self._ledger.correct(exec_id, lots, price)
