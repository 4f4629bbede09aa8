"""The quote statuses that only FIX 5.0 SP2 has."""

import pytest

from gateway.desk.routes.kills import KillRequest

NEWEST = "fix = 'FIX.5.0SP2'"
BID, OFFER = "132=1.99|134=10", "133=2.01|135=10"


def quote(rig, sides=f"{BID}|{OFFER}"):
    id_ = rig.submit(f"117=q|55=FSAN|{sides}", type_="S")[117]
    return f"117={id_}|55=FSAN"


def fill(rig, ids, lots):
    rig.venue.send(
        f"35=8|{ids}|37=B|17=E{next(rig.ids)}|54=1|150=F|39={1 if lots < 10 else 2}"
        f"|32={lots}|31=1.99|14={lots}|151={10 - lots}"
    )


@pytest.mark.parametrize("fix", ["FIX.4.2", "FIX.4.4", "FIX.5.0SP2"])
@pytest.mark.parametrize("answer", ["35=AI|{}|297=22", "35=AI|{}|297=23", "35=CW|{}|1865=2|300=8"])
def test_one_that_is_over_is_freed_and_not_called_accepted(make_rig, fix, answer):
    rig = make_rig(venue=NEWEST, client=f"fix = '{fix}'")
    rig.venue.send(answer.format(quote(rig)))
    assert rig.usage()[0] == 0
    assert rig.client.one("117=q").get(297) != "0"


@pytest.mark.parametrize("lots", [10, 4])
@pytest.mark.parametrize("shown", [f"|{BID}", f"|{BID}|{OFFER}", "|134=10", "", "|54=1"])
def test_one_that_is_replenished_is_held_again_and_left_to_work(make_rig, shown, lots):
    rig = make_rig(venue=NEWEST)
    ids = quote(rig)
    rig.venue.send(f"35=AI|{ids}|297=0")
    for times in (1, 2):
        fill(rig, ids, lots)
        rig.venue.send(f"35=AI|{ids}{shown}|297=18")
        assert rig.positions() == {"FSAN": (times * lots, 10, 10)}
        if times == 1:
            rig.wait(6, tick=True)
            assert (rig.venue.take(), rig.engine.breaks()) == ([], [])
    rig.restart()
    assert rig.positions() == {"FSAN": (2 * lots, 10, 10)}


def test_a_replenishment_that_no_fill_explains_has_the_quote_cancelled(make_rig):
    rig = make_rig(venue=NEWEST)
    ids = quote(rig)
    rig.venue.send(f"35=AI|{ids}|297=0")
    rig.venue.send(f"35=AI|{ids}|{BID}|{OFFER}|297=18")
    rig.venue.one("35=Z")


@pytest.mark.parametrize("status", [0, 16])
def test_close_only_looks_again_at_a_quote_that_the_venue_enlarges(make_rig, status):
    rig = make_rig(venue=NEWEST)
    rig.venue.fill(rig.submit("55=FSAN|54=1|38=10|40=2|44=2"))
    with rig:
        rig.desk.do("kill", KillRequest(member="A001", close_only=True), "tester")
    ids = quote(rig, OFFER)
    rig.wait(1, tick=True)
    rig.venue.send(f"35=AI|{ids}|133=2.01|135=30|297={status}")
    rig.wait(1, tick=True)
    rig.venue.one("35=Z")


@pytest.mark.parametrize(("size", "breaks"), [(10, 1), (12, 0)])
def test_a_repeated_fill_is_doubted_only_if_it_fits_the_replenished_quote(make_rig, size, breaks):
    rig = make_rig(venue=NEWEST)
    ids = quote(rig, BID)
    whole = f"35=8|{ids}|37=B|17=E|54=1|150=F|39=2|32=10|31=1.99|14=10|151=0"
    for message in whole, f"35=AI|{ids}|132=1.99|134={size}|297=18", whole:
        rig.venue.send(message)
    rig.wait(6, tick=True)
    assert (len(rig.engine.breaks()), rig.positions()["FSAN"]) == (breaks, (10, size, 0))


@pytest.mark.parametrize(("size", "breaks"), [(7, 0), (10, 1)])
def test_a_fill_that_a_replenishment_overtook_explains_it(make_rig, size, breaks):
    """Unless it could as well be of the new lots."""
    rig = make_rig(venue=NEWEST)
    ids = quote(rig, BID)
    rig.venue.send(f"35=AI|{ids}|132=1.99|134={size}|297=18")
    fill(rig, ids, 10)
    assert rig.positions()["FSAN"] == (10, size, 0)
    rig.wait(6, tick=True)
    assert [row.kind for row in rig.engine.breaks()].count("mismatch") == breaks
