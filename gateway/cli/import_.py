"""`gateway import`"""

import datetime as dt
from pathlib import Path

import click
from tabulate import tabulate

from gateway.config.load import load_config
from gateway.config.text import read_text
from gateway.errors import ConfigError
from gateway.rulebook.editions import KINDS
from gateway.rulebook.importer.draft import Draft
from gateway.rulebook.importer.readers import READERS
from gateway.rulebook.importer.writer import to_toml
from gateway.rulebook.load import load_rulebook, parse_edition

FILE = click.Path(path_type=Path)


@click.command()
@click.argument("kind", type=click.Choice(list(READERS)))
@click.argument("file", type=FILE)
@click.option("--number", required=True, help="The instruction's number, shown in refusals.")
@click.option(
    "--effective", required=True, type=click.DateTime(["%Y-%m-%d"]), help="Its effective date."
)
@click.option("--config", type=FILE, help="Also compare with this configuration's editions.")
@click.option("--output", type=FILE, help="The new edition file. Without it, nothing is written.")
def command(
    kind: str,
    file: Path,
    number: str,
    effective: dt.datetime,
    config: Path | None,
    output: Path | None,
) -> None:
    """Turn the tables pasted into FILE into an edition, and show what changes.

    Each pasted table replaces that of the edition in force on the effective date, and the
    other tables are kept. If anything looks wrong, nothing is written.
    """
    rulebook = load_rulebook(load_config(config).rules if config else ())
    earliest = next(edition for edition in rulebook.editions if edition.kind == kind)
    draft = Draft(rulebook.newest(KINDS[kind], effective.date()) or earliest)
    READERS[kind](draft).read(read_text(file), str(file))
    text = to_toml({"kind": kind, "number": number, "effective": effective.date()} | draft.tables)
    parse_edition(file, text)  # whatever the service would refuse is refused now
    _show(draft)
    if output is None:
        click.echo("Nothing written: give --output to save the edition.")
        return
    try:
        output.parent.mkdir(parents=True, exist_ok=True)
        with output.open("x", encoding="utf-8") as edition:
            edition.write(text)
    except OSError as error:
        raise ConfigError(f"{output}: cannot be written: {error.strerror}") from None
    click.echo(f"Wrote {output}")


def _show(draft: Draft) -> None:
    click.echo(f"Read: {', '.join(draft.pasted)}")
    if draft.kept:
        click.echo(f"Kept from {draft.base_number}, to check by hand: {', '.join(draft.kept)}")
    if differences := draft.differences():
        rows = [(key, old or "none", new or "none") for key, old, new in differences]
        headers = ("Figure", draft.base_number, "New")
        click.echo(f"\n{tabulate(rows, headers, disable_numparse=True)}\n")
    else:
        click.echo(f"No figure differs from {draft.base_number}.")
