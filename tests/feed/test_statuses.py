"""Trading statuses, halts of a whole feed, and the subscription."""

import pytest
from click.testing import CliRunner

from gateway.cli import main
from gateway.config.load import load_config
from gateway.net.subscriptions import Subscriptions
from tests.support.config_files import assert_problems, problems, write_config
from tests.support.conversation import BUY
from tests.support.feed import RESTARTS, prices, update


def phases(rig, *symbols):
    return [prices(rig, symbol)[4] for symbol in symbols]


@pytest.mark.parametrize(
    "message",
    [
        "35=W|55=FIBX|326=2|268=0",
        "35=W|55=FIBX|1682=2|268=0",
        "35=W|55=FIBX|268=1|269=0|270=14990|326=2",
        "35=X|268=2|279=0|269=2|55=FMIX|270=15010|279=0|269=B|55=FIBX|326=2",
    ],
)
def test_a_status_counts_in_a_refresh(rig, message):
    rig.venue.send(message)
    assert phases(rig, "FIBX", "FMIX") == ["halted", "continuous"]


def test_a_venue_has_statuses_of_its_own(make_rig):
    rig = make_rig(venue='trading_status = { 100 = "halted", 5 = "unchanged" }\n')
    for status, phase in ((100, "halted"), (5, "halted"), (17, "continuous")):
        rig.venue.send(f"35=f|55=FIBX|326={status}")
        assert phases(rig, "FIBX") == [phase]


def test_a_meaning_that_does_not_exist_is_refused(tmp_path):
    path = write_config(tmp_path, venue='trading_status = { 100 = "stopped" }\n')
    assert_problems(problems(load_config, path), "trading_status")


@pytest.mark.parametrize("restart", RESTARTS)
def test_a_feeds_halt_lies_over_each_instruments_own(make_rig, restart):
    rig = make_rig(venue='markets = ["meff"]\n')
    rig.venue.send("35=f|55=FMIX|326=2")
    rig.venue.send("35=h|336=1|340=1")
    rig.venue.send("35=f|55=FIBX|326=17")
    restart(rig)
    assert phases(rig, "FIBX", "FSAN", "SAN") == ["halted", "halted", "continuous"]
    assert rig.verdict(BUY) == "MARKET_CLOSED"
    rig.venue.send("35=h|336=1|340=2")
    restart(rig)
    assert phases(rig, "FIBX", "FMIX") == ["continuous", "halted"]


def test_a_segments_halt_is_not_the_feeds(rig):
    rig.venue.send("35=h|1300=A|336=1|340=1")
    assert rig.verdict(BUY) == "ACCEPTED"


@pytest.mark.parametrize("restart", RESTARTS)
def test_a_person_can_take_an_instrument_out_of_one_halt(rig, restart):
    rig.venue.send("35=h|336=1|340=1")
    rig.market("FIBX", phase="continuous")
    restart(rig)
    assert phases(rig, "FIBX", "FMIX") == ["continuous", "halted"]
    rig.venue.send("35=h|336=1|340=2")
    rig.venue.send("35=h|336=1|340=1")
    assert phases(rig, "FIBX") == ["halted"]


def test_a_feeds_halt_ends_with_the_day(rig):
    rig.venue.send("35=h|336=1|340=1")
    rig.wait(24 * 3600)
    rig.reload()
    assert phases(rig, "FIBX") == ["continuous"]


def test_replay_sees_what_the_feed_said(rig):
    update(rig, "0|269=2|55=FIBX|278=t|270=14000")
    assert rig.verdict(BUY) == "PRICE_FILTER"
    update(rig, "2|278=t")
    rig.venue.send("35=h|336=1|340=1")
    assert rig.verdict(BUY) == "MARKET_CLOSED"
    rig.venue.send("35=h|336=1|340=2")
    assert rig.verdict(BUY) == "ACCEPTED"
    assert "0 of 3 verdicts differ" in CliRunner().invoke(main, ["replay", str(rig.path)]).stdout


@pytest.mark.parametrize(
    ("venue", "wanted"),
    [
        ("", "264=1|267=4"),
        ('book = "depth"\n', "264=10|267=4"),
        ('fix = "FIX.5.0SP2"\n', "264=1|267=5|269=Q"),
    ],
)
def test_the_subscription(make_rig, venue, wanted):
    rig = make_rig(venue=venue)
    subscriptions = Subscriptions(rig.engine, rig.engine.setup.config.venue[0])
    with rig:
        subscriptions.renew()
        subscriptions.send_some()
    assert rig.venue.take()[0].has(f"35=V|{wanted}")
