"""Reading a journal: a torn tail is dropped, and damage before the end is refused."""

import logging
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from gateway._core import Core, find_frame
from gateway.errors import JournalError
from gateway.journal.files import (
    HEADER_BYTES,
    JournalFile,
    Kind,
    journal_folder,
    list_files,
    sync_path,
)

log = logging.getLogger(__name__)


class DamageError(JournalError):
    """Intact frames follow something that is not, so it is no torn write."""

    def __init__(self, file: JournalFile, offset: int, cause: str) -> None:
        super().__init__(
            f"{file.path}: damaged at byte {HEADER_BYTES + offset} "
            f"(journal position {file.position + offset}): {cause}; see `gateway repair`"
        )
        self.file, self.offset = file, offset


class End(NamedTuple):
    """Where the intact frames of a segment end."""

    file: JournalFile
    offset: int


def walk_segments(
    segments: Sequence[JournalFile], position: int, consume: Callable[[memoryview, int], int]
) -> Iterator[End]:
    """`consume` takes a segment's frames and its position, and returns how much was intact."""
    end = frames = None
    for file in segments:
        frames = file.read(frames)
        if file.position != position:
            if find_frame(frames, file.position, 0) is None and file.position > position:
                yield End(file, 0)
                continue
            raise DamageError(*(end or End(file, 0)), f"what leads to {file.path.name} is missing")
        try:
            end = End(file, consume(frames, position))
        except ValueError as error:
            raise JournalError(f"{file.path}: {error}") from error
        if find_frame(frames, position, end.offset) is not None:
            raise DamageError(*end, "a frame fails its checksum, and intact ones follow it")
        position += end.offset
        yield end


def load_snapshot(core: Core, file: JournalFile, *, sessions: bool = True) -> None:
    frames = file.read()
    try:
        used = core.restore(frames, 0, True, sessions)
    except ValueError as error:
        raise JournalError(f"{file.path}: {error}") from error
    if used != len(frames):
        raise JournalError(f"{file.path}: damaged at byte {HEADER_BYTES + used}")


def _load_latest(core: Core, files: Sequence[JournalFile]) -> JournalFile:
    for file in reversed(files):
        if file.kind is Kind.SEGMENT:
            continue
        core.clear()
        try:
            load_snapshot(core, file)
        except JournalError as error:
            if file.kind is Kind.OPENING:
                raise
            log.warning("snapshot_skipped", extra={"detail": str(error)})
        else:
            return file
    raise JournalError(f"{files[0].folder}: the trading day's .opening file is missing")


def read_journal(
    folder: Path, up_to: int | None = None, into: Core | None = None
) -> tuple[Core, list[End]]:
    """The state at the journal's end, or at the segment that begins at `up_to`. Changes no file."""
    core = into or Core()
    files = [file for file in list_files(folder) if up_to is None or file.position < up_to]
    if not files:
        return core, []
    snapshot = _load_latest(core, files)
    core.restore(b"", snapshot.position, False)
    segments = [file for file in files if file > snapshot and file.kind is Kind.SEGMENT]
    ends = walk_segments(
        segments, snapshot.position, lambda data, at: core.restore(data, at, False)
    )
    return core, list(ends)


def recover(folder: Path, into: Core | None = None) -> None:
    """Brings the core to the journal's end, and cuts off whatever follows that."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    for file, offset in read_journal(folder, into=into)[1]:
        cut(file, offset)


def cut(file: JournalFile, offset: int) -> None:
    if not offset:
        file.path.unlink()
        return
    # A crashed process leaves its last frames in memory only; nothing may build on them so.
    with file.path.open("r+b") as stream:
        stream.truncate(HEADER_BYTES + offset)
        os.fsync(stream.fileno())


def set_aside(data_dir: Path, position: int) -> Path:
    """Cuts the journal there. Returns a new folder, with the files that it changed as they were."""
    folder = journal_folder(data_dir)
    try:
        kept = Path(tempfile.mkdtemp(prefix="cut-", dir=data_dir))
        files = list_files(folder)
        while files and files[-1].position >= position:  # last first, in case it is interrupted
            later = files.pop()
            later.path.rename(kept / later.path.name)
        if files and files[-1].kind is Kind.SEGMENT:
            sync_path(Path(shutil.copy2(files[-1].path, kept)))
            cut(files[-1], position - files[-1].position)
        for changed in kept, folder:
            sync_path(changed)
    except OSError as error:
        raise JournalError(f"{folder}: cannot keep what is cut: {error.strerror}") from error
    return kept
