"""One gateway to a data folder."""

import fcntl
from pathlib import Path
from typing import BinaryIO

from gateway.errors import JournalError


def try_lock(data_dir: Path) -> BinaryIO | None:
    """The lock lasts until the file is closed or the process dies. None if another has it."""
    try:
        data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        file = (data_dir / "lock").open("ab")
    except OSError as error:
        raise JournalError(f"data_dir: cannot use {data_dir}: {error.strerror}") from error
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        file.close()
        return None
    return file


def lock(data_dir: Path) -> BinaryIO:
    if file := try_lock(data_dir):
        return file
    raise JournalError(f"{data_dir} is in use by another gateway; `run --standby` waits for it")
