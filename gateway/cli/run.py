"""`gateway run`"""

from contextlib import closing
from pathlib import Path

import click
import uvloop

from gateway.logs import JsonLog
from gateway.service.main import claim_resources, run
from gateway.setup import load_setup


@click.command()
@click.argument("config", type=click.Path(path_type=Path))
@click.option("--standby", is_flag=True, help="Wait for the data folder's lock, then take over.")
def command(config: Path, standby: bool) -> None:
    """Run the service. SIGHUP reloads; SIGTERM logs everyone out and exits."""
    setup = load_setup(config)
    claim_resources(setup)
    with closing(JsonLog()):
        uvloop.run(run(setup, standby=standby))
