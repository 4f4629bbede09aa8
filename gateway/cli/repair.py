"""`gateway repair`"""

import shutil
import tempfile
from pathlib import Path

import click

from gateway.cluster.store import doubt_tail
from gateway.config.load import load_config
from gateway.journal.files import journal_folder, list_files
from gateway.journal.lock import lock
from gateway.journal.recovery import DamageError, cut, read_journal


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
            file, offset = damage.file, damage.offset
        else:
            click.echo("the journal opens as it is")
            return
        if not yes:
            click.confirm("Forget everything from there on?", abort=True)
        doubt_tail(folder)
        kept = Path(tempfile.mkdtemp(prefix="cut-", dir=data_dir))
        shutil.copy2(file.path, kept)
        for later in list_files(folder):
            if later > file:
                later.path.rename(kept / later.path.name)
        cut(file, offset)
        click.echo(
            f"cut at position {file.position + offset}; the files as they were are in {kept}"
        )
