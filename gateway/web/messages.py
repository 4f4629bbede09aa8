"""What the web process and the service say to each other, over a socket pair."""

import asyncio
from typing import Any

import msgspec

from gateway.config.tls import ServerPem

READY = b"r"  # from the web process, which the service answers with the listeners


class AdminRoutes(msgspec.Struct):
    """The first message after the listeners."""

    max_body_bytes: dict[str, int]  # by method and path, which is also the name of its calls


class AdminTls(msgspec.Struct, tag=True):
    """For the admin's new connections. It follows the routes, and then each reload."""

    pem: ServerPem | None


class Call(msgspec.Struct):
    id: int
    name: str
    token: bytes = b""
    path: dict[str, str] = {}
    query: dict[str, str] = {}
    body: bytes = b""
    repeated: str | None = None  # a key that the query or the body has twice


class Reply(msgspec.Struct, tag=True):
    id: int
    status: int
    body: bytes  # JSON
    next_cursor: int | None = None


def write_message(writer: asyncio.StreamWriter, message: msgspec.Struct) -> None:
    data = msgspec.msgpack.encode(message)
    writer.write(len(data).to_bytes(4, "little") + data)


async def read_message(reader: asyncio.StreamReader, type_: object) -> Any:
    """A message of that type or union, or None once the other process is gone."""
    try:
        size = int.from_bytes(await reader.readexactly(4), "little")
        return msgspec.msgpack.decode(await reader.readexactly(size), type=type_)
    except (asyncio.IncompleteReadError, ConnectionError):
        return None
