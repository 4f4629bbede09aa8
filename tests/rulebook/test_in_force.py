import datetime as dt
from decimal import Decimal as D

import pytest

from gateway.instruments.model import Instrument, Leg
from gateway.rulebook.limits import FAMILIES, Band, Tier
from gateway.rulebook.load import load_rulebook
from tests.support.config_files import assert_problems, problems

TODAY = dt.date(2025, 7, 10)
SHIPPED = load_rulebook()


def contract(kind, underlying, **terms):
    terms = {"multiplier": D(100)} | terms
    return Instrument(symbol="X", kind=kind, underlying=underlying, **terms)


def limits(kind, underlying, *, on=TODAY, rulebook=SHIPPED, leg_kind="future", **terms):
    instrument = contract(kind, underlying, legs=(Leg("L", 1),), **terms)
    return rulebook.on(on).limits(instrument, {"L": contract(leg_kind, underlying)})


def with_edition(tmp_path, kind, body, effective="2026-01-01"):
    head = f'kind = "{kind}"\nnumber = "MINE"\neffective = {effective}\n'
    (tmp_path / "mine.toml").write_text(head + body)
    return load_rulebook([tmp_path])


def test_the_shipped_tables_are_complete():
    rules = SHIPPED.on(TODAY)
    assert set(rules.filters.volume) == set(FAMILIES)
    assert set(rules.filters.nominal) == set(FAMILIES) - {"bond_future"}
    ranges = rules.ranges
    assert (len(ranges.shares), len(ranges.fixing), len(ranges.etfs)) == (115, 4, 5)
    assert len(rules.market_making.xrolling_fx) == 17


@pytest.mark.parametrize(
    ("kind", "underlying", "percent", "minimum", "lots", "nominal"),
    [
        ("future", "IBX", "1", "10", (5, 50), 6_000_000),
        ("future", "MIX", "1", "10", (30, 200), 2_500_000),
        ("future", "MIC", "1", "10", (200, 1000), 7_000_000),
        ("future", "IBB", "2", "2", (50, 1000), 10_000_000),
        ("future", "B10", "0.75", "0.5", (50, 100), None),
        ("future", "SAN", "1.2", "0.03", (100, 500), 2_500_000),
        ("dividend_future", "FIXD", "10", "20", (200, 500), 1_200_000),
        ("dividend_future", "CABK", "30", "0.1", (500, 1000), 1_200_000),
        ("dividend_future_plus", "SAN", "20", "0.1", (20, 40), 10_000_000),
        ("xrolling_fx", "USDJPY", "0.1", "0", (10, 1000), 24_000_000),
        ("option", "MIX", "50", "70", (100, 1000), 20_000_000),
        ("option", "SLR", "90", "1", (250, 5000), 100_000_000),
        ("option_strategy", "TEF", "80", "0.6", (250, 2500), 50_000_000),
        ("future_strategy", "IBX", "50", "70", (1000, 10_000), 50_000_000),
        ("time_spread", "IBX", "0", "10", (100, 1000), 240_000_000),
        ("time_spread", "MIX", "0", "10", (100, 500), 12_000_000),
        ("time_spread", "IBU", "0", "2", (200, 5000), 70_000_000),
        ("time_spread", "SAN", "0", "0.05", (10_000, 20_000), 800_000_000),
        ("time_spread", "FIXD", "0", "10", (200, 2000), 5_000_000),
        ("time_spread", "B10", "0", "0.25", (50, 500), 200_000_000),
    ],
)
def test_each_family(kind, underlying, percent, minimum, lots, nominal):
    found = limits(
        kind, underlying, leg_kind="dividend_future" if underlying == "FIXD" else "future"
    )
    assert found.price_filter == Band(D(percent), D(minimum))
    assert (found.default_lots, found.maximum_lots) == lots
    assert (found.max_nominal, found.source) == (nominal, "I-EX-DF-04/2022")


def test_hft_limits_are_for_outright_ibex_futures():
    found = [limits("future", code).hft_lots for code in ("IBX", "MIX", "MIC", "IBB")]
    assert found == [100, 300, 500, None]
    assert limits("time_spread", "IBX").hft_lots is None


@pytest.mark.parametrize(
    ("today", "expiry", "points"),
    [
        ("2025-07-18", "2025-07-18", 1200),
        ("2025-07-18", "2025-08-15", 1200),
        ("2025-07-18", "2025-09-19", 700),
        ("2025-07-19", "2025-09-19", 1200),
        ("2025-08-15", "2025-10-17", 700),
        ("2025-08-16", "2025-10-17", 1200),
        ("2025-12-22", "2026-02-20", 1200),
        ("2025-07-10", "2026-07-17", 700),
    ],
)
def test_the_first_two_expiries_turn_after_the_third_friday(today, expiry, points):
    on, expiry = map(dt.date.fromisoformat, (today, expiry))
    assert limits("future", "MIC", on=on, expiry=expiry).fluctuation == points


def test_time_spread_fluctuation():
    found = [limits("time_spread", code).fluctuation for code in ("IBX", "MIX", "SAN", "IBB")]
    assert found == [12, 12, D("0.1"), None]


@pytest.mark.parametrize(
    ("kind", "underlying", "terms"),
    [
        ("option", "TL5", {}),
        ("future", "PUI", {}),
        ("time_spread", "PUI", {}),
        ("time_spread", "MIC", {}),
        ("time_spread", "SAN", {"leg_kind": "dividend_future"}),
        ("dividend_future", "ACS", {}),
        ("etf", "SAN", {}),
        ("share", "SAN", {"on": dt.date(2023, 6, 30)}),
        ("future", "IBX", {"on": dt.date(2022, 9, 18)}),
    ],
)
def test_no_rule(kind, underlying, terms):
    assert limits(kind, underlying, **terms).no_rule


def test_cash_ranges():
    rows = [limits("share", "NYE"), limits("share", "LIB"), limits("etf", "IBEXA")]
    found = [(row.static_range, row.dynamic_range) for row in rows]
    assert found == [((Tier(50),), 8), ((Tier(10),), None), ((Tier(10),), 4)]
    tiers = (Tier(500, D("0.05999999")), Tier(100, D("0.1")), Tier(50, D("0.5")), Tier(25))
    assert limits("right", "ANY").static_range == tiers


@pytest.mark.parametrize(
    ("kind", "underlying", "style", "before", "after"),
    [
        ("future", "SAN", None, 300_000, 1_500_000),
        ("future", "PUI", None, None, 25_000),
        ("option", "FER", "american", 116_000, 224_000),
        ("option", "IBE", "european", 1_500_000, 550_000),
        ("option", "TL5", "european", 25_000, None),
        ("option", "MIX", "american", None, None),
        ("dividend_future_plus", "NTGY", None, 25_000, 25_000),
        ("time_spread", "IBX", None, None, None),
    ],
)
def test_block_thresholds_change_on_the_effective_date(kind, underlying, style, before, after):
    days = (dt.date(2025, 7, 9), TODAY)
    found = [limits(kind, underlying, style=style, on=day).block_nominal for day in days]
    assert found == [before, after]


def test_equal_limits_are_one_object():
    rules = SHIPPED.on(TODAY)
    san, tef = (rules.limits(contract("share", code), {}) for code in ("SAN", "TEF"))
    assert san is tef


def test_an_edition_is_parsed_again_only_if_its_text_has_changed(tmp_path):
    def mine(static):
        body = f"shares.SAN = {{ static = {static}, dynamic = 3 }}"
        return with_edition(tmp_path, "ranges", body, effective="2023-07-01").on(TODAY).ranges

    assert mine(9) is mine(9)
    assert [mine(static).shares["SAN"].static for static in (8, 9)] == [8, 9]


def test_an_edition_applies_whole_and_the_users_wins_a_tie(tmp_path):
    body = "shares.frr = { static = 9, dynamic = 3 }"
    rulebook = with_edition(tmp_path, "ranges", body, effective="2023-07-01")
    assert limits("share", "FER", rulebook=rulebook).static_range == (Tier(9),)
    assert (
        limits("share", "SAN", rulebook=rulebook).no_rule == "MINE has no range for the share SAN"
    )


@pytest.mark.parametrize(("multiplier", "nominal"), [(100, 282_000), (1, 25_000)])
def test_a_threshold_from_the_providers_lots(tmp_path, multiplier, nominal):
    body = "thresholds.ACS.american = { esma = 25000, provider_lots = 25, close = 56.4 }"
    rulebook = with_edition(tmp_path, "blocks", body, effective=TODAY)
    found = limits("option", "ACS", rulebook=rulebook, style="american", multiplier=D(multiplier))
    assert (found.block_nominal, found.block_source) == (nominal, "MINE")


def test_spreads_by_premium(tmp_path):
    body = "futures.IBX = 6\noptions.MIX = [{ up_to = 100, spread = 8 }, { spread = 20 }]"
    rules = with_edition(tmp_path, "market_making", body, effective=TODAY).on(TODAY)
    option = rules.quoting(contract("option", "MIX"))
    assert [option.spread(D(premium)) for premium in ("100", "100.01")] == [8, 20]
    assert rules.quoting(contract("future", "IBX")).spread(D(15000)) == 6
    assert rules.quoting(contract("future", "MIX")) is None


@pytest.mark.parametrize(
    ("kind", "body", "expected"),
    [
        ("range", "", ["kind: must be one of filters, ranges"]),
        ("ranges", "rights = [{ up_to = 1, static = 5 }]", ["rights: up_to must rise"]),
        ("ranges", "shares.SAN = { static = 6 }", ["shares.SAN.dynamic: is required"]),
        ("ranges", "fixing = { FER = 1, FRR = 2 }", ["fixing.FRR: is a second row for FER"]),
        ("market_making", "options.MIX = []", ["options.MIX: up_to must rise"]),
        (
            "filters",
            "hft.ibex = 1\nvolume.ibex_future = { default = 5, maximum = 4 }",
            ["fluctuation: is required", "hft.ibex: unknown family", "maximum is below"],
        ),
    ],
)
def test_bad_editions(tmp_path, kind, body, expected):
    assert_problems(problems(with_edition, tmp_path, kind, body), *expected)


def test_two_editions_of_one_kind_and_date(tmp_path):
    (tmp_path / "a.toml").write_text('kind = "ranges"\nnumber = "A"\neffective = 2026-01-01')
    assert_problems(problems(with_edition, tmp_path, "ranges", ""), "has the same kind and date")
