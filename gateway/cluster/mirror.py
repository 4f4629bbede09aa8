"""A copy of a part of etcd, which is read again only when that has changed."""

import asyncio
import logging
from typing import Generic, TypeVar

import msgspec

from gateway.cluster.etcd import Etcd, EtcdError

log = logging.getLogger(__name__)

T = TypeVar("T")


class Mirror(Generic[T]):
    """Its keys are without the prefix. While etcd is out of reach, it keeps what it last read."""

    def __init__(self, etcd: Etcd, prefix: str, type_: type[T]) -> None:
        self._etcd, self.prefix, self._type = etcd, prefix, type_
        self._mark: object = None
        self._one_at_a_time = asyncio.Lock()  # or an older answer could replace a newer one
        self.values: dict[str, T] = {}  # oldest first; replaced, and never changed
        self.revisions: dict[str, int] = {}

    async def refresh(self) -> None:
        async with self._one_at_a_time:
            try:
                if (mark := await self._etcd.mark(self.prefix)) != self._mark:
                    await self._read()
                    self._mark = mark
            except EtcdError:
                self._mark = None  # it may come back with other data at the same revisions
                raise

    async def _read(self) -> None:
        entries = await self._etcd.read(self.prefix)
        self.values, self.revisions = {}, {}
        for key, entry in sorted(entries.items(), key=lambda item: item[1].revision):
            name = key.removeprefix(self.prefix)
            self.revisions[name] = entry.revision
            try:
                self.values[name] = msgspec.json.decode(entry.value, type=self._type)
            except (msgspec.MsgspecError, UnicodeError) as error:
                log.error("etcd_unreadable", extra={"detail": f"{key}: {error}"})
