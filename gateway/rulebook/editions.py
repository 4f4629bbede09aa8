"""Every key of an edition file: one instruction's figures, by underlying or by family."""

# msgspec copies an empty default for each instance.
# ruff: noqa: RUF012

import datetime as dt
from decimal import Decimal

from gateway.config.base import Count, Name, Table

MAX_FIGURE = 10**10  # with 8 decimals, this still fits in 64 bits


class Edition(Table, frozen=True, kw_only=True):
    kind: str
    number: Name
    effective: dt.date


class PriceFilter(Table, frozen=True, kw_only=True):
    percent: Decimal
    minimum: Decimal


class Volume(Table, frozen=True, kw_only=True):
    default: Count
    maximum: Count


class Fluctuation(Table, frozen=True, kw_only=True):
    ibex_near: Decimal
    ibex_far: Decimal
    ibex_time_spread: Decimal
    stock_time_spread: Decimal


class Filters(Edition, frozen=True, kw_only=True):
    """A missing table refuses orders, but for two that would lift a check: those are required."""

    futures: dict[Name, PriceFilter] = {}
    dividend_futures: dict[Name, PriceFilter] = {}
    xrolling_fx: PriceFilter | None = None
    options: dict[Name, PriceFilter] = {}
    time_spreads: dict[str, Decimal] = {}
    fluctuation: Fluctuation
    nominal: dict[str, Decimal] = {}
    volume: dict[str, Volume] = {}
    hft: dict[str, Count]


class Range(Table, frozen=True, kw_only=True):
    static: Decimal
    dynamic: Decimal


class RightsTier(Table, frozen=True, kw_only=True):
    up_to: Decimal | None = None
    static: Decimal


class Ranges(Edition, frozen=True, kw_only=True):
    shares: dict[Name, Range] = {}
    fixing: dict[Name, Decimal] = {}
    etfs: dict[Name, Range] = {}
    rights: tuple[RightsTier, ...] = ()


class ProviderThreshold(Table, frozen=True, kw_only=True):
    """The larger of ESMA's figure and the nominal of twice a liquidity provider's quote."""

    esma: Decimal
    provider_lots: Count
    close: Decimal


class Thresholds(Table, frozen=True, kw_only=True):
    american: Decimal | ProviderThreshold | None = None
    european: Decimal | None = None
    future: Decimal | None = None


class Blocks(Edition, frozen=True, kw_only=True):
    thresholds: dict[Name, Thresholds] = {}
    dividend_futures: dict[Name, Decimal] = {}


class SpreadTier(Table, frozen=True, kw_only=True):
    """The spread for premiums up to and including `up_to`. The last tier has no end."""

    up_to: Decimal | None = None
    spread: Decimal


class MarketMaking(Edition, frozen=True, kw_only=True):
    xrolling_fx: dict[Name, Decimal] = {}
    futures: dict[Name, Decimal] = {}
    options: dict[Name, tuple[SpreadTier, ...]] = {}


KINDS: dict[str, type[Edition]] = {
    "filters": Filters,
    "ranges": Ranges,
    "blocks": Blocks,
    "market_making": MarketMaking,
}
FAMILY_TABLES = ("time_spreads", "nominal", "volume", "hft")
