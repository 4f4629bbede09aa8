"""Watches a gateway as Prometheus and an open console would."""

import itertools
import os
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from statistics import median

from perf.loads import Pace
from perf.programs import BenchError
from perf.rig import Rig
from perf.service import ask, connect

SCRAPES_PER_SECOND = 10
# What the console asks for each second.
CONSOLE_ROUTES = ("status", "sessions", "limits", "market-making", "rejects")


def _take_only_idle_time(cpu: int) -> None:
    """They are on other machines, so here they must delay neither the driver nor the gateway."""
    os.sched_setaffinity(0, {cpu})
    os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))


@contextmanager
def scraping(rig: Rig, pace: Pace) -> Iterator[Callable[[], None]]:
    """Gives what to do during a slice. Its scrapes all fall after the settling."""
    http, cpu, counts = rig.running.http, rig.driver.setting.cpus.subject, itertools.count()
    assert http
    due_ms = range(pace.settle_ms, pace.settle_ms + pace.ms, 1000 // SCRAPES_PER_SECOND)
    late_seconds: list[float] = []

    def scrape() -> None:
        began = time.monotonic()
        for ms in due_ms:
            time.sleep(max(0, began + ms / 1000 - time.monotonic()))
            ask(metrics, http, "/metrics")
            for route in CONSOLE_ROUTES if next(counts) % SCRAPES_PER_SECOND == 0 else ():
                ask(admin, http, f"/v1/{route}")
        late_seconds.append(time.monotonic() - began - due_ms.stop / 1000)

    with (
        connect(http.metrics_port) as metrics,
        connect(http.admin_port) as admin,
        ThreadPoolExecutor(1, initializer=_take_only_idle_time, initargs=(cpu,)) as thread,
    ):
        yield lambda: thread.submit(scrape).result()
    if median(late_seconds) > 0:
        raise BenchError("most slices ended before their scrapes were served")
