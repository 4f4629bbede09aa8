"""A node of a shard: a standby until it wins the shard's record, then the primary, and so on."""

import asyncio
import logging
import socket
import time
from contextlib import AsyncExitStack, closing, suppress
from typing import NamedTuple

from gateway.aside import aside, free_later
from gateway.cluster.connections import HeldConnections
from gateway.cluster.etcd import Etcd
from gateway.cluster.fleet import Fleet
from gateway.cluster.primary import PATIENCE, Primary
from gateway.cluster.record import Record, Seat
from gateway.cluster.registrar import Registrar, give_way, now_ms
from gateway.cluster.replica import Replica
from gateway.cluster.sockets import feed_standbys, follow_primary
from gateway.cluster.standby import Standby
from gateway.cluster.store import boot_id
from gateway.config.schema import Address, Cluster
from gateway.config.secrets import read_secret
from gateway.desk.reloader import NO_GROUNDS, Grounds, Preview, read_again, today_of
from gateway.engine import memos
from gateway.engine.differences import differences
from gateway.engine.engine import SERVICE
from gateway.engine.plan import make_plan
from gateway.engine.preparing import Prepared, basis_of
from gateway.errors import GatewayError, JournalError
from gateway.loading import Setup
from gateway.net.access import Access
from gateway.net.listen import address_of, listen
from gateway.net.polling import polling
from gateway.service.service import Service, running, trading
from gateway.service.web_process import WebProcess

log = logging.getLogger(__name__)

FILES_SECONDS = 0.25
RETRY_FILES_SECONDS = 30


def _seat(settings: Cluster, listener: socket.socket) -> Seat:
    token = read_secret(settings.token_env, settings.token_file) or ""
    address = settings.advertise or Address(f"{settings.listen.host}:{address_of(listener).port}")
    names = settings.name, settings.shard, settings.node
    return Seat(*names, str(address), token.encode(), settings.failover_ms)


class _Rehearsal(NamedTuple):
    setup: Setup
    basis: object
    start: Prepared | None


class Node:
    """The caller holds the data folder's lock."""

    role: Standby | Primary
    registrar: Registrar  # of that role, once it runs
    replica: Replica

    def __init__(self, setup: Setup, settings: Cluster, stack: AsyncExitStack) -> None:
        self._setup, self._access = setup, Access(setup.config)
        self._listener = stack.enter_context(listen(settings.listen, "cluster.listen"))
        self.seat = _seat(settings, self._listener)
        admin_tls = self._access.certificates.admin
        self.web = stack.enter_context(closing(WebProcess(setup.config, admin_tls)))
        self.etcd = Etcd(settings, lambda: self.access.certificates.etcd)
        stack.push_async_callback(self.etcd.close)
        self._poller = stack.enter_context(polling(spins=setup.config.busy_poll))
        self.service: Service | None = None  # while it is the primary, and trading
        self._is_over = asyncio.Event()  # its present role is
        self._is_stopping = self._is_forced = False
        self._reading = asyncio.Lock()
        self.fleet = Fleet(self)
        self._open()
        stack.callback(self._close)

    @property
    def setup(self) -> Setup:
        return self.service.engine.setup if self.service else self._setup

    @property
    def access(self) -> Access:
        return self.service.acceptor.access if self.service else self._access

    async def run(self) -> None:
        """Returns after `stop`."""
        while not self._is_stopping:
            standby = self.role
            assert isinstance(standby, Standby)
            try:
                record = await self._follow(standby)
            except JournalError as error:
                log.error("journal_failed", extra={"detail": error})
                # Long enough for the primary to go on without it.
                await asyncio.sleep(PATIENCE * self.seat.failover_ms / 1000)
            else:
                if record:
                    await self._lead(record)
            finally:
                await give_way(self.etcd, self.seat, standby)
            if not self._is_stopping:
                self._close()
                self.replica.engine.clear()  # before its successor needs the memory
                self._open(self.role.record)

    def stop(self) -> None:
        self._is_stopping = True
        self._is_over.set()

    def step_down(self) -> None:
        self._is_over.set()

    def force(self) -> None:
        """A person vouches that no other node of the shard is, or will become, the primary."""
        self._is_forced = True
        self._is_over.set()

    async def preview(self) -> Preview:
        def compare(before: Setup) -> Preview:
            setup, _ = self._read_files()
            return Preview(setup, differences(make_plan(before), make_plan(setup)))

        service = self.service
        seen = await (
            service.reloader.preview() if service else asyncio.to_thread(compare, self._setup)
        )
        await self.fleet.check_new_members(seen.setup)
        return seen

    async def reload(self, user: str, grounds: Grounds = NO_GROUNDS) -> list[str]:
        if self.service:
            return await self.service.reloader.reload(user, grounds)
        try:
            async with self._reading:  # or an earlier reading could be the last to end
                setup, access = await aside(self._read_files)
                await self.fleet.claim_new_members(setup)
        except GatewayError as error:
            log.error("reload_failed", extra={"user": user, "detail": error})
            raise
        if self.service:  # it has taken over meanwhile
            return await self.reload(user, grounds)
        free_later(self._setup)
        self._setup, self._access = setup, access
        self.web.renew(access.certificates.admin)
        log.info(
            "reloaded", extra={"user": user, "detail": setup.trading_date, "reason": grounds.reason}
        )
        return setup.warnings

    async def released(self) -> bool:
        """Waits until every node in sync has all that is journaled. False if that never comes."""
        if not isinstance(primary := self.role, Primary):
            return False
        is_released = asyncio.Event()
        primary.hold(is_released.set)
        while not (is_released.is_set() or primary.ended):
            with suppress(TimeoutError):
                await asyncio.wait_for(is_released.wait(), FILES_SECONDS)
        return is_released.is_set()

    def _open(self, last_known: Record | None = None) -> None:
        config = self._setup.config
        self._rehearsal: _Rehearsal | None = None
        self.replica = Replica(config.data_dir, config.journal, boot_id())
        self.role = Standby(self.seat, self.replica, now_ms(), last_known)

    def _close(self) -> None:
        try:
            self.replica.close()
        except JournalError as error:  # the next opening finds out what is on the disk
            log.error("journal_failed", extra={"detail": error})

    async def _follow(self, standby: Standby) -> Record | None:
        registrar = Registrar(self.etcd, self.seat, standby, self.fleet.prepare_to_lead)
        self.registrar, self._is_over, self._is_forced = registrar, registrar.is_over, False
        admin = f", admin on {address_of(self.web.admin)}" if self.web.admin else ""
        log.info("standby", extra={"detail": f"metrics on {address_of(self.web.metrics)}{admin}"})
        following = follow_primary(
            standby, self.seat, self._poller, lambda: self._access.certificates.to_primary
        )
        jobs = registrar.tick(), registrar.poll(), following, self._keep_files_fresh()
        async with running(*jobs):
            await registrar.is_over.wait()
            standby.leave()
        await self.fleet.catch_up()
        if self._is_stopping:
            return None
        return standby.won or (standby.as_primary() if self._is_forced else None)

    async def _lead(self, record: Record) -> None:
        engine, seat = self.replica.engine, self.seat
        is_recorded = isinstance(self.role, Standby) and bool(self.role.won)
        self.role = primary = Primary(seat, engine, record, now_ms(), is_recorded=is_recorded)
        registrar = Registrar(self.etcd, seat, primary)
        self.registrar, self._is_over = registrar, registrar.is_over
        if self._is_behind_the_date():
            self._setup, self._access = self._read_files()
        board = HeldConnections(
            engine, self._poller, primary, syncs=self._setup.config.journal.mode == "sync"
        )
        feeding = feed_standbys(
            primary, seat, self._poller, self._listener, lambda: self.access.certificates.cluster
        )
        async with running(registrar.tick(), registrar.poll(), feeding):
            try:
                with listen(self._setup.config.acceptor.listen, "acceptor.listen") as fix:
                    parts = self._setup, self._access, fix, self.web, engine, board
                    async with trading(*parts, rehearsed=self._take_rehearsed()) as service:
                        self.service = service
                        service.reloader.pausing = primary.pausing
                        self.fleet.lead(service)
                        self.replica.join(record.origin)
                        self.replica.trust_tail()
                        log.info("primary", extra={"detail": f"epoch {record.epoch}"})
                        service.log_start()
                        await registrar.is_over.wait()
                        if primary.ended:
                            board.abandon()
                await self.released()
            finally:
                self._setup, self._access, self.service = self.setup, self.access, None
                log.warning("stepped_down", extra={"detail": primary.ended or "it was asked to"})
                primary.resign()
                board.abandon()

    async def _keep_files_fresh(self) -> None:
        """So that taking over reads and works out nothing: on each new day, and on each reload."""
        plan, retry_at = self.replica.engine.memos.get(memos.PLAN), 0.0
        while True:
            await asyncio.sleep(FILES_SECONDS)
            before, plan = plan, self.replica.engine.memos.get(memos.PLAN)
            if plan != before or (self._is_behind_the_date() and time.monotonic() > retry_at):
                retry_at = time.monotonic() + RETRY_FILES_SECONDS
                with suppress(GatewayError):  # it is in the log
                    await self.reload(SERVICE)
            await self._rehearse()

    async def _rehearse(self) -> None:
        engine, setup, last = self.replica.engine, self._setup, self._rehearsal
        if last and last.setup is setup and last.basis == basis_of(engine):
            return
        if memos.PLAN in engine.memos and not self._is_behind_the_date():
            basis, start = basis_of(engine), None
            with suppress(GatewayError):  # a real start would say why
                start = await aside(engine.rehearse, setup)
            self._rehearsal = _Rehearsal(setup, basis, start)
            free_later(last)

    def _take_rehearsed(self) -> Prepared | None:
        last, self._rehearsal = self._rehearsal, None
        free_later(last)
        return last.start if last and last.setup is self._setup else None

    def _is_behind_the_date(self) -> bool:
        return self._setup.trading_date < self.replica.date

    def _read_files(self) -> tuple[Setup, Access]:
        setup = read_again(self._setup, max(today_of(time.time_ns()), self.replica.date))
        return setup, Access(setup.config)
