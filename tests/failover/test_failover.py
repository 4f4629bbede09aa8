"""The quick run. `make failover` makes a long one."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.failover.network import isolate
from tests.support.needs import need


def play(folder, *faults, options=()):
    tools = "etcd", "ip", "nft", "unshare"
    need(all(map(shutil.which, tools)), "Debian's etcd-server, iproute2 and nftables")
    trial = subprocess.run(isolate(["nft", "list", "ruleset"]), capture_output=True, check=False)
    need(trial.returncode == 0, "root, with the right to make network namespaces")
    chosen = [f"--rounds={len(faults)}", *(f"--fault={fault}" for fault in faults), *options]
    return subprocess.run(
        [sys.executable, "-m", "tests.failover", *chosen],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"TMPDIR": str(folder)},
        capture_output=True,
        text=True,
        check=False,
    )


@pytest.mark.long
def test_failovers_under_load_lose_and_double_nothing(tmp_path):
    run = play(tmp_path, "kill-primary", "cut-primary-from-both", "switchover")
    assert run.returncode == 0, run.stdout + run.stderr
    for what in ("changes of primary", "fills", "(kills|overrides) made"):
        assert re.search(rf"\d  {what}\n", run.stdout), run.stdout


@pytest.mark.long
def test_output_that_is_released_early_is_caught(tmp_path):
    run = play(tmp_path, *["cut-primary-from-both"] * 5, options=["--planted=early-output"])
    caught = "AssertionError: (two messages under one number|sent twice as new|.* a number twice)"
    assert re.search(caught, run.stderr), run.stdout + run.stderr
