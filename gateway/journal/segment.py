"""One segment, while it is being written."""

import ctypes
import mmap
import os
from contextlib import suppress

from gateway._core import TOUCHED_PAGES
from gateway.journal.files import HEADER_BYTES, JournalFile
from gateway.journal.space import Blank

_MADV_POPULATE_WRITE = 23
_SYNC_FILE_RANGE_WRITE = 2  # it waits for nothing, so any error is left for fdatasync to report
_PIECE_BYTES = 2**15
_libc = ctypes.CDLL(None)  # whose calls give up the GIL
_libc.sync_file_range.argtypes = ctypes.c_int, ctypes.c_int64, ctypes.c_int64, ctypes.c_uint


class Segment:
    def __init__(self, blank: Blank, file: JournalFile) -> None:
        """The blank has the file's header already."""
        # Otherwise a fault reads ahead, and zeroing megabytes holds an order for milliseconds.
        blank.memory.madvise(mmap.MADV_RANDOM)
        blank.path.rename(file.path)
        self.blank, self.file = blank, file
        self.end = file.position  # once it is finished
        self._is_named_on_disk = self._is_torn = False

    @property
    def limit(self) -> int:
        """The position at which it would be full."""
        return self.file.position + self.blank.size - HEADER_BYTES

    def write(self, frames: memoryview, position: int) -> None:
        """For a large commit, or one that the mapping refused."""
        self._is_torn = True
        self.blank.write(frames, HEADER_BYTES + position - self.file.position)
        self._is_torn = False

    def drop_torn_write(self, position: int) -> None:
        """Before its frames go to another segment: a crash must not find them in both."""
        if self._is_torn:
            os.ftruncate(self.blank.fd, HEADER_BYTES + position - self.file.position)

    def remap(self, position: int) -> None:
        """A flush makes its pages read-only. This takes the faults, and changes no byte."""
        start = (HEADER_BYTES + position - self.file.position) // mmap.PAGESIZE * mmap.PAGESIZE
        with suppress(OSError, ValueError):  # the order loop will take them; or the segment is full
            self.blank.memory.madvise(_MADV_POPULATE_WRITE, start, TOUCHED_PAGES * mmap.PAGESIZE)

    def write_back(self, start: int, end: int) -> None:
        """Does most of a flush in small pieces, between which an order loop on this CPU runs."""
        first, last = (HEADER_BYTES + max(at - self.file.position, 0) for at in (start, end))
        for piece in range(first // _PIECE_BYTES, last // _PIECE_BYTES):
            offset = piece * _PIECE_BYTES
            _libc.sync_file_range(self.blank.fd, offset, _PIECE_BYTES, _SYNC_FILE_RANGE_WRITE)
            _libc.sched_yield()

    def flush(self) -> None:
        os.fdatasync(self.blank.fd)
        if not self._is_named_on_disk:
            os.fsync(self.blank.folder_fd)
            self._is_named_on_disk = True

    def uncache(self, position: int) -> None:
        """Gives back the flushed pages before that. The next writes get them, not fresh ones."""
        if position > self.file.position:
            os.posix_fadvise(
                self.blank.fd, 0, position - self.file.position, os.POSIX_FADV_DONTNEED
            )

    def close(self, *, is_busy: bool = False) -> None:
        os.ftruncate(self.blank.fd, HEADER_BYTES + self.end - self.file.position)
        self.flush()
        if is_busy:
            self.uncache(self.end)
        self.blank.close()
