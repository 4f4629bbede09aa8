"""Finds the daily files in a folder or a zip, by their names."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from gateway.config.text import MAX_FILE_BYTES, read_bytes
from gateway.contracts.layouts import LAYOUTS, Layout
from gateway.errors import ConfigError

MAX_DEPTH = 4  # of folders and zips within one another
MAX_ENTRIES = 10_000
MAX_TOTAL_BYTES = 2**30
# The other methods unpack without a bound.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError, OSError)


class Source(NamedTuple):
    path: Path  # through any zip, as if it were a folder
    data: bytes


def find_sources(path: Path) -> dict[Layout, Source]:
    search = _Search()
    if path.is_dir():
        search.folder(path, 1)
    else:
        search.archive(path, read_bytes(path), 1)
    return search.found


def _layout_of(name: str) -> Layout | None:
    """Vendors add to a name, as in CCONTRACTS_C2_20170317.TXT. C7 is another segment's."""
    groups = set(re.findall("(?<![A-Z0-9])[CM][0-9](?![A-Z0-9])", name.upper()))
    words = re.findall("[A-Z]+", name.upper())
    for layout in LAYOUTS:
        if layout.name in words and groups <= {layout.group}:
            return layout
    return None


class _Search:
    def __init__(self) -> None:
        self.found: dict[Layout, Source] = {}
        self._entries = self._bytes = 0

    def folder(self, path: Path, depth: int) -> None:
        self._enter(path, depth)
        for entry in sorted(path.iterdir()):
            self._count(entry)
            if entry.is_file():
                self._file(entry, partial(read_bytes, entry), depth)
            elif entry.is_dir() and not entry.name.startswith("."):
                self.folder(entry, depth + 1)

    def archive(self, path: Path, data: bytes, depth: int) -> None:
        self._enter(path, depth)
        try:
            archive = zipfile.ZipFile(io.BytesIO(data))
        except _DAMAGE as error:
            raise ConfigError(f"{path}: is not a folder or a whole zip ({error})") from None
        for entry in archive.infolist():
            name = "".join(c if c.isprintable() else "?" for c in entry.filename)
            inner = path / name.replace("\\", "/").lstrip("/")
            self._count(inner)
            if not name.endswith("/"):
                self._file(inner, partial(_unpack, archive, entry, inner), depth)

    def _enter(self, path: Path, depth: int) -> None:
        if depth > MAX_DEPTH:
            raise ConfigError(f"{path}: is more than {MAX_DEPTH} folders or zips deep")

    def _count(self, path: Path) -> None:
        self._entries += 1
        if self._entries > MAX_ENTRIES:
            raise ConfigError(f"{path.parent}: has more than {MAX_ENTRIES:,} files")

    def _file(self, path: Path, read: Callable[[], bytes], depth: int) -> None:
        is_zip, layout = path.suffix.lower() == ".zip", _layout_of(path.name)
        if path.name.startswith(".") or not (is_zip or layout):  # macOS adds a ._ twin to each
            return
        data = read()
        self._bytes += len(data)
        if self._bytes > MAX_TOTAL_BYTES:
            raise ConfigError(f"{path}: takes the files past {MAX_TOTAL_BYTES // 2**20:,} MiB")
        if is_zip:
            self.archive(path, data, depth + 1)
        elif layout and (first := self.found.setdefault(layout, Source(path, data))).data != data:
            raise ConfigError(f"{path}: differs from {first.path}; give one day's files alone")


def _unpack(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, path: Path) -> bytes:
    if entry.flag_bits & 1 or entry.compress_type not in _METHODS:
        raise ConfigError(f"{path}: is encrypted or not packed with Deflate; unpack it first")
    if entry.file_size > MAX_FILE_BYTES:
        raise ConfigError(f"{path}: is larger than {MAX_FILE_BYTES // 2**20} MiB")
    try:
        with archive.open(entry) as file:
            return file.read(entry.file_size + 1)  # a size that lies then fails the checksum
    except _DAMAGE as error:
        raise ConfigError(f"{path}: is damaged in its zip ({error})") from None
