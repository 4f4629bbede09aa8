"""What is traded. Every fill is at the close, so the last price stays put and values are exact."""

from typing import NamedTuple

BUY, SELL = "1", "2"
ORIGIN = 5001  # a private tag, by which the venue's record is matched with a client's request
INSTRUMENTS = """\
symbol,kind,underlying,close,expiry,legs
FIBX,future,IBX,15000,2045-09-15,
FIBX2,future,IBX,15020,2045-12-15,
FMIX,future,MIX,15000,2045-09-15,
SIBX,time_spread,IBX,-20,,FIBX:1|FIBX2:-1
"""


class Contract(NamedTuple):
    close: int
    band: int  # the width of the price filter
    multiplier: int = 0
    legs_value: int = 0  # a spread is worth its legs, whatever its own price

    def lot_value(self, price):
        return self.legs_value or max(price, self.close) * self.multiplier

    def aggression(self, side, price):
        """How far the price is through the close. Below zero it rests and is never filled."""
        return price - self.close if side == BUY else self.close - price


CONTRACTS = {
    "FIBX": Contract(15000, 150, multiplier=10),
    "FMIX": Contract(15000, 150, multiplier=1),
    "SIBX": Contract(-20, 10, legs_value=150_000 + 150_200),
}
