"""The web process's end of the channel to the service."""

import asyncio
import itertools
from collections import defaultdict
from collections.abc import Awaitable, Callable
from typing import Any

from gateway.web.messages import AdminTls, Call, Reply, read_message, write_message

MAX_CALLS_AT_ONCE = 2  # however many requests come, the order loop sees few
ANSWER_SECONDS = 60


class Channel:
    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._reader, self._writer = reader, writer
        self._ids = itertools.count()
        self._waiting: dict[int, asyncio.Future[Reply]] = {}
        # A lane for each kind of call, so that a kill never waits behind scrapes or reloads.
        self._lanes = defaultdict[str, asyncio.Semaphore](
            lambda: asyncio.Semaphore(MAX_CALLS_AT_ONCE)
        )

    async def call(self, name: str, **parts: Any) -> Reply:
        call = Call(next(self._ids), name, **parts)
        try:
            async with asyncio.timeout(ANSWER_SECONDS), self._lanes[name]:
                self._waiting[call.id] = asyncio.get_running_loop().create_future()
                write_message(self._writer, call)
                return await self._waiting[call.id]
        except TimeoutError:
            return Reply(call.id, 503, b'{"error":"the service does not answer"}')
        finally:
            self._waiting.pop(call.id, None)

    async def run(self, renew: Callable[[AdminTls], Awaitable[None]]) -> None:
        """Returns when the service is gone."""
        while message := await read_message(self._reader, Reply | AdminTls):
            if isinstance(message, AdminTls):
                await renew(message)  # before the reload that sent it is answered
            elif (waiting := self._waiting.get(message.id)) and not waiting.done():
                waiting.set_result(message)
