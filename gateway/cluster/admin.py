"""A node's answers to the web process, whichever its role, and what the desk asks of its fleet."""

import asyncio
import time
from contextlib import suppress

from msgspec.structs import replace

from gateway.cluster.etcd import EtcdError
from gateway.cluster.fleet import limits_differ
from gateway.cluster.node import Node
from gateway.cluster.primary import PATIENCE, Primary
from gateway.cluster.roster import Row
from gateway.cluster.standby import Standby
from gateway.config.parties import NAME_KEYS
from gateway.config.text import quote
from gateway.desk.api import reply_to
from gateway.desk.desk import Desk, Trading
from gateway.desk.fleet import NewPrimary, NodeRow, Spread
from gateway.engine.memos import Action
from gateway.errors import ConfigError, GatewayError
from gateway.net.access import Access
from gateway.service.answers import answer, sample
from gateway.status import NodeStatus, Sample
from gateway.web.messages import Call, Reply

CONFIRM_SECONDS = 2.0
POLL_SECONDS = 0.02


class NodeAdmin:
    def __init__(self, node: Node) -> None:
        self._node, self._fleet, self._desk = node, node.fleet, Desk(node=self)

    @property
    def service(self) -> Trading | None:
        return self._node.service

    @property
    def access(self) -> Access:
        return self._node.access

    @property
    def files(self) -> Node:
        return self._node

    async def answer(self, call: Call) -> Reply:
        """A primary says nothing of its book that a standby in sync could still lack."""
        was_primary = bool(self.service)
        if call.name == "sample":
            figures = await sample(self._desk) if was_primary else Sample()
            return reply_to(call, replace(figures, node=self.status()))
        reply = await answer(self._desk, call)
        is_of_book = "/v1/" in call.name and "/v1/cluster" not in call.name
        if is_of_book and (was_primary or self.service) and not await self._node.released():
            raise GatewayError("this node is no longer the primary: ask the new one what stands")
        return reply

    def not_the_primary(self) -> GatewayError:
        record, node = self._node.role.record, self._node.seat.node
        is_known = record and record.primary not in ("", node)
        hint = f": {record.primary} is" if record and is_known else ""
        return GatewayError(f"node {node} is not the primary{hint}")

    def status(self) -> NodeStatus:
        node, own = self._node, self._fleet.own_row()
        primary = node.role if node.service and isinstance(node.role, Primary) else None
        rows = self._fleet.rows()
        ahead = (row.position for row in rows if (row.shard, row.role) == (own.shard, "primary"))
        return NodeStatus(
            fleet=node.seat.fleet,
            shard=own.shard,
            node=own.node,
            role=own.role,
            lag_bytes=own.position - primary.released
            if primary
            else max(0, max(ahead, default=0) - own.position),
            standbys_in_sync=len(primary.standbys) if primary else None,
            etcd_reachable=node.etcd.is_reachable,
            limits_differ=limits_differ(own, rows),
        )

    async def nodes(self) -> list[NodeRow]:
        rows = await self._read_rows()
        keys = ("shard", "node", "role", "position", "members", "version")
        return [
            NodeRow(
                **{key: getattr(row, key) for key in keys},
                limits_differ=limits_differ(row, rows),
                stale=not self._node.etcd.is_reachable,
            )
            for row in rows
        ]

    async def is_elsewhere(self, scope: dict[str, str]) -> bool:
        def has_names(row: Row) -> bool:
            return all(
                name in row.names.get(key, [name] * (key not in NAME_KEYS))
                for key, name in scope.items()
            )

        if has_names(self._fleet.own_row()):
            return False
        return any(map(has_names, self._fleet.rows())) or any(
            map(has_names, await self._read_rows())
        )

    async def spread(self, fleet_id: str, *, is_lifted: bool) -> Spread:
        fleet, own = self._fleet, self._node.seat.shard
        confirmed, deadline = {own}, time.monotonic() + CONFIRM_SECONDS
        with suppress(EtcdError):
            while self._node.etcd.is_reachable and time.monotonic() < deadline:
                await fleet.share_kills()
                await fleet.roster.refresh()
                rows = [row for row in fleet.rows() if row.role != "lost"]
                primaries = (row for row in rows if row.role == "primary")
                confirmed |= {
                    row.shard for row in primaries if (fleet_id in row.kills) != is_lifted
                }
                if all(row.shard in confirmed for row in rows):
                    break
                await asyncio.sleep(POLL_SECONDS)
        known = fleet.kills.known.get(fleet_id)
        return Spread(
            published=bool(known and not (is_lifted and known.request)),
            confirmed=sorted(confirmed),
            unconfirmed=sorted({row.shard for row in fleet.rows()} - confirmed),
        )

    async def check_switchover(self) -> list[str]:
        node = self._node
        if node.service:
            await node.registrar.refresh()  # without etcd, nobody could be promoted either
        if not (isinstance(primary := node.role, Primary) and node.service) or primary.ended:
            raise self.not_the_primary()
        if not primary.standbys:
            raise GatewayError("no standby is in sync")
        return list(primary.standbys)

    async def switch_over(self) -> NewPrimary:
        self._node.step_down()
        return await self._next_primary()

    def check_force(self) -> bool:
        node, standby = self._node, self._node.role
        if not isinstance(standby, Standby):
            raise ConfigError(f"node {node.seat.node} is the primary already")
        if standby.hears_primary and standby.record:
            raise ConfigError(f"{standby.record.primary} is running as the primary: stop it first")
        return standby.is_in_sync

    async def force(self, user: str, reason: str | None) -> NewPrimary:
        self._node.force()
        primary = await self._next_primary()
        if service := self.service:
            with service.board.transaction():
                service.engine.record(Action("force_primary", user, reason=reason))
        return primary

    async def check_release(self, member: str) -> str:
        shard = await self._fleet.members.owner(member)
        await self._fleet.roster.refresh()
        for row in self._fleet.rows():
            if row.shard == shard and row.role != "lost" and member in row.members:
                raise ConfigError(
                    f"node {row.node} of shard {shard} still runs with member {quote(member)}: "
                    "reload it without that member's clients, or stop it"
                )
        return shard

    async def release(self, member: str, shard: str) -> None:
        await self._fleet.members.release(member, shard)

    async def _read_rows(self) -> list[Row]:
        if self._node.etcd.is_reachable:
            with suppress(EtcdError):
                await self._fleet.roster.refresh()
        return self._fleet.rows()

    async def _next_primary(self) -> NewPrimary:
        """Once it trades, since it may yet give way. Logging out takes seconds at most."""
        node = self._node
        epoch = node.role.record.epoch if node.role.record else 0
        for _ in range(int((10 + PATIENCE * node.seat.failover_ms / 1000) / POLL_SECONDS)):
            await asyncio.sleep(POLL_SECONDS)
            if (record := node.role.record) and record.epoch > epoch:
                for row in await self._read_rows():
                    if (row.shard, row.role) == (node.seat.shard, "primary") and row.epoch > epoch:
                        return NewPrimary(row.node, row.epoch)
        raise GatewayError("no node has taken over yet: see `gateway ctl cluster`")
