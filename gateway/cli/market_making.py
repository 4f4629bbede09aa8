"""`gateway market-making`"""

import datetime as dt
import sys
from pathlib import Path

import click
from msgspec.structs import asdict

from gateway.cli._journal import date_option, format_option, open_day, source_argument
from gateway.engine import memos
from gateway.market_making.scores import Score, Scores
from gateway.tables import write_rows


@click.command()
@source_argument
@date_option
@format_option
def command(config: Path, date: dt.date | None, format_: str) -> None:
    """Report a day's market-maker credits, and who complied.

    CONFIG may also be a data folder.
    """
    day = open_day(config, date)
    scores = memos.recall(day.closing_state(), memos.CREDITS, Scores()).rows
    if not scores:
        click.echo(f"no market maker was measured on {day.opening.date}", err=True)
    rows = ({"date": day.opening.date, **asdict(s), "compliant": s.compliant} for s in scores)
    write_rows(rows, ("date", *Score.__struct_fields__, "compliant"), format_, sys.stdout)
