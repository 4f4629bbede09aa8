"""Scenarios of venues and clients, played against `gateway run` by a player that is not ours."""

import re
import subprocess
import sys
import tempfile

import pytest

from tests.support.forks import write_command
from tests.support.needs import scenarios_dir

# Each file that is played, with the titles of the scenarios that are left out of it.
FILES = {
    "reports.txt": (),
    "feed.txt": (),
    "dialects.txt": (),
    "desk.txt": (),
    "ledger.txt": (),
    "actions.txt": (),
    "customers.txt": (),
    "controls.txt": (),
}
# The last digit of a player's pid chooses its ports, so two with the same digit take turns.
IN_TURN = "sh", "-c", 'exec flock --no-fork "$0$(($$ % 10))" "$@"', f"{tempfile.gettempdir()}/play"


@pytest.mark.parametrize("name", FILES)
@pytest.mark.long
def test_every_scenario_passes(name, tmp_path):
    source = scenarios_dir()
    _, *blocks = re.split(r"^== ", (source / name).read_text(encoding="utf-8"), flags=re.M)
    assert set(FILES[name]) <= {block.splitlines()[0] for block in blocks}
    chosen = [f"== {block}" for block in blocks if block.splitlines()[0] not in FILES[name]]
    (tmp_path / name).write_text("".join(chosen), encoding="utf-8")
    gateway = write_command(tmp_path / "gateway")
    command = [sys.executable, source / "play.py", "--gateway", gateway, tmp_path / name]
    played = subprocess.run([*IN_TURN, *command], capture_output=True, text=True, check=False)
    assert played.stdout == f"{len(chosen)} passed, 0 failed\n", played.stdout + played.stderr
