"""The journal stream: each message is its kind (4), its size (4) and a payload.

ext/io/stream.pxi reads and writes the usual FRAMES and ACK, so it knows their layout too.
"""

import hmac
import struct
from collections.abc import Iterator
from typing import Annotated, Protocol, TypeVar

import msgspec
from msgspec import Meta

from gateway._core import StreamEnd
from gateway.config.base import Name
from gateway.engine.memos import Term

VERSION = 1
MAX_GREETING_BYTES = 2**15  # before a peer has proved that it knows the token
CHUNK_BYTES = 2**18

CHALLENGE, HELLO, WELCOME, REFUSAL, FRAMES, OPENING, BEAT, ACK, LEAVING = range(1, 10)
_HEADER = struct.Struct("<II")
PLACE = struct.Struct("<QQ")  # a position and a trading date; FRAMES and OPENING begin with it
PROGRESS = struct.Struct("<QQ")  # ACK: the position journaled, and the payload bytes taken
POSITION = struct.Struct("<Q")  # BEAT
PAUSING = b"\1"  # follows it while the primary changes the day
PAUSE_FAILOVERS = 10  # how long either node may then be silent

Position = Annotated[int, Meta(ge=0, lt=2**62)]
T = TypeVar("T")


class StreamError(Exception):
    """The link must end."""


class Link(Protocol):
    def write(self, data: bytes) -> None: ...
    def close(self) -> None: ...


class Hello(msgspec.Struct, frozen=True, kw_only=True):
    nonce: bytes
    proof: bytes
    version: int
    journal_version: int  # the newest that it reads
    fleet: Name
    shard: Name
    node: Name
    store: Name
    epoch: int
    position: Position
    date: Position
    terms: list[Term]


class Welcome(msgspec.Struct, frozen=True, kw_only=True):
    proof: bytes
    keep: Position  # what the standby has beyond this is not the primary's
    position: Position


def message(kind: int, payload: bytes = b"") -> bytes:
    return _HEADER.pack(kind, len(payload)) + payload


def decode(payload: bytes, type_: type[T]) -> T:
    try:
        return msgspec.msgpack.decode(payload, type=type_)
    except (msgspec.MsgspecError, UnicodeError, RecursionError) as error:
        raise StreamError(f"a {type_.__name__} cannot be read: {error}") from error


def unpack(layout: struct.Struct, payload: bytes) -> tuple[int, ...]:
    if len(payload) < layout.size:
        raise StreamError("a message is too short")
    return layout.unpack_from(payload)


def prove(token: bytes, kind: int, challenge: bytes, nonce: bytes) -> bytes:
    """Each side signs its own kind of message, so that neither proof can stand for the other."""
    return hmac.digest(token, message(kind, challenge) + nonce, "sha256")


def messages(end: StreamEnd) -> Iterator[tuple[int, bytes]]:
    """Those that it has received and left to Python."""
    while found := end.next_message():
        yield found
    if end.is_overlong:
        raise StreamError("this is not a journal stream")
