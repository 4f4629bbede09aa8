"""`gateway init`"""

import datetime as dt
import shlex
from pathlib import Path

import click

from gateway.demo.starter import write_starter
from gateway.loading import MADRID
from gateway.venue.contracts import demo_instruments


@click.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
def command(folder: Path) -> None:
    """Write a configuration and an instrument file to start from.

    It makes FOLDER if need be, and overwrites nothing.
    """
    today = dt.datetime.now(MADRID).date()
    names = write_starter(folder, today)
    future = next(iter(demo_instruments(today)))
    click.echo(f"""\
Wrote {", ".join(names)}. To trade against the simulated venue:

  cd {shlex.quote(str(folder))}
  gateway venue gateway.toml &
  gateway run gateway.toml &
  gateway order buy 1 {future} --price 15050    # once the log says that the venue has logged on

The console is then at http://127.0.0.1:9879, and takes the token in risk.token.""")
