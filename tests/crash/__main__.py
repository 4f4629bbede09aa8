"""Long runs: python -m tests.crash --rounds 100"""

import shutil
import tempfile
from pathlib import Path

import click

from tests.crash.rounds import run_rounds


@click.command()
@click.option("--rounds", type=click.IntRange(1), required=True, help="How many kills.")
@click.option("--seed", default=0, help="Picks the traffic. The timing is the machine's.")
def main(rounds, seed):
    folder = Path(tempfile.mkdtemp(prefix="gateway-crash-"))
    click.echo(f"The journal and the logs stay in {folder} if this fails")
    for what, count in sorted(run_rounds(folder, rounds, seed).items()):
        click.echo(f"{count:>10,}  {what}")
    click.echo("Nothing was lost or doubled")
    shutil.rmtree(folder)


main()
