"""Appending the core's frames to memory-mapped segments, and getting them to the disk."""

import bisect
import datetime as dt
import logging
import os
import threading
from collections import deque
from pathlib import Path

from gateway._core import BULK_COMMIT_BYTES, Core
from gateway.config.schema import Journal
from gateway.errors import JournalError
from gateway.journal.files import HEADER_BYTES, JournalFile, Kind, list_files
from gateway.journal.segment import Segment
from gateway.journal.space import NoSpaceError, Space

log = logging.getLogger(__name__)

# In one flush. Below it the journal stays in the page cache, so that a resend waits for no disk.
BUSY_BYTES = 8 * 2**20
CALM_BYTES = 2 * 2**20


class JournalWriter:
    """`keep` and `flush` may run in another thread. The rest is the order loop's."""

    def __init__(self, core: Core, folder: Path, settings: Journal) -> None:
        self._core, self.folder = core, folder
        self.space = Space(folder, settings.segment_bytes)
        self.space.replenish()
        self._stored = [file for file in list_files(folder) if file.kind is Kind.SEGMENT]
        self._reading: tuple[JournalFile, int] | None = None
        self._segment: Segment | None = None
        self._finished: deque[Segment] = deque()
        self._flushing = threading.Lock()
        self._flushed = core.position
        self._was_low = self.has_failed = False
        core.read_stored = self._read

    @property
    def segment_position(self) -> int:
        return self._segment.file.position if self._segment else 0

    @property
    def is_low(self) -> bool:
        return self.space.is_low or self.has_failed

    def begin_segment(self, date: dt.date) -> bool:
        """Returns False if there is no space for one."""
        position = self._core.position
        blank = self.space.take(HEADER_BYTES + self._core.staged_bytes)
        self._tell_news()
        if not blank:
            return False
        file = JournalFile(position, Kind.SEGMENT, date, self.folder)
        try:
            blank.write(memoryview(file.header()), 0)
        except NoSpaceError:
            blank.discard()
            return False
        if self._segment:
            self._segment.drop_torn_write(position)
        self._finish_segment()
        self._segment = Segment(blank, file)
        self._stored.append(file)
        self._core.attach(memoryview(blank.memory)[HEADER_BYTES:], date.toordinal())
        return True

    def commit(self) -> bool:
        """Returns False, with the frames still staged, while the disk has no room for them."""
        self._core.has_journal_news = False
        if self.is_low != self._was_low:
            self._was_low = self.is_low
            log.log(
                logging.ERROR if self._was_low else logging.INFO,
                "journal_space_low" if self._was_low else "journal_space_back",
            )
            self._core.set_space(self._was_low, self.space.reserve_bytes // 4)
        return self.store()

    def store(self, date: dt.date | None = None) -> bool:
        """Adds no frame of its own. `date` is needed unless a segment has been begun."""
        try:
            if self._store():
                return True
            date = self._segment.file.date if self._segment else date
            assert date
            return self.begin_segment(date) and self._store()
        except NoSpaceError:
            return False

    def first_position(self) -> int:
        """Of the earliest day that has not been archived."""
        return min(f.position for f in list_files(self.folder) if f.kind is Kind.OPENING)

    def read_frames(self, position: int, most: int) -> tuple[dt.date, bytes]:
        """What was committed from there on, within one segment, and its trading date."""
        end, segment = min(position + most, self._core.position), self._segment
        if segment and position >= segment.file.position:
            shift = HEADER_BYTES - segment.file.position
            return segment.file.date, segment.blank.memory[position + shift : end + shift]
        index = bisect.bisect_right(self._stored, position, key=lambda file: file.position)
        end = min([end, *(file.position for file in self._stored[index : index + 1])])
        if not (data := self._read(position, end - position)):
            raise JournalError(f"{self.folder}: no file has position {position}")
        return self._stored[index - 1].date, data

    def read_opening(self, position: int, date: dt.date, offset: int, most: int) -> bytes:
        path = JournalFile(position, Kind.OPENING, date, self.folder).path
        try:
            with path.open("rb") as stream:
                return os.pread(stream.fileno(), most, offset)
        except OSError as error:
            raise JournalError(f"{path}: {error.strerror}") from error

    def prepare(self) -> int:
        """Call it after writing to the peers. Returns the position at which to call it again."""
        assert self._segment
        if self._segment.limit - self._core.position <= BULK_COMMIT_BYTES and self.space.has_next:
            self.begin_segment(self._segment.file.date)
        self._core.touch_segment()
        return self._segment.limit - BULK_COMMIT_BYTES

    def flush(self) -> None:
        """Returns once all that was committed is on the disk."""
        with self._flushing:
            if self.has_failed:
                raise JournalError(f"{self.folder}: a flush has failed")
            position, segment = self._core.position, self._segment
            is_busy = position - self._flushed >= BUSY_BYTES
            try:
                while self._finished:
                    self._finished.popleft().close(is_busy=is_busy)
                if segment and position > self._flushed and not segment.blank.memory.closed:
                    segment.flush()
                    if is_busy:
                        segment.uncache(position - BUSY_BYTES)
            except OSError as error:
                # Linux forgets the pages that it failed to write, so trying again proves nothing.
                self.has_failed = True
                raise JournalError(f"{self.folder}: cannot flush: {error.strerror}") from error
            self._flushed = position

    def keep(self) -> None:
        """The slow work, for another thread."""
        try:
            self.space.replenish()
            self._tell_news()
            self._write_back()
            if not self.has_failed:
                self.flush()
            with self._flushing:
                if (segment := self._segment) and not segment.blank.memory.closed:
                    segment.remap(self._core.position)
        finally:
            self._tell_news()

    def close(self) -> None:
        self._finish_segment()
        self.space.close()
        self.flush()
        if self._reading:
            os.close(self._reading[1])
            self._reading = None

    def _write_back(self) -> None:
        """Without the lock, which an order in `sync` mode would wait for. A busy loop gains more
        from one long flush."""
        segment, start, end = self._segment, self._flushed, self._core.position
        if segment and end - start <= CALM_BYTES:
            segment.write_back(start, end)

    def _tell_news(self) -> None:
        """The pump then leaves its next commit to us, which tells the core of the space."""
        if self.is_low != self._was_low:
            self._core.has_journal_news = True

    def _store(self) -> bool:
        """False if the segment is full. If the mapping refuses the frames, a write says why."""
        is_small = self._core.staged_bytes < BULK_COMMIT_BYTES
        return (is_small and self._core.commit(None)) or self._core.commit(self._write)

    def _write(self, frames: memoryview) -> None:
        assert self._segment
        self._segment.write(frames, self._core.position)

    def _finish_segment(self) -> None:
        if segment := self._segment:
            self._core.attach(bytearray())
            segment.end = self._core.position
            if segment.end == segment.file.position:  # the next one may need its name
                segment.file.path.unlink()
                self._stored.pop()
            self._finished.append(segment)
            self._segment = None

    def _read(self, position: int, size: int) -> bytes:
        """Fewer bytes than asked for if they are in a file that was archived."""
        index = bisect.bisect_right(self._stored, position, key=lambda file: file.position)
        if not index:
            return b""
        file = self._stored[index - 1]
        try:
            if not self._reading or self._reading[0] != file:
                previous, self._reading = self._reading, (file, os.open(file.path, os.O_RDONLY))
                if previous:
                    os.close(previous[1])
            return os.pread(self._reading[1], size, HEADER_BYTES + position - file.position)
        except OSError:
            return b""
