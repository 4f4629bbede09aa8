"""Starts the service's parts, and stops them in the right order."""

import asyncio
import gc
import logging
import socket
import time
from collections.abc import AsyncIterator, Coroutine
from contextlib import ExitStack, asynccontextmanager, closing, suppress
from dataclasses import dataclass

from gateway import VERSION
from gateway._core import Pump
from gateway.config.schema import Address
from gateway.desk.collector import StatusCollector
from gateway.desk.desk import Desk, Trading
from gateway.desk.reloader import Reloader, install_access
from gateway.engine.engine import SERVICE, Engine
from gateway.engine.memos import Action
from gateway.engine.preparing import Prepared
from gateway.errors import JournalError
from gateway.journal.flusher import Flusher
from gateway.loading import Setup
from gateway.market_making.monitor import Monitor
from gateway.net.acceptor import Acceptor
from gateway.net.access import Access
from gateway.net.connections import Connections
from gateway.net.initiator import Initiator
from gateway.net.listen import address_of, listen
from gateway.net.polling import polling
from gateway.net.subscriptions import Subscriptions
from gateway.service.answers import answer
from gateway.service.timers import Timers
from gateway.service.web_process import WebProcess

log = logging.getLogger(__name__)

LOGOUT_SECONDS = 2.5


@dataclass(frozen=True)
class Service(Trading):
    fix: Address
    metrics: Address
    admin: Address | None

    def describe(self) -> str:
        admin = f", admin on {self.admin}" if self.admin else ""
        return f"FIX on {self.fix}, metrics on {self.metrics}{admin}"

    def log_start(self) -> None:
        log.info("started", extra={"detail": self.describe(), "version": VERSION})


@asynccontextmanager
async def serving(setup: Setup, clock_offset_ns: int = 0) -> AsyncIterator[Service]:
    """The caller holds the data folder's lock. If any part fails, the whole service ends."""
    config, access = setup.config, Access(setup.config)
    with ExitStack() as stack:
        listener = stack.enter_context(listen(config.acceptor.listen, "acceptor.listen"))
        web = stack.enter_context(closing(WebProcess(config, access.certificates.admin)))
        engine = stack.enter_context(closing(Engine(config.data_dir, config.journal)))
        flusher = Flusher(engine.journal, config.journal)
        flusher.start()
        stack.callback(flusher.stop)
        poller = stack.enter_context(polling(spins=config.busy_poll))
        board = Connections(engine, poller, syncs=config.journal.mode == "sync")
        parts = setup, access, listener, web, engine, board
        # The web process is heard only from the first wait on, when the service is there.
        async with (
            running(web.serve(lambda call: answer(Desk(trading=service), call))),
            trading(*parts, clock_offset_ns) as service,
        ):
            yield service


@asynccontextmanager
async def trading(
    setup: Setup,
    access: Access,
    listener: socket.socket,
    web: WebProcess,
    engine: Engine,
    board: Connections,
    clock_offset_ns: int = 0,
    rehearsed: Prepared | None = None,
) -> AsyncIterator[Service]:
    """Starts the engine and its sessions, and logs them out at the end."""
    config, pump = setup.config, board.pump
    _start_clock(engine, pump, clock_offset_ns)
    engine.start(setup, rehearsed)
    del rehearsed  # or it would stay all day
    if engine.setup.config.admin != config.admin:  # the users that were approved
        access = Access(engine.setup.config)
    install_access(engine, access)
    pump.flush()

    acceptor, monitor = Acceptor(engine, board, access), Monitor(engine)
    feeds = [Subscriptions(engine, venue) for venue in config.venue if venue.market_data]
    reloader = Reloader(engine, board, acceptor, feeds, web.renew)
    collector = StatusCollector(engine, pump, acceptor, reloader)
    timers = Timers(engine, board, feeds, reloader, monitor)
    service = Service(
        *(engine, board, acceptor, reloader, collector, monitor),
        address_of(listener),
        address_of(web.metrics),
        address_of(web.admin) if web.admin else None,
    )
    # What was loaded stays, so the collector need never walk it again.
    gc.freeze()

    connecting = [
        acceptor.serve(listener),
        *(Initiator(engine, board, v, acceptor).run() for v in config.venue),
    ]
    async with running(timers.tick(), timers.keep_calendar()):
        try:
            async with running(*connecting):
                yield service
        finally:
            await _log_everyone_out(engine, board)
            timers.take_notices()
            gc.unfreeze()


def _start_clock(engine: Engine, pump: Pump, offset_ns: int) -> None:
    """The steady clock carries on from the journal's, so that windows outlast a restart."""
    pump.wall_offset_ns = offset_ns
    pump.steady_offset_ns = max(time.time_ns() + offset_ns, engine.steady_ns) - time.monotonic_ns()
    pump.advance()


@asynccontextmanager
async def running(*jobs: Coroutine[None, None, None]) -> AsyncIterator[None]:
    try:
        async with asyncio.TaskGroup() as group:
            tasks = [group.create_task(job) for job in jobs]
            yield
            for task in tasks:
                task.cancel()
    except ExceptionGroup as failures:
        raise failures.exceptions[0] from None


async def _log_everyone_out(engine: Engine, board: Connections) -> None:
    """Clients first, so that the venues still get what cancel_on_disconnect sends them."""
    with suppress(JournalError):
        for role in ("client", "venue"):
            sessions = {index for (kind, _), index in engine.names.sessions if kind == role}
            with board.transaction():
                for session in sessions:
                    engine.log_out(session, "the gateway is stopping")
            deadline = time.monotonic() + LOGOUT_SECONDS
            while time.monotonic() < deadline and (
                sessions & board.by_session.keys() or engine.has_followups()
            ):
                await asyncio.sleep(0.01)
        with board.transaction():
            engine.record(Action("stop", SERVICE))
    for connection in list(board.by_session.values()):
        connection.connection_lost(None)
