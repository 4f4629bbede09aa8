"""Reading the files again: on request, and when a new trading day begins."""

import asyncio
import datetime as dt
import logging
import time
from collections.abc import Awaitable, Callable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import asdict, replace

from gateway.aside import aside, collect_everything, free_later
from gateway.config.schema import Config, ServerTls, VenueTls
from gateway.config.tls import ServerPem
from gateway.engine.differences import Difference
from gateway.engine.engine import SERVICE, Engine, to_datetime
from gateway.engine.plan import digest_of_files
from gateway.engine.preparing import Prepared
from gateway.errors import ConfigError, GatewayError
from gateway.loading import MADRID, Setup, load_setup
from gateway.net.acceptor import Acceptor
from gateway.net.access import Access
from gateway.net.connections import Connections
from gateway.net.subscriptions import Subscriptions

log = logging.getLogger(__name__)

RETRY_SECONDS = 30
WARNING_SECONDS = 0.01  # for the word of a pause to leave
_FIXED_KEYS = (
    *("data_dir", "busy_poll", "cpu", "acceptor", "metrics", "journal", "venue", "admin"),
    "cluster",
)


class Preview(NamedTuple):
    setup: Setup
    changes: list[Difference]
    needs_approval: bool = False
    files: str = ""  # their digest


class Grounds(NamedTuple):
    reason: str | None = None
    approver: str | None = None
    files: str | None = None  # the digest that they must have


NO_GROUNDS = Grounds()


def check_unchanged(asked_for: str | None, files: str) -> None:
    if asked_for not in (None, files):
        raise ConfigError("the files have changed since the reload was asked for: ask again")


def _fixed_changes(old: Config, new: Config) -> list[str]:
    return [key for key in _FIXED_KEYS if _fixed(getattr(old, key)) != _fixed(getattr(new, key))]


def _fixed(setting: object) -> object:
    """Without what a reload may change in it: the admin's users, and the names of TLS files."""
    if isinstance(setting, ServerTls | VenueTls):
        return {key: isinstance(value, Path) or value for key, value in asdict(setting).items()}
    if isinstance(setting, Struct):
        return {key: _fixed(value) for key, value in asdict(setting).items() if key != "users"}
    return [*map(_fixed, setting)] if isinstance(setting, tuple | list) else setting


def today_of(wall_ns: int) -> dt.date:
    return to_datetime(wall_ns).astimezone(MADRID).date()


def read_again(running: Setup, today: dt.date) -> Setup:
    setup = load_setup(running.path, max(today, running.trading_date))
    if keys := _fixed_changes(running.config, setup.config):
        raise ConfigError(*(f"{setup.path}: {key}: a change needs a restart" for key in keys))
    return setup


def install_access(engine: Engine, access: Access) -> None:
    engine.set_credentials(access.logon_fields, access.dictionaries)


class Reloader:
    def __init__(
        self,
        engine: Engine,
        board: Connections,
        acceptor: Acceptor,
        feeds: list[Subscriptions],
        renew_admin_tls: Callable[[ServerPem | None], None],
    ) -> None:
        self._engine, self._board, self._acceptor, self._feeds = engine, board, acceptor, feeds
        self._renew_admin_tls = renew_admin_tls
        self._one_at_a_time = asyncio.Lock()
        self._retry_at: float | None = None
        self.has_failed = False
        self.vet: Callable[[Setup], Awaitable[None]] | None = None  # it raises to refuse the files
        self.pausing: Callable[[], AbstractContextManager[None]] = nullcontext

    def today(self) -> dt.date:
        return self._engine.setup.config.trading_date or today_of(self._engine.wall_ns)

    async def preview(self) -> Preview:
        async with self._one_at_a_time:
            return await aside(self._preview, today_of(self._engine.wall_ns))

    async def reload(self, user: str, grounds: Grounds = NO_GROUNDS) -> list[str]:
        """All of it or, raising a GatewayError, none of it. Returns the warnings."""
        async with self._one_at_a_time:
            try:
                today = today_of(self._engine.wall_ns)
                prepared, access = await aside(self._read, today, grounds)
                if self.vet:
                    await self.vet(prepared.setup)
                await self._apply(prepared, access, user, grounds)
            except GatewayError as error:
                self.has_failed = True
                log.error("reload_failed", extra={"user": user, "detail": error})
                raise
            setup, self.has_failed, self._retry_at = prepared.setup, False, None
            log.info("reloaded", extra={"user": user, "detail": setup.trading_date})
            for warning in setup.warnings:
                log.warning("configuration", extra={"detail": warning})
            return setup.warnings

    async def roll_over_if_due(self) -> None:
        """A day begins even if its files cannot be read: on the old ones, until they can."""
        if self._retry_at is None:
            if self.today() <= self._engine.setup.trading_date:
                return
        elif time.monotonic() < self._retry_at:
            return
        try:
            await self.reload(SERVICE)
        except GatewayError:
            self._retry_at = time.monotonic() + RETRY_SECONDS
            async with self._one_at_a_time:
                if self.today() > self._engine.setup.trading_date:
                    stale = replace(self._engine.setup, trading_date=self.today())
                    prepared = await aside(self._engine.prepare, stale)
                    await self._apply(prepared, self._acceptor.access, SERVICE)

    def _preview(self, today: dt.date) -> Preview:
        engine, setup = self._engine, read_again(self._engine.setup, today)
        Access(setup.config)
        prepared = engine.prepare(setup)
        needs_approval = bool(prepared.withheld)
        changes = (engine.prepare(setup, is_approved=True) if needs_approval else prepared).changes
        if (before := engine.plan.trading_date) != setup.trading_date:
            changes.insert(
                0, Difference("trading_date", "all", str(before), str(setup.trading_date))
            )
        return Preview(setup, changes, needs_approval, digest_of_files(setup))

    def _read(self, today: dt.date, grounds: Grounds) -> tuple[Prepared, Access]:
        setup = read_again(self._engine.setup, today)
        if grounds.files:
            check_unchanged(grounds.files, digest_of_files(setup))
        prepared = self._engine.prepare(setup, is_approved=bool(grounds.approver))
        return prepared, Access(prepared.setup.config)

    async def _apply(
        self, prepared: Prepared, access: Access, user: str, grounds: Grounds = NO_GROUNDS
    ) -> None:
        engine = self._engine
        outgoing = engine.setup, engine.standing, engine.in_force, engine.owners, engine.names
        if prepared.setup.trading_date == engine.setup.trading_date:
            self._install(prepared, access, user, grounds)
        else:
            with self.pausing():
                await asyncio.sleep(WARNING_SECONDS)
                self._install(prepared, access, user, grounds)
                await asyncio.sleep(0)
                collect_everything()
        free_later(prepared, *outgoing)

    def _install(self, prepared: Prepared, access: Access, user: str, grounds: Grounds) -> None:
        engine, before = self._engine, self._acceptor.access
        is_new_day = prepared.setup.trading_date != engine.setup.trading_date
        with self._board.transaction():
            engine.reload(prepared, user, grounds.approver, grounds.reason)
            for comp_id in before.clients:
                if before.terms_of(comp_id) != access.terms_of(comp_id):
                    session = engine.names.sessions.index(("client", comp_id))
                    engine.hang_up(session, "this client's configuration has changed")
            install_access(engine, access)
            self._acceptor.access = access
            self._renew_admin_tls(access.certificates.admin)
            for feed in self._feeds:
                if is_new_day:
                    feed.refresh()
                else:
                    feed.extend()
            self._board.wake()
