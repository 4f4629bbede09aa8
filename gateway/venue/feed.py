"""Market data: the top of the book, trades, auction prices and trading status."""

from typing import NamedTuple

from gateway.peer import SessionId
from gateway.peer.message import Field
from gateway.venue.exchange import Exchange, Request
from gateway.venue.fields import Malformed, required
from gateway.venue.market import Market, Quantity
from gateway.venue.model import Phase
from gateway.venue.reports import NO_SYMBOL

MAX_SYMBOLS = 100  # in one request
MAX_ENTRIES = 100  # in one incremental refresh
_SNAPSHOT, _SUBSCRIBE, _UNSUBSCRIBE = "0", "1", "2"  # SubscriptionRequestType (263)
_FULL_REFRESH = "0"  # MDUpdateType (265)
_BID, _OFFER, _TRADE, _OPENING_PRICE = "0", "1", "2", "4"  # MDEntryType (269)
_NEW, _CHANGE, _DELETE = 0, 1, 2  # MDUpdateAction (279)
_UNKNOWN_SYMBOL, _INSUFFICIENT_BANDWIDTH = 0, 2  # MDReqRejReason (281)
# SecurityTradingStatus (326)
_STATUSES: dict[Phase, int] = {"continuous": 17, "halted": 2, "auction": 21, "closed": 18}
_PRICE_INDICATION, _UNKNOWN_OR_INVALID, _FAST_MARKET = 5, 20, 23


class _Subscription(NamedTuple):
    md_req_id: str
    entry_types: frozenset[str]
    full_refresh: bool


class _Update(NamedTuple):
    action: int
    entry_type: str
    quantity: Quantity


def _request_type(request: Request) -> str:
    if required(request.message, 263) not in (_SNAPSHOT, _SUBSCRIBE, _UNSUBSCRIBE):
        raise Malformed(263, Malformed.OUT_OF_RANGE)
    return request.message[263]


def _top(market: Market) -> dict[str, Quantity | None]:
    return {_BID: market.best("buy"), _OFFER: market.best("sell")}


def _trading_status(market: Market, session: SessionId) -> int:
    if session.fix == "FIX.4.2":  # which has neither pre-open nor fast market
        return _PRICE_INDICATION if market.phase == "auction" else _STATUSES[market.phase]
    fast = market.fast_market and market.phase == "continuous"
    return _FAST_MARKET if fast else _STATUSES[market.phase]


class Feed:
    def __init__(self, exchange: Exchange) -> None:
        self._exchange, self._reports = exchange, exchange.reports
        self._prices: dict[str, dict[SessionId, _Subscription]] = {}
        self._statuses: dict[str, dict[SessionId, str | None]] = {}
        self._published: dict[str, dict[str, Quantity | None]] = {}

    def market_data_request(self, request: Request) -> None:
        session, message = request
        md_req_id, request_type = required(message, 262), _request_type(request)
        if request_type == _UNSUBSCRIBE:
            for symbol, subscribers in self._prices.items():
                if session in subscribers and subscribers[session].md_req_id == md_req_id:
                    del subscribers[session]
                    if self._statuses.get(symbol, {}).get(session, "") is None:
                        del self._statuses[symbol][session]  # it came with the prices
            return
        for tag in (269, 55):
            required(message, tag)
        symbols = message.values(55)
        if len(symbols) > MAX_SYMBOLS:
            reason, text = _INSUFFICIENT_BANDWIDTH, f"more than {MAX_SYMBOLS} symbols"
            self._reports.send(session, "Y", (262, md_req_id), (281, reason), (58, text))
            return
        full_refresh = message.get(265) == _FULL_REFRESH
        subscription = _Subscription(md_req_id, frozenset(message.values(269)), full_refresh)
        everything = symbols == [NO_SYMBOL]  # which brings statuses too
        for symbol in self._exchange.instruments if everything else symbols:
            if symbol not in self._exchange.instruments:
                reason, text = _UNKNOWN_SYMBOL, f"unknown symbol {symbol}"
                self._reports.send(session, "Y", (262, md_req_id), (281, reason), (58, text))
                continue
            market = self._exchange.market(symbol)
            self._send_snapshot(session, subscription, market)
            if everything:
                self._send_status(session, None, market)
            if request_type == _SUBSCRIBE:
                self._prices.setdefault(symbol, {})[session] = subscription
                if everything:
                    self._statuses.setdefault(symbol, {}).setdefault(session, None)

    def security_status_request(self, request: Request) -> None:
        session, message = request
        request_id, symbol = required(message, 324), required(message, 55)
        request_type = _request_type(request)
        if request_type == _UNSUBSCRIBE:
            self._statuses.get(symbol, {}).pop(session, None)
        elif symbol not in self._exchange.instruments:
            status = 326, _UNKNOWN_OR_INVALID
            self._reports.send(session, "f", (324, request_id), (55, symbol), status)
        else:
            self._send_status(session, request_id, self._exchange.market(symbol))
            if request_type == _SUBSCRIBE:
                self._statuses.setdefault(symbol, {})[session] = request_id

    def unsubscribe(self, session: SessionId) -> None:
        for symbol in {*self._prices, *self._statuses}:
            self._prices.get(symbol, {}).pop(session, None)
            self._statuses.get(symbol, {}).pop(session, None)

    def publish_status(self, market: Market) -> None:
        for session, request_id in self._statuses.get(market.instrument.symbol, {}).items():
            self._send_status(session, request_id, market)

    def publish_prices(self) -> None:
        for symbol, market in self._exchange.touched.items():
            updates = self._take_updates(market)
            for session, subscription in self._prices.get(symbol, {}).items():
                md_req_id, entry_types, full_refresh = subscription
                wanted = [update for update in updates if update.entry_type in entry_types]
                if wanted and full_refresh:
                    self._send_snapshot(session, subscription, market)
                    continue
                for start in range(0, len(wanted), MAX_ENTRIES):
                    self._send_updates(session, md_req_id, symbol, wanted[start:][:MAX_ENTRIES])
        self._exchange.touched.clear()

    def _take_updates(self, market: Market) -> list[_Update]:
        trades, market.unpublished = market.unpublished, []
        updates = [_Update(_NEW, _TRADE, (trade.price, trade.lots)) for trade in trades]
        if market.last_auction and any(trade.aggressor is None for trade in trades):
            updates.insert(0, _Update(_NEW, _OPENING_PRICE, market.last_auction))
        published = self._published.setdefault(market.instrument.symbol, {})
        for entry_type, best in _top(market).items():
            before, published[entry_type] = published.get(entry_type), best
            if best and best != before:
                updates.append(_Update(_CHANGE if before else _NEW, entry_type, best))
            elif before and not best:
                updates.append(_Update(_DELETE, entry_type, before))
        return updates

    def _send_updates(
        self, session: SessionId, md_req_id: str, symbol: str, updates: list[_Update]
    ) -> None:
        fields: list[Field] = [(262, md_req_id), (268, len(updates))]
        for action, entry_type, (price, lots) in updates:
            fields += [(279, action), (269, entry_type), (55, symbol)]
            if action != _DELETE:
                fields += [(270, price), (271, lots)]
        self._reports.send(session, "X", *fields)

    def _send_snapshot(self, session: SessionId, wanted: _Subscription, market: Market) -> None:
        trade = market.last_trade
        last = (trade.price, trade.lots) if trade else None
        known = _top(market) | {_OPENING_PRICE: market.last_auction, _TRADE: last}
        entries: list[Field] = []
        for entry_type, quantity in known.items():
            if quantity and entry_type in wanted.entry_types:
                entries += [(269, entry_type), (270, quantity[0]), (271, quantity[1])]
        body: list[Field] = [(262, wanted.md_req_id), (55, market.instrument.symbol)]
        body += [(779, self._reports.now.timestamp if session.fix == "FIX.5.0SP2" else None)]
        self._reports.send(session, "W", *body, (268, len(entries) // 3), *entries)

    def _send_status(self, session: SessionId, request_id: str | None, market: Market) -> None:
        status = 326, _trading_status(market, session)
        self._reports.send(session, "f", (324, request_id), (55, market.instrument.symbol), status)
