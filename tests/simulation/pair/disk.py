"""A node's journal as it is in its files."""

import os

from gateway._core import read_frame
from gateway.journal.files import HEADER_BYTES, Kind, journal_folder, list_files


def read_frames(data_dir):
    """The intact ones, from position 0."""
    frames = bytearray()
    for file in list_files(journal_folder(data_dir)):
        if file.kind is Kind.SEGMENT and file.position == len(frames):
            content, size = file.read(), 0
            while frame := read_frame(content, file.position, size):
                size += frame[0]
            frames += content[:size]
    return frames


def lose_tail(data_dir, flushed, end, random):
    """Cuts it at any byte that was not flushed. Returns whether anything was lost."""
    files = list_files(journal_folder(data_dir))
    flushed = max([flushed, *(file.position for file in files if file.kind is not Kind.SEGMENT)])
    if flushed >= end:
        return False
    position = random.choice((flushed, random.randrange(flushed, end)))
    for file in files:
        if file.kind is Kind.SEGMENT and file.position >= position:
            file.path.unlink()
        elif file.kind is Kind.SEGMENT:
            size = min(file.path.stat().st_size, HEADER_BYTES + position - file.position)
            os.truncate(file.path, size)
    return True
