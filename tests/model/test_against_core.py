"""The compiled checks against the Decimal model. MODEL_SEEDS=17 or 0-999 chooses other seeds."""

import os
import shutil
from collections import Counter

import pytest

from tests.model.model import VERDICTS
from tests.model.traffic import Traffic

STEPS = 500
SEEDS = os.environ.get("MODEL_SEEDS")


def run(folder, seed):
    folder.mkdir()
    traffic = Traffic(folder, seed)
    try:
        for _ in range(STEPS):
            traffic.step()
            traffic.compare_totals()
    except Exception as error:
        error.add_note(f"repeat with MODEL_SEEDS={seed}")
        raise
    finally:
        traffic.rig.stop()
    shutil.rmtree(folder)
    return traffic.seen


@pytest.mark.timeout(0 if SEEDS else None)
def test_every_verdict_and_total_is_the_models(tmp_path):
    first, _, last = (SEEDS or "0-39").partition("-")
    seen = Counter()
    for seed in range(int(first), int(last or first) + 1):
        seen += run(tmp_path / str(seed), seed)
    if not SEEDS:
        assert {verdict for _, verdict in seen} == set(VERDICTS)
        for kind in "order", "replace", "quote", "block":
            for verdict in "ACCEPTED", "PRICE_FILTER", "ORDER_VALUE", "POSITION_LIMIT":
                assert seen[kind, verdict], (kind, verdict)
