"""A snapshot only saves time: the state is that of the whole journal."""

from pathlib import Path
from random import Random
from shutil import copytree

import pytest

from gateway.desk.routes.kills import KillRequest
from gateway.errors import JournalError
from gateway.journal.files import HEADER_BYTES, Kind
from gateway.journal.recovery import read_journal
from gateway.journal.snapshots import take_snapshot
from tests.support.compaction import ORDER, check_compaction, check_same, records_in
from tests.support.conversation import BUY, expect, request
from tests.support.rig import SECOND_CLIENT
from tests.support.steps import restart_from_a_snapshot

FILL = "17=F1|150=F|39=1|32=1|31=14990|151=1|14=1|6=14990|851=2"


def state_after_restart(rig):
    rig.restart(log_on=False)
    views, names = rig.engine, rig.engine.names
    return {
        "orders": sorted(views.orders(0, 10**6, None, None, None)[0]),
        "positions": sorted(views.positions(0, 10**6)[0], key=repr),
        "parties": [views.party(index) for _, index in names.parties],
        "prices": [views.prices(index) for _, index in names.symbols],
        "sessions": [views.session(index) for _, index in names.sessions],
        "kills": rig.engine.kills,
    }


@pytest.fixture
def rig(make_rig):
    """A day with a little of everything, and then a new segment."""
    rig = make_rig(tables=SECOND_CLIENT)
    absent = rig.peers["CLIENT2"]
    for number in range(100):
        rig.submit(f"11=refused{number}|55=NONE|54=1|38=1|40=1")
    rig.partly_filled = rig.submit(f"11=1|{BUY}")
    rig.venue.report(rig.partly_filled, FILL)
    for literal in (request("G", "2", "1"), request("S", "3"), request("s", "4")):
        rig.client.send(literal)
    waiting = rig.submit(f"11=waiting|{BUY}", absent)
    absent.disconnect()
    rig.venue.fill(waiting)
    rig.market("SAN", last=8.1, static=8.05, bid=8, ask=8.2, phase="auction")
    with rig:
        rig.desk.do("kill", KillRequest(symbol="FSAN"), "tester")
    rig.restart(log_on=False)
    return rig


@pytest.fixture
def snapshot(rig, files):
    take_snapshot(rig.engine.journal.folder, files(rig)[-1].position)
    (file,) = files(rig, Kind.SNAPSHOT)
    return file


def test_a_snapshot_stands_for_the_segments_before_it(rig, snapshot, files, tmp_path):
    aside = snapshot.path.rename(tmp_path / "aside")
    from_segments = state_after_restart(rig)
    assert len(from_segments["orders"]) == 5
    aside.rename(snapshot.path)
    files(rig)[0].path.unlink()
    assert state_after_restart(rig) == from_segments


@pytest.mark.usefixtures("snapshot")
def test_ids_fills_resends_and_waiting_reports_outlast_a_snapshot(rig):
    rig.restart()
    rig.peers["CLIENT2"].one("11=waiting|150=F")
    rig.venue.report(rig.partly_filled, FILL)
    rig.client.send("35=2|7=2|16=101")
    expect(rig.client, *(f"11=refused{number}" for number in range(100)))
    assert rig.verdict(f"11=refused0|{BUY}") == "DUPLICATE_ORDER"


@pytest.mark.parametrize(
    "damage",
    [lambda data: data[:-8], lambda data: data[:500] + b"\xaa\x55" + data[502:], lambda _: b""],
    ids=["short", "changed", "empty"],
)
def test_a_damaged_snapshot_is_passed_over(rig, snapshot, damage, caplog):
    intact = state_after_restart(rig)
    snapshot.path.write_bytes(damage(snapshot.path.read_bytes()))
    assert state_after_restart(rig) == intact
    assert "snapshot_skipped" in caplog.messages


def test_a_new_snapshot_replaces_the_one_before(rig, snapshot, files):
    before = state_after_restart(rig)
    position = files(rig)[-1].position
    take_snapshot(snapshot.folder, position)
    assert [file.position for file in files(rig, Kind.SNAPSHOT)] == [position]
    assert state_after_restart(rig) == before


def test_a_snapshot_that_is_damaged_part_way_is_not_built_on(rig, snapshot, files, caplog):
    before = state_after_restart(rig)
    snapshot.path.write_bytes(snapshot.path.read_bytes()[:-2] + b"\xaa\x55")
    take_snapshot(snapshot.folder, files(rig)[-1].position)
    assert caplog.messages.count("snapshot_skipped") == 1
    files(rig)[0].path.unlink()
    assert state_after_restart(rig) == before


@pytest.mark.parametrize(
    ("at", "cause"),
    [(HEADER_BYTES + 5000, "damaged at byte"), (-2, "its intact frames end at position")],
    ids=["in the middle", "in the last frame"],
)
def test_a_damaged_segment_fails_the_snapshot_and_leaves_nothing(rig, files, at, cause):
    first, last = files(rig)
    content, names = bytearray(first.path.read_bytes()), set(first.folder.iterdir())
    content[at] ^= 1
    first.path.write_bytes(content)
    with pytest.raises(JournalError, match=f"{first.path.name}: {cause}"):
        take_snapshot(last.folder, last.position)
    assert set(first.folder.iterdir()) == names


@pytest.mark.parametrize("piece_bytes", [32, 200, 1001])
def test_pieces_may_end_anywhere_and_be_smaller_than_a_frame(rig, files, monkeypatch, piece_bytes):
    last = files(rig)[-1]
    whole, _ = read_journal(last.folder, last.position)
    monkeypatch.setattr("gateway.journal.recovery.PIECE_BYTES", piece_bytes)
    take_snapshot(last.folder, last.position)
    files(rig)[0].path.unlink()
    rig.stop()
    last.path.unlink()
    check_same(read_journal(last.folder)[0], whole)


def test_a_quote_leaves_one_record_for_each_side_however_often_it_moves(make_rig, files):
    rig = make_rig()
    rig.market("FIBX", bid=14990, ask=15010)
    for number in range(20):
        quote = rig.submit(f"117=q{number}|55=FIBX|132=14990|133=15010|134=1|135=1", type_="S")
        rig.venue.send(f"35=AI|117={quote[117]}|55=FIBX|297=0")
        if number % 10 == 9:
            restart_from_a_snapshot(rig)
    (snapshot,) = files(rig, Kind.SNAPSHOT)
    assert sum(kind == ORDER for kind, _, _ in records_in(snapshot.read())) == 2


@pytest.mark.parametrize("stored", ["version1", "version1_released"])
def test_a_journal_of_version_1_is_compacted_whole(stored, tmp_path):
    folder = copytree(Path(__file__).parent / stored / "journal", tmp_path / "journal")
    for seed in range(10):
        check_compaction(folder, Random(seed))
    whole, _ = read_journal(folder)
    take_snapshot(folder, whole.position)  # from that release's own snapshot, if it has one
    for segment in folder.glob("*.journal"):
        segment.unlink()
    check_same(read_journal(folder)[0], whole)
