"""The state that every kind of request works on."""

from collections.abc import Mapping
from typing import NamedTuple

from gateway.instruments.model import Instrument
from gateway.peer import Message, SessionId
from gateway.venue.ledger import Ledger
from gateway.venue.market import Market
from gateway.venue.model import Party, Reason, Refusal
from gateway.venue.reports import Reports


class Request(NamedTuple):
    session: SessionId
    message: Message

    @property
    def party(self) -> Party:
        """The member is OnBehalfOfCompID (115), else the sender; the operator, SenderSubID (50)."""
        member = self.message.get(115) or self.session.target
        return Party(member, self.message.get(50), self.session)


class Exchange:
    def __init__(self, instruments: Mapping[str, Instrument], id_prefix: str) -> None:
        self.instruments = instruments
        self.reports = Reports(id_prefix)
        self.ledger = Ledger(self.reports)
        self.touched: dict[str, Market] = {}  # those whose prices may need publishing
        self._markets: dict[str, Market] = {}

    def market(self, symbol: str | None) -> Market:
        if symbol is None or symbol not in self.instruments:
            raise Refusal(f"unknown symbol {symbol}", Reason.UNKNOWN_SYMBOL)
        if symbol not in self._markets:
            self._markets[symbol] = Market(self.instruments[symbol], self.ledger)
        market = self.touched[symbol] = self._markets[symbol]
        return market

    def use_id(self, request: Request, tag: int) -> None:
        self.ledger.use_id(request.session, request.message, tag, request.message[tag])
