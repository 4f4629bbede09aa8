"""`gateway report`"""

import datetime as dt
import shutil
import tempfile
from pathlib import Path

import click

from gateway.cli._journal import date_option, open_day, source_argument
from gateway.report.page import PASSES, write_report


@click.command()
@source_argument
@date_option
@click.option(
    "--output",
    type=click.Path(dir_okay=False, allow_dash=True),
    default="-",
    help="The file to write. By default, standard output.",
)
def command(config: Path, date: dt.date | None, output: str) -> None:
    """Write a day as one HTML page: traffic, refusals, limits, positions, breaks and actions.

    CONFIG may also be a data folder.
    """
    day = open_day(config, date, PASSES)
    # Whole before it is copied, so that a damaged journal leaves an earlier report as it was.
    with tempfile.TemporaryFile("w+", encoding="utf-8") as page:
        write_report(day, page)
        page.seek(0)
        with click.open_file(output, "w", encoding="utf-8") as out:
            shutil.copyfileobj(page, out)
