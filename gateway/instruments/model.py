"""One row of the instrument file, with its defaults filled in.

These structs are stored in the journal, so a field is never renamed and a new one has a default.
"""

import datetime as dt
from decimal import Decimal
from typing import Literal

import msgspec

Kind = Literal[
    "future",
    "dividend_future",
    "dividend_future_plus",
    "xrolling_fx",
    "option",
    "time_spread",
    "future_strategy",
    "option_strategy",
    "share",
    "etf",
    "right",
]
CASH_KINDS = frozenset({"share", "etf", "right"})
MAX_LEGS = 8


class Leg(msgspec.Struct, frozen=True, gc=False):
    symbol: str
    ratio: int  # negative for a leg that the buyer of the strategy sells


class Instrument(msgspec.Struct, frozen=True, kw_only=True, omit_defaults=True, gc=False):
    symbol: str
    kind: Kind
    underlying: str
    multiplier: Decimal
    close: Decimal | None = None
    expiry: dt.date | None = None
    strike: Decimal | None = None
    style: Literal["american", "european"] | None = None
    put_call: Literal["put", "call"] | None = None
    legs: tuple[Leg, ...] = ()
    eur_rate: Decimal = Decimal(1)
    tick: Decimal | None = None
    tick_band: int | None = None  # `rts11:N` in the tick column
    security_id: str | None = None
    margin: Decimal | None = None  # in euros a lot
    static_range_percent: Decimal | None = None
    dynamic_range_percent: Decimal | None = None
    delta: Decimal | None = None  # these two only of an option
    vega: Decimal | None = None

    @property
    def market(self) -> Literal["meff", "sibe"]:
        return "sibe" if self.kind in CASH_KINDS else "meff"
