"""A house market maker, so that there are prices to see and orders to trade with."""

import random
from collections import deque
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal

from gateway.instruments.model import Instrument
from gateway.peer import Instant
from gateway.venue.matcher import Matcher
from gateway.venue.model import OPPOSITE, Order, Refusal, Side

MAX_DRIFT = Decimal("0.003")
QUOTE_LOTS = 500
_SYMBOLS_PER_STEP = 100
_MOVE_CHANCE, _TRADE_CHANCE = 0.2, 0.1
_DEFAULT_TICK = Decimal("0.01")
_LADDER = [digit * Decimal(10) ** power for power in range(-4, 5) for digit in (1, 2, 5)]


def _tick(instrument: Instrument, close: Decimal) -> Decimal:
    """A step that is on tick at every price near the close."""
    if instrument.tick_band is None:
        return instrument.tick or _DEFAULT_TICK
    low, high = (_rts11_tick(instrument.tick_band, close * share / 100) for share in (95, 105))
    return high * 2 if high % low else high  # a tick of 5 is no multiple of a tick of 2


def _rts11_tick(band: int, price: Decimal) -> Decimal:
    band_1 = max([Decimal("0.0005"), *(bound / 100 for bound in _LADDER if bound <= price)])
    return _LADDER[max(_LADDER.index(band_1) - (band - 1), 0)]


@dataclass
class _Quoted:
    """Prices here are in ticks."""

    instrument: Instrument
    tick: Decimal
    close: int
    drift: int = 0
    orders: dict[Side, Order] = field(default_factory=dict)

    def move(self, ticks: int) -> None:
        room = max(int(abs(self.close) * MAX_DRIFT) - 2, 0)  # less the quote's width and rounding
        self.drift = max(-room, min(room, self.drift + ticks))

    def prices(self) -> dict[Side, Decimal]:
        middle = self.close + self.drift
        bid, offer = (middle - 1) * self.tick, (middle + 1) * self.tick
        return {"buy": bid, "sell": offer} if bid > 0 or self.instrument.legs else {"sell": offer}


class LiveMarket:
    """Quotes a tick either side of a price that wanders around each instrument's close."""

    def __init__(self, matcher: Matcher, instruments: Mapping[str, Instrument], seed: int) -> None:
        self._matcher, self._random = matcher, random.Random(seed)
        self._turns: deque[_Quoted] = deque()
        for instrument in instruments.values():
            if instrument.close is not None:
                tick = _tick(instrument, instrument.close)
                self._turns.append(_Quoted(instrument, tick, round(instrument.close / tick)))

    def step(self, now: Instant) -> None:
        for _ in range(min(len(self._turns), _SYMBOLS_PER_STEP)):
            with suppress(Refusal):  # the market is halted or closed
                self._act(self._turns[0], now)
            self._turns.rotate(-1)

    def _act(self, quoted: _Quoted, now: Instant) -> None:
        matcher, symbol = self._matcher, quoted.instrument.symbol
        if self._random.random() < _MOVE_CHANCE:
            quoted.move(self._random.choice((-1, 1)))
        prices = quoted.prices()
        for side, order in list(quoted.orders.items()):
            if order.terms.price != prices.get(side) or order.leaves < QUOTE_LOTS // 2:
                matcher.cancel(quoted.orders.pop(side), now)
        for side, price in prices.items():
            if side not in quoted.orders:
                quoted.orders[side] = matcher.add_house_order(symbol, side, QUOTE_LOTS, price, now)
        if self._random.random() < _TRADE_CHANCE:
            side, price = self._random.choice(list(prices.items()))
            lots = self._random.randint(1, 5)
            matcher.cancel(matcher.add_house_order(symbol, OPPOSITE[side], lots, price, now), now)
