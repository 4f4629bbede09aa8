"""A node's part in its fleet: its row, its shard's members, and the kills that all share."""

import asyncio
import logging
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress
from typing import Protocol

from gateway import VERSION
from gateway.aside import aside
from gateway.cluster.etcd import Etcd, EtcdError
from gateway.cluster.kills import FleetKills, follow_fleet
from gateway.cluster.members import Members
from gateway.cluster.primary import Primary
from gateway.cluster.record import Seat
from gateway.cluster.replica import Replica
from gateway.cluster.roster import Role, Roster, Row
from gateway.cluster.standby import Standby
from gateway.config.parties import OWNER_KINDS
from gateway.engine import memos
from gateway.engine.plan import digest_of_limits
from gateway.errors import ConfigError, JournalError
from gateway.loading import Setup
from gateway.service.service import Service, running

log = logging.getLogger(__name__)

KILLS_SECONDS = 0.2
ROSTER_SECONDS = 1.0


class Host(Protocol):
    """What the fleet needs of a node."""

    seat: Seat
    etcd: Etcd
    role: Standby | Primary
    replica: Replica
    service: Service | None

    @property
    def setup(self) -> Setup: ...


def _members(setup: Setup) -> set[str]:
    return {client.member for client in setup.config.client}


def _declared(setup: Setup, kind: str) -> set[str]:
    members = setup.config.member.values()
    names = {name for member in members for name in getattr(member, kind)}
    customers = (each for member in members for each in member.customer.values())
    return names.union(*(each.accounts or () for each in customers if kind == "account"))


def _names(setup: Setup) -> dict[str, list[str]]:
    clients = setup.config.client
    return {
        "member": sorted(_members(setup)),
        "operator": sorted({name for client in clients for name in client.operators}),
        **{kind: sorted(_declared(setup, kind)) for kind in OWNER_KINDS},
        "client": sorted(client.comp_id for client in clients),
        "venue": sorted(venue.name for venue in setup.config.venue),
    }


def limits_differ(row: Row, rows: list[Row]) -> bool:
    """From those of its shard's primary, as far as both are known."""
    primaries = (other for other in rows if (other.shard, other.role) == (row.shard, "primary"))
    return any(row.limits and other.limits not in ("", row.limits) for other in primaries)


class Fleet:
    def __init__(self, node: Host) -> None:
        self._node, etcd = node, node.etcd
        self.roster, self.kills = Roster(etcd, node.seat), FleetKills(etcd)
        self.members = Members(etcd, node.seat.shard)
        self._described: Setup | None = None
        self._digested: Setup | None = None
        self._names: dict[str, list[str]] = {}
        self._limits = self._conflict = ""
        self._enforced: list[str] = []
        self._followed: tuple[object, ...] = ()
        self._published: tuple[object, ...] = ()
        self._has_claimed = self._did_differ = False
        self._one_at_a_time = asyncio.Lock()

    @asynccontextmanager
    async def joined(self) -> AsyncIterator[None]:
        jobs = _repeat(self.share_kills, KILLS_SECONDS), _repeat(self._attend, ROSTER_SECONDS)
        async with running(*jobs):
            yield
        if self._node.etcd.is_reachable:
            with suppress(EtcdError):
                await self.roster.leave()

    def rows(self) -> list[Row]:
        return self.roster.rows(self.own_row())

    def own_row(self) -> Row:
        node = self._node
        if node.setup is not self._described:
            self._described, self._names = node.setup, _names(node.setup)
        role: Role = "primary" if node.service else "catching_up"
        if isinstance(node.role, Standby) and node.role.is_in_sync:
            role = "standby"
        return Row(
            shard=node.seat.shard,
            node=node.seat.node,
            role=role,
            epoch=node.role.record.epoch if node.role.record else 0,
            position=node.replica.position,
            limits=self._limits,
            names=self._names,
            version=VERSION,
            kills=self._enforced if node.service else [],
        )

    async def prepare_to_lead(self) -> None:
        """Raises an EtcdError, or a ConfigError if another shard has one of its members."""
        await self.members.claim(_members(self._node.setup))
        await self.kills.refresh()

    async def catch_up(self) -> None:
        """Once it is to lead. Without etcd, it has what it last read."""
        if self._node.etcd.is_reachable:
            with suppress(EtcdError):
                await self.kills.refresh()

    def lead(self, service: Service) -> None:
        """Before the service reads anything."""
        service.reloader.vet = self.claim_new_members
        self._follow_kills(service)

    async def claim_new_members(self, setup: Setup) -> None:
        """Before a reload. One that adds none needs no etcd."""
        await self.members.claim(_members(setup) - _members(self._node.setup))

    async def check_new_members(self, setup: Setup) -> None:
        """Raises as claiming them would."""
        await self.members.check(_members(setup) - _members(self._node.setup))

    async def share_kills(self) -> None:
        """Takes in what the other shards have made or lifted, and tells them what this one has."""
        async with self._one_at_a_time:
            await self.kills.refresh()
            if service := self._node.service:
                self._follow_kills(service)
                if (state := self._state(service)) != self._published:
                    has_written = await self.kills.publish(service.engine.kills)
                    self._published = () if has_written else state
            await self.roster.write(self.own_row())

    def _state(self, service: Service) -> tuple[object, ...]:
        return service.engine.memos.get(memos.KILLS), self.kills.known

    def _follow_kills(self, service: Service) -> None:
        if self._state(service) == self._followed:
            return
        with service.board.transaction():
            made, lifted = follow_fleet(service.engine, self.kills.known)
        for event, kills in ("kill", made), ("lift_kill", lifted):
            for kill in kills:
                user = self.kills.known[kill.fleet_id or ""].user
                log.info(event, extra={"user": user, "detail": kill})
        self._enforced = [kill.fleet_id for kill in service.engine.kills.active if kill.fleet_id]
        self._followed = self._state(service)

    async def _attend(self) -> None:
        await self._keep_members()  # first, so that a start that fails leaves no row
        await self.roster.renew_lease()
        await self.roster.write(self.own_row())
        if (setup := self._node.setup) is not self._digested:
            self._limits, self._digested = await aside(digest_of_limits, setup), setup
        await self.roster.refresh()
        differ = limits_differ(self.own_row(), self.rows())
        if differ and not self._did_differ:
            log.warning("limits_differ", extra={"detail": "its files are not the primary's"})
        self._did_differ = differ

    async def _keep_members(self) -> None:
        """Again and again, since etcd may lose its data. A node that trades is not stopped."""
        try:
            await self.members.claim(_members(self._node.setup))
        except ConfigError as error:
            if not (self._has_claimed or self._node.service):
                raise
            if str(error) != self._conflict:
                log.error("member_conflict", extra={"detail": error})
            self._conflict = str(error)
        else:
            self._has_claimed, self._conflict = True, ""


async def _repeat(step: Callable[[], Awaitable[None]], seconds: float) -> None:
    while True:
        began = time.monotonic()
        with suppress(EtcdError, JournalError):  # each is logged where it is first met
            await step()
        await asyncio.sleep(max(seconds / 10, began + seconds - time.monotonic()))
