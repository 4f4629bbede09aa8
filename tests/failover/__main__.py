"""Faults against a real pair and a real etcd, as root: python -m tests.failover --rounds 100"""

import os
import shutil
import sys
import tempfile
import time
from collections import Counter
from contextlib import closing
from pathlib import Path
from random import Random

import click

from tests.failover.faults import FAULTS
from tests.failover.network import isolate
from tests.failover.planted import BUGS
from tests.failover.trial import Trial


def draw(names, rounds, seed):
    """Each fault comes once before any comes again."""
    random, drawn = Random(seed), []
    while len(drawn) < rounds:
        drawn += random.sample(names, len(names))
    return drawn[:rounds]


def play(trial, faults):
    trial.start()
    for number, name in enumerate(faults, 1):
        trial.pair()
        trial.run_for(trial.random.uniform(0.05, 0.2))
        pair, began = trial.pair(), time.monotonic()
        click.echo(f"{number:>4} {name}, with {pair[0].name} as the primary", nl=False)
        trial.burst()
        FAULTS[name](trial, pair)
        trial.seen["changes of primary"] += trial.pair() != pair
        trial.audit()
        click.echo(f": {time.monotonic() - began:.1f} s")
    trial.burst()  # these follow whatever might still be sent twice
    trial.audit()
    trial.seen["requests"] = sum(len(client.requests) for client in trial.clients)
    trial.seen["requests at the venue"] = len(trial.venue.received)
    trial.seen["fills"] = len(trial.venue.fills)
    trial.seen["journals cut"] = sum(node.log.count('"journal_cut"') for node in trial.nodes)


@click.command()
@click.option("--rounds", type=click.IntRange(1), required=True, help="How many faults.")
@click.option("--seed", default=0, help="Picks the faults. The timing is the machine's.")
@click.option(
    "--fault", "names", type=click.Choice(list(FAULTS)), multiple=True, help="Only these."
)
@click.option("--planted", type=click.Choice(list(BUGS)), help="With this bug, which must fail.")
@click.option("--isolated", is_flag=True, hidden=True)
def main(rounds, seed, names, planted, isolated):
    if not isolated:
        command = isolate([sys.executable, "-m", "tests.failover", *sys.argv[1:], "--isolated"])
        os.execvp(command[0], command)
    folder = Path(tempfile.mkdtemp(prefix="gateway-failover-"))
    click.echo(f"The journals and the logs stay in {folder} if this fails")
    faults = draw(list(names or FAULTS), rounds, seed)
    program = ["tests.failover.planted", planted] if planted else ["gateway"]
    with closing(Trial(folder, seed, program)) as trial:
        play(trial, faults)
    for counts in (Counter(faults), +trial.seen):
        click.echo()
        for what, count in sorted(counts.items()):
            click.echo(f"{count:>10,}  {what}")
    click.echo("Nothing was lost or doubled, and no number carried two messages")
    shutil.rmtree(folder)


main()
