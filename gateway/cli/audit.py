"""`gateway audit`"""

import datetime as dt
import sys
from pathlib import Path

import click

from gateway._core import REASONS
from gateway.audit.events import KINDS, Event, Trail, format_time
from gateway.audit.ratios import Ratio, order_to_trade_ratios
from gateway.cli._journal import date_option, format_option, open_day, source_argument
from gateway.loading import MADRID
from gateway.tables import write_rows


def _time(text: str) -> dt.time:
    """Takes 9:00 too."""
    return dt.time.fromisoformat("0" * (text.find(":") == 1) + text)


def _bound(date: dt.date, time: dt.time) -> str:
    moment = dt.datetime.combine(date, time, time.tzinfo or MADRID)
    return format_time(int(moment.timestamp()) * 10**9 + moment.microsecond * 1000)


@click.command()
@source_argument
@date_option
@format_option
@click.option("--ratios", is_flag=True, help="Show the order-to-trade ratios instead.")
@click.option("--member")
@click.option("--operator")
@click.option("--customer")
@click.option("--account")
@click.option("--algorithm")
@click.option("--firm", is_flag=True, help="Only the actions that name the firm.")
@click.option("--client", "session", help="A client's CompID.")
@click.option("--symbol")
@click.option("--kind", type=click.Choice(KINDS))
@click.option("--verdict", type=click.Choice(("accepted", "refused", "ignored")))
@click.option("--reason", type=click.Choice(REASONS, case_sensitive=False), metavar="CODE")
@click.option("--since", type=_time, metavar="HH:MM[:SS]", help="Madrid's time.")
@click.option("--until", type=_time, metavar="HH:MM[:SS]")
def command(
    config: Path,
    date: dt.date | None,
    format_: str,
    ratios: bool,
    since: dt.time | None,
    until: dt.time | None,
    **filters: str | bool | None,
) -> None:
    """List a day's requests, verdicts, reports and admin actions.

    CONFIG may also be a data folder.
    """
    day = open_day(config, date)
    wanted = {key: value for key, value in filters.items() if value not in (None, False)}

    def is_wanted(row: Event | Ratio) -> bool:
        """A block trade is each side's."""
        return all(
            value in (getattr(row, key), getattr(row, f"other_{key}", None))
            for key, value in wanted.items()
        )

    if ratios:
        if since or until or wanted.keys() - {"member", "symbol"}:
            raise click.UsageError("--ratios is filtered by --member and --symbol only")
        rows = filter(is_wanted, order_to_trade_ratios(day))
        write_rows(rows, Ratio.__struct_fields__, format_, sys.stdout)
        return
    start = _bound(day.opening.date, since) if since else ""
    end = _bound(day.opening.date, until) if until else "never"
    events = (event for event in Trail(day) if start <= event.time < end and is_wanted(event))
    write_rows(events, Event.__struct_fields__, format_, sys.stdout)
