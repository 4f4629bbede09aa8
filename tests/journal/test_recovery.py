"""A torn tail is dropped. Anything else that is wrong stops the start, and says where."""

import pytest

from gateway.errors import JournalError
from gateway.journal.files import HEADER_BYTES, Kind
from gateway.journal.recovery import read_journal, recover
from tests.support.conversation import BUY, duplicate


def submit_orders(rig, count):
    """Returns the journal's position before each order's frame, and after the last."""
    positions = [rig.engine.position]
    for number in range(count):
        rig.submit(f"11={positions[0]}.{number}|{BUY}")
        positions.append(rig.engine.position)
    return positions


def flip(content, at):
    return content[:at] + bytes([content[at] ^ 0x10]) + content[at + 1 :]


@pytest.fixture
def segments(rig, files):
    """Three of them, each with two orders, left by a gateway that has stopped."""
    for _ in range(2):
        submit_orders(rig, 2)
        rig.restart()
    submit_orders(rig, 2)
    rig.stop()
    return files(rig)


@pytest.mark.parametrize("padding", [0, 1024], ids=["cut off", "zeros follow"])
def test_a_tail_torn_at_any_byte_drops_the_last_frame_whole(rig, files, padding):
    _, start, end = submit_orders(rig, 2)
    rig.stop()
    (file,) = files(rig)
    content = file.path.read_bytes()
    assert len(content) == HEADER_BYTES + end
    for size in range(HEADER_BYTES + start, len(content.rstrip(b"\0"))):
        file.path.write_bytes(content[:size] + bytes(padding))
        core, _ = read_journal(file.folder)
        assert core.position == start
        assert len(core.orders(0, 10, None, None, None)[0]) == 1


def test_the_order_of_a_torn_frame_is_asked_for_again(rig, files):
    rig.submit(f"11=1|{BUY}")
    rig.stop()
    path = files(rig)[0].path
    path.write_bytes(path.read_bytes()[:-30])
    rig.restart()
    rig.client.one("35=2|7=2")
    rig.client.send(f"35=D|{duplicate(rig)}|11=1|{BUY}", seq=2)
    rig.venue.one("35=D")
    rig.restart()
    assert rig.usage()[0] == 1


def test_damage_to_any_byte_of_an_earlier_frame_is_refused_with_its_position(rig, files):
    start, end, _ = submit_orders(rig, 2)
    rig.stop()
    (file,) = files(rig)
    content = file.path.read_bytes()
    for at in range(HEADER_BYTES + start, HEADER_BYTES + end):
        file.path.write_bytes(flip(content, at))
        with pytest.raises(JournalError) as refusal:
            recover(file.folder)
        assert f"{file.path}: damaged at byte {HEADER_BYTES + start} " in str(refusal.value)
        assert file.path.read_bytes() == flip(content, at)


def test_a_short_segment_before_the_last_is_no_torn_tail(segments):
    path = segments[1].path
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(JournalError, match=f"{path.name}: damaged at byte"):
        recover(path.parent)


@pytest.mark.parametrize("missing", [0, 1])
def test_a_missing_segment_is_refused(segments, missing):
    segments[missing].path.unlink()
    with pytest.raises(JournalError, match=f"{segments[missing + 1].path.name} is missing"):
        recover(segments[0].folder)


def test_a_missing_opening_is_refused(rig, segments, files):
    files(rig, Kind.OPENING)[0].path.unlink()
    with pytest.raises(JournalError, match="opening file is missing"):
        recover(segments[0].folder)


def test_a_damaged_header_is_refused(segments):
    path = segments[2].path
    path.write_bytes(flip(path.read_bytes(), 20))
    with pytest.raises(JournalError, match=f"{path.name}: damaged at byte 0"):
        recover(path.parent)


@pytest.mark.parametrize("kind", [Kind.SEGMENT, Kind.OPENING])
def test_a_newer_format_is_refused(rig, segments, files, kind):
    path = files(rig, kind)[-1].path
    content = path.read_bytes()
    path.write_bytes(content[:8] + (5).to_bytes(4, "little") + content[12:])
    with pytest.raises(JournalError, match="format version 5 is newer"):
        recover(path.parent)
