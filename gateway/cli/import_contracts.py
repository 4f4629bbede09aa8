"""`gateway import-contracts`"""

import os
from pathlib import Path

import click

from gateway.contracts.day import read_day
from gateway.contracts.deltas import with_delta
from gateway.contracts.layouts import TRADED
from gateway.contracts.placing import place_contracts
from gateway.contracts.writer import to_csv
from gateway.errors import ConfigError

FILE = click.Path(path_type=Path)


@click.command()
@click.argument("path", type=FILE)
@click.option("--output", type=FILE, help="Replace this file, and only if the import succeeds.")
def command(path: Path, output: Path | None) -> None:
    """Print an instrument file made from MEFF's daily files.

    PATH is a folder, or the zip as downloaded. Each contract that cannot be placed is left out,
    with a warning. A damaged or missing file exits with 2, and nothing is printed.
    """
    day = read_day(path)
    instruments, left_out = place_contracts(day)
    warnings = left_out.copy()
    instruments = [with_delta(row, day.settlements, warnings) for row in instruments]
    if day.is_from_clearing:
        click.echo(f"warning: no {TRADED}, so time spreads and new series are missing", err=True)
    click.echo("".join(f"warning: {line}\n" for line in warnings), err=True, nl=False)
    if not instruments:
        raise ConfigError(f"{day.contracts.path}: no contract could be placed")
    if output:
        _replace(output, to_csv(instruments))
    else:
        click.echo(to_csv(instruments), nl=False)
    unpriced = sum(row.close is None for row in instruments)
    click.echo(
        f"Closes of {day.settlements.date}: {len(instruments):,} placed, "
        f"{unpriced:,} of them with no close; {len(left_out):,} left out",
        err=True,
    )


def _replace(path: Path, text: str) -> None:
    """In one step, since the service may read the file at any time."""
    target = path.resolve()
    if target.exists() and not target.is_file():
        raise ConfigError(f"{path}: is not a regular file")
    draft = target.with_name(f".{target.name}.{os.getpid()}")
    try:
        with draft.open("x", encoding="utf-8") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise ConfigError(f"{path}: cannot be written: {error.strerror}") from None
