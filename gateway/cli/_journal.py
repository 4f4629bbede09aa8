"""What the commands that read a journal share."""

import datetime as dt
import sys
import time
from dataclasses import replace
from pathlib import Path

import click

from gateway.audit.day import JournalDay, find_day
from gateway.tables import FORMATS

QUIET_SECONDS = 1

source_argument = click.argument("config", type=click.Path(path_type=Path), default="gateway.toml")
date_option = click.option(
    "--date",
    type=dt.date.fromisoformat,
    metavar="YYYY-MM-DD",
    help="The trading day. By default, the latest.",
)
format_option = click.option("--format", "format_", type=click.Choice(FORMATS), default="table")


def open_day(source: Path, date: dt.date | None, passes: int = 1) -> JournalDay:
    """The day, set to show its progress if reading it takes long."""
    day = find_day(source, date)
    total, done, began = max(1, passes * day.size), 0, time.monotonic()

    def progress(size: int) -> None:
        nonlocal done
        before, done = done, done + size
        steps = 100 if sys.stderr.isatty() else 10
        if (
            steps * done // total > steps * before // total
            and time.monotonic() - began > QUIET_SECONDS
        ):
            end = "\r" if sys.stderr.isatty() else "\n"
            click.echo(f"read {min(100, 100 * done // total)}%{end}", err=True, nl=False)

    return replace(day, progress=progress)
