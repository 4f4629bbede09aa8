"""One trading day of a journal, which a running gateway may still be adding to."""

import datetime as dt
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from gateway._core import Core, find_frame
from gateway.config.load import load_config
from gateway.errors import ConfigError, JournalError
from gateway.journal.files import JournalFile, Kind, journal_folder, list_files
from gateway.journal.recovery import DamageError, load_snapshot

T = TypeVar("T")


@dataclass(frozen=True)
class JournalDay:
    opening: JournalFile
    segments: list[JournalFile]
    progress: Callable[[int], None] | None = None  # told how many more bytes were read

    @property
    def size(self) -> int:
        """Roughly: the last segment may be mostly unused."""
        last = self.segments[-1:]
        return sum(
            file.position - self.opening.position + file.path.stat().st_size for file in last
        )

    def opening_state(self) -> Core:
        core = Core()
        load_snapshot(core, self.opening)
        return core

    def closing_state(self) -> Core:
        core = self.opening_state()

        def restore(frames: memoryview, position: int, offset: int) -> tuple[int, None]:
            return offset + core.restore(frames[offset:], position + offset, False), None

        for _ in self.walk(restore):
            pass
        return core

    def walk(self, step: Callable[[memoryview, int, int], tuple[int, T]]) -> Iterator[T]:
        """`step` takes a segment's frames, its position and an offset, and returns the next one."""
        position, frames = self.opening.position, None
        for file in self.segments:
            if file.position != position:
                raise DamageError(file, 0, f"what comes before it ends at position {position}")
            offset, frames = 0, file.read(frames)
            try:
                while (result := step(frames, position, offset))[0] > offset:
                    if self.progress:
                        self.progress(result[0] - offset)
                    offset = result[0]
                    yield result[1]
            except ValueError as error:
                raise JournalError(f"{file.path}: {error}") from error
            # A frame that was being written as it was read is whole by now. A damaged one is not.
            if find_frame(frames, position, offset) is not None:
                if find_frame(file.read(), position, offset) != offset:
                    raise DamageError(file, offset, "a frame fails its checksum")
                return
            position += offset


def find_day(source: Path, date: dt.date | None) -> JournalDay:
    """`source` is a configuration file or a data folder. Without a date, the latest day."""
    folder = journal_folder(source if source.is_dir() else load_config(source).data_dir)
    files = list_files(folder)
    openings = [file for file in files if file.kind is Kind.OPENING]
    wanted = [file for file in openings if date in (None, file.date)]
    if not wanted:
        dates = ", ".join(str(file.date) for file in openings[-5:])
        raise ConfigError(
            f"{folder}: no journal" + f" of {date}; the latest are {dates}" * bool(dates)
        )
    opening = wanted[-1]
    following = next((file for file in openings if file > opening), None)
    segments = [file for file in files if file.kind is Kind.SEGMENT and file > opening]
    return JournalDay(opening, [file for file in segments if not following or file < following])
