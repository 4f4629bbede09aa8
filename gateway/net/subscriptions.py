"""Asks a venue for the prices and trading status of its instruments."""

import itertools
from collections import deque
from collections.abc import Iterator

from gateway.config.schema import Venue
from gateway.engine.engine import Engine

SYMBOLS_PER_REQUEST = 100
REQUESTS_PER_TURN = 50
ROWS_PER_TURN = 2000
_EVERY_SYMBOL = "[N/A]"
_SUBSCRIBE, _UNSUBSCRIBE = "1", "2"
BOOK_LEVELS = 10  # as many as ext/book/feed.pxi keeps


_Request = tuple[bytes, bytes]  # its MsgType and its body
_PAUSE: _Request = b"", b""  # ends a turn


def _wanted(venue: Venue) -> str:
    """Bid, offer, trade, opening price and, where it exists, clearing price."""
    types = "0124Q" if venue.fix == "FIX.5.0SP2" else "0124"
    depth = BOOK_LEVELS if venue.book == "depth" else 1
    group = "".join(f"269={type_}\x01" for type_ in types)
    update_type = 0 if venue.updates == "snapshot" else 1
    return f"264={depth}\x01265={update_type}\x01267={len(types)}\x01{group}"


def _status(id_: str, symbol: str, action: str) -> _Request:
    return b"e", f"324={id_}\x0155={symbol}\x01263={action}\x01".encode()


class Subscriptions:
    def __init__(self, engine: Engine, venue: Venue) -> None:
        self._engine, self._markets, self._wanted = engine, venue.markets, _wanted(venue)
        self._scope = venue.subscribe
        self.session = engine.names.sessions.index(("venue", venue.name))
        self._ids = (f"{engine.wall_ns // 10**9:x}.{n}" for n in itertools.count(1))
        self._unsent: deque[Iterator[_Request]] = deque()
        self._next: _Request | None = None
        self._requests: dict[str, list[str]] = {}
        self._statuses: dict[str, str] = {}  # the request's id, by symbol

    @property
    def has_unsent(self) -> bool:
        return bool(self._next or self._unsent)

    def renew(self) -> None:
        """On logon: the venue has forgotten the earlier ones."""
        self._unsent.clear()
        self._next, self._requests, self._statuses = None, {}, {}
        self.extend()

    def refresh(self) -> None:
        """On a new trading day: prices start afresh, so the venue must tell them all again."""
        requests, statuses = self._requests.items(), self._statuses.items()
        self.renew()
        self._unsent.appendleft(
            self._prices(id_, symbols, _UNSUBSCRIBE) for id_, symbols in requests
        )
        self._unsent.appendleft(_status(id_, symbol, _UNSUBSCRIBE) for symbol, id_ in statuses)

    def extend(self) -> None:
        if self._scope == "symbols":
            self._unsent.append(self._subscribe_each())
        elif self._scope == "all" and not self._requests:
            self._unsent.append(iter([self._subscribe([_EVERY_SYMBOL])]))

    def refused(self, id_: str) -> None:
        """One unknown symbol may sink a whole request, so each is asked for on its own."""
        if len(symbols := self._requests.pop(id_, [])) > 1:
            self._unsent.append(self._subscribe([symbol]) for symbol in symbols)

    def send_some(self) -> None:
        """Requests are made only now, a few at a time, as there may be 100,000."""
        for _ in range(REQUESTS_PER_TURN):
            while not self._next and self._unsent:
                self._next = next(self._unsent[0], None)
                if not self._next:
                    self._unsent.popleft()
            if self._next is _PAUSE:
                self._next = None
            if not self._next or not self._engine.send(self.session, *self._next):
                break
            self._next = None

    def _subscribe_each(self) -> Iterator[_Request]:
        setup, wanted = self._engine.setup, []
        for number, row in enumerate(setup.instruments.values(), 1):
            is_new = row.symbol not in self._statuses and row.market in self._markets
            if is_new and not (row.expiry and row.expiry < setup.trading_date):
                wanted.append(row.symbol)
            if number % ROWS_PER_TURN == 0:
                yield _PAUSE
        for start in range(0, len(wanted), SYMBOLS_PER_REQUEST):
            yield self._subscribe(wanted[start : start + SYMBOLS_PER_REQUEST])
        for symbol in wanted:
            self._statuses[symbol] = next(self._ids)
            yield _status(self._statuses[symbol], symbol, _SUBSCRIBE)

    def _subscribe(self, symbols: list[str]) -> _Request:
        id_ = next(self._ids)
        self._requests[id_] = symbols
        return self._prices(id_, symbols, _SUBSCRIBE)

    def _prices(self, id_: str, symbols: list[str], action: str) -> _Request:
        group = "".join(f"55={symbol}\x01" for symbol in symbols)
        body = f"262={id_}\x01263={action}\x01{self._wanted}146={len(symbols)}\x01{group}"
        return b"V", body.encode()
