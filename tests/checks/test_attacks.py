"""The HFT filter: what reserves, what releases, and what the venue's own record then shows."""

import asyncio
import itertools

import pytest
import uvloop

from gateway.venue import SimulatedVenue
from tests.checks.listing import BUY, SELL, limit
from tests.support.config_files import read_instruments
from tests.support.patience import NEVER_SECONDS, PATIENCE_SECONDS, PatientClient, eventually
from tests.support.process import INSTRUMENTS

LIMITS = {"FIBX": 100, "FMIX": 300, "FMIC": 500}
ATTACK = limit("FIBX", BUY, 15001)


@pytest.fixture
def orders(rig):
    """They reserve all 100 contracts."""
    rig.market("FIBX", bid=14999, ask=15001)
    return [rig.submit(limit("FIBX", BUY, 15001, 5)) for _ in range(20)]


@pytest.mark.parametrize(
    ("market", "terms", "expected"),
    [
        ({}, "40=2|44=15000", "ACCEPTED"),
        ({}, "40=2|44=15001", "HFT_FILTER"),
        ({}, "40=2|44=15000|59=3", "HFT_FILTER"),
        ({}, "40=2|44=15000|59=4", "HFT_FILTER"),
        ({}, "40=1", "HFT_FILTER"),
        ({"ask": None}, "40=2|44=14000", "HFT_FILTER"),
        ({"phase": "auction"}, "40=1", "ACCEPTED"),
        ({}, "40=4|44=15005|99=15001", "ACCEPTED"),
        ({}, "40=4|44=15005|99=15000", "HFT_FILTER"),
    ],
)
def test_which_orders_attack(rig, orders, market, terms, expected):
    rig.market("FIBX", **market)
    assert rig.verdict(f"55=FIBX|54=1|38=1|{terms}") == expected


def test_a_reservation_lasts_until_100_ms_after_the_acknowledgement(rig, orders):
    rig.wait(3)
    rig.venue.ack(orders[0])
    rig.wait("0.099999999")
    assert rig.verdict(ATTACK) == "HFT_FILTER"
    rig.wait("0.000000001")
    assert rig.verdict(ATTACK) == "ACCEPTED"


@pytest.mark.parametrize(
    ("word", "expected"),
    [("", "HFT_FILTER"), ("|851=1", "ACCEPTED"), ("|1057=N", "ACCEPTED")],
)
def test_the_venue_may_say_that_an_attack_was_none(rig, orders, word, expected):
    rig.venue.fill(orders[0], more=word)
    assert rig.verdict(ATTACK) == expected


@pytest.mark.parametrize(
    ("word", "expected"),
    [("", "ACCEPTED"), ("|851=2", "HFT_FILTER"), ("|1057=Y", "HFT_FILTER")],
)
def test_the_venue_may_say_that_a_passive_order_attacked(rig, orders, word, expected):
    rig.venue.cancel(orders[0])
    rig.venue.fill(rig.submit(limit("FIBX", BUY, 15000, 5)), more=word)
    assert rig.verdict(ATTACK) == expected


def busiest_second(trades):
    return max(
        (
            sum(t.lots for t in trades if 0 <= t.monotonic_ns - first.monotonic_ns < 10**9)
            for first in trades
        ),
        default=0,
    )


async def fire(client, ids):
    """Two fifths of each limit, then passive orders. Returns how many attacks were refused."""
    unanswered, refused = set(), 0
    for (symbol, most), (side, sign) in itertools.product(LIMITS.items(), [(BUY, 1), (SELL, -1)]):
        crossing = limit(symbol, side, 15000 + sign, most // 20)
        market = f"55={symbol}|54={side}|38={most // 20}|40=1"
        attacks = [crossing, f"{crossing}|59=3", f"{crossing}|59=4", market] * 2
        passive = limit(symbol, side, 15000 - 50 * sign)
        for kind, order in [*(("attack", order) for order in attacks), ("passive", passive)]:
            unanswered.add(id_ := f"{kind}{next(ids)}")
            client.send(f"35=D|11={id_}|{order}")
    while unanswered:
        report = await client.receive()
        is_passive = report[11].startswith("passive")
        if report[39] == "8":
            assert not is_passive and report[58].startswith("HFT_FILTER"), report
            refused += 1
        if is_passive or report[39] != "0":
            unanswered.remove(report[11])
    return refused


def test_no_second_of_the_venues_record_is_above_the_limit(tmp_path, run_gateway):
    names = ["CLIENT1", "CLIENT2", "CLIENT3"]
    tables = "".join(
        f'[[client]]\ncomp_id = "{name}"\nmember = "A001"\noperators = ["OP1"]\n'
        for name in names[1:]
    )
    venue = SimulatedVenue(read_instruments(tmp_path, INSTRUMENTS))

    def start(port):
        # However long after its acknowledgement a fill comes, its lots are still reserved.
        top = f"timeouts.attack_release_ms = {NEVER_SECONDS * 1000}"
        gateway = run_gateway(port, top=top, venue="market_data = true", tables=tables).ready()

        def knows_the_book():
            rows = gateway.admin("GET", "/v1/market")[1]
            return {row["symbol"] for row in rows if row["bid"] and row["ask"]} == set(LIMITS)

        eventually(knows_the_book)
        return gateway.fix_port

    def attacks():
        for (symbol, most), side in itertools.product(LIMITS.items(), ["buy", "sell"]):
            yield most, [t for t in venue.trades if (t.symbol, t.aggressor) == (symbol, side)]

    def has_enough(most, trades):
        return sum(t.lots for t in trades) >= 3 * most and busiest_second(trades) >= most

    async def scenario():
        for symbol in LIMITS:
            venue.add_house_order(symbol, "buy", 10**6, 14999)
            venue.add_house_order(symbol, "sell", 10**6, 15001)
        port = await asyncio.to_thread(start, await venue.listen())
        clients = [await PatientClient(n).connect("127.0.0.1", port) for n in names]
        ids, refused = itertools.count(), 0
        async with asyncio.timeout(2 * PATIENCE_SECONDS):
            while not (refused and all(itertools.starmap(has_enough, attacks()))):
                refused += sum(await asyncio.gather(*(fire(client, ids) for client in clients)))
        for client in clients:
            await client.log_out()
        await venue.close()
        return refused

    assert uvloop.run(scenario()) > 0
    for most, trades in attacks():
        assert busiest_second(trades) == most
    assert venue.live_orders()
