"""The quick run. `python -m tests.simulation` makes long ones."""

from collections import Counter

import pytest

from tests.simulation.world import simulate

SEEDS = 100
MUST_OCCUR = {
    "pipelined replace",
    "partial fill",
    "quote fill",
    "fill at a negative price",
    "fill sent twice",
    *(f"venue reject {type_}" for type_ in ("8", "9", "3", "j", "AI")),
    *("PRICE_FILTER", "ORDER_VALUE", "OPEN_ORDERS", "POSITION_LIMIT", "EXPOSURE_LIMIT"),
    "split read",
    "congestion",
    "bytes lost to a peer",
    "bytes lost to the gateway",
    *(f"resend {way} {peer}" for way in ("to", "by") for peer in ("client", "venue")),
    "order missed by the venue",
    "restart from a snapshot",
    "commit kept but not delivered",
    "cut inside a frame",
    "cut inside a header",
}


@pytest.mark.parametrize("first", [0, SEEDS])
def test_nothing_is_lost_doubled_or_unchecked_whatever_goes_wrong(first):
    seen = sum(map(simulate, range(first, first + SEEDS)), Counter())
    assert MUST_OCCUR - seen.keys() == set()


def test_a_seed_always_takes_the_same_course():
    assert simulate(1) == simulate(1) != simulate(2)
