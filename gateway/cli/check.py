"""`gateway check`"""

from pathlib import Path

import click

from gateway.loading import load_setup
from gateway.net.access import Access


@click.command()
@click.argument("config", type=click.Path(path_type=Path))
def command(config: Path) -> None:
    """Validate CONFIG and every file that it names.

    Exits with 2 on any error. Warnings are gaps that the service runs with.
    """
    setup = load_setup(config)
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
