"""`gateway check`"""

import os
import tempfile
from pathlib import Path

import click

from gateway.errors import ConfigError
from gateway.journal.files import journal_folder
from gateway.loading import load_setup
from gateway.net.access import Access


@click.command()
@click.argument("config", type=click.Path(path_type=Path))
def command(config: Path) -> None:
    """Validate CONFIG and every file that it names.

    Exits with 2 on any error. Warnings are gaps that the service runs with.
    """
    setup = load_setup(config)
    _try_writing(config, setup.config.data_dir)
    Access(setup.config)  # compiles the dictionaries
    for warning in setup.warnings:
        click.echo(f"warning: {warning}", err=True)
    counts = {
        "instrument": len(setup.instruments),
        "venue": len(setup.config.venue),
        "client": len(setup.config.client),
    }
    contents = ", ".join(f"{n:,} {noun}{'s' * (n != 1)}" for noun, n in counts.items())
    click.echo(f"{config} is valid: {contents}")
    click.echo(f"In force on {setup.trading_date}: {', '.join(setup.editions.values()) or 'none'}")


def _try_writing(config: Path, data_dir: Path) -> None:
    """Permissions alone do not tell: a volume may be read-only or full."""
    for folder in data_dir, journal_folder(data_dir):
        nearest = next(place for place in (folder, *folder.parents) if os.path.lexists(place))
        try:
            with tempfile.TemporaryFile(dir=nearest, buffering=0) as file:
                file.write(b"\0")
        except OSError as error:
            cause = f"{nearest} cannot be written: {error.strerror}"
            raise ConfigError(f"{config}: data_dir: {cause}") from None
