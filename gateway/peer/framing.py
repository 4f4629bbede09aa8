"""Messages to bytes and back. simplefix checks neither BodyLength nor CheckSum, so this does."""

import re
from collections.abc import Iterable, Iterator

import simplefix

from gateway.peer.message import Message

MAX_BODY_BYTES = 2**20
_START = re.compile(rb"8=FIXT?\.\d\.\d\x019=(\d{1,10})\x01")
_LONGEST_START = len("8=FIXT.1.1|9=0123456789|")
_TRAILER_BYTES = len("10=000|")
_LENGTH_TAGS = frozenset(simplefix.data.RAW_LEN_TAGS)
_DATA_TAGS = frozenset(simplefix.data.RAW_DATA_TAGS)


class GarbledError(Exception):
    """The bytes are not a FIX message."""


def encode(fields: Iterable[tuple[int, str]]) -> bytes:
    message = simplefix.FixMessage()
    for tag, value in fields:
        message.append_pair(tag, value.encode(errors="surrogateescape"))
    return bytes(message.encode())


def decode(frame: bytes) -> Message:
    parser = simplefix.FixParser()
    # The parser searches both for every field, which as lists takes a good part of its time.
    parser.raw_len_tags, parser.raw_data_tags = _LENGTH_TAGS, _DATA_TAGS
    parser.append_buffer(frame)
    try:
        parsed = parser.get_message()
    except simplefix.errors.ParsingError as error:
        raise GarbledError(f"a field is malformed ({type(error).__name__})") from error
    if parsed is None or parser.get_buffer():
        raise GarbledError("the fields do not end where BodyLength (9) says")
    if parsed.pairs[2][0] != b"35":
        raise GarbledError("MsgType (35) is not the third field")
    return Message(
        [(int(tag), value.decode(errors="surrogateescape")) for tag, value in parsed.pairs]
    )


class Framer:
    """Cuts a stream into messages."""

    def __init__(self) -> None:
        self._buffer = bytearray()

    def feed(self, data: bytes) -> Iterator[Message]:
        self._buffer += data
        while frame := self._take_frame():
            yield decode(frame)

    def _take_frame(self) -> bytes | None:
        buffer = self._buffer
        start = _START.match(buffer)
        if start is None:
            if len(buffer) < _LONGEST_START:
                return None
            raise GarbledError("a message must begin with BeginString (8) and BodyLength (9)")
        body_length = int(start[1])
        if body_length > MAX_BODY_BYTES:
            raise GarbledError(f"BodyLength (9) is above {MAX_BODY_BYTES}")
        body_end = start.end() + body_length
        end = body_end + _TRAILER_BYTES
        if len(buffer) < end:
            return None
        frame = bytes(buffer[:end])
        if not frame.startswith(b"\x0110=", body_end - 1):
            raise GarbledError("BodyLength (9) is wrong")
        if frame[body_end:] != b"10=%03d\x01" % (sum(frame[:body_end]) % 256):
            raise GarbledError("CheckSum (10) is wrong")
        del buffer[:end]
        return frame
