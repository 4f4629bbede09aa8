"""Reads a text file in whichever encoding an editor or a spreadsheet saved it."""

import codecs
import difflib
import itertools
import re
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

from gateway.errors import ConfigError

MAX_FILE_BYTES = 256 * 2**20
MAX_QUOTED_LENGTH = 80
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Almost any bytes decode as Windows-1252. These are a letter in UTF-8, or a word in another script.
NOT_WINDOWS_1252 = re.compile(rb"[\xc2\xc3][\x80-\xbf]|[\xa1-\xff]{4}")


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            # In pieces, since one read of the limit would reserve all of it.
            pieces = iter(partial(file.read, 2**20), b"")
            data = b"".join(itertools.islice(pieces, MAX_FILE_BYTES // 2**20 + 1))
    except OSError as error:
        raise ConfigError(f"{path}: cannot be read: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise ConfigError(f"{path}: is larger than {MAX_FILE_BYTES // 2**20} MiB")
    return data


def read_text(path: Path) -> str:
    return decode(read_bytes(path), path)


def decode(data: bytes, path: Path) -> str:
    """The text, without a byte-order mark and with every line ending in a line feed."""
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            text = text.lstrip("\ufeff").removesuffix("\x1a")  # DOS tools end a file with Ctrl-Z
            return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    raise ConfigError(f"{path}: is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8")


def _encodings(data: bytes) -> Iterator[str]:
    if marked := [encoding for mark, encoding in MARKS if data.startswith(mark)]:
        yield marked[0]
    elif b"\0" in data[:2]:
        yield "utf-16-le" if data[0] else "utf-16-be"
    else:
        yield "utf-8"
        if not NOT_WINDOWS_1252.search(data):
            yield "cp1252"


def quote(value: object) -> str:
    """A user's value, safe to print: short, and with control characters escaped."""
    text = str(value)
    return repr(text if len(text) <= MAX_QUOTED_LENGTH else f"{text[:MAX_QUOTED_LENGTH]}...")


def suggest(word: str, choices: Iterable[str]) -> str:
    """The end of a message about an unknown word, if one of the choices is near it."""
    by_case = {choice.lower(): choice for choice in choices}
    nearest = difflib.get_close_matches(word.lower(), by_case, n=1)
    return f"; did you mean {quote(by_case[nearest[0]])}?" if nearest else ""
