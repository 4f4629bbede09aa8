"""The compiled checks against the Decimal model. MODEL_SEEDS=17 or 0-999 chooses other seeds."""

import os
import shutil
from collections import Counter

import pytest

from tests.model.guarded_traffic import GUARD_VERDICTS, GuardedTraffic
from tests.model.model import VERDICTS
from tests.model.parties import KINDS
from tests.model.traffic import Traffic
from tests.support.replay import check_replay

STEPS = 500
RECOUNT_EVERY = 10  # steps: it is slow, and a wrong total stays wrong
OF_EVERY_KIND = (
    *("ACCEPTED", "KILL_SWITCH", "PRICE_FILTER", "ORDER_SIZE", "ORDER_VALUE", "POSITION_LIMIT"),
    *("MARGIN_LIMIT", "LOSS_LIMIT", "UNKNOWN_ACCOUNT", "DELTA_LIMIT", "VEGA_LIMIT"),
)
OF_EVERY_PARTY = (
    "KILL_SWITCH",
    "POSITION_LIMIT",
    "EXPOSURE_LIMIT",
    "MARGIN_LIMIT",
    "LOSS_LIMIT",
    "DELTA_LIMIT",
)
SEEDS = os.environ.get("MODEL_SEEDS")


def run(folder, seed, kind_of_traffic):
    folder.mkdir()
    traffic = kind_of_traffic(folder, seed)
    try:
        for step in range(1, STEPS + 1):
            traffic.step()
            traffic.compare(in_full=step % RECOUNT_EVERY == 0)
        traffic.aim()
        assert check_replay(traffic.rig.engine, traffic.rig.engine.setup.config.data_dir)
    except Exception as error:
        error.add_note(f"repeat with MODEL_SEEDS={seed}")
        raise
    finally:
        traffic.rig.stop()
    shutil.rmtree(folder)
    return traffic.seen


def run_seeds(folder, usual, kind_of_traffic=Traffic):
    first, _, last = (SEEDS or usual).partition("-")
    seeds = range(int(first), int(last or first) + 1)
    return sum((run(folder / str(seed), seed, kind_of_traffic) for seed in seeds), Counter())


@pytest.mark.timeout(0 if SEEDS else None)
@pytest.mark.long
def test_runaways_walks_and_sweeps_are_the_models(tmp_path):
    seen = run_seeds(tmp_path, "6-11", GuardedTraffic)
    assert SEEDS or not [(k, each) for k in KINDS for each in GUARD_VERDICTS if not seen[k, each]]


@pytest.mark.timeout(0 if SEEDS else None)
@pytest.mark.long
def test_every_verdict_and_total_is_the_models(tmp_path):
    seen = run_seeds(tmp_path, "0-39")
    if not SEEDS:
        assert {verdict for _, verdict in seen} == {*VERDICTS, "stays", "goes"} - GUARD_VERDICTS
        assert seen["withdraw", "ACCEPTED"] and seen["withdraw", "POSITION_LIMIT"]
        for kind in "order", "replace", "quote", "block":
            for verdict in OF_EVERY_KIND:
                assert seen[kind, verdict], (kind, verdict)
        assert not [(k, each) for k in KINDS for each in OF_EVERY_PARTY if not seen[k, each]]
