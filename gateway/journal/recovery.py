"""Reading a journal: a torn tail is dropped, and damage before the end is refused."""

import logging
import os
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from gateway._core import Core, find_frame, frame_size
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

PIECE_BYTES = 2**20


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


def _restore(core: Core, file: JournalFile, *, sessions: bool = True) -> int:
    """A piece at a time, or a frame if that is larger. Returns how many bytes were intact."""
    is_snapshot = file.kind is not Kind.SEGMENT
    position, offset, most, piece = 0 if is_snapshot else file.position, 0, PIECE_BYTES, None
    while True:
        piece = file.read(piece, offset, most)
        try:
            used = core.restore(piece, position + offset, is_snapshot, sessions)
        except ValueError as error:
            raise JournalError(f"{file.path}: {error}") from error
        if used:
            offset, most = offset + used, PIECE_BYTES
        elif (needed := frame_size(piece, position + offset)) > most:
            most = needed
        else:
            return offset


def _has_frame(file: JournalFile, offset: int) -> bool:
    return find_frame(file.read(offset=offset), file.position + offset, 0) is not None


def _load_segments(core: Core, segments: Sequence[JournalFile]) -> Iterator[End]:
    end = None
    for file in segments:
        if file.position != core.position:
            if not _has_frame(file, 0) and file.position > core.position:
                yield End(file, 0)
                continue
            raise DamageError(*(end or End(file, 0)), f"what leads to {file.path.name} is missing")
        end = End(file, _restore(core, file))
        if _has_frame(*end):
            raise DamageError(*end, "a frame fails its checksum, and intact ones follow it")
        yield end


def load_snapshot(core: Core, file: JournalFile, *, sessions: bool = True) -> None:
    used = _restore(core, file, sessions=sessions)
    if file.read(offset=used, most=1):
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
    return core, list(_load_segments(core, segments))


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


def set_aside(data_dir: Path, position: int, within: JournalFile | None = None) -> Path:
    """Cuts the journal there. Returns a new folder, with the files that it changed as they were.

    An opening or a snapshot at that very position goes too, unless the cut is `within` a segment.
    """
    folder = journal_folder(data_dir)
    try:
        kept = Path(tempfile.mkdtemp(prefix="cut-", dir=data_dir))
        files = list_files(folder)
        # Last first, in case it is interrupted.
        while files and (files[-1] > within if within else files[-1].position >= position):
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
