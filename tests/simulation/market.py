"""What is traded. Every fill is at the close, so the last price stays put and values are exact.

Losses come from a spread that is a point away from its legs, and from a position that is only
carried, whose price does move.
"""

from collections import Counter
from typing import NamedTuple

BUY, SELL = "1", "2"
ORIGIN = 5001  # a private tag, by which the venue's record is matched with a client's request
INSTRUMENTS = """\
symbol,kind,underlying,close,expiry,legs,margin
FIBX,future,IBX,15000,2045-09-15,,12000
FIBX2,future,IBX,15021,2045-12-15,,12500
FMIX,future,MIX,15000,2045-09-15,,1200
FMIX2,future,MIX,15021,2045-12-15,,1250
SIBX,time_spread,IBX,-20,,FIBX:1|FIBX2:-1,
"""
CARRIED = "FMIX2"
POSITIONS = (
    "member,operator,symbol,position\nA001,OP1,FMIX2,6\nA001,OP2,FMIX2,-2\nA002,OP3,FMIX2,-5\n"
)
OPENING = Counter(
    {
        ("A001", None): 4,
        ("A001", "OP1"): 6,
        ("A001", "OP2"): -2,
        ("A002", None): -5,
        ("A002", "OP3"): -5,
        (None, None): -1,
    }
)


class Contract(NamedTuple):
    underlying: str
    close: int
    band: int  # the width of the price filter
    multiplier: int
    margin: int = 0
    legs_value: int = 0  # a spread is worth its legs, whatever its own price

    def lot_value(self, price):
        return self.legs_value or max(price, self.close) * self.multiplier

    def aggression(self, side, price):
        """How far the price is through the close. Below zero it rests and is never filled."""
        return price - self.close if side == BUY else self.close - price


OUTRIGHTS = {
    "FIBX": Contract("IBX", 15000, 150, multiplier=10, margin=12000),
    "FIBX2": Contract("IBX", 15021, 150, multiplier=10, margin=12500),
    "FMIX": Contract("MIX", 15000, 150, multiplier=1, margin=1200),
    "FMIX2": Contract("MIX", 15021, 150, multiplier=1, margin=1250),
}
CONTRACTS = {  # those that clients trade
    "FIBX": OUTRIGHTS["FIBX"],
    "FMIX": OUTRIGHTS["FMIX"],
    "SIBX": Contract("IBX", -20, 10, multiplier=10, legs_value=150_000 + 150_210),
}


def legs_of(symbol):
    """With their ratios. An outright is its own."""
    return {symbol: 1} if symbol in OUTRIGHTS else {"FIBX": 1, "FIBX2": -1}
