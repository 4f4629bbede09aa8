"""The journal stream's refusals and bounds, and what a standby copies."""

import datetime as dt
import shutil
from contextlib import ExitStack, closing
from pathlib import Path

import msgspec
import pytest
from msgspec.structs import replace

from gateway.cluster import wire
from gateway.cluster.feed import CATCH_UP_BYTES
from gateway.cluster.primary import MAX_FEEDS, PATIENCE
from gateway.cluster.subscription import MAX_FRAME_BYTES
from gateway.journal.files import VERSION as JOURNAL_VERSION
from gateway.journal.files import journal_folder
from tests.simulation.pair.disk import read_frames
from tests.simulation.pair.link import End
from tests.support import stream as rig
from tests.support.stream import SECOND, Stream, messages

RELEASED = Path(__file__).parents[1] / "journal" / "version1_released"
TODAY = rig.SETUP.trading_date


@pytest.fixture
def open_replica(tmp_path):
    with ExitStack() as stack:
        yield lambda name: stack.enter_context(closing(rig.open_replica(tmp_path / name)))


@pytest.fixture
def source(open_replica):
    rig.start_engine(replica := open_replica("a1"))
    return replica


@pytest.fixture
def copy(open_replica):
    return open_replica("a2")


@pytest.fixture
def primary(source):
    return rig.primary_on(source)


@pytest.fixture
def stream(primary, copy):
    return Stream(primary, rig.standby_on(copy, primary.record))


def logged(caplog):
    return [(record.msg, str(record.detail)) for record in caplog.records]


def frames_at(position, data, date=TODAY):
    return wire.message(wire.FRAMES, wire.PLACE.pack(position, date.toordinal()) + data)


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"shard": "b"}, "a2 of shard b in fleet madrid has reached shard a in fleet madrid"),
        ({"fleet": "lisbon"}, "a2 of shard a in fleet lisbon has reached shard a in fleet madrid"),
        ({"node": "a1"}, "a1 of shard a in fleet madrid has the primary's name"),
        ({"proof": bytes(32)}, "a2 of shard a in fleet madrid has another token"),
        ({"version": 9}, f"a2 of shard a in fleet madrid has stream version 9, not {wire.VERSION}"),
        (
            {"journal_version": 1},
            f"a2 of shard a in fleet madrid cannot read journal version {JOURNAL_VERSION}: "
            "upgrade it",
        ),
        ({"epoch": 2}, "a2 is in epoch 2, not the primary's"),
    ],
)
def test_a_node_is_refused_by_name_and_both_log_why(stream, copy, caplog, changes, why):
    stream.to_standby()
    ((_, payload),) = messages(stream.at_primary.read())
    hello = replace(wire.decode(payload, wire.Hello), **changes)
    stream.to_primary(wire.message(wire.HELLO, msgspec.msgpack.encode(hello)))
    assert stream.at_primary.is_closed
    assert [kind for kind, _ in messages(bytes(stream.at_standby.incoming))] == [wire.REFUSAL]
    stream.flow()
    assert logged(caplog) == [
        ("node_refused", f"node {why}"),
        ("stream_ended", f"refused: node {why}"),
    ]
    assert copy.position == 0


def test_a_primary_without_the_token_cannot_cut_a_journal(stream, primary, source, copy, caplog):
    stream.flow()
    again = Stream(primary, stream.standby)
    again.to_standby()
    welcome = wire.Welcome(proof=bytes(32), keep=0, position=0)
    again.to_standby(wire.message(wire.WELCOME, msgspec.msgpack.encode(welcome)))
    assert logged(caplog) == [("stream_ended", "the primary has another token")]
    assert copy.position == source.position


@pytest.mark.parametrize("extra", [0, 1])
@pytest.mark.parametrize(
    ("end", "is_greeted", "most"),
    [
        ("primary", False, wire.MAX_GREETING_BYTES),
        ("primary", True, wire.MAX_GREETING_BYTES),
        ("standby", False, wire.MAX_GREETING_BYTES),
        ("standby", True, wire.PLACE.size + wire.CHUNK_BYTES),
    ],
)
def test_a_message_that_is_too_long_is_refused_at_its_header(stream, end, is_greeted, most, extra):
    if is_greeted:
        stream.flow()
    getattr(stream, f"to_{end}")(wire.message(wire.FRAMES, bytes(most + extra))[:8])
    assert getattr(stream, f"at_{end}").is_closed == bool(extra)


@pytest.mark.parametrize(
    ("shift", "data", "why"),
    [
        (8, b"", "do not follow"),
        (0, bytes(4) + (32).to_bytes(4, "little") + bytes(24), "fails its checksum"),
        (0, bytes(4) + (MAX_FRAME_BYTES + 8).to_bytes(4, "little"), "fails its checksum"),
    ],
)
def test_a_standby_journals_only_intact_frames_in_order(stream, copy, caplog, shift, data, why):
    stream.flow()
    position = copy.position
    stream.to_standby(frames_at(position + shift, data))
    assert stream.at_standby.is_closed
    assert why in logged(caplog)[0][1]
    assert copy.position == position


def test_an_acknowledgement_of_what_was_not_sent_releases_nothing(stream, primary, source):
    stream.flow()
    source.engine.set_memo("note", b"unsent")
    assert source.engine.journal.commit()
    effects = []
    primary.hold(lambda: effects.append("sent"))
    primary.gate.deliver = lambda _, data: effects.append(data)
    primary.gate.hold(0, b"output")
    stream.to_primary(wire.message(wire.ACK, wire.PROGRESS.pack(source.position, 0)))
    assert (effects, stream.at_primary.is_closed) == ([], True)


def test_output_waits_for_the_slowest_standby_and_ends_with_the_primary(
    stream, primary, source, open_replica
):
    seat = SECOND._replace(node="a3")
    other = Stream(primary, rig.standby_on(open_replica("a3"), primary.record, seat))
    stream.flow()
    other.flow()
    sent = []
    primary.gate.deliver = lambda *output: sent.append(output)

    def commit(session, output):
        source.engine.set_memo("note", output)
        assert source.engine.journal.commit()
        primary.ship()
        primary.gate.hold(session, output)

    commit(1, b"a")
    commit(0, b"b")
    commit(1, b"c")
    other.to_standby()
    commit(0, b"d")
    stream.flow()
    assert sent == []
    other.to_primary()
    assert sent == [(1, b"ac"), (0, b"b")]
    primary.end("it was deposed")
    primary.gate.hold(0, b"e")
    primary.gate.followers = []
    primary.gate.release()
    assert len(sent) == 2


def test_idle_connections_are_few_and_brief_and_displace_no_standby(stream, primary):
    stream.flow()
    idle = [End() for _ in range(3 * MAX_FEEDS)]
    for end in idle:
        primary.connected(end, rig.CHALLENGE)
    assert sum(not end.is_closed for end in idle) == MAX_FEEDS - 1
    primary.tick(PATIENCE * SECOND.failover_ms + 1)
    assert all(end.is_closed for end in idle)
    assert not stream.at_primary.is_closed


def test_a_standby_that_catches_up_is_sent_a_window_at_a_time(stream, source, copy):
    for number in range(3 * CATCH_UP_BYTES // 2**15):
        source.engine.set_memo("note", bytes([number]) * 2**15)
        assert source.engine.journal.commit()
    stream.to_standby()
    stream.to_primary()
    assert CATCH_UP_BYTES <= len(stream.at_standby.incoming) < CATCH_UP_BYTES + wire.CHUNK_BYTES
    stream.flow()
    assert copy.position == source.position


def test_a_day_does_not_begin_before_its_first_frame_is_whole(stream, primary, source, copy):
    """The primary may lose that frame, and carry on with the day before."""
    stream.flow()
    tomorrow, engine, position = TODAY + dt.timedelta(days=1), source.engine, copy.position
    engine.reload(engine.prepare(replace(rig.SETUP, trading_date=tomorrow)), "desk")
    assert engine.journal.commit()
    primary.ship()
    *opening, (_, first) = messages(stream.at_standby.read())
    frames = first[wire.PLACE.size :]
    stream.to_standby(b"".join(wire.message(*part) for part in opening))
    stream.to_standby(frames_at(position, frames[:20], tomorrow))
    assert (copy.date, copy.position) == (TODAY, position)
    stream.to_standby(frames_at(position + 20, frames[20:], tomorrow))
    assert (copy.date, copy.position) == (tomorrow, source.position)


def test_a_folder_of_version_1_reaches_a_standby_with_nothing_lost(tmp_path, open_replica, copy):
    shutil.copytree(RELEASED, tmp_path / "a1")
    source = open_replica("a1")
    orders = [row[:1] for row in source.engine.orders(0, 100, None, None, None)[0]]
    primary = rig.primary_on(source)
    rig.start_engine(source)
    Stream(primary, rig.standby_on(copy, primary.record)).flow()

    assert primary.proposal().in_sync == ("a1", "a2")
    before, after = read_frames(RELEASED), read_frames(tmp_path / "a2")
    assert after == read_frames(tmp_path / "a1")
    assert after.startswith(before)
    assert 0 < len(before) < len(after)
    (opening,) = journal_folder(RELEASED).glob("*.opening")
    assert (journal_folder(tmp_path / "a2") / opening.name).read_bytes() == opening.read_bytes()

    rig.start_engine(copy)
    assert [row[:1] for row in copy.engine.orders(0, 100, None, None, None)[0]] == orders
    assert len(orders) >= 5
    assert copy.engine.positions(0, 100) == source.engine.positions(0, 100)
    for index in range(3):
        assert copy.engine.session(index).next_out == source.engine.session(index).next_out > 1
