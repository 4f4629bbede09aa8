"""The journal's records in Python. The layouts are those of the structs in ext/."""

import enum
import struct
from collections.abc import Iterator
from typing import NamedTuple

from gateway._core import read_frame
from gateway.audit.day import JournalDay


class RecordKind(enum.IntEnum):
    MEMO = 1
    RECEIVED = 2
    SENT = 3
    HELD = 4
    SESSION = 5
    VERDICT = 8
    TICKET_V3 = 9
    ORDER_V1 = 10
    ORDER_END_V1 = 11
    FILL_V3 = 12
    BREAK = 18
    ORDER = 21
    TICKET = 28
    FILL = 29


class Record(NamedTuple):
    wall_ns: int
    kind: int
    session: int
    payload: bytes


RECEIVED = struct.Struct("<8x")
SENT = struct.Struct("<24x2sH4x")  # MsgType, whether it had been held
HELD = struct.Struct("<2s6x")  # MsgType
SESSION = struct.Struct("<32xH6x")  # whether it is online
VERDICT = struct.Struct("<QiH2x")  # the first id given, operator, outcome
TICKET = struct.Struct("<QQIH2xHxBB3x")  # id, order's id, instrument, client, operator, kinds
ORDER = struct.Struct("<40xH")  # operator
FILL = struct.Struct("<Qq24xIHH8x")  # order's id, lots, instrument, operator, size of the ExecID
FILL_FLAGS = struct.Struct("<50xH")
BREAK = struct.Struct("<qq16xii2x21sx")  # id, count, member, instrument, kind

MADE_ELSEWHERE = 16  # a fill's flag: the risk desk booked it
IS_NO_TRADE = 32
OUTCOMES = ("accepted", "refused", "ignored")


def read_records(day: JournalDay) -> Iterator[Record]:
    def step(frames: memoryview, position: int, offset: int) -> tuple[int, list[Record]]:
        size, wall_ns, records = read_frame(frames, position, offset) or (0, 0, [])
        return offset + size, [Record(wall_ns, *record) for record in records]

    for records in day.walk(step):
        yield from records


def text_of(raw: bytes) -> str:
    return raw.decode(errors="backslashreplace")


def id_text(gateway_id: int) -> str:
    return "".join(
        "0123456789ABCDEFGHIJKLMNOPQRSTUV"[gateway_id >> n & 31] for n in range(45, -1, -5)
    )
