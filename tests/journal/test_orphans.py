"""What a killed gateway leaves behind must not disturb the next one."""

import os
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from gateway.journal.files import Kind
from gateway.journal.space import Space
from tests.support.patience import PATIENCE_SECONDS
from tests.support.process import Gateway, write_service_config
from tests.support.sockets import unanswered_socket

STARTS_A_SNAPSHOT = """
import os, pathlib, signal, sys
from gateway.journal.snapshots import Snapshotter

os.environ["PYTHONPATH"] = sys.argv[3]
held, release = os.pipe()
os.dup2(held, 1)
Snapshotter(pathlib.Path(sys.argv[1]), 1).poll(int(sys.argv[2]))
"""
# The child starts up only once its parent has closed `release`, or died.
HOLDS_THE_CHILD = "import os; os.read(1, 1)"


@pytest.mark.parametrize(
    ("then", "snapshots"),
    [("os.close(release); os.wait()", 1), ("os.kill(os.getpid(), signal.SIGKILL)", 0)],
    ids=["alive", "killed"],
)
def test_only_a_living_gateways_child_makes_a_snapshot(make_rig, files, tmp_path, then, snapshots):
    (tmp_path / "sitecustomize.py").write_text(HOLDS_THE_CHILD)
    rig = make_rig()
    rig.restart(log_on=False)
    segment = files(rig)[-1]
    command = [
        sys.executable,
        "-c",
        STARTS_A_SNAPSHOT + then,
        segment.folder,
        f"{segment.position}",
        tmp_path,
    ]
    # The child inherits stderr, so this returns once it has ended too.
    ended = subprocess.run(command, capture_output=True, timeout=PATIENCE_SECONDS)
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


def test_a_web_process_that_is_still_starting_holds_no_port(socket_venue, tmp_path):
    os.mkfifo(gate := tmp_path / "gate")
    (tmp_path / "sitecustomize.py").write_text(
        f"import sys\nif 'gateway.web' in sys.orig_argv: open('{gate}').close()"
    )
    config = write_service_config(tmp_path, socket_venue.port)
    with unanswered_socket() as metrics, unanswered_socket() as admin:
        for holder in metrics, admin:  # so that no other test is given a port once it is free
            config.write_text(config.read_text().replace(':0"', f':{holder.getsockname()[1]}"', 1))
        with Gateway(config, env={"PYTHONPATH": str(tmp_path)}) as gateway:
            gateway.started()
        try:
            for port in (gateway.metrics_port, gateway.admin_port):
                socket.create_server(("127.0.0.1", port)).close()
        finally:
            gate.write_text("")
