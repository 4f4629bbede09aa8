"""Who may lead after a power cut or the loss of etcd's data: cases that seeds seldom find."""

import datetime as dt
from contextlib import closing

import pytest
from msgspec.structs import replace

from gateway.cluster.store import doubt_tail
from gateway.cluster.wire import PAUSE_FAILOVERS
from gateway.journal.files import journal_folder
from tests.support import stream as rig

SILENCE_MS = 3 * rig.FIRST.failover_ms


def paired(source, copy):
    """Returns the record that has both in sync."""
    rig.start_engine(source)
    primary = rig.primary_on(source)
    rig.Stream(primary, rig.standby_on(copy, primary.record)).flow()
    return primary.proposal()


def test_a_node_takes_no_frames_while_its_offer_could_still_reach_etcd(tmp_path):
    """Or the other, back from a power cut, would lead on an offer that is too low."""
    with closing(rig.open_replica(tmp_path / "a1")) as source:
        with closing(rig.open_replica(tmp_path / "a2")) as copy:
            record = paired(source, copy)
        doubt_tail(journal_folder(tmp_path / "a2"))
    with closing(rig.open_replica(tmp_path / "a2")) as copy:
        standby = rig.standby_on(copy, record)
        standby.tick(SILENCE_MS)
        assert standby.proposal().offers == {"a2": copy.position}
        assert standby.address is None
        assert rig.standby_on(copy, record).address is None  # nor after a restart
        standby.observe(replace(record, in_sync=("a1",)), is_new=True)
        assert standby.address == rig.FIRST.address


def test_a_node_flushes_before_it_claims_to_be_the_only_one_in_sync(tmp_path, monkeypatch):
    with (
        closing(rig.open_replica(tmp_path / "a1")) as source,
        closing(rig.open_replica(tmp_path / "a2")) as copy,
    ):
        standby = rig.standby_on(copy, paired(source, copy))
        standby.tick(SILENCE_MS)
        flushed = []
        monkeypatch.setattr("os.fdatasync", flushed.append)
        assert standby.proposal().in_sync == ("a2",)
        assert flushed


@pytest.mark.parametrize("has_taken_over", [False, True])
def test_a_lost_record_is_written_again_only_on_a_fresh_answer(tmp_path, has_taken_over):
    """A primary that wakes from a pause finds old acknowledgements waiting for it."""
    with (
        closing(rig.open_replica(tmp_path / "a1")) as source,
        closing(rig.open_replica(tmp_path / "a2")) as copy,
    ):
        rig.start_engine(source)
        primary = rig.primary_on(source)
        stream = rig.Stream(primary, rig.standby_on(copy, primary.record))
        stream.flow()
        primary.observe(record := primary.proposal(), is_new=True)
        stream.standby.observe(record, is_new=True)
        stream.standby.tick(1)
        if has_taken_over:
            stream.standby.tick(SILENCE_MS)
            assert stream.standby.proposal().primary == "a2"
        stream.to_primary()
        primary.observe(None, is_new=True)
        primary.tick(SILENCE_MS)
        assert primary.proposal() is None
        stream.flow()
        assert primary.proposal() == (None if has_taken_over else record)


def test_a_node_gives_way_only_until_it_has_journaled(tmp_path):
    with (
        closing(rig.open_replica(tmp_path / "a1")) as source,
        closing(rig.open_replica(tmp_path / "a2")) as copy,
    ):
        record = paired(source, copy)
        standby = rig.standby_on(copy, record)
        assert standby.way_back() is None
        standby.tick(SILENCE_MS)
        standby.observe(claim := standby.proposal(), is_new=True)
        assert standby.way_back() == (claim, replace(record, epoch=3, primary="", address=""))
        rig.start_engine(copy)
        assert standby.way_back() is None


@pytest.fixture
def stream(tmp_path):
    """Of a pair in sync, at time 0."""
    with (
        closing(rig.open_replica(tmp_path / "a1")) as source,
        closing(rig.open_replica(tmp_path / "a2")) as copy,
    ):
        rig.start_engine(source)
        primary = rig.primary_on(source)
        stream = rig.Stream(primary, rig.standby_on(copy, primary.record))
        stream.flow()
        record, stream.engine = primary.proposal(), source.engine
        for role in primary, stream.standby:
            role.observe(record, is_new=True)
            role.tick(0)
        yield stream


@pytest.mark.parametrize("ending", ["lasts too long", "is over", "loses the link"])
def test_a_standby_waits_out_a_pause_that_it_was_told_of(stream, ending):
    standby, now_ms = stream.standby, SILENCE_MS
    with stream.primary.pausing():
        stream.flow()
        standby.tick(0)
        standby.tick(now_ms)
        assert standby.proposal() is None
    if ending == "is over":
        stream.flow()
        standby.tick(now_ms)
        now_ms += rig.FIRST.failover_ms
    elif ending == "loses the link":
        standby.drop()
    else:
        now_ms = PAUSE_FAILOVERS * rig.FIRST.failover_ms
    standby.tick(now_ms)
    assert standby.proposal().primary == "a2"


@pytest.mark.parametrize("ending", ["lasts too long", "is over", "loses the link"])
def test_a_primary_waits_for_a_standby_that_loads_the_new_day(stream, ending):
    primary, engine, now_ms = stream.primary, stream.engine, SILENCE_MS
    with primary.pausing():
        tomorrow = rig.SETUP.trading_date + dt.timedelta(days=1)
        engine.reload(engine.prepare(replace(rig.SETUP, trading_date=tomorrow)), "desk")
        assert engine.journal.commit()
    primary.ship()
    primary.tick(now_ms)
    assert primary.standbys == ["a2"]
    if ending == "is over":
        stream.flow()
    elif ending == "loses the link":
        primary.drop(stream.feed)
    else:
        now_ms = PAUSE_FAILOVERS * rig.FIRST.failover_ms - 1
    primary.tick(now_ms)
    primary.tick(now_ms + rig.FIRST.failover_ms)
    assert primary.proposal().in_sync == ("a1",)
