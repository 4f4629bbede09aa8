"""`gateway positions`"""

import datetime as dt
import sys
from pathlib import Path

import click

from gateway.audit.closing import closing_of
from gateway.cli._journal import date_option, format_option, open_day, source_argument
from gateway.tables import printable, write_rows


@click.command()
@source_argument
@date_option
@format_option
def command(config: Path, date: dt.date | None, format_: str) -> None:
    """List a day's closing positions. The CSV is a positions file for the next day.

    The rows that name a party add up to its position, and all of a member's add up to the member's.
    CONFIG may also be a data folder.
    """
    day = open_day(config, date)
    closing = closing_of(day)
    rows = closing.holdings()
    if not rows:
        click.echo(f"no positions on {day.opening.date}", err=True)
    if format_ == "csv":
        left_out = dict(closing.unloadable(rows))
        rows = [row for row in rows if row not in left_out]
        for row, cause in left_out.items():
            holder = "/".join(filter(None, row.names))
            warning = f"warning: {row.position} {row.symbol} of {holder} is left out: {cause}"
            if row.position:
                click.echo(printable(warning), err=True)
    columns = closing.columns
    cells = ({key: getattr(row, key) for key in columns} for row in rows)
    write_rows(cells, columns, format_, sys.stdout)
