"""Long runs, on every core: python -m tests.simulation --seeds 10000"""

import logging
import multiprocessing
import sys
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import click

from tests.simulation.pair.seeds import simulate_pair
from tests.simulation.seeds import WORLDS, simulate


def attempt(name, play, seed, *, in_full):
    """What occurred, and what failed if anything did."""
    try:
        return play(seed), None
    except Exception as failure:
        text = traceback.format_exc() if in_full else repr(failure)
        return Counter(), f"{name}, seed {seed}: {text}"


def run(pool, name, play, seeds):
    seen, failures = Counter(), 0
    each = partial(attempt, name, play, in_full=len(seeds) == 1)
    for occurred, failure in pool.map(each, seeds, chunksize=20):
        seen += occurred
        if failure:
            failures += 1
            click.echo(failure)
    for what, count in sorted(seen.items()):
        click.echo(f"{count:>10,}  {what}")
    click.echo(f"{len(seeds) - failures:,} of {len(seeds):,} seeds passed with {name}")
    return failures


@click.command()
@click.option("--seeds", type=click.IntRange(1), required=True, help="How many to run.")
@click.option("--first", default=0, help="The first seed.")
@click.option("--venue", type=click.Choice(list(WORLDS)), default="contrary", show_default=True)
@click.option("--pair", is_flag=True, help="A primary and a standby, with the plain venue.")
def main(seeds, first, venue, pair):
    logging.disable(logging.ERROR if pair else logging.WARNING)
    kind = ("a pair", simulate_pair) if pair else (f"the {venue} venue", partial(simulate, venue))
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("fork")) as pool:
        failures = run(pool, *kind, range(first, first + seeds))
    sys.exit(failures > 0)


main()
