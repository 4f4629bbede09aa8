"""The quick run. `python -m tests.simulation` makes long ones."""

from collections import Counter

import pytest

from tests.simulation.contrary.audit import NEEDLESS
from tests.simulation.contrary.habits import Habit
from tests.simulation.seeds import WORLDS, simulate

SEEDS = {"plain": 100, "contrary": 200}  # enough for the rarest habit to occur
MUST_OCCUR = {
    "pipelined replace",
    "partial fill",
    "quote fill",
    "fill at a negative price",
    "fill sent twice",
    *(f"venue reject {type_}" for type_ in ("8", "9", "3", "j", "AI")),
    *("PRICE_FILTER", "ORDER_VALUE", "OPEN_ORDERS", "POSITION_LIMIT", "EXPOSURE_LIMIT"),
    *("ORDER_SIZE", "PRICE_COLLAR", "MARGIN_LIMIT", "LOSS_LIMIT", "KILL_SWITCH"),
    *("UNKNOWN_ACCOUNT", "order moved to another party"),
    *(
        f"{limit} of {kind}"
        for limit in ("max_position", "max_exposure")
        for kind in ("the firm", "customer", "account", "algorithm")
    ),
    "verdict replayed",
    "split read",
    "congestion",
    "bytes lost to a peer",
    "bytes lost to the gateway",
    *(f"resend {way} {peer}" for way in ("to", "by") for peer in ("client", "venue")),
    *("resend of a chunk", "replay from a mark", "replay from below a mark"),
    "order missed by the venue",
    *("restart from a snapshot", "order record superseded", "snapshot of an earlier release"),
    "commit kept but not delivered",
    "cut inside a frame",
    "cut inside a header",
}


@pytest.mark.parametrize("seed", [323, 3109, 3334, 4584, 5536])
def test_what_only_a_long_run_found(seed):
    """A denied move, a trade cancel that seems a repeat, and lots that a quote's CumQty hides."""
    assert simulate("contrary", seed)["orders judged"]


def simulate_all(venue):
    return sum((simulate(venue, seed) for seed in range(SEEDS[venue])), Counter())


@pytest.mark.long
def test_nothing_is_lost_doubled_or_unchecked_whatever_goes_wrong():
    assert MUST_OCCUR - simulate_all("plain").keys() == set()


@pytest.mark.long
def test_the_book_is_right_whatever_the_venue_reports():
    seen = simulate_all("contrary")
    assert [habit for habit in Habit if not seen[habit.text]] == []
    assert seen["margins recounted"] and seen["losses recounted"]
    assert seen[NEEDLESS] < seen["orders judged"] / 20, "breaks would excuse too much"


@pytest.mark.parametrize("venue", WORLDS)
def test_a_seed_always_takes_the_same_course(venue):
    assert simulate(venue, 1) == simulate(venue, 1) != simulate(venue, 2)
