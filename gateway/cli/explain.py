"""`gateway explain`"""

import datetime as dt
from pathlib import Path

import click

from gateway.audit.story import order_events, tell
from gateway.cli._journal import date_option, open_day
from gateway.config.text import quote
from gateway.errors import NotFoundError
from gateway.tables import printable


@click.command()
@click.argument("arguments", nargs=-1, required=True, metavar="[CONFIG] CLORDID")
@date_option
@click.option("--client", help="Where several clients used the id.")
def command(arguments: tuple[str, ...], date: dt.date | None, client: str | None) -> None:
    """Follow one order through the day, and show how each check judged it.

    CONFIG is gateway.toml by default, and may also be a data folder.
    """
    *source, id_ = arguments
    if len(source) > 1:
        raise click.UsageError("give one ClOrdID")
    day = open_day(Path(*source or ["gateway.toml"]), date, passes=3)
    if not (events := order_events(day, id_, client)):
        raise NotFoundError(f"no order {quote(id_)} on {day.opening.date}")
    for line in tell(day, id_, events):
        click.echo(printable(line))
