"""Prices and trading status from the venue."""

import pytest

from tests.support.feed import prices

SNAPSHOT = "35=W|55=FIBX|268=5|269=0|270=14990|269=0|270=14995|269=1|270=15005|269=2|270=15001"
SNAPSHOT += "|269=4|270=14980"


def test_last_falls_back_to_the_auction_price_and_that_to_the_close(rig):
    assert prices(rig)[:2] == (15000, 15000)
    rig.venue.send("35=X|268=1|279=0|269=4|55=FIBX|270=14980")
    assert prices(rig)[:2] == (14980, 14980)


def test_a_snapshot_gives_the_best_of_each_side_and_replaces_the_book(rig):
    rig.venue.send(SNAPSHOT)
    assert prices(rig)[:4] == (15001, 14980, 14995, 15005)
    rig.venue.send("35=W|55=FIBX|268=1|269=1|270=15009")
    assert prices(rig)[:4] == (15001, 14980, None, 15009)


@pytest.mark.parametrize(
    ("entries", "expected"),
    [
        ("279=1|269=0|55=FIBX|270=14999|279=0|269=2|270=15002", (15002, 14999, 15005)),
        ("279=2|269=1|55=FIBX", (15001, 14995, None)),
        ("279=2|55=FIBX|278=7", (15001, None, None)),
        ("279=0|269=0|55=FIBX|270=14900|290=2", (15001, 14995, 15005)),
        ("279=0|269=2|55=FIBX|270=14000|828=1", (15001, 14995, 15005)),
        (
            "279=0|269=2|55=FIBX|270=0|279=0|269=2|55=OTHER|270=1|279=0|269=2|270=2",
            (15001, 14995, 15005),
        ),
    ],
)
def test_increments(rig, entries, expected):
    rig.venue.send(SNAPSHOT)
    rig.venue.send(f"35=X|268={entries.count('279=')}|{entries}")
    last, _, bid, ask, *_ = prices(rig)
    assert (last, bid, ask) == expected


@pytest.mark.parametrize(
    ("status", "expected"),
    [
        (2, ("halted", False)),
        (18, ("closed", False)),
        (21, ("auction", False)),
        (23, ("continuous", True)),
    ],
)
def test_security_status(rig, status, expected):
    rig.venue.send(f"35=f|55=FIBX|326={status}")
    assert prices(rig)[4:] == expected
    rig.venue.send("35=f|55=FIBX|326=17")
    assert prices(rig)[4:] == ("continuous", False)


@pytest.mark.parametrize("crashes", [False, True])
def test_a_lost_feed_takes_its_book_and_its_auction_with_it(rig, crashes):
    rig.venue.send(SNAPSHOT)
    rig.venue.send("35=f|55=FIBX|326=21")
    rig.market("FMIX", bid=14000, ask=16000)
    if not crashes:
        rig.venue.disconnect()
        assert prices(rig) == (15001, 14980, None, None, "continuous", False)
    rig.restart()
    assert prices(rig) == (15001, 14980, None, None, "continuous", False)
    assert prices(rig, "FMIX")[2:4] == (14000, 16000)
