"""One segment, while it is being written."""

import mmap
import os
from contextlib import suppress

from gateway.journal.files import HEADER_BYTES, JournalFile
from gateway.journal.space import Blank

_MADV_POPULATE_WRITE = 23
_STEP_BYTES = 2**14  # made ready at a time: little enough to fit between two orders
_AHEAD_BYTES = 3 * _STEP_BYTES
_ZEROS = memoryview(bytes(_AHEAD_BYTES))


class Segment:
    def __init__(self, blank: Blank, file: JournalFile) -> None:
        """The blank has the file's header already."""
        # Otherwise a fault reads ahead, and zeroing megabytes holds an order for milliseconds.
        blank.memory.madvise(mmap.MADV_RANDOM)
        blank.path.rename(file.path)
        self.blank, self.file = blank, file
        self.end = file.position  # once it is finished
        self._ready_bytes = self._bulk_until = 0
        self._is_named_on_disk = self._is_torn = False

    def write(self, frames: memoryview, position: int) -> None:
        """For a large commit, or one that the mapping refused. More are likely to follow."""
        self._is_torn = True
        self.blank.write(frames, HEADER_BYTES + position - self.file.position)
        self._is_torn = False
        self._bulk_until = position + len(frames) + _STEP_BYTES

    def drop_torn_write(self, position: int) -> None:
        """Before its frames go to another segment: a crash must not find them in both."""
        if self._is_torn:
            os.ftruncate(self.blank.fd, HEADER_BYTES + position - self.file.position)

    def is_nearly_full(self, position: int) -> bool:
        """Whether a small commit might not fit before `prepare` is called again."""
        used = HEADER_BYTES + position - self.file.position
        return self.blank.size - used < 2 * _STEP_BYTES

    def prepare(self, position: int) -> int:
        """Faults in the pages ahead of that position. Returns the one at which to do so again."""
        if position < self._bulk_until:
            return self._bulk_until
        used = HEADER_BYTES + position - self.file.position
        boundary = -(-used // _STEP_BYTES) * _STEP_BYTES
        start, end = max(self._ready_bytes, boundary), min(boundary + _AHEAD_BYTES, self.blank.size)
        if start < end:
            self._ready_bytes = end
            with suppress(OSError):  # the pages are then faulted in as they are written
                os.pwrite(
                    self.blank.fd, _ZEROS[: end - start], start
                )  # cheaper than a fault a page
                self.blank.memory.madvise(_MADV_POPULATE_WRITE, start, end - start)
        return position + boundary - used + 1

    def remap(self, position: int) -> None:
        """A flush makes its pages read-only. This takes the faults, and changes no byte."""
        start = (HEADER_BYTES + position - self.file.position) // mmap.PAGESIZE * mmap.PAGESIZE
        if start < (end := self._ready_bytes):
            with suppress(OSError):
                self.blank.memory.madvise(_MADV_POPULATE_WRITE, start, end - start)

    def flush(self) -> None:
        os.fdatasync(self.blank.fd)
        if not self._is_named_on_disk:
            os.fsync(self.blank.folder_fd)
            self._is_named_on_disk = True

    def close(self) -> None:
        os.ftruncate(self.blank.fd, HEADER_BYTES + self.end - self.file.position)
        self.flush()
        self.blank.close()
