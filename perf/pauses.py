"""How long the desk's work holds the order thread, at 100,000 instruments and 200,000 live orders.

The service runs on this thread, so that its CPU clock can be read between the turns of its loop.
"""

import asyncio
import datetime as dt
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import uvloop

from gateway.loading import MADRID, load_setup
from gateway.process import GIL_SECONDS
from gateway.service.service import serving
from perf.driving import Driver, driving
from perf.figures import Figure, Findings, Target
from perf.gateway_config import CLOSE, Http, set_trading_date, write_config
from perf.loads import LARGE
from perf.programs import Cpus
from perf.service import ask, connect, new_http, post, post_market

TARGET = Target(at_most=10)
LAP_SECONDS = 0.001
SETTLE_SECONDS = 0.5  # for what an action leaves to the timers

Step = tuple[str, Callable[[], object]]


class Stopwatch:
    """The most CPU time between two turns of the loop: this thread's, and the whole process's."""

    def __init__(self) -> None:
        self._before, self.longest_ms = self._clocks(), [0.0, 0.0]
        self._lap()

    def stop(self) -> None:
        self._next.cancel()

    def _clocks(self) -> tuple[float, float]:
        return time.thread_time(), time.process_time()

    def _lap(self) -> None:
        now = self._clocks()
        for place, (end, start) in enumerate(zip(now, self._before, strict=True)):
            self.longest_ms[place] = max(self.longest_ms[place], 1000 * (end - start))
        self._before = now
        self._next = asyncio.get_running_loop().call_later(LAP_SECONDS, self._lap)


def _get(http: Http, port: int, path: str) -> None:
    with connect(port) as connection:
        ask(connection, http, path)


def _edit(file: Path, old: str, new: str) -> None:
    file.write_text(file.read_text().replace(old, new, 1))


def _steps(config: Path, http: Http) -> Iterator[Step]:
    """Each leaves its change in force for the next."""
    expires = dt.datetime.now(dt.UTC) + dt.timedelta(days=1)

    def override(limit: str, value: int, **scope: str) -> Callable[[], None]:
        body = {"limit": limit, "value": value, "reason": "bench", "expires": expires, **scope}
        return partial(post, http, "/v1/overrides", body)

    yield "Override of a member's limit", override("max_order_value", 900_000, member="A001")
    for title, lots in ("Override that adds a product's limit", 10**7), ("and changes it", 10**6):
        yield title, override("max_position", lots, member="A001", underlying="IBX")
    yield (
        "Override of an underlying's filter",
        override("price_filter_percent", 2, underlying="IBX"),
    )

    row = {"member": "A001", "limit": "max_exposure", "value": 10**11}
    rows = [row | {"account": f"{number:05}"} for number in range(LARGE.accounts)]
    body = {"reason": "bench", "limits": rows}
    yield "Import of 10,000 limits", partial(post, http, "/v1/limits", body)
    yield "Override of a member's limit after it", override("max_order_lots", 9, member="A001")

    reload, instruments = partial(post, http, "/v1/reload", {}), config.parent / "instruments.csv"
    _edit(config, "max_open_orders = 10_000_000", "max_open_orders = 9_000_000")
    yield "Reload with one limit changed", reload
    _edit(instruments, "IBX00001,", f"NEW,future,IBX,{CLOSE},{expires.year + 2}-12-15,1\nIBX00001,")
    yield "Reload with one more instrument", reload

    for path in "positions?symbol=IBX00007", "orders", "market", "limits", "parties":
        yield f"GET /v1/{path}", partial(_get, http, http.admin_port, f"/v1/{path}")
    yield "Scrape of the metrics", partial(_get, http, http.metrics_port, "/metrics")

    set_trading_date(config, dt.datetime.now(MADRID).date() + dt.timedelta(days=1))
    instruments.write_text(instruments.read_text().replace(f",{CLOSE},", f",{CLOSE}.5,"))
    yield "Change of day", reload
    yield "Kill of every order", partial(post, http, "/v1/kills", {})


async def _measure(driver: Driver) -> list[Figure]:
    http = new_http()
    config = write_config(driver.setting, http, busy_poll=False)
    own, all_threads = [], []
    async with serving(load_setup(config)):
        await asyncio.to_thread(post_market, driver.setting, http)
        await asyncio.to_thread(driver.start)
        for title, act in _steps(config, http):
            watch = Stopwatch()
            await asyncio.to_thread(act)
            await asyncio.sleep(SETTLE_SECONDS)
            watch.stop()
            own.append(Figure(f"{title}: longest CPU time, ms", watch.longest_ms[0], TARGET))
            # One that holds the GIL stops the loop as well.
            all_threads.append(Figure(f"{title}: with other threads, ms", watch.longest_ms[1]))
    return own + all_threads


def measure_pauses(cpus: Cpus) -> Findings:
    usual = sys.getswitchinterval()
    sys.setswitchinterval(GIL_SECONDS)
    try:
        with driving(LARGE, cpus) as driver:
            return Findings(uvloop.run(_measure(driver)))
    finally:
        sys.setswitchinterval(usual)
