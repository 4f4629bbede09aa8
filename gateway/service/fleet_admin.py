"""The admin API's part in the fleet: the nodes' rows, fleet kills, and moving a member."""

import asyncio
import logging
import secrets
import time
from contextlib import suppress
from typing import Any

from msgspec.structs import asdict

from gateway.cluster.etcd import EtcdError
from gateway.cluster.primary import Primary
from gateway.cluster.roster import Row
from gateway.config.text import quote
from gateway.engine.desk import Desk
from gateway.engine.requests import KillRequest
from gateway.errors import ConfigError, GatewayError
from gateway.service.admin import check_stored
from gateway.service.fleet import limits_differ
from gateway.service.node import Node
from gateway.service.service import Service
from gateway.status import NodeStatus

log = logging.getLogger(__name__)

CONFIRM_SECONDS = 2.0
POLL_SECONDS = 0.05


class FleetAdmin:
    def __init__(self, node: Node) -> None:
        self._node, self._fleet = node, node.fleet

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

    async def nodes(self) -> list[dict[str, Any]]:
        rows = await self.read_rows()
        return [
            {
                **{key: getattr(row, key) for key in ("shard", "node", "role", "position")},
                "members": row.members,
                "limits_differ": limits_differ(row, rows),
                "stale": not self._node.etcd.is_reachable,
            }
            for row in rows
        ]

    async def release_member(self, member: str, user: str) -> dict[str, str]:
        shard = await self._fleet.members.owner(member)
        await self._fleet.roster.refresh()
        for row in self._fleet.rows():
            if row.shard == shard and row.role != "lost" and member in row.members:
                raise ConfigError(
                    f"node {row.node} of shard {shard} still runs with member {quote(member)}: "
                    "reload it without that member's clients, or stop it"
                )
        await self._fleet.members.release(member, shard)
        released = {"member": member, "shard": shard}
        log.warning("release_member", extra={"user": user, "detail": released})
        return released

    async def kill(self, service: Service, request: KillRequest, user: str) -> dict[str, Any]:
        """It applies here first, unless only etcd can tell that its names exist."""
        id_ = secrets.token_hex(8)
        is_elsewhere = await self._is_elsewhere(request)
        if service is not self._node.service:
            raise GatewayError("this node is no longer the primary: nothing was killed")
        with service.board.transaction():
            kill = Desk(service.engine).kill(request, user, id_, is_elsewhere=is_elsewhere)
        check_stored(service.board)
        log.info("kill", extra={"user": user, "detail": kill})
        return asdict(kill) | await self.spread(id_, is_lifted=False)

    async def spread(self, id_: str, *, is_lifted: bool) -> dict[str, Any]:
        """Publishes a kill or its lifting, and waits for each shard that is running."""
        fleet, own = self._fleet, self._node.seat.shard
        confirmed, deadline = {own}, time.monotonic() + CONFIRM_SECONDS
        with suppress(EtcdError):
            while self._node.etcd.is_reachable and time.monotonic() < deadline:
                await fleet.share_kills()
                await fleet.roster.refresh()
                rows = [row for row in fleet.rows() if row.role != "lost"]
                primaries = (row for row in rows if row.role == "primary")
                confirmed |= {row.shard for row in primaries if (id_ in row.kills) != is_lifted}
                if all(row.shard in confirmed for row in rows):
                    break
                await asyncio.sleep(POLL_SECONDS)
        known = fleet.kills.known.get(id_)
        return {
            "published": bool(known and not (is_lifted and known.request)),
            "confirmed": sorted(confirmed),
            "unconfirmed": sorted({row.shard for row in fleet.rows()} - confirmed),
        }

    async def read_rows(self) -> list[Row]:
        if self._node.etcd.is_reachable:
            with suppress(EtcdError):
                await self._fleet.roster.refresh()
        return self._fleet.rows()

    async def _is_elsewhere(self, request: KillRequest) -> bool:
        """Whether another shard has the parties and sessions that it names, and this one not."""
        own = self._fleet.own_row()

        def has_names(row: Row) -> bool:
            return all(name in row.names.get(key, [name]) for key, name in request.scope.items())

        if has_names(own):
            return False
        rows = self._fleet.rows()
        return any(map(has_names, rows)) or any(map(has_names, await self.read_rows()))
