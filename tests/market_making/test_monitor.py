"""The monitor over the real book. Every expected count is worked out here, from the timetable."""

import datetime as dt
import json
from decimal import Decimal

import pytest
from click.testing import CliRunner

from gateway.cli.market_making import command
from gateway.desk.declarations import ById
from gateway.desk.routes.market_making import PeriodRequest
from gateway.errors import ConfigError, NotFoundError
from gateway.market_making.monitor import Monitor
from tests.checks.listing import BUY, SELL, STEP, Listing, limit, number, outcome
from tests.support.rig import SECOND_CLIENT, START

# From I-EX-DF-19/2024.
SPREADS = """
EURUSD 0.00006 EURGBP 0.00012 USDCHF 0.00012 USDCAD 0.00012 EURJPY 0.012 USDJPY 0.008
EURCHF 0.00012 GBPUSD 0.00012 GBPCHF 0.00020 AUDUSD 0.00008 AUDJPY 0.025 EURAUD 0.00020
NZDUSD 0.00012 USDMXN 0.15 EURMXN 0.2 USDBRL 0.03 EURBRL 0.035
"""
MAKER = '[member.A001]\nown_accounts = ["OWN"]\n'
BID, SPREAD = Decimal("1.16"), Decimal("0.00006")


def run(rig, seconds):
    """As the service does, it looks more often than it samples."""
    monitor = Monitor(rig.engine)
    for _ in range(seconds * 2 // 5):
        rig.wait("1.25")
        with rig:
            for scores in monitor.sample() if monitor.is_due() else ():
                if scores:
                    monitor.keep(scores)
        rig.wait("1.25")


def standings(rig):
    with rig:
        return {(s.member, s.underlying, s.group): s for s in Monitor(rig.engine).standings()}


def score(rig, member="A001", underlying="EURUSD", group="all"):
    standing = standings(rig)[member, underlying, group]
    return standing.credits, standing.possible


def quote(rig, spread, symbol="EURUSD", bid=BID, client=None):
    prices = f"132={number(bid)}|133={number(bid + spread)}"
    sent = outcome(rig, f"35=S|117=Q|1=OWN|55={symbol}|{prices}|134=5|135=5", client)
    rig.venue.send(f"35=AI|117={sent[117]}|55={symbol}|297=0")


def rest(rig, side, price, lots, account="OWN"):
    order = rig.submit(f"1={account}|{limit('EURUSD', side, price, lots)}")
    rig.venue.ack(order)
    return order


def declare(rig, **request):
    with rig:
        return rig.desk.do("declare_period", PeriodRequest(reason="an outage", **request), "risk")


def test_a_day_with_an_auction_a_fast_market_an_outage_and_a_restart(make_rig):
    third = '[[client]]\ncomp_id = "CLIENT3"\nmember = "A003"\noperators = ["OP3"]\n'
    members = "".join(MAKER.replace("A001", name) for name in ("A001", "A002", "A003"))
    hours = "[market_making]\nstart = 10:05:00\nend = 12:05:00\n"
    rig = make_rig(tables=SECOND_CLIENT + third + members + hours)
    clients = [rig.peers[f"CLIENT{n}"] for n in (1, 2, 3)]

    def spreads(*multiples):
        for client, multiple in zip(clients, multiples, strict=True):
            quote(rig, SPREAD * multiple, client=client)

    spreads(1, 1, 1)
    run(rig, 5 * 60)  # before the session
    rig.market("EURUSD", phase="auction")
    run(rig, 10 * 60)
    rig.market("EURUSD", phase="continuous")
    run(rig, 30 * 60)  # all three earn

    rig.market("EURUSD", fast_market=True)
    spreads(2, 2, 3)
    run(rig, 15 * 60)  # the first two earn
    rig.restart()
    rig.market("EURUSD", fast_market=False)
    run(rig, 20 * 60)  # no one earns

    spreads(1, 3, 3)
    outage = declare(rig, member="A002")
    run(rig, 15 * 60)  # the first earns, and the second is excused
    with rig:
        rig.desk.do("end_period", ById(outage.id), "risk")
    rig.market("EURUSD", phase="halted")
    run(rig, 5 * 60)
    rig.market("EURUSD", phase="continuous")
    run(rig, 25 * 60)  # the first earns
    run(rig, 5 * 60)  # after the session

    a_minute, open_minutes = 12, 120 - 10 - 5
    assert score(rig, "A001") == ((30 + 15 + 15 + 25) * a_minute, open_minutes * a_minute)
    assert score(rig, "A002") == ((30 + 15) * a_minute, (open_minutes - 15) * a_minute)
    assert score(rig, "A003") == (30 * a_minute, open_minutes * a_minute)
    assert score(rig, "A002") == (540, 1080)  # exactly half
    final = [(s.compliant, s.reachable) for s in standings(rig).values()]
    assert final == [(True, True), (True, True), (False, False)]


def test_every_pair_on_its_spread_and_past_it_in_a_normal_and_a_fast_market(make_rig):
    words, listing = SPREADS.split(), Listing()
    spreads = dict(zip(words[::2], map(Decimal, words[1::2]), strict=True))
    assert len(spreads) == 17
    symbols = {pair: listing.add("xrolling_fx", pair, BID) for pair in spreads}
    rig = make_rig(instruments=str(listing), tables=MAKER)
    rounds = [(1, 0, (1, 1)), (1, STEP, (1, 2)), (2, 0, (2, 3)), (2, STEP, (2, 4))]
    for multiple, excess, expected in rounds:
        for pair, symbol in symbols.items():
            rig.market(symbol, fast_market=multiple == 2)
            quote(rig, spreads[pair] * multiple + excess, symbol)
        run(rig, 5)
        assert {pair: score(rig, underlying=pair) for pair in spreads} == dict.fromkeys(
            spreads, expected
        )


@pytest.mark.parametrize(
    ("bids", "offers", "credits"),
    [
        ({0: 10}, {6: 6}, 1),
        ({0: 10}, {6: 5}, 0),
        ({0: 5}, {6: 10}, 0),
        ({0: 10}, {}, 0),
        ({0: 10}, {4: 3, 6: 3}, 1),
        ({0: 10}, {4: 3, 7: 3}, 0),
        ({0: 3, -2: 3}, {4: 10}, 1),
        ({0: 3, -3: 3}, {4: 10}, 0),
    ],
)
def test_the_volumes_within_the_spread_must_differ_by_less_than_half(
    make_rig, bids, offers, credits
):
    rig = make_rig(tables=MAKER)
    for side, levels in (BUY, bids), (SELL, offers):
        for points, lots in levels.items():
            rest(rig, side, BID + points * Decimal("0.00001"), lots)
    run(rig, 5)
    assert score(rig) == (credits, 1)


def test_only_what_rests_at_the_venue_for_an_own_account_counts(make_rig):
    rig = make_rig(tables=MAKER)
    rest(rig, BUY, BID, 10)
    rest(rig, SELL, BID + SPREAD, 10, account="CUSTOMER")
    offer = rig.submit(f"1=OWN|{limit('EURUSD', SELL, BID + SPREAD, 10)}")
    run(rig, 5)
    assert score(rig) == (0, 1)
    rig.venue.ack(offer)
    run(rig, 5)
    assert score(rig) == (1, 2)
    rig.venue.fill(offer, 5)
    run(rig, 5)
    assert score(rig) == (1, 3)


def test_options_earn_six_calls_and_six_puts_in_each_maturity_group(make_rig, tmp_path):
    edition = tmp_path / "spreads.toml"
    edition.write_text(
        'kind = "market_making"\nnumber = "OWN"\neffective = 2025-01-01\n[futures]\nIBX = 6\n'
        "[options]\nMIX = [{ up_to = 100, spread = 8 }, { spread = 20 }]\n"
    )
    listing = Listing()

    def options(expiry, put_call, count, bid=100, spread=8):
        cells = {"expiry": expiry, "put_call": put_call}
        return [(listing.add("option", "MIX", bid, **cells), bid, spread) for _ in range(count)]

    quotes = [
        *options("2025-09-05", "call", 2),
        *options("2025-09-26", "put", 1, bid=101, spread=20),
        *options("2025-09-26", "put", 1, bid=100, spread=9),  # too wide for its premium
        *(options(day, "call", 2)[0] for day in ("2025-09-19", "2025-10-17", "2025-11-21")),
        *options("2025-12-19", "call", 5),
        *options("2026-01-16", "put", 1),
        *options("2026-02-20", "put", 1),  # the sixth monthly expiry
        *options("2026-03-20", "put", 7),
        *options("2026-06-19", "call", 6),
        *((listing.add("future", "IBX", 15000), 15000, 6) for _ in range(2)),
    ]
    rig = make_rig(instruments=str(listing), top=f'rules = ["{edition}"]', tables=MAKER)
    for symbol, bid, spread in quotes:
        quote(rig, spread, symbol, bid)
    run(rig, 10)
    assert {key[1:]: (s.credits, s.possible) for key, s in standings(rig).items()} == {
        ("MIX", "weekly"): (2 * (2 + 1), 24),
        ("MIX", "monthly"): (2 * (6 + 2), 24),
        ("MIX", "later"): (2 * (6 + 6), 24),
        ("IBX", "all"): (2, 2),
    }


def test_half_is_reachable_until_more_than_half_of_the_session_is_lost(make_rig):
    rig = make_rig(tables=MAKER + "[market_making]\nend = 10:01:00")
    outlook = []
    for _ in range(12):
        run(rig, 5)
        outlook.append(standings(rig)["A001", "EURUSD", "all"].reachable)
    assert outlook == [True] * 6 + [False] * 6


def test_a_restart_keeps_the_credits_and_repeats_no_sample_and_a_new_day_clears_them(make_rig):
    rig = make_rig(tables=MAKER)
    quote(rig, SPREAD)
    run(rig, 10)
    rig.wait("2.5")
    run(rig, 5)  # it ends between two samples, having taken both
    rig.restart()
    with rig:
        assert not Monitor(rig.engine).is_due()
    assert score(rig) == (4, 4)
    rig.wait(86_400)
    rig.reload()
    assert score(rig) == (0, 0)


def test_the_markets_exceptional_period_lasts_from_its_declaration_until_its_end(make_rig):
    rig = make_rig(tables=MAKER)
    run(rig, 10)
    period = declare(rig, until=START + dt.timedelta(seconds=30))
    rig.restart()
    run(rig, 35)
    assert score(rig) == (0, 2 + 3)
    with rig, pytest.raises(NotFoundError):
        rig.desk.do("end_period", ById(period.id), "risk")


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        ({"member": "A009"}, "no market maker is measured"),
        ({"underlying": "SAN"}, "no market maker is measured"),
        ({"until": START}, "that time has passed"),
    ],
)
def test_a_period_that_would_excuse_nothing_is_refused(make_rig, request_, cause):
    with pytest.raises(ConfigError, match=cause):
        declare(make_rig(tables=MAKER), **request_)


def test_a_member_is_measured_only_with_own_accounts_and_in_what_it_lists(make_rig):
    listing = Listing()
    for pair in "EURUSD", "EURGBP":
        listing.add("xrolling_fx", pair, 1)
    tables = f'{SECOND_CLIENT}[member.A002]\n{MAKER}market_making = ["EUR/GBP"]'
    rig = make_rig(instruments=str(listing), tables=tables)
    assert list(standings(rig)) == [("A001", "EURGBP", "all")]


def test_the_report_reads_each_days_credits_from_the_journal(make_rig):
    rig = make_rig(tables=MAKER)
    run(rig, 10)
    quote(rig, SPREAD)
    run(rig, 10)
    rig.wait(86_400)
    rig.reload()
    rig.market("EURUSD", phase="auction")
    run(rig, 5)
    for date, figures in ("2025-09-01", (2, 4)), ("2025-09-02", (0, 0)):
        result = CliRunner().invoke(command, [str(rig.path), "--date", date, "--format", "jsonl"])
        row = json.loads(result.stdout)
        assert (row["date"], row["member"], row["underlying"]) == (date, "A001", "EURUSD")
        assert (row["credits"], row["possible"], row["compliant"]) == (*figures, True)
