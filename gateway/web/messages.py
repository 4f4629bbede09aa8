"""What the web process and the service say to each other, over a socket pair."""

import asyncio
from typing import TypeVar

import msgspec

T = TypeVar("T")


class Listeners(msgspec.Struct):
    """The web process's one argument, as JSON."""

    channel_fd: int
    metrics_fd: int
    admin_fd: int | None
    admin_tls: tuple[str, str, str] | None  # certificate, key, and client_ca or nothing


class Call(msgspec.Struct):
    id: int
    name: str
    token: bytes = b""
    parameters: dict[str, str] = {}  # from the path and the query
    body: bytes = b""


class Reply(msgspec.Struct):
    id: int
    status: int
    body: bytes  # JSON
    next_cursor: int | None = None


def write_message(writer: asyncio.StreamWriter, message: msgspec.Struct) -> None:
    data = msgspec.msgpack.encode(message)
    writer.write(len(data).to_bytes(4, "little") + data)


async def read_message(reader: asyncio.StreamReader, type_: type[T]) -> T | None:
    """None once the other process is gone."""
    try:
        size = int.from_bytes(await reader.readexactly(4), "little")
        return msgspec.msgpack.decode(await reader.readexactly(size), type=type_)
    except (asyncio.IncompleteReadError, ConnectionError):
        return None
