"""Large-in-scale thresholds: every figure of both editions, and the change from one to the next."""

import asyncio
import datetime as dt
import time
from decimal import Decimal

import pytest
import uvloop

from gateway.loading import MADRID, load_setup
from gateway.service.service import serving
from gateway.venue import SimulatedVenue
from tests.checks.listing import STEP, Listing, cross, figures, outcome, trade_report, verdict
from tests.support.patience import PATIENCE_SECONDS, PatientClient
from tests.support.process import write_service_config

LOTS = 10
INDEX_MULTIPLIERS = {"IBX": 10, "MIX": 1, "MIC": Decimal("0.1"), "IBB": 5, "IBU": 5, "FIXD": 10}
MULTIPLIERS = {"dividend_future": 1000, "dividend_future_plus": 25_000}
EFFECTIVE = {2022: "2022-09-28", 2025: "2025-07-10"}


def classes(row):
    """The kind, the style and the threshold of each class of contract on one underlying."""
    is_share = row["underlying"] not in INDEX_MULTIPLIERS
    for style in "american", "european":
        if is_share or row["underlying"] == "MIX":
            yield "option", style, row[style]
    if row["future"]:
        yield "future", None, row["future"]
    if is_share or row["dividend_future"]:
        yield "dividend_future", None, row["dividend_future"]
    if is_share:
        yield "dividend_future_plus", None, row["dividend_future"]


@pytest.mark.parametrize(("year", "underlyings"), [(2022, 54), (2025, 52)])
def test_every_threshold_must_be_exceeded(make_rig, year, underlyings):
    rows, listing, cases = figures(f"blocks-{year}"), Listing(), []
    assert len(rows) == underlyings
    for row in rows:
        code = row["underlying"]
        for kind, style, threshold in classes(row):
            multiplier = INDEX_MULTIPLIERS.get(code) or MULTIPLIERS.get(kind, 100)
            on = Decimal(threshold or 10**8) / (LOTS * multiplier)
            verdicts = {on: "BLOCK_BELOW_LIS", on + STEP: "ACCEPTED"}
            for basis, expected in verdicts.items() if threshold else [(on, "NO_RULE")]:
                cells = {"style": style, "strike": f"{basis:f}"} if style else {}
                cases.append((listing.add(kind, code, 1, **cells), 1 if style else basis, expected))
    rig = make_rig(instruments=str(listing), top=f"trading_date = {EFFECTIVE[year]}")
    for symbol, price, expected in cases:
        for block in trade_report, cross:
            assert verdict(rig, block(symbol, price, LOTS)) == expected, symbol


@pytest.mark.parametrize(
    ("date", "santander", "amadeus"),
    [
        ("2022-09-27", "NO_RULE", "NO_RULE"),
        ("2022-09-28", "ACCEPTED", "BLOCK_BELOW_LIS"),
        ("2025-07-09", "ACCEPTED", "BLOCK_BELOW_LIS"),
        ("2025-07-10", "BLOCK_BELOW_LIS", "ACCEPTED"),
    ],
)
def test_the_trading_date_chooses_the_edition(make_rig, date, santander, amadeus):
    listing = Listing()
    san, ams = listing.add("future", "SAN", 8), listing.add("future", "AMS", 60)
    rig = make_rig(instruments=str(listing), top=f"trading_date = {date}")
    assert verdict(rig, trade_report(san, 8, 500)) == santander
    assert verdict(rig, trade_report(ams, 60, 10)) == amadeus


def test_a_users_edition_may_give_the_parts_of_an_american_threshold(make_rig, tmp_path):
    edition = tmp_path / "blocks.toml"
    edition.write_text(
        'kind = "blocks"\nnumber = "OWN"\neffective = 2025-08-01\n[thresholds]\n'
        "ACS = { american = { esma = 25_000, provider_lots = 25, close = 56.40 } }\n"
        "SAN = { american = { esma = 300_000, provider_lots = 25, close = 8 } }\n"
    )
    listing = Listing()
    lots = {
        listing.add("option", code, 1, strike=10, style="american"): most
        for code, most in {"ACS": 282, "SAN": 300}.items()
    }
    future = listing.add("future", "SAN", 8)
    rig = make_rig(instruments=str(listing), top=f'rules = ["{edition}"]')
    for symbol, most in lots.items():
        assert verdict(rig, trade_report(symbol, 1, most)) == "BLOCK_BELOW_LIS"
        assert verdict(rig, trade_report(symbol, 1, most + 1)) == "ACCEPTED"
    assert verdict(rig, trade_report(future, 8, 10_000)) == "NO_RULE"


def test_a_block_meets_no_book_filter_and_does_not_move_the_last_price(rig):
    report = outcome(rig, trade_report("FIBX", 20000, 1000))
    rig.venue.send(f"35=AR|571={report[571]}|150=F|939=0|55=FIBX")
    assert rig.positions() == {"FIBX": (1000, 0, 0)}
    assert rig.verdict("55=FIBX|54=1|38=1|40=2|44=15150") == "ACCEPTED"
    assert rig.verdict("55=FIBX|54=1|38=1|40=2|44=15151") == "PRICE_FILTER"


def test_a_running_service_takes_up_an_edition_at_midnight(tmp_path, monkeypatch):
    for name in "TEST_TOKEN", "TEST_READER_TOKEN":
        monkeypatch.setenv(name, name.lower())
    evening = dt.datetime(2025, 7, 9, 23, tzinfo=MADRID)
    offset_ns = int(evening.timestamp()) * 10**9 - time.time_ns()
    # The peers keep the real time, which is far from the service's.
    any_skew = "timeouts.clock_skew_seconds = 1_000_000_000"

    async def until(condition):
        async with asyncio.timeout(PATIENCE_SECONDS):
            while not condition():
                await asyncio.sleep(0.01)

    async def report_block(client):
        client.send(trade_report("FSAN", 8, 500).replace("<NOW>", "20250709-21:00:00"))
        return await client.receive()

    async def scenario():
        venue = SimulatedVenue(load_setup_for(1).instruments)
        setup = load_setup_for(await venue.listen())
        async with serving(setup, offset_ns) as service, PatientClient() as client:
            await until(lambda: not service.collector.venues_away())
            await client.connect(service.fix.host, service.fix.port)
            before = await report_block(client)
            service.board.pump.wall_offset_ns += 3600 * 10**9
            await until(lambda: service.engine.setup.trading_date == dt.date(2025, 7, 10))
            after = await report_block(client)
        await venue.close()
        assert before.matches("35=AR|939=0") and after.matches("35=AR|939=1")
        assert after[58].startswith("BLOCK_BELOW_LIS") and "I-EX-DF-09/2025" in after[58]
        assert len(venue.trades) == 1

    def load_setup_for(port):
        config = write_service_config(tmp_path, port, unset=["trading_date"], top=any_skew)
        return load_setup(config, evening.date())

    uvloop.run(scenario())
