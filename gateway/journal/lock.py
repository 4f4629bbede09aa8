"""One gateway to a data folder."""

import fcntl
import logging
import os
from contextlib import ExitStack
from pathlib import Path

from gateway.errors import JournalError

log = logging.getLogger(__name__)


def try_lock(data_dir: Path) -> ExitStack | None:
    """The lock lasts until it is closed or the process dies. None if another has it.

    The folder itself is locked, since a file can be removed from under its holder. So is the file
    `lock`, which is all that the first release takes, and all that NFS shows to other machines.
    """
    with ExitStack() as held:
        try:
            data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
            _lock_folder(data_dir, held)
            file = held.enter_context((data_dir / "lock").open("ab"))
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return None
        except OSError as error:
            raise JournalError(f"data_dir: cannot use {data_dir}: {error.strerror}") from error
        return held.pop_all()


def lock(data_dir: Path) -> ExitStack:
    if held := try_lock(data_dir):
        return held
    raise JournalError(f"{data_dir} is in use by another gateway; `run --standby` waits for it")


def _lock_folder(data_dir: Path, held: ExitStack) -> None:
    try:
        folder = os.open(data_dir, os.O_RDONLY | os.O_DIRECTORY)
        held.callback(os.close, folder)
        fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise
    except OSError as error:  # not every file system locks a folder
        detail = f"data_dir: only the file `lock` guards {data_dir}: {error.strerror}"
        log.warning("configuration", extra={"detail": detail})
