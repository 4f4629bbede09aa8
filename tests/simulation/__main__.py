"""Long runs, on every core: python -m tests.simulation --seeds 10000"""

import logging
import multiprocessing
import sys
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import click

from tests.simulation.contrary.world import check_most_have_no_break
from tests.simulation.seeds import WORLDS, simulate

ENOUGH_FOR_SHARES = 100  # seeds


def attempt(venue, seed, *, in_full):
    """What occurred, and what failed if anything did."""
    try:
        return simulate(venue, seed), None
    except Exception as failure:
        text = traceback.format_exc() if in_full else repr(failure)
        return Counter(), f"{venue} seed {seed}: {text}"


def run(pool, venue, seeds):
    seen, failures = Counter(), 0
    each = partial(attempt, venue, in_full=len(seeds) == 1)
    for occurred, failure in pool.map(each, seeds, chunksize=20):
        seen += occurred
        if failure:
            failures += 1
            click.echo(failure)
    for what, count in sorted(seen.items()):
        click.echo(f"{count:>10,}  {what}")
    click.echo(f"{len(seeds) - failures:,} of {len(seeds):,} seeds passed with the {venue} venue")
    if len(seeds) >= ENOUGH_FOR_SHARES:
        check_most_have_no_break(seen)
    return failures


@click.command()
@click.option("--seeds", type=click.IntRange(1), required=True, help="How many to run.")
@click.option("--first", default=0, help="The first seed.")
@click.option("--venue", type=click.Choice(list(WORLDS)), default="contrary", show_default=True)
def main(seeds, first, venue):
    logging.disable(logging.WARNING)
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("fork")) as pool:
        failures = run(pool, venue, range(first, first + seeds))
    sys.exit(failures > 0)


main()
