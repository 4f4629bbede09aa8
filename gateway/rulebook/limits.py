"""The exchange's limits for one instrument on one trading date.

These structs are stored in the journal, so a field is never renamed and a new one has a default.
"""

from decimal import Decimal

import msgspec

# The rows of MEFF's volume table. The journal stores positions in this list: only append to it.
FAMILIES = (
    "ibex_future",
    "mini_ibex_future",
    "micro_ibex_future",
    "sector_future",
    "stock_future",
    "ibex_dividend_future",
    "stock_dividend_future",
    "stock_dividend_future_plus",
    "bond_future",
    "xrolling_fx",
    "ibex_option",
    "stock_option",
    "option_strategy",
    "future_strategy",
    "ibex_time_spread",
    "mini_ibex_time_spread",
    "sector_time_spread",
    "stock_time_spread",
    "ibex_dividend_time_spread",
    "bond_time_spread",
)


class Band(msgspec.Struct, frozen=True, omit_defaults=True):
    """A reference price, plus or minus the larger of `percent` of it and `minimum`."""

    percent: Decimal = Decimal(0)
    minimum: Decimal = Decimal(0)


class Tier(msgspec.Struct, frozen=True, omit_defaults=True):
    """The static range for static prices up to and including `up_to`. The last tier has no end."""

    percent: Decimal
    up_to: Decimal | None = None


class Limits(msgspec.Struct, frozen=True, kw_only=True, omit_defaults=True):
    """None means that the check does not apply. Many instruments share one of these."""

    source: str = ""  # the number of the instruction behind the book limits
    no_rule: str | None = None  # why book orders cannot be checked
    family: str | None = None
    price_filter: Band | None = None
    fluctuation: Decimal | None = None
    static_range: tuple[Tier, ...] = ()
    static_is_overridden: bool = False  # either of those two, which then outranks the venue's
    dynamic_range: Decimal | None = None
    default_lots: int | None = None
    maximum_lots: int | None = None
    max_nominal: Decimal | None = None
    hft_lots: int | None = None
    block_source: str = ""
    block_nominal: Decimal | None = None  # None refuses every block trade as NO_RULE
