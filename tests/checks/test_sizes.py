"""Sections 3 and 4 of I-EX-DF-04/2022: nominal, volume and attacking contracts."""

from decimal import Decimal

import pytest

from tests.checks.listing import BUY, LEG_KINDS, SELL, STEP, Listing, figures, limit, number

ROWS = figures("sizes")


def own_lots(row):
    return int(row["default"]) + 3


OWN = ", ".join(f"{row['family']} = {own_lots(row)}" for row in ROWS)


@pytest.mark.parametrize(
    ("setting", "lots_of"),
    [
        ("", lambda row: int(row["default"])),
        ('volume = "maximum"', lambda row: int(row["maximum"])),
        (f"volume = {{ {OWN} }}", own_lots),
    ],
    ids=["default", "maximum", "own"],
)
def test_every_volume_filter(make_rig, setting, lots_of):
    assert len(ROWS) == 20
    listing = Listing()
    symbols = {listing.add(row["kind"], row["underlying"], 1): lots_of(row) for row in ROWS}
    rig = make_rig(instruments=str(listing), tables=f"[member.A001]\n{setting}")
    for symbol, lots in symbols.items():
        rig.market(symbol, bid="0.5", ask=2)  # so that no order attacks
        for side in BUY, SELL:
            assert rig.verdict(limit(symbol, side, 1, lots)) == "ACCEPTED", symbol
            assert rig.verdict(limit(symbol, side, 1, lots + 1)) == "VOLUME_FILTER", symbol


def test_every_nominal_cap(make_rig):
    rows, listing, cases = [row for row in ROWS if row["nominal"]], Listing(), []
    assert len(rows) == 19
    for row in rows:
        kind, code = row["kind"], row["underlying"]
        legs = 2 if kind in LEG_KINDS else 1
        on_cap = Decimal(row["nominal"]) / (4 * legs * Decimal(row["multiplier"]))
        for basis, expected in (on_cap, "ACCEPTED"), (on_cap + STEP, "NOMINAL_FILTER"):
            if kind in LEG_KINDS:
                cases.append((listing.add(kind, code, 1, leg_price=basis), 1, expected))
            elif kind == "option":
                cases.append((listing.add(kind, code, 1, strike=number(basis)), 1, expected))
            else:
                cases.append((listing.add(kind, code, on_cap), basis, expected))
    rig = make_rig(instruments=str(listing))
    for symbol, price, expected in cases:
        for side in BUY, SELL:
            assert rig.verdict(limit(symbol, side, price, 4)) == expected, symbol


def test_bond_futures_have_no_nominal_cap(make_rig):
    listing = Listing()
    symbol = listing.add("future", "B10", 1_000_000)
    rig = make_rig(instruments=str(listing))
    assert rig.verdict(limit(symbol, BUY, 1_000_000, 50)) == "ACCEPTED"


def test_the_nominal_of_a_currency_pair_is_in_euros(make_rig):
    listing = Listing()
    symbol = listing.add("xrolling_fx", "USDJPY", 400, eur_rate="0.006")
    rig = make_rig(instruments=str(listing), tables='[member.A001]\nvolume = "maximum"')
    assert rig.verdict(limit(symbol, BUY, 400, 1000)) == "ACCEPTED"
    assert rig.verdict(limit(symbol, BUY, 400 + STEP, 1000)) == "NOMINAL_FILTER"


@pytest.mark.parametrize("side", [BUY, SELL])
def test_a_market_order_is_valued_at_the_upper_edge_of_its_band(make_rig, side):
    rig = make_rig(tables='[member.A001]\nvolume = "maximum"')
    assert rig.verdict(f"55=FIBX|54={side}|38=39|40=1") == "ACCEPTED"
    assert rig.submit(f"55=FIBX|54={side}|38=40|40=1")[58].startswith(
        "NOMINAL_FILTER: nominal 6060000 is above 6000000"
    )


def test_every_hft_limit_over_all_expiries(make_rig):
    listing, limits = Listing(), {"IBX": 100, "MIX": 300, "MIC": 500}
    expiries = {code: [listing.add("future", code, 15000) for _ in range(2)] for code in limits}
    rig = make_rig(instruments=str(listing))
    for code, lots in limits.items():
        for side in BUY, SELL:
            for count, size in enumerate([5] * (lots // 5 - 1) + [4]):
                order = limit(expiries[code][count % 2], side, 15000, size)
                assert rig.verdict(order) == "ACCEPTED"
            two, one = (limit(expiries[code][0], side, 15000, size) for size in (2, 1))
            verdicts = [rig.verdict(order) for order in (two, one, one)]
            assert verdicts == ["HFT_FILTER", "ACCEPTED", "HFT_FILTER"], code
