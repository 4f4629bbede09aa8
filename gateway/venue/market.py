"""Matching in one instrument."""

from decimal import Decimal
from itertools import accumulate, takewhile

from gateway.instruments.model import Instrument
from gateway.peer.message import Field
from gateway.venue.auction import uncrossing_price
from gateway.venue.book import AT_MARKET, Queue, rank
from gateway.venue.ledger import Ledger
from gateway.venue.model import (
    OPPOSITE,
    Order,
    OrdStatus,
    Phase,
    Reason,
    Refusal,
    Side,
    TimeInForce,
    Trade,
)
from gateway.venue.reports import ExecType, Liquidity

Quantity = tuple[Decimal, int]  # a price, and the lots at it


class Market:
    def __init__(self, instrument: Instrument, ledger: Ledger) -> None:
        self.instrument = instrument
        self.phase: Phase = "continuous"
        self.fast_market = False
        self.last_trade: Trade | None = None
        self.last_auction: Quantity | None = None
        self.unpublished: list[Trade] = []
        self._ledger = ledger
        self._book: dict[Side, Queue] = {"buy": Queue(), "sell": Queue()}
        self._stops: dict[Side, Queue] = {"buy": Queue(), "sell": Queue()}

    @property
    def last(self) -> Decimal | None:
        return self.last_trade.price if self.last_trade else self.instrument.close

    @property
    def is_open(self) -> bool:
        return self.phase in ("continuous", "auction")

    def check_open(self) -> None:
        if not self.is_open:
            raise Refusal(f"the market is {self.phase}", Reason.EXCHANGE_CLOSED)

    def best(self, side: Side) -> Quantity | None:
        for level in self._book[side]:
            if (price := level.first.terms.price) is not None:
                return price, level.lots
        return None

    def enter(self, order: Order) -> None:
        if order.terms.stop_price is None:
            self._execute(order)
        else:
            # The lowest buy stop is reached first, as the lowest offer is.
            self._stops[order.side].add(order, rank(OPPOSITE[order.side], order.terms.stop_price))
        self._trigger_stops()

    def lift(self, order: Order) -> None:
        """Takes a live order out of its queue."""
        self._queue_of(order).remove(order)

    def reduce(self, order: Order, lots: int) -> None:
        self._queue_of(order).reduce(order, lots)

    def withdraw(self, order: Order) -> None:
        """Ends an order without a report."""
        self.lift(order)
        self._ledger.close(order, OrdStatus.CANCELED)

    def cancel(self, order: Order, *fields: Field) -> None:
        self.withdraw(order)
        self._ledger.reports.execution(order, ExecType.CANCELED, *fields)

    def expire(self, order: Order) -> None:
        self.lift(order)
        self._ledger.close(order, OrdStatus.EXPIRED)
        self._ledger.reports.execution(order, ExecType.EXPIRED)

    def set_phase(self, phase: Phase, fast_market: bool) -> None:
        if phase == "continuous" or (self.phase, phase) == ("auction", "closed"):
            self._uncross()
        self.phase, self.fast_market = phase, fast_market
        self._trigger_stops()
        if phase == "closed":
            queues = [*self._book.values(), *self._stops.values()]
            for order in [order for queue in queues for level in queue for order in level.orders]:
                if order.terms.time_in_force not in (TimeInForce.GTC, TimeInForce.GTD):
                    self.expire(order)

    def _queue_of(self, order: Order) -> Queue:
        stops = self._stops[order.side]
        return stops if order in stops else self._book[order.side]

    def _execute(self, order: Order) -> None:
        terms, continuous = order.terms, self.phase == "continuous"
        self._book[order.side].add(order, rank(order.side, terms.price))
        if continuous:
            self._match(order)
        immediate = terms.time_in_force in (TimeInForce.IOC, TimeInForce.FOK)
        if order.leaves and (immediate or (continuous and terms.price is None)):
            self.cancel(order)

    def _match(self, order: Order) -> None:
        opposite = self._book[OPPOSITE[order.side]]
        reach = -rank(order.side, order.terms.price)
        if order.terms.time_in_force is TimeInForce.FOK:
            levels = takewhile(lambda level: level.rank <= reach, opposite)
            if all(lots < order.leaves for lots in accumulate(level.lots for level in levels)):
                return
        while order.leaves and (resting := opposite.first_within(reach)):
            assert resting.terms.price is not None  # market orders rest only in an auction
            self._trade(order, resting, resting.terms.price, order.side)

    def _trade(self, first: Order, second: Order, price: Decimal, aggressor: Side | None) -> int:
        lots = min(first.leaves, second.leaves)
        for order in (first, second):
            liquidity = Liquidity.REMOVED if order.side == aggressor else Liquidity.ADDED
            self._book[order.side].reduce(order, lots)
            self._ledger.fill(order, lots, price, liquidity if aggressor else Liquidity.AUCTION)
        buy, sell = (first, second) if first.side == "buy" else (second, first)
        now_ns = self._ledger.reports.now.monotonic_ns
        self.last_trade = Trade(now_ns, buy.symbol, price, lots, aggressor, buy.party, sell.party)
        self._ledger.trades.append(self.last_trade)
        self.unpublished.append(self.last_trade)
        return lots

    def _trigger_stops(self) -> None:
        while self.phase == "continuous" and (last := self.last) is not None:
            stop = self._stops["buy"].first_within(last) or self._stops["sell"].first_within(-last)
            if stop is None:
                return
            self.lift(stop)
            self._execute(stop)

    def _uncross(self) -> None:
        bids, offers = self._book["buy"], self._book["sell"]
        price = uncrossing_price(bids, offers, self.last)
        if price is not None:
            lots = 0
            while (buy := bids.first_within(-price)) and (sell := offers.first_within(price)):
                lots += self._trade(buy, sell, price, None)
            self.last_auction = price, lots
        for queue in (bids, offers):
            while unfilled := queue.first_within(AT_MARKET):
                self.cancel(unfilled)
