"""Quotes. Each side rests in the book as a day order, and is reported when it trades or expires."""

from typing import NamedTuple

from gateway.peer import Message
from gateway.peer.message import Field
from gateway.venue.exchange import Exchange, Request
from gateway.venue.fields import end_of_today_ns, read_lots, read_number, read_price, required
from gateway.venue.market import Market
from gateway.venue.model import Order, Party, Reason, Refusal, Side, Terms
from gateway.venue.reports import NO_SYMBOL

MAX_QUOTERS = 10_000
_SIDE_TAGS: dict[Side, tuple[int, int]] = {"buy": (132, 134), "sell": (133, 135)}  # price, size
_ACCEPTED, _CANCELED, _REJECTED = 0, 1, 5  # QuoteStatus (297)
_CANCEL_FOR_SYMBOLS, _CANCEL_ALL = "1", "4"  # QuoteCancelType (298)
# QuoteRejectReason (300) gives these the same numbers as OrdRejReason does.
_SHARED_REASONS = (Reason.UNKNOWN_SYMBOL, Reason.EXCHANGE_CLOSED, Reason.DUPLICATE)


class _Quote(NamedTuple):
    quote_id: str
    market: Market
    sides: dict[Side, Terms]


class Quotes:
    def __init__(self, exchange: Exchange) -> None:
        self._exchange = exchange
        # By member and operator, then by symbol. Fills and expiry leave ended orders behind.
        self._standing: dict[tuple[str, str | None], dict[str, list[Order]]] = {}

    def quote(self, request: Request) -> None:
        """Quote (S) and MassQuote (i). One bad entry refuses the whole message."""
        message, quoter = request.message, request.party.trader
        required(message, 117)
        id_tag, entries = (299, message.group(299)) if message.type == "i" else (117, [message])
        try:
            self._exchange.use_id(request, 117)
            quotes = [self._read(entry[id_tag], entry) for entry in entries]
            if not quotes or len({quote.market for quote in quotes}) < len(quotes):
                raise Refusal("a mass quote needs entries, each for a different symbol")
            self._exchange.ledger.check_room(sum(len(quote.sides) for quote in quotes))
            if quoter not in self._standing and len(self._standing) >= MAX_QUOTERS:
                raise Refusal(f"no room for more than {MAX_QUOTERS} quoting operators")
        except Refusal as refusal:
            self._acknowledge(request, _REJECTED, refusal)
            return
        self._acknowledge(request, _ACCEPTED)
        for quote in quotes:
            self._withdraw(request.party, quote.market.instrument.symbol)
            self._enter(request.party, quote, message.get(1))

    def cancel(self, request: Request) -> None:
        """QuoteCancel (Z)."""
        party, cancel_type = request.party, required(request.message, 298)
        if request.session.fix != "FIX.5.0SP2":
            required(request.message, 117)
        if cancel_type == _CANCEL_ALL:
            symbols = list(self._standing.get(party.trader, ()))
        elif cancel_type == _CANCEL_FOR_SYMBOLS and 55 in request.message:
            symbols = request.message.values(55)
        else:
            refusal = Refusal("QuoteCancelType (298) must be 4, or 1 with symbols")
            self._acknowledge(request, _REJECTED, refusal)
            return
        for symbol in symbols:
            self._withdraw(party, symbol)
        self._acknowledge(request, _CANCELED)

    def _read(self, quote_id: str, entry: Message) -> _Quote:
        market = self._exchange.market(entry.get(55))
        expires_ns = end_of_today_ns(self._exchange.reports.now)
        prices, sides = {}, {}
        for side, (price_tag, size_tag) in _SIDE_TAGS.items():
            if (price_tag in entry or size_tag in entry) and read_number(entry, size_tag):
                market.check_open()
                prices[side] = read_price(entry, price_tag, market.instrument)
                sides[side] = Terms(read_lots(entry, size_tag), prices[side], expires_ns=expires_ns)
        if len(prices) == 2 and prices["buy"] >= prices["sell"]:
            raise Refusal("the bid must be below the offer")
        return _Quote(quote_id, market, sides)

    def _enter(self, party: Party, quote: _Quote, account: str | None) -> None:
        instrument, ledger = quote.market.instrument, self._exchange.ledger
        for side, terms in quote.sides.items():
            order = ledger.open(party, quote.quote_id, instrument, side, terms, (1, account))
            quotes = self._standing.setdefault(party.trader, {})
            quotes.setdefault(instrument.symbol, []).append(order)
            quote.market.enter(order)

    def _withdraw(self, party: Party, symbol: str) -> None:
        for order in self._standing.get(party.trader, {}).pop(symbol, ()):
            if order.leaves:
                self._exchange.market(symbol).withdraw(order)

    def _acknowledge(self, request: Request, status: int, refusal: Refusal | None = None) -> None:
        session, message = request
        fields: list[Field] = [(117, message.get(117)), (297, status)]
        if message.type == "i" or session.fix == "FIX.4.2":
            msg_type = "b"
            if refusal and refusal.reason in _SHARED_REASONS:
                fields.append((300, refusal.reason))
        else:
            msg_type = "AI"
            symbols = message.values(55)
            fields.append((55, symbols[0] if len(symbols) == 1 else NO_SYMBOL))
        self._exchange.reports.send(
            session, msg_type, *fields, (58, str(refusal) if refusal else None)
        )
