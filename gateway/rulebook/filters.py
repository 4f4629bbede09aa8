"""Which of MEFF's filters apply to a derivative."""

import datetime as dt
from decimal import Decimal

from gateway.instruments.expiries import third_friday
from gateway.instruments.underlyings import BOND, IBEX, IBEX_DIVIDENDS, NOT_SHARES, SECTORS
from gateway.rulebook.editions import Filters
from gateway.rulebook.limits import Band, Limits

ANY_SHARE = "*"
# The family of each product, by underlying. A time spread's product includes its legs' kind.
FAMILY_OF = {
    "future": {
        "IBX": "ibex_future",
        "MIX": "mini_ibex_future",
        "MIC": "micro_ibex_future",
        **dict.fromkeys(SECTORS, "sector_future"),
        BOND: "bond_future",
        ANY_SHARE: "stock_future",
    },
    "dividend_future": {IBEX_DIVIDENDS: "ibex_dividend_future", ANY_SHARE: "stock_dividend_future"},
    "dividend_future_plus": {ANY_SHARE: "stock_dividend_future_plus"},
    "option": {**dict.fromkeys(IBEX, "ibex_option"), ANY_SHARE: "stock_option"},
    "future time_spread": {
        "IBX": "ibex_time_spread",
        "MIX": "mini_ibex_time_spread",
        **dict.fromkeys(SECTORS, "sector_time_spread"),
        BOND: "bond_time_spread",
        ANY_SHARE: "stock_time_spread",
    },
    "dividend_future time_spread": {IBEX_DIVIDENDS: "ibex_dividend_time_spread"},
}
OWN_FAMILY = ("xrolling_fx", "option_strategy", "future_strategy")
IBEX_FUTURES = ("ibex_future", "mini_ibex_future", "micro_ibex_future")
UNCAPPED = "bond_future"


def near_months(today: dt.date) -> tuple[int, int]:
    """The months of the first two expiries, as `month_number` counts them."""
    month = month_number(today) + (today > third_friday(today.year, today.month))
    return month, month + 1


def month_number(date: dt.date) -> int:
    return date.year * 12 + date.month


def filter_limits(edition: Filters, product: str, underlying: str, near: bool) -> Limits:
    def lacks(what: str, family: str | None) -> Limits:
        cause = f"{edition.number} has no {what} for {product} on {underlying}"
        return Limits(source=edition.number, no_rule=cause, family=family)

    family = _family(product, underlying)
    if family is None or family not in edition.volume:
        return lacks("volume filter", family)
    band = _price_filter(edition, product, family, underlying)
    if band is None:
        return lacks("price filter", family)
    if family not in edition.nominal and family != UNCAPPED:
        return lacks("nominal filter", family)
    return Limits(
        source=edition.number,
        family=family,
        price_filter=band,
        fluctuation=_fluctuation(edition, family, near),
        default_lots=edition.volume[family].default,
        maximum_lots=edition.volume[family].maximum,
        max_nominal=edition.nominal.get(family),
        hft_lots=edition.hft.get(family),
    )


def _family(product: str, underlying: str) -> str | None:
    if product in OWN_FAMILY:
        return product
    return FAMILY_OF.get(product, {}).get(underlying if underlying in NOT_SHARES else ANY_SHARE)


def _price_filter(edition: Filters, product: str, family: str, underlying: str) -> Band | None:
    if product == "xrolling_fx":
        row = edition.xrolling_fx
    elif product.startswith("dividend_future"):
        row = edition.dividend_futures.get(underlying)
    elif product in ("future", "future time_spread"):
        row = edition.futures.get(underlying)
    else:
        row = edition.options.get(underlying)
    # Even a fixed width needs the legs' row: it is what shows that the underlying is listed.
    if row is None:
        return None
    if product.endswith("time_spread"):
        width = edition.time_spreads.get(family)
        return None if width is None else Band(minimum=width)
    return Band(row.percent, row.minimum)


def _fluctuation(edition: Filters, family: str, near: bool) -> Decimal | None:
    limits = edition.fluctuation
    if family in IBEX_FUTURES:
        return limits.ibex_near if near else limits.ibex_far
    if family in ("ibex_time_spread", "mini_ibex_time_spread"):
        return limits.ibex_time_spread
    return limits.stock_time_spread if family == "stock_time_spread" else None
