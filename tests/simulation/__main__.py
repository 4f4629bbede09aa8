"""Long runs: python -m tests.simulation --seeds 10000"""

import logging
import sys
import traceback
from collections import Counter

import click

from tests.simulation.world import simulate


@click.command()
@click.option("--seeds", type=click.IntRange(1), required=True, help="How many to run.")
@click.option("--first", default=0, help="The first seed.")
def main(seeds, first):
    logging.disable(logging.WARNING)
    seen, failures = Counter(), 0
    for seed in range(first, first + seeds):
        try:
            seen += simulate(seed)
        except Exception as failure:
            failures += 1
            click.echo(f"seed {seed}: {failure!r}")
            if seeds == 1:
                traceback.print_exception(failure)
    for what, count in sorted(seen.items()):
        click.echo(f"{count:>10,}  {what}")
    click.echo(f"{seeds - failures:,} of {seeds:,} seeds passed")
    sys.exit(failures > 0)


main()
