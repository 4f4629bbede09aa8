"""`gateway run`"""

from contextlib import closing
from pathlib import Path

import click
import uvloop

from gateway.loading import load_setup
from gateway.logs import JsonLog
from gateway.process import claim_resources, run


@click.command()
@click.argument("config", type=click.Path(path_type=Path))
@click.option("--standby", is_flag=True, help="Wait for the data folder's lock, then take over.")
def command(config: Path, standby: bool) -> None:
    """Run the gateway until SIGTERM or Ctrl-C. SIGHUP has it read its files again."""
    setup = load_setup(config)
    claim_resources(setup)
    with closing(JsonLog()):
        uvloop.run(run(setup, standby=standby))
