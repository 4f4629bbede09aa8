"""The journal's records in Python. Their kinds and layouts come from ext/recovery/table.pxi."""

import functools
import itertools
import struct
from collections.abc import Iterable, Iterator

import msgspec

from gateway import _core
from gateway.audit.day import JournalDay

MADE_ELSEWHERE = 16  # a fill's flag: the risk desk booked it
IS_NO_TRADE = 32
OUTCOMES = ("accepted", "refused", "ignored")


class Record(msgspec.Struct, gc=False):
    wall_ns: int
    kind: str  # the present one, also of a record that an earlier release wrote
    stored_as: str
    session: int
    image: bytes  # the kind's present struct, with zeros for the fields that were not stored
    text: bytes


def layout(kind: str, *names: str) -> struct.Struct:
    """Unpacks those fields of a record's image. They are named in the order of its struct."""
    _, size, fields = _core.RECORD_LAYOUTS[kind]
    codes = "<"
    for name in names:
        offset, code = fields[name]
        codes += f"{offset - struct.calcsize(codes)}x{code}"
    return struct.Struct(f"{codes}{size - struct.calcsize(codes)}x")


def read_records(day: JournalDay, kinds: Iterable[str]) -> Iterator[Record]:
    wanted = {_core.RECORD_LAYOUTS[kind].kind: kind for kind in kinds}
    for found in day.walk(functools.partial(_core.read_records, wanted)):
        yield from itertools.starmap(Record, found)


def text_of(raw: bytes) -> str:
    return raw.decode(errors="backslashreplace")


def id_text(gateway_id: int) -> str:
    return "".join(
        "0123456789ABCDEFGHIJKLMNOPQRSTUV"[gateway_id >> n & 31] for n in range(45, -1, -5)
    )
