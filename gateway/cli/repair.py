"""`gateway repair`"""

from pathlib import Path

import click

from gateway.cluster.store import doubt_tail
from gateway.config.load import load_config
from gateway.journal.files import journal_folder
from gateway.journal.lock import lock
from gateway.journal.recovery import DamageError, read_journal, set_aside


@click.command()
@click.argument("config", type=click.Path(path_type=Path))
@click.option("--yes", is_flag=True, help="Do not ask first.")
def command(config: Path, yes: bool) -> None:
    """Cut a damaged journal where the damage begins, keeping a copy of what is cut.

    The gateway then knows nothing of what came after: reconcile with the venue before trading.
    """
    data_dir = load_config(config).data_dir
    with lock(data_dir):
        try:
            read_journal(folder := journal_folder(data_dir))
        except DamageError as damage:
            click.echo(damage)
            file, position = damage.file, damage.file.position + damage.offset
        else:
            click.echo("the journal opens as it is")
            return
        if not yes:
            click.confirm("Forget everything from there on?", abort=True)
        doubt_tail(folder)
        kept = set_aside(data_dir, position, within=file)
        click.echo(f"cut at position {position}; the files as they were are in {kept}")
