"""Each node's row in etcd, with a key beside it that lasts only as long as the node's lease."""

import asyncio
import math
import time
from typing import Literal

import msgspec
from msgspec.structs import replace

from gateway.cluster.etcd import Etcd
from gateway.cluster.mirror import Mirror
from gateway.cluster.record import Seat

POSITION_SECONDS = 5  # between writes for the position alone, since etcd keeps each one
LEASE_SECONDS = 3  # at least
Role = Literal["primary", "standby", "catching_up", "lost"]


class Row(msgspec.Struct, frozen=True, kw_only=True):
    """Releases share it, so a new field has a default."""

    shard: str
    node: str
    role: Role
    epoch: int
    position: int
    limits: str  # a digest of all that decides a verdict; empty until it is known
    names: dict[str, list[str]]  # of its members, operators, clients and venues, by a kill's key
    kills: list[str]  # the fleet's that it enforces, as the primary
    version: str = "0.1.0"  # which did not say

    @property
    def members(self) -> list[str]:
        return self.names.get("member", [])


class Roster:
    def __init__(self, etcd: Etcd, seat: Seat) -> None:
        self._etcd, self._key = etcd, f"{seat.shard}/{seat.node}"
        self._rows, self._alive = Mirror(etcd, "nodes/", Row), Mirror(etcd, "alive/", bool)
        self._lease, self._seconds = 0, max(LEASE_SECONDS, math.ceil(seat.failover_ms / 1000))
        self._written: Row | None = None
        self._written_at = 0.0
        self._one_at_a_time = asyncio.Lock()

    def rows(self, own: Row) -> list[Row]:
        """As last read. One whose lease has ended is lost, and so is a primary with a successor."""
        rows = {
            key: row if key in self._alive.values else replace(row, role="lost")
            for key, row in self._rows.values.items()
        }
        rows[self._key] = own
        primaries = (row for row in rows.values() if row.role == "primary")
        latest = {row.shard: row.epoch for row in sorted(primaries, key=lambda row: row.epoch)}
        return [
            replace(row, role="lost")
            if row.role == "primary" and row.epoch < latest[row.shard]
            else row
            for _, row in sorted(rows.items())
        ]

    async def refresh(self) -> None:
        await self._rows.refresh()
        await self._alive.refresh()

    async def renew_lease(self) -> None:
        if self._lease:
            answer = await self._etcd.call("lease/keepalive", {"ID": self._lease})
            if int(answer.get("result", {}).get("TTL", 0)) > 0 and self._key in self._alive.values:
                return
        granted = await self._etcd.call("lease/grant", {"TTL": self._seconds})
        self._lease, self._written = int(granted["ID"]), None

    async def write(self, row: Row) -> None:
        """Only if it says something new."""
        async with self._one_at_a_time:
            before, now = self._written, time.monotonic()
            if before and now < self._written_at + POSITION_SECONDS:
                before = replace(before, position=row.position)
            if row == before or not self._lease:
                return
            self._written = None  # if no answer comes, either may be there
            await self._etcd.swap({}, {self._rows.prefix + self._key: msgspec.json.encode(row)})
            if not before:
                await self._etcd.swap({}, {self._alive.prefix + self._key: b"true"}, self._lease)
            self._written, self._written_at = row, now

    async def leave(self) -> None:
        if self._lease:
            await self._etcd.call("lease/revoke", {"ID": self._lease})
