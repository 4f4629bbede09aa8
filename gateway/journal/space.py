"""Disk space for segments, taken before it is needed so that a full disk is known ahead."""

import errno
import fcntl
import itertools
import mmap
import os
import shutil
import struct
import threading
import weakref
from contextlib import suppress
from pathlib import Path

SMALLEST_BYTES = 2**16
_FS_IOC_GETFLAGS, _FS_IOC_SETFLAGS, _FS_NOCOW_FL = 0x80086601, 0x40086602, 0x00800000


class NoSpaceError(OSError):
    """Allocated blocks were not enough: the file system puts what is written in new ones."""


def _overwrite_in_place(fd: int) -> None:
    """As `chattr +C`, on an empty file. Otherwise btrfs needs a new block after every flush."""
    with suppress(OSError):  # other file systems have no such flag
        (flags,) = struct.unpack("I4x", fcntl.ioctl(fd, _FS_IOC_GETFLAGS, bytes(8)))
        fcntl.ioctl(fd, _FS_IOC_SETFLAGS, struct.pack("I4x", flags | _FS_NOCOW_FL))


class Blank:
    """A file of zeros with all of its blocks allocated, mapped into memory."""

    def __init__(self, path: Path, size: int, folder_fd: int) -> None:
        self.path, self.size, self.folder_fd = path, size, folder_fd
        self.fd = os.open(path, os.O_RDWR | os.O_CREAT | os.O_EXCL, 0o600)
        try:
            _overwrite_in_place(self.fd)
            os.posix_fallocate(self.fd, 0, size)
            self.memory = mmap.mmap(self.fd, size)
        except OSError:
            os.close(self.fd)
            path.unlink()
            raise

    def write(self, data: memoryview, offset: int) -> None:
        try:
            while data:
                written = os.pwrite(self.fd, data, offset)
                data, offset = data[written:], offset + written
        except OSError as error:
            if error.errno in (errno.ENOSPC, errno.EDQUOT):
                raise NoSpaceError(*error.args) from error
            raise

    def close(self) -> None:
        self.memory.close()
        os.close(self.fd)

    def discard(self) -> None:
        self.close()
        self.path.unlink()


class Space:
    """The next segment, and one in reserve for the cancels and fills that follow a full disk."""

    def __init__(self, folder: Path, segment_bytes: int) -> None:
        self._folder, self._segment_bytes = folder, segment_bytes
        # Opened now, so that a flush never fails for want of a descriptor.
        self._folder_fd = os.open(folder, os.O_RDONLY)
        weakref.finalize(self, os.close, self._folder_fd)
        self._numbers = itertools.count()
        self._lock = threading.Lock()
        self._next: Blank | None = None
        self._reserve: Blank | None = None
        self.is_low = False
        self.free_bytes = self.reserve_bytes = 0  # when it was last replenished
        for leftover in [*folder.glob("*.blank"), *folder.glob("*.draft")]:
            leftover.unlink(missing_ok=True)  # a dying snapshot process may still rename its draft

    @property
    def has_next(self) -> bool:
        return self._next is not None

    def replenish(self) -> None:
        with self._lock:
            self._reserve = self._reserve or self._allocate()
            if self._reserve:
                self.reserve_bytes = self._reserve.size
                self._next = self._next or self._allocate()
            self.is_low = not (self._reserve and self._next)
        self.free_bytes = shutil.disk_usage(self._folder).free

    def take(self, at_least: int) -> Blank | None:
        with self._lock:
            if self._next and self._next.size >= at_least:
                blank, self._next = self._next, None
                return blank
            if fresh := self._allocate(at_least):
                return fresh
            self.is_low = True
            if self._reserve and self._reserve.size >= at_least:
                blank, self._reserve = self._reserve, None
                return blank
            return None

    def close(self) -> None:
        for blank in filter(None, (self._next, self._reserve)):
            blank.discard()
        self._next = self._reserve = None

    def _allocate(self, at_least: int = 0) -> Blank | None:
        """On a small or filling disk, smaller segments will do."""
        least = max(at_least, SMALLEST_BYTES)
        size = max(least, min(self._segment_bytes, shutil.disk_usage(self._folder).free // 4))
        while True:
            try:
                return Blank(self._folder / f"{next(self._numbers)}.blank", size, self._folder_fd)
            except OSError:
                if size == least:
                    return None
                size = max(least, size // 2)
