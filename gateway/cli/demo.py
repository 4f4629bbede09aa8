"""`gateway demo`"""

import logging
import tempfile
from contextlib import closing
from pathlib import Path

import click
import uvloop

from gateway.demo.run import run_demo
from gateway.logs import JsonLog


@click.command()
@click.option("--once", is_flag=True, help="Exit after showing the verdicts.")
def command(once: bool) -> None:
    """Run the service against the simulated venue, and send it some orders."""
    with (
        tempfile.TemporaryDirectory(prefix="gateway-demo-") as folder,
        closing(JsonLog(logging.ERROR)),
    ):
        uvloop.run(run_demo(Path(folder), once=once))
