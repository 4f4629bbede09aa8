"""The process around the service: its lock, its signals, its CPU and its log."""

import asyncio
import logging
import resource
import signal
import sys
from collections.abc import Awaitable, Callable
from contextlib import AsyncExitStack, ExitStack, suppress
from pathlib import Path

from gateway.background import hurry_order_loop, pin_order_loop
from gateway.config.schema import Cluster
from gateway.engine.engine import SERVICE
from gateway.errors import ConfigError, GatewayError
from gateway.journal.lock import lock, try_lock
from gateway.loading import Setup, load_setup
from gateway.service.service import running, serving

log = logging.getLogger(__name__)

STANDBY_POLL_SECONDS = 0.05
GIL_SECONDS = 0.0002  # the longest that a thread reading a reload's files keeps the loop waiting


def listen_for_signals() -> asyncio.Queue[signal.Signals]:
    signals: asyncio.Queue[signal.Signals] = asyncio.Queue()
    for number in (signal.SIGHUP, signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, signals.put_nowait, number)
    return signals


async def obey(
    signals: asyncio.Queue[signal.Signals], reload: Callable[[str], Awaitable[object]]
) -> None:
    """Returns when it is told to stop."""
    while await signals.get() == signal.SIGHUP:
        with suppress(GatewayError):  # it is in the log, and nothing has changed
            await reload(SERVICE)


def claim_resources(setup: Setup) -> None:
    _, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
    with suppress(OSError, ValueError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (min(most_files, 2**16), most_files))
    hurry_order_loop()
    sys.setswitchinterval(GIL_SECONDS)
    if setup.config.cpu is not None:
        try:
            pin_order_loop(setup.config.cpu)
        except (OSError, OverflowError):
            raise ConfigError(f"{setup.path}: cpu: this process may not use that CPU") from None


async def _stand_by(data_dir: Path, signals: asyncio.Queue[signal.Signals]) -> ExitStack | None:
    log.info("standby", extra={"detail": f"waiting for the lock on {data_dir}"})
    while not (held := try_lock(data_dir)):
        with suppress(TimeoutError):
            if await asyncio.wait_for(signals.get(), STANDBY_POLL_SECONDS) != signal.SIGHUP:
                return None
    return held


async def _run_node(
    setup: Setup, settings: Cluster, signals: asyncio.Queue[signal.Signals]
) -> None:
    # Only a node pays for importing an HTTP client.
    from gateway.cluster.admin import NodeAdmin
    from gateway.cluster.node import Node

    async def stop_when_told() -> None:
        await obey(signals, node.reload)
        node.stop()

    async with AsyncExitStack() as stack:
        node = Node(setup, settings, stack)
        jobs = node.web.serve(NodeAdmin(node).answer), stop_when_told()
        async with running(*jobs), node.fleet.joined():
            await node.run()


async def run(setup: Setup, *, standby: bool) -> None:
    signals, data_dir = listen_for_signals(), setup.config.data_dir
    held = await _stand_by(data_dir, signals) if standby else lock(data_dir)
    if not held:
        return
    with held:
        if standby:  # the files and the date may have changed while it waited
            setup = load_setup(setup.path)
            if setup.config.data_dir != data_dir:
                raise ConfigError(f"{setup.path}: data_dir: it changed during the wait")
        for warning in setup.warnings:
            log.warning("configuration", extra={"detail": warning})
        if setup.config.cluster:
            await _run_node(setup, setup.config.cluster, signals)
        else:
            async with serving(setup) as service:
                service.log_start()
                await obey(signals, service.reloader.reload)
    log.info("stopped")
