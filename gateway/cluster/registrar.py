"""Keeps a node's role and its shard's record in etcd in step."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress

import msgspec

from gateway.cluster.etcd import Etcd, EtcdError
from gateway.cluster.primary import Primary
from gateway.cluster.record import Record, Seat
from gateway.cluster.standby import Standby

log = logging.getLogger(__name__)

TICKS_PER_FAILOVER = 20
POLLS_PER_FAILOVER = 4


def now_ms() -> int:
    return time.monotonic_ns() // 10**6


def _key_of(seat: Seat) -> str:
    return f"shards/{seat.shard}"


async def give_way(etcd: Etcd, seat: Seat, standby: Standby) -> None:
    """Takes back a claim on which the node will not act, or no other could lead."""
    if not (way_back := standby.way_back()):
        return
    key, (claim, former) = _key_of(seat), map(msgspec.json.encode, way_back)
    try:
        entry = await etcd.get(key)
        if entry and entry.value == claim and await etcd.swap({key: entry.revision}, {key: former}):
            log.warning("gave_way", extra={"detail": "it took the shard, and did not start"})
    except EtcdError as error:
        log.error("etcd_lost", extra={"detail": error})


class Registrar:
    """It polls, since a watch can stall in silence. One request is in flight at a time."""

    def __init__(
        self,
        etcd: Etcd,
        seat: Seat,
        role: Primary | Standby,
        before_swap: Callable[[], Awaitable[None]] | None = None,
    ) -> None:
        self._etcd, self._seat, self._role, self._before_swap = etcd, seat, role, before_swap
        self._key, self._revision = _key_of(seat), -1
        self._is_needed, self._one_at_a_time = asyncio.Event(), asyncio.Lock()
        self.is_over = asyncio.Event()  # the standby has won, or the primary has ended

    async def tick(self) -> None:
        while True:
            self._tick()
            if self._role.needs_etcd:
                self._is_needed.set()
            await asyncio.sleep(self._seat.failover_ms / 1000 / TICKS_PER_FAILOVER)

    async def poll(self) -> None:
        has_failed = False
        while True:
            try:
                async with self._one_at_a_time:
                    await self._step()
                if has_failed:
                    log.info("etcd_back")
                has_failed = False
            except EtcdError as error:
                if not has_failed:
                    log.error("etcd_lost", extra={"detail": error})
                has_failed = True
            self._is_needed.clear()
            with suppress(TimeoutError):
                async with asyncio.timeout(self._seat.failover_ms / 1000 / POLLS_PER_FAILOVER):
                    await self._is_needed.wait()

    async def refresh(self) -> None:
        """Afterwards the role knows all that etcd had when this was called."""
        async with self._one_at_a_time:
            await self._read()

    async def _step(self) -> None:
        await self._read()
        if proposal := self._role.proposal():
            if self._before_swap:
                await self._before_swap()
            change = {self._key: msgspec.json.encode(proposal)}
            await self._etcd.swap({self._key: self._revision}, change)
            await self._read()

    async def _read(self) -> None:
        entry = await self._etcd.get(self._key)
        try:
            record = msgspec.json.decode(entry.value, type=Record) if entry else None
        except msgspec.MsgspecError as error:
            raise EtcdError(f"etcd: {self._key} is not a shard's record: {error}") from error
        before, self._revision = self._revision, entry.revision if entry else 0
        self._role.observe(record, is_new=before != self._revision)
        self._tick()

    def _tick(self) -> None:
        role = self._role
        role.tick(now_ms())
        if role.ended if isinstance(role, Primary) else role.won:
            self.is_over.set()
