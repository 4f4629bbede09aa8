"""Who may lead after a power cut, in orders of events that seeds seldom find."""

from contextlib import closing

from msgspec.structs import replace

from gateway.cluster.store import doubt_tail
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
