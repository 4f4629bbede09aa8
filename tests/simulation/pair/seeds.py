"""Running one seed of a pair."""

import tempfile
from contextlib import closing
from pathlib import Path

from tests.simulation.pair.world import PairWorld
from tests.simulation.seeds import MEMORY_DISK


def simulate_pair(seed):
    """Returns how often each fault occurred."""
    with (
        tempfile.TemporaryDirectory(dir=MEMORY_DISK) as folder,
        closing(PairWorld(seed, Path(folder))) as world,
    ):
        try:
            world.run()
        except Exception as failure:
            failure.add_note(
                f"To repeat: python -m tests.simulation --pair --seeds 1 --first {seed}"
            )
            raise
    return +world.seen
