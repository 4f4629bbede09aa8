"""Asks a venue for the prices and trading status of its instruments."""

import itertools
from collections import deque

from gateway.config.schema import Venue
from gateway.engine.engine import Engine

SYMBOLS_PER_REQUEST = 100
REQUESTS_PER_TURN = 50
_SUBSCRIBE, _UNSUBSCRIBE = "1", "2"
# Top of the book, incrementally: bid, offer, trade, and opening (auction) price.
_WHAT = "264=1|265=1|267=4|269=0|269=1|269=2|269=4|".replace("|", "\x01")


class Subscriptions:
    def __init__(self, engine: Engine, venue: Venue) -> None:
        self._engine, self._markets = engine, venue.markets
        self.session = engine.names.sessions.index(("venue", venue.name))
        self._ids = (f"{engine.core.wall_ns // 10**9:x}.{n}" for n in itertools.count(1))
        self._unsent: deque[tuple[bytes, str]] = deque()
        self._requests: dict[str, list[str]] = {}
        self._statuses: dict[str, str] = {}  # the request's id, by symbol

    def renew(self) -> None:
        """On logon: the venue has forgotten the earlier ones."""
        self._unsent.clear()
        self._requests.clear()
        self._statuses.clear()
        self.extend()

    def refresh(self) -> None:
        """On a new trading day: prices start afresh, so the venue must tell them all again."""
        for id_, symbols in self._requests.items():
            self._ask_prices(id_, symbols, _UNSUBSCRIBE)
        for symbol, id_ in self._statuses.items():
            self._ask_status(id_, symbol, _UNSUBSCRIBE)
        self._requests.clear()
        self._statuses.clear()
        self.extend()

    def extend(self) -> None:
        setup = self._engine.setup
        symbols = [
            row.symbol
            for row in setup.instruments.values()
            if row.market in self._markets
            and row.symbol not in self._statuses
            and not (row.expiry and row.expiry < setup.trading_date)
        ]
        for start in range(0, len(symbols), SYMBOLS_PER_REQUEST):
            self._subscribe(symbols[start : start + SYMBOLS_PER_REQUEST])
        for symbol in symbols:
            self._statuses[symbol] = next(self._ids)
            self._ask_status(self._statuses[symbol], symbol, _SUBSCRIBE)

    def refused(self, id_: str) -> None:
        """One unknown symbol may sink a whole request, so each is asked for on its own."""
        symbols = self._requests.pop(id_, [])
        for symbol in symbols if len(symbols) > 1 else ():
            self._subscribe([symbol])

    def send_some(self) -> None:
        for _ in range(min(REQUESTS_PER_TURN, len(self._unsent))):
            type_, body = self._unsent[0]
            if not self._engine.core.send(self.session, type_, body.encode()):
                break
            self._unsent.popleft()

    def _subscribe(self, symbols: list[str]) -> None:
        id_ = next(self._ids)
        self._requests[id_] = symbols
        self._ask_prices(id_, symbols, _SUBSCRIBE)

    def _ask_prices(self, id_: str, symbols: list[str], action: str) -> None:
        group = "".join(f"55={symbol}\x01" for symbol in symbols)
        self._unsent.append(
            (b"V", f"262={id_}\x01263={action}\x01{_WHAT}146={len(symbols)}\x01{group}")
        )

    def _ask_status(self, id_: str, symbol: str, action: str) -> None:
        self._unsent.append((b"e", f"324={id_}\x0155={symbol}\x01263={action}\x01"))
