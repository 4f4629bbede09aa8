"""Sections 1 and 2 of I-EX-DF-04/2022: every row, on its limit and one step past it."""

import datetime as dt
from decimal import Decimal

import pytest

from gateway.loading import MADRID
from tests.checks.listing import BUY, SELL, Listing, assert_band, figures, limit

ROWS = figures("price-filters")
SHARES = [
    row["underlying"]
    for row in ROWS
    if row["kind"] == "future"
    and row["underlying"] not in ("B10", "IBX", "MIX", "MIC", "IBB", "IBU")
]


@pytest.mark.parametrize(
    ("kind", "table", "count"),
    [
        ("future", "future", 54),
        ("dividend_future", "dividend_future", 9),
        ("dividend_future_plus", "dividend_future", 8),
        ("xrolling_fx", "xrolling_fx", 1),
        ("option", "option", 48),
        ("option_strategy", "option", 48),
        ("future_strategy", "option", 48),
    ],
)
def test_every_row_where_the_percent_governs_and_where_the_minimum_does(
    make_rig, kind, table, count
):
    rows = [row for row in ROWS if row["kind"] == table]
    if kind == "dividend_future_plus":
        rows = [row for row in rows if row["underlying"] != "FIXD"]
    assert len(rows) == count
    listing, bands = Listing(), []
    for row in rows:
        share, minimum = Decimal(row["percent"]) / 100, Decimal(row["minimum"])
        high = round(3 * minimum / share, 2) or Decimal("1.16")
        bands.append((listing.add(kind, row["underlying"], high), high, high * share))
        if minimum:
            low = minimum * Decimal("1.05")  # so that the lower edge is still a price
            assert low * share < minimum < high * share
            bands.append((listing.add(kind, row["underlying"], low), low, minimum))
    rig = make_rig(instruments=str(listing))
    for symbol, last, width in bands:
        assert_band(rig, symbol, last - width, last + width, "PRICE_FILTER")


def test_a_negative_strategy_price_has_the_width_of_its_magnitude(make_rig):
    listing = Listing()
    symbol = listing.add("option_strategy", "SAN", -2)
    rig = make_rig(instruments=str(listing))
    assert_band(rig, symbol, Decimal("-3.7"), Decimal("-0.3"), "PRICE_FILTER")


@pytest.mark.parametrize("last", [-3, 0, 40])
def test_time_spreads_have_a_fixed_width(make_rig, last):
    widths = {"IBX": 10, "MIX": 10, "FIXD": 10, "IBB": 2, "IBU": 2, "B10": Decimal("0.25")}
    widths |= dict.fromkeys(SHARES, Decimal("0.05"))
    listing = Listing()
    symbols = {listing.add("time_spread", code, last): width for code, width in widths.items()}
    rig = make_rig(instruments=str(listing))
    for symbol, width in symbols.items():
        assert_band(rig, symbol, Decimal(last - width), Decimal(last + width), "PRICE_FILTER")


def assert_fluctuation(rig, symbol, static, width):
    """The last price is taken to each edge, or the price filter would answer first."""
    for side, sign in (BUY, 1), (SELL, -1):
        edge = static + sign * width
        rig.market(symbol, last=edge)
        assert rig.verdict(limit(symbol, side, edge)) == "ACCEPTED", symbol
        past = limit(symbol, side, edge + sign * Decimal("1e-8"))
        assert rig.verdict(past) == "FLUCTUATION_LIMIT", symbol


@pytest.mark.parametrize(
    ("today", "widths"),
    [
        ("2025-09-19", {"2025-09-19": 1200, "2025-10-17": 1200, "2025-11-21": 700}),
        ("2025-09-22", {"2025-10-17": 1200, "2025-11-21": 1200, "2025-12-19": 700}),
        ("2025-12-01", {"2026-01-16": 1200, "2026-02-20": 700, "2026-12-18": 700}),
    ],
)
def test_the_first_two_ibex_expiries_fluctuate_further(make_rig, today, widths):
    listing = Listing()
    symbols = {
        listing.add("future", code, 15000, expiry=expiry): width
        for code in ("IBX", "MIX", "MIC")
        for expiry, width in widths.items()
    }
    start = dt.datetime.fromisoformat(f"{today}T10:00").replace(tzinfo=MADRID)
    rig = make_rig(instruments=str(listing), start=start)
    for symbol, width in symbols.items():
        assert_fluctuation(rig, symbol, 15000, width)


def test_time_spreads_fluctuate_around_the_latest_auction(make_rig):
    listing = Listing()
    widths = {"IBX": 12, "MIX": 12, "SAN": Decimal("0.10")}
    symbols = {listing.add("time_spread", code, -5): width for code, width in widths.items()}
    rig = make_rig(instruments=str(listing))
    for symbol, width in symbols.items():
        assert_fluctuation(rig, symbol, -5, width)
        rig.market(symbol, static=3)
        assert_fluctuation(rig, symbol, 3, width)


def test_other_contracts_have_no_fluctuation_limit(make_rig):
    listing = Listing()
    symbols = [listing.add("future", code, 100) for code in ("IBB", "B10", "SAN")]
    symbols += [listing.add("time_spread", code, 100) for code in ("IBU", "B10", "FIXD")]
    rig = make_rig(instruments=str(listing))
    for symbol in symbols:
        rig.market(symbol, last=5000)
        assert rig.verdict(limit(symbol, BUY, 5000)) == "ACCEPTED", symbol


def test_what_the_instruction_leaves_out_is_refused(make_rig):
    listing = Listing()
    dividends = [listing.add("dividend_future", "SAN", 1) for _ in range(2)]
    symbols = [
        listing.add("option", "TL5", 1),
        listing.add("future", "PUI", 1),
        listing.add("dividend_future", "ACS", 1),
        listing.add("time_spread", "MIC", 1),
        listing.add("time_spread", "PUI", 1),
        listing.add("time_spread", "SAN", 1, legs="{}:1|{}:-1".format(*dividends)),
        listing.add("share", "PUIG", 1),
    ]
    rig = make_rig(instruments=str(listing))
    for symbol in symbols:
        assert rig.verdict(limit(symbol, BUY, 1)) == "NO_RULE", symbol
