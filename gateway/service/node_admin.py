"""A node's answers to the web process, whichever its role."""

import asyncio
import logging
from http import HTTPStatus

import msgspec

from gateway.cluster.primary import PATIENCE, Primary
from gateway.cluster.standby import Standby
from gateway.engine.desk import Desk
from gateway.errors import ConfigError, ForbiddenError, GatewayError
from gateway.service.admin import (
    UNAUTHORIZED,
    answer_or_refuse,
    describe_user,
    kill_request,
    reply_to,
)
from gateway.service.fleet_admin import FleetAdmin
from gateway.service.listings import Paging, page_of
from gateway.service.node import Node
from gateway.service.service import Service
from gateway.web.messages import Call, Reply

log = logging.getLogger(__name__)

_PROBES = ("healthz", "readyz")
POLL_SECONDS = 0.02


class NodeAdmin:
    def __init__(self, node: Node) -> None:
        self._node, self._fleet = node, FleetAdmin(node)
        self._changes = {"switchover": self._switch_over, "force_primary": self._force}
        self._on_any_node = {*self._changes, "cluster", "release_member"}

    async def answer(self, call: Call) -> Reply:
        return await answer_or_refuse(call, self._answer)

    async def _answer(self, call: Call) -> Reply:
        node = self._node
        if call.name == "sample":
            return await self._sample(call)
        if node.service and call.name not in self._on_any_node:
            reply = await self._as_primary(node.service, call)
            if call.name in _PROBES or await node.released():
                return reply
            raise GatewayError("this node is no longer the primary: ask the new one what stands")
        if call.name == "healthz":
            return reply_to(call, {"status": "ok"})
        if call.name in _PROBES:
            raise self._not_the_primary()
        if (user := node.access.user_with(call.token)) is None:
            return reply_to(call, UNAUTHORIZED, HTTPStatus.UNAUTHORIZED)
        if call.name == "me":
            return reply_to(call, describe_user(user))
        if call.name == "cluster":
            paging = msgspec.convert(call.parameters, Paging, strict=False)
            return reply_to(call, page_of(await self._fleet.nodes(), paging))
        if call.name not in (*self._on_any_node, "reload"):
            raise self._not_the_primary()
        if user.read_only:
            raise ForbiddenError(f"{user.name} is read-only")
        if call.name == "reload":
            return reply_to(call, {"warnings": await node.reload(user.name)})
        if call.name == "release_member":
            return reply_to(
                call, await self._fleet.release_member(call.parameters["member"], user.name)
            )
        log.warning(call.name, extra={"user": user.name})
        return reply_to(call, await self._changes[call.name](user.name))

    async def _as_primary(self, service: Service, call: Call) -> Reply:
        if call.name == "kill":
            user = self._node.access.user_with(call.token)
            if user and not user.read_only and (request := kill_request(call)).fleet:
                return reply_to(call, await self._fleet.kill(service, request, user.name))
        if call.name not in ("lift_kill", "approve"):
            return await service.answer(call)
        before = Desk(service.engine).kills.lifted_in_fleet
        reply = await service.answer(call)
        lifted = Desk(service.engine).kills.lifted_in_fleet.keys() - before
        if lifted and reply.status == HTTPStatus.OK:
            return reply_to(call, await self._fleet.spread(lifted.pop(), is_lifted=True))
        return reply

    async def _sample(self, call: Call) -> Reply:
        parts: dict[str, msgspec.Raw] = {}  # passed on as they are, since they can be large
        if service := self._node.service:
            if (reply := await service.answer(call)).status != HTTPStatus.OK:
                return reply
            parts = msgspec.json.decode(reply.body, type=dict[str, msgspec.Raw])
        return reply_to(call, {**parts, "node": self._fleet.status()})

    def _not_the_primary(self) -> GatewayError:
        record, node = self._node.role.record, self._node.seat.node
        is_known = record and record.primary not in ("", node)
        hint = f": {record.primary} is" if record and is_known else ""
        return GatewayError(f"node {node} is not the primary{hint}")

    async def _switch_over(self, user: str) -> dict[str, object]:
        node = self._node
        if node.service:
            await node.registrar.refresh()  # without etcd, nobody could be promoted either
        if not (isinstance(primary := node.role, Primary) and node.service) or primary.ended:
            raise self._not_the_primary()
        if not primary.standbys:
            raise GatewayError("no standby is in sync")
        node.service.record("switchover", user)
        node.step_down()
        return await self._next_primary(primary.record.epoch)

    async def _force(self, user: str) -> dict[str, object]:
        node, standby = self._node, self._node.role
        if not isinstance(standby, Standby):
            raise ConfigError(f"node {node.seat.node} is the primary already")
        if standby.hears_primary and standby.record:
            raise ConfigError(f"{standby.record.primary} is running as the primary: stop it first")
        node.force()
        answer = await self._next_primary(standby.record.epoch if standby.record else 0)
        if node.service:
            node.service.record("force_primary", user)
        return answer

    async def _next_primary(self, epoch: int) -> dict[str, object]:
        """Once it trades, since it may yet give way. Logging out takes seconds at most."""
        node = self._node
        for _ in range(int((10 + PATIENCE * node.seat.failover_ms / 1000) / POLL_SECONDS)):
            await asyncio.sleep(POLL_SECONDS)
            if (record := node.role.record) and record.epoch > epoch:
                for row in await self._fleet.read_rows():
                    if (row.shard, row.role) == (node.seat.shard, "primary") and row.epoch > epoch:
                        return {"primary": row.node, "epoch": row.epoch}
        raise GatewayError("no node has taken over yet: see `gateway ctl cluster`")
