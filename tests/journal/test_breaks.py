"""A break is kept until a person closes it."""

import json

import pytest
from click.testing import CliRunner

from gateway.cli import main
from gateway.desk.declarations import ById
from gateway.errors import NotFoundError
from gateway.journal.files import Kind
from gateway.journal.snapshots import take_snapshot
from tests.support.rig import INSTRUMENTS, SECOND_CLIENT


def close(rig, id_):
    with rig:
        rig.desk.do("close_break", ById(id_), "risk")


def test_only_a_repeat_of_the_kind_venue_member_and_symbol_merges(make_rig):
    rig = make_rig(tables=SECOND_CLIENT)
    first_ns = rig.wall_ns
    rig.open_break("overfill", "A001", "FIBX", b"first")
    others = [("mismatch", "A001", "FIBX"), ("overfill", "A002", "FIBX")]
    others += [("overfill", "A001", "FMIX"), ("overfill", None, "FIBX"), ("overfill", "A001", None)]
    for other in others:
        rig.open_break(*other)
    rig.wait(1)
    rig.open_break("overfill", "A001", "FIBX", b"again")
    merged, *rest = rig.engine.breaks()
    venue = rig.venue.index
    assert merged == (1, first_ns, venue, "overfill", "A001", "FIBX", "again", 2, rig.wall_ns)
    assert [(row.kind, row.member, row.symbol) for row in rest] == others


def test_the_text_may_be_any_bytes(rig):
    rig.open_break(text=b"35=8\x0158=\x00\xff\x01" + b"x" * 10_000)
    rig.restart()
    assert rig.engine.breaks()[0].text == "35=8|58=\0\\xff|" + "x" * 489


def restart(rig, files):
    rig.restart()


def restart_from_a_snapshot(rig, files):
    rig.restart()
    take_snapshot(rig.engine.journal.folder, rig.engine.journal.segment_position)
    assert files(rig, Kind.SNAPSHOT)
    rig.restart()


def list_another_symbol_tomorrow(rig, files):
    """FIBX is gone, and its index would be the first to be given again."""
    rows = [row for row in INSTRUMENTS.splitlines() if not row.startswith(("FIBX,", "SIBX,"))]
    rig.write_files(instruments="\n".join([*rows, "BBVA,share,BBVA,8,,,,,,,,\n"]))
    rig.wait(86_400)
    rig.reload()
    rig.restart()


@pytest.mark.parametrize("event", [restart, restart_from_a_snapshot, list_another_symbol_tomorrow])
def test_open_ones_last_and_no_id_is_given_twice(rig, files, event):
    for kind in ("unknown_order", "overfill", "overfill", "unreadable", "mismatch"):
        rig.open_break(kind, "A001", "FIBX", kind.encode())
    close(rig, 1)
    close(rig, 4)
    before = rig.engine.breaks()
    event(rig, files)
    assert rig.engine.breaks() == before
    rig.open_break("mismatch")
    assert [row.id for row in rig.engine.breaks()] == [2, 3, 5]


@pytest.mark.parametrize("id_", [-1, 0, 1, 3, 2**63, 10**30])
def test_only_an_open_one_can_be_closed(rig, id_):
    rig.open_break("overfill")
    rig.open_break("mismatch")
    close(rig, 1)
    with pytest.raises(NotFoundError, match=f"no break {id_} is open"):
        close(rig, id_)
    assert rig.engine.breaks_open == 1


def test_a_flood_of_repeats_does_not_keep_a_new_one_from_the_log(rig):
    for kind in ("overfill", "overfill", "mismatch"):
        rig.open_break(kind)
    taken = iter(rig.engine.take_unlogged_break, None)
    assert [(row.kind, row.times) for row in taken] == [("mismatch", 1), ("overfill", 2)]
    rig.open_break("overfill")
    assert rig.engine.take_unlogged_break().times == 3


def test_the_audit_trail_has_each_occurrence_and_who_closed_it(rig):
    rig.open_break("overfill", "A001", "FIBX", b"first")
    rig.open_break("overfill", "A001", "FIBX", b"second")
    rig.open_break("unreadable", text=b"32=x")
    close(rig, 1)
    output = CliRunner().invoke(main, ["audit", str(rig.path), "--format", "jsonl"]).stdout
    rows = [row for row in map(json.loads, output.splitlines()) if "break" in str(row)]
    keys = ("kind", "type", "session", "member", "symbol", "user")
    assert [tuple(row[key] for key in keys) for row in rows] == [
        ("break", "overfill", "meff", "A001", "FIBX", None),
        ("break", "overfill", "meff", "A001", "FIBX", None),
        ("break", "unreadable", "meff", None, None, None),
        ("action", "close_break", "meff", "A001", "FIBX", "risk"),
    ]
    *opened, closed = (row["text"] for row in rows)
    assert opened == ["break 1 opened: first", "break 1 repeated: second", "break 2 opened: 32=x"]
    assert json.loads(closed).items() >= {"id": 1, "count": 2}.items()
