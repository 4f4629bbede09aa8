"""What a killed gateway leaves behind must not disturb the next one."""

import subprocess
import sys
from pathlib import Path

import pytest

from gateway.journal.files import Kind
from gateway.journal.space import Space

STARTS_A_SNAPSHOT = """
import os, pathlib, signal, sys
from gateway.journal.snapshots import Snapshotter

Snapshotter(pathlib.Path(sys.argv[1]), 1).poll(int(sys.argv[2]))
"""


@pytest.mark.parametrize(
    ("then", "snapshots"),
    [("os.wait()", 1), ("os.kill(os.getpid(), signal.SIGKILL)", 0)],
    ids=["alive", "killed"],
)
def test_only_a_living_gateways_child_makes_a_snapshot(make_rig, files, then, snapshots):
    rig = make_rig()
    rig.restart(log_on=False)
    segment = files(rig)[-1]
    command = [
        sys.executable,
        "-c",
        STARTS_A_SNAPSHOT + then,
        segment.folder,
        f"{segment.position}",
    ]
    # The child inherits the pipes, so this returns once it has ended too.
    ended = subprocess.run(command, capture_output=True, timeout=60)
    assert ended.stderr == b""
    assert len(files(rig, Kind.SNAPSHOT)) == snapshots


def test_a_draft_may_vanish_while_leftovers_are_removed(tmp_path, monkeypatch):
    draft, glob = tmp_path / "1.draft", Path.glob
    draft.touch()

    def glob_then_rename(folder, pattern):
        found = list(glob(folder, pattern))
        if draft in found:
            draft.rename(tmp_path / "finished")
        return found

    monkeypatch.setattr(Path, "glob", glob_then_rename)
    Space(tmp_path, 2**16)
    assert [path.name for path in tmp_path.iterdir()] == ["finished"]
