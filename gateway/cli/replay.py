"""`gateway replay`"""

import datetime as dt
import sys
from collections.abc import Iterator
from pathlib import Path

import click

from gateway.audit.replay import Judgement, Replayer
from gateway.cli._journal import date_option, format_option, open_day, source_argument
from gateway.engine.plan import make_plan
from gateway.loading import load_setup
from gateway.tables import write_rows


@click.command()
@source_argument
@date_option
@format_option
@click.option(
    "--with",
    "other",
    type=click.Path(path_type=Path),
    help="Judge the whole day under this configuration instead.",
)
def command(config: Path, date: dt.date | None, format_: str, other: Path | None) -> None:
    """Run a day's journal through the checks again, and list the verdicts that differ.

    Without --with, it exits with 1 if any does. CONFIG may also be a data folder.
    """
    day = open_day(config, date, passes=2)
    plan = make_plan(load_setup(other, day.opening.date, to_run=False)) if other else None
    replayer, differing = Replayer(day, plan), 0

    def differences() -> Iterator[Judgement]:
        nonlocal differing
        for judgement, _ in replayer:
            differing += 1
            yield judgement

    write_rows(differences(), Judgement.__struct_fields__, format_, sys.stdout)
    outcome = "would change" if other else "differ"
    summary = f"{day.opening.date}: {differing:,} of {replayer.verdicts:,} verdicts {outcome}"
    click.echo(summary, err=format_ != "table")
    sys.exit(1 if differing and not other else 0)
