"""Long runs: python -m tests.crash --rounds 100"""

import asyncio
import shutil
import tempfile
from pathlib import Path

import click

from tests.crash.meff import run_meff_rounds
from tests.crash.rounds import run_rounds


@click.command()
@click.option("--rounds", type=click.IntRange(1), required=True, help="How many kills.")
@click.option("--seed", default=0, help="Picks the traffic. The timing is the machine's.")
@click.option("--meff", is_flag=True, help="With config/meff.toml, against the simulated venue.")
def main(rounds, seed, meff):
    folder = Path(tempfile.mkdtemp(prefix="gateway-crash-"))
    click.echo(f"The journal and the logs stay in {folder} if this fails")
    trial = folder, rounds, seed
    seen = asyncio.run(run_meff_rounds(*trial)) if meff else run_rounds(*trial)
    for what, count in sorted(seen.items()):
        click.echo(f"{count:>10,}  {what}")
    click.echo("Nothing was lost or doubled")
    shutil.rmtree(folder)


main()
