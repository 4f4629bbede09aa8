from decimal import Decimal

import msgspec
import pytest

from gateway.peer import Instant
from gateway.venue import Matcher
from gateway.venue.live import LiveMarket
from tests.support.trading import INSTRUMENTS


def run(instruments, seed, steps):
    matcher = Matcher(instruments)
    market = LiveMarket(matcher, instruments, seed)
    for step in range(steps):
        market.step(Instant(step, step))
    return matcher


def test_prices_wander_on_tick_and_near_the_close():
    mini = INSTRUMENTS["FMIXZ6"]
    matcher = run({mini.symbol: mini}, seed=1, steps=10_000)
    prices = {trade.price for trade in matcher.trades}
    assert len(prices) > 10
    assert all(14955 <= price <= 15045 and price % 5 == 0 for price in prices)
    assert len(matcher.live_orders(house=True)) == 2


def test_the_seed_decides_everything():
    first, again, other = (run(INSTRUMENTS, seed, 20).trades for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    ("band", "close", "prices"),
    [
        (6, "7", "6.999 7.001"),
        (1, "0.01", "0.0095 0.0105"),
        (1, "5", "4.9 5.1"),
        (6, "0.0001", "0.0002"),
    ],
)
def test_quotes_follow_the_liquidity_band(band, close, prices):
    share = msgspec.structs.replace(INSTRUMENTS["SAN"], tick_band=band, close=Decimal(close))
    quotes = run({"SAN": share}, seed=0, steps=1).live_orders(house=True)
    assert [order.terms.price for order in quotes] == [Decimal(price) for price in prices.split()]


def test_a_halted_market_is_left_alone(venue):
    venue.phase("halted")
    LiveMarket(venue.matcher, INSTRUMENTS, 0).step(venue.now)
    quoted = {order.symbol for order in venue.matcher.live_orders(house=True)}
    assert quoted == set(INSTRUMENTS) - {"FIBXZ6"}
