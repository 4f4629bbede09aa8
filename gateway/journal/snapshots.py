"""Snapshots. A process of its own makes each from the journal, so that no order waits for it."""

import logging
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from gateway._core import Compactor, Core
from gateway.background import start_child, step_aside
from gateway.errors import JournalError
from gateway.journal.files import HEADER_BYTES, JournalFile, Kind, list_files, sync_path
from gateway.journal.recovery import read_journal

log = logging.getLogger(__name__)

WAITING_ORDERS = 2**15  # about 8 MB. Fewer only make a snapshot longer


@contextmanager
def _drafting(file: JournalFile) -> Iterator[BinaryIO]:
    """Where its frames are written. It appears whole or not at all."""
    draft = file.folder / f"{os.getpid()}.draft"
    try:
        with draft.open("wb") as stream:
            stream.seek(HEADER_BYTES)
            yield stream
            size = stream.tell() - HEADER_BYTES
            stream.seek(0)
            stream.write(file.header(size))
            stream.flush()
            os.fsync(stream.fileno())
        draft.rename(file.path)
        sync_path(file.folder)
    except OSError as error:
        raise JournalError(f"{file.path}: {error.strerror}") from error
    finally:
        draft.unlink(missing_ok=True)


def write_opening(core: Core, file: JournalFile, memos: dict[str, bytes]) -> None:
    with _drafting(file) as stream:
        core.snapshot(stream.write, memos, True)


def remove_snapshots_before(folder: Path, position: int) -> None:
    for file in list_files(folder):
        if file.kind is Kind.SNAPSHOT and file.position < position:
            file.path.unlink(missing_ok=True)


def take_snapshot(folder: Path, position: int) -> None:
    """Of the state where the segment at `position` begins."""
    files = list_files(folder)
    earlier = [file for file in files if file.position < position]
    if not earlier or any(f.position == position and f.kind is not Kind.SEGMENT for f in files):
        return
    with _drafting(JournalFile(position, Kind.SNAPSHOT, earlier[-1].date, folder)) as stream:
        compactor = Compactor(stream, WAITING_ORDERS)
        _, ends = read_journal(folder, position, compactor)
        if compactor.position != position:
            raise JournalError(
                f"{earlier[-1].path}: its intact frames end at position {compactor.position}, "
                f"not at {position}"
            )
        for end in ends:
            sync_path(end.file.path)
        compactor.finish()
    remove_snapshots_before(folder, position)


class Snapshotter:
    """Starts a snapshot whenever the journal has grown by `every_bytes`, one at a time."""

    def __init__(self, folder: Path, every_bytes: int) -> None:
        self._folder, self._every_bytes = folder, every_bytes
        files = list_files(folder)
        self._position = max((f.position for f in files if f.kind is not Kind.SEGMENT), default=0)
        self._process: subprocess.Popen[bytes] | None = None

    def poll(self, segment_position: int) -> None:
        if self._process:
            if self._process.poll() is None:
                return
            if self._process.returncode:
                log.warning("snapshot_failed", extra={"detail": f"exit {self._process.returncode}"})
            self._process = None
        if segment_position - self._position >= self._every_bytes:
            self._position = segment_position
            self._process = start_child(__name__, str(self._folder), str(segment_position))

    def stop(self) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()


if __name__ == "__main__":
    step_aside(19)
    try:
        take_snapshot(Path(sys.argv[1]), int(sys.argv[2]))
    except JournalError as failure:
        sys.exit(str(failure))
