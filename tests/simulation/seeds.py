"""Running one seed against one kind of venue."""

import tempfile
from pathlib import Path

from tests.simulation.contrary.world import ContraryWorld
from tests.simulation.plain import PlainWorld
from tests.support.compaction import check_compaction
from tests.support.replay import check_replay

WORLDS = {"plain": PlainWorld, "contrary": ContraryWorld}
MEMORY_DISK = "/dev/shm" if Path("/dev/shm").is_dir() else None


def simulate(venue, seed):
    """Returns how often each fault, habit and kind of traffic occurred."""
    with tempfile.TemporaryDirectory(dir=MEMORY_DISK) as folder:
        world = WORLDS[venue](seed, Path(folder))
        try:
            world.run()
            world.seen["verdict replayed"] += check_replay(world.host.engine, Path(folder))
            world.seen += check_compaction(world.host.engine.journal.folder, world.random)
        except Exception as failure:
            failure.add_note(
                f"To repeat: python -m tests.simulation --venue {venue} --seeds 1 --first {seed}"
            )
            raise
        finally:
            world.host.engine.close()
    return world.seen
