"""The files of a journal, and the header that each begins with."""

import datetime as dt
import enum
import os
import struct
import sys
import zlib
from pathlib import Path
from typing import BinaryIO, NamedTuple

from gateway.errors import JournalError

VERSION = 4  # a record shows how it is stored, so all versions are read alike
MAGIC = b"ORDERGW\n"
_FIELDS = struct.Struct("<8sIIQQI")  # magic, version, kind, position, size, date
HEADER_BYTES = _FIELDS.size + 4


class Kind(enum.IntEnum):
    """In the order that they are read, at the same position."""

    SNAPSHOT = 0
    OPENING = 1  # the snapshot that a trading day begins with
    SEGMENT = 2


SUFFIXES = {Kind.SNAPSHOT: ".snapshot", Kind.OPENING: ".opening", Kind.SEGMENT: ".journal"}


class JournalFile(NamedTuple):
    position: int
    kind: Kind
    date: dt.date
    folder: Path

    @property
    def path(self) -> Path:
        return self.folder / f"{self.date}-{self.position:016}{SUFFIXES[self.kind]}"

    def header(self, size: int = 0, version: int = VERSION) -> bytes:
        """A snapshot's has the size of its frames, so that a short file is noticed."""
        fields = _FIELDS.pack(MAGIC, version, self.kind, self.position, size, self.date.toordinal())
        return fields + zlib.crc32(fields).to_bytes(4, "little")

    def read(
        self, reusing: memoryview | None = None, offset: int = 0, most: int = sys.maxsize
    ) -> memoryview:
        """What follows the header. Fresh memory costs more than the read, so it may be reused."""
        try:
            with self.path.open("rb") as stream:
                size = min(most, max(0, self._frames_size(stream) - offset))
                memory = None if reusing is None else reusing.obj
                if not isinstance(memory, bytearray) or len(memory) < size:
                    memory = bytearray(size)
                stream.seek(HEADER_BYTES + offset)
                return memoryview(memory)[: stream.readinto(memoryview(memory)[:size])]
        except OSError as error:
            raise JournalError(f"{self.path}: {error.strerror}") from error

    def _frames_size(self, stream: BinaryIO) -> int:
        header, size = stream.read(HEADER_BYTES), os.fstat(stream.fileno()).st_size - HEADER_BYTES
        stated = 0 if self.kind is Kind.SEGMENT else max(0, size)
        known = [self.header(stated, version) for version in range(1, VERSION + 1)]
        if header in known:
            return size
        is_begun = any(whole.startswith(header.rstrip(b"\0")) for whole in known)
        if self.kind is Kind.SEGMENT and is_begun and not stream.read().strip(b"\0"):
            return 0  # cut off as it was being begun
        version = int.from_bytes(header[8:12], "little")
        if header.startswith(MAGIC) and version > VERSION:
            raise JournalError(
                f"{self.path}: format version {version} is newer than this release's {VERSION}"
            )
        raise JournalError(f"{self.path}: damaged at byte 0: its header or its size is wrong")


def journal_folder(data_dir: Path) -> Path:
    return data_dir / "journal"


def list_files(folder: Path) -> list[JournalFile]:
    """In the order of their positions."""
    files = []
    for kind, suffix in SUFFIXES.items():
        for path in folder.glob(f"*{suffix}"):
            date, _, position = path.stem.rpartition("-")
            try:
                files.append(JournalFile(int(position), kind, dt.date.fromisoformat(date), folder))
            except ValueError:
                raise JournalError(f"{path}: not the name of a journal file") from None
    return sorted(files)


def sync_path(path: Path) -> None:
    """Flushes a file's content, or a folder's names, to the disk."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
