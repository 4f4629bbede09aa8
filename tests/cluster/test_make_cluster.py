"""What `make cluster` runs."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from tests.support.needs import need
from tests.support.patience import eventually


def run_demo(**env):
    command = [sys.executable, "-m", "gateway.demo.pair"]
    return subprocess.run(command, env=os.environ | env, capture_output=True, text=True)


def is_in_use(folder):
    for path in Path("/proc").glob("[0-9]*/cmdline"):
        with suppress(OSError):
            if bytes(folder) in path.read_bytes():
                return True
    return False


def test_the_client_carries_on_and_nothing_is_left(tmp_path):
    need(shutil.which("etcd"), "etcd, from Debian's etcd-server")
    result = run_demo(TMPDIR=str(tmp_path))
    assert (result.returncode, result.stderr) == (0, "")
    numbers, outcomes = zip(*re.findall(r"MsgSeqNum (\d+) +(\w+)", result.stdout), strict=True)
    assert " ".join(outcomes) == "filled accepted accepted filled cancelled accepted"
    assert list(numbers) == sorted(set(numbers), key=int)
    assert list(tmp_path.iterdir()) == []
    eventually(lambda: not is_in_use(tmp_path))


def test_without_etcd_it_says_what_to_install(tmp_path):
    result = run_demo(PATH=str(tmp_path))
    assert (result.returncode, result.stdout) == (1, "")
    assert result.stderr.endswith("sudo apt install etcd-server\n")
