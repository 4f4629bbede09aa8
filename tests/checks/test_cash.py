"""Instruction 31/2023 and the ticks of RTS 11: every row, on its limit and one step past it."""

from collections import Counter
from decimal import Decimal

import pytest

from tests.checks.listing import BUY, SELL, STEP, Listing, assert_band, figures, limit

ROWS = figures("ranges")
CLOSE = Decimal("12.34")
# The annex of RTS 11: where each price row begins, and its tick in liquidity bands 1 to 6.
TICKS = """
0 0.0005 0.0002 0.0001 0.0001 0.0001 0.0001
0.1 0.001 0.0005 0.0002 0.0001 0.0001 0.0001
0.2 0.002 0.001 0.0005 0.0002 0.0001 0.0001
0.5 0.005 0.002 0.001 0.0005 0.0002 0.0001
1 0.01 0.005 0.002 0.001 0.0005 0.0002
2 0.02 0.01 0.005 0.002 0.001 0.0005
5 0.05 0.02 0.01 0.005 0.002 0.001
10 0.1 0.05 0.02 0.01 0.005 0.002
20 0.2 0.1 0.05 0.02 0.01 0.005
50 0.5 0.2 0.1 0.05 0.02 0.01
100 1 0.5 0.2 0.1 0.05 0.02
200 2 1 0.5 0.2 0.1 0.05
500 5 2 1 0.5 0.2 0.1
1000 10 5 2 1 0.5 0.2
2000 20 10 5 2 1 0.5
5000 50 20 10 5 2 1
10000 100 50 20 10 5 2
20000 200 100 50 20 10 5
50000 500 200 100 50 20 10
"""


def edges(price, percent):
    width = price * Decimal(percent) / 100
    return price - width, price + width


def test_every_static_and_dynamic_range(make_rig):
    kinds = Counter(row["kind"] if row["dynamic"] else "fixing" for row in ROWS)
    assert kinds == {"share": 115, "etf": 5, "fixing": 4}
    listing = Listing()
    rows = {listing.add(row["kind"], row["code"], CLOSE): row for row in ROWS}
    rig = make_rig(instruments=str(listing))
    for symbol, row in rows.items():
        if row["dynamic"]:
            rig.market(symbol, phase="auction")
        assert_band(rig, symbol, *edges(CLOSE, row["static"]), "STATIC_RANGE")
        if row["dynamic"]:
            # Where the two ranges are as wide, the static one is moved out of the way.
            for side, sign in (BUY, 1), (SELL, -1):
                rig.market(symbol, phase="continuous", last=20, static=20 + sign)
                edge = edges(20, row["dynamic"])[side == BUY]
                assert rig.verdict(limit(symbol, side, edge)) == "ACCEPTED", symbol
                past = limit(symbol, side, edge + sign * STEP)
                assert rig.verdict(past) == "DYNAMIC_RANGE", symbol


def test_each_tier_of_subscription_rights_follows_the_static_price(make_rig):
    listing = Listing()
    symbol = listing.add("right", "SAN.D", 1)
    rig = make_rig(instruments=str(listing))
    rig.market(symbol, last=1)
    for static, percent in {
        "0.05999999": 500,
        "0.06": 100,
        "0.10": 100,
        "0.10000002": 50,
        "0.50": 50,
        "0.50000004": 25,
    }.items():
        rig.market(symbol, static=static)
        assert_band(rig, symbol, *edges(Decimal(static), percent), "STATIC_RANGE")


@pytest.mark.parametrize("band", range(1, 7))
def test_every_tick_at_both_ends_of_its_row(make_rig, band):
    listing = Listing()
    symbol = listing.add("share", "SAN", 1_000_000, tick=f"rts11:{band}")
    rig = make_rig(instruments=str(listing))
    rows = [[Decimal(cell) for cell in line.split()] for line in TICKS.strip().splitlines()]
    for row, end in zip(rows, [row[0] for row in rows[1:]] + [100_000], strict=True):
        start, tick = row[0], row[band]
        for price in start + tick, end - tick, end:
            assert rig.verdict(limit(symbol, BUY, price)) == "ACCEPTED", price
        for price in start + STEP, start + tick / 2, start + tick * 2 / 5, end - tick / 2:
            assert rig.verdict(limit(symbol, BUY, price)) == "TICK_SIZE", price


@pytest.mark.parametrize(
    ("ask", "expected"),
    [
        (None, "ACCEPTED"),
        ("8.16", "ACCEPTED"),
        ("8.16000001", "DYNAMIC_RANGE"),
        ("8.48000001", "STATIC_RANGE"),
    ],
)
def test_a_market_order_is_judged_at_the_opposite_best_price(rig, ask, expected):
    rig.market("SAN", bid=8, ask=ask)
    assert rig.verdict("55=SAN|54=1|38=100|40=1") == expected
    assert rig.usage()[1] == (848 if expected == "ACCEPTED" else 0)
