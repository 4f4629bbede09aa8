"""How soon a busy-polling gateway serves an admin, a TLS session and a timer: loaded, and idle."""

import datetime as dt
import os
import random
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from http.client import HTTPConnection
from statistics import quantiles

import msgspec

from gateway.engine.memos import Kill
from perf.comparison import alternate
from perf.driving import Driver, driving
from perf.figures import Figure, Findings, Target
from perf.gateway_config import Http
from perf.loads import FULL, Load, Pace
from perf.programs import Cpus
from perf.quiet_client import CONFIG, OPERATOR, quiet_client
from perf.ratios import FOR_TAILS, RATE, Slice, are_enough, pooled, undisturbed
from perf.service import ask, connect, gateway

KILL_TARGET = Target(at_most=10)
PAIRS = 10
HEARTBEATS = 4
LAST_PROBE_MS = 50  # before the end of the load
STATES = {"under full load": FULL.in_flight, "idle": 0}  # the orders in flight

Probe = Callable[[], float]  # gives microseconds


@contextmanager
def _gateway(cpus: Cpus, tls: bool) -> Iterator[tuple[Driver, Http]]:
    load = Load(tls=tls, gateway_tables=CONFIG)
    with driving(load, cpus) as driver, gateway(driver.setting, busy_poll=True) as running:
        assert running.http
        driver.start()
        # A probe stands for another machine. It is on the driver's core, and goes first there.
        os.sched_setscheduler(driver.program.pid, os.SCHED_IDLE, os.sched_param(0))
        yield driver, running.http
        driver.stop()


def _kill_us(connection: HTTPConnection, http: Http) -> float:
    """Of an operator of the member whose load goes on. Its time is that of its journal frame."""
    sent_at = dt.datetime.now(dt.UTC)
    answer = ask(connection, http, "/v1/kills", {"member": "A001", "operator": OPERATOR})
    kill = msgspec.json.decode(answer, type=Kill)
    ask(connection, http, f"/v1/kills/{kill.id}", method="DELETE")
    return (kill.time - sent_at) / dt.timedelta(microseconds=1)


def _probed(driver: Driver, pace: Pace, probe: Probe) -> Slice:
    samples: list[float] = []

    def probe_at_random() -> None:
        end = time.monotonic() + (pace.ms - LAST_PROBE_MS) / 1000
        while time.monotonic() < end:
            time.sleep(random.uniform(0.005, 0.025))
            samples.append(probe())

    return replace(driver.run(pace, probe_at_random), samples_us={"probe": samples})


def _median_and_worst(title: str, samples_us: list[float], target: Target | None) -> list[Figure]:
    low, middle, high = quantiles((us / 1000 for us in samples_us), method="inclusive")
    return [
        Figure(f"{title}, median, ms", middle, target, (low, high)),
        Figure(f"{title}, worst of {len(samples_us)}, ms", max(samples_us) / 1000, target),
    ]


def _loaded_and_idle(
    title: str, driver: Driver, probe: Probe, count: int, target: Target | None = None
) -> Iterator[Figure]:
    loaded, idle = (
        partial(_probed, driver, replace(FULL, in_flight=in_flight), probe)
        for in_flight in STATES.values()
    )
    pairs = alternate(loaded, idle, count)
    kept = undisturbed(pairs, FOR_TAILS)
    dropped, is_measurable = (count - len(kept), count), are_enough(len(kept), len(kept), count)
    sides = list(zip(*(kept if is_measurable else pairs), strict=True))
    for state, slices in zip(STATES, sides, strict=True):
        for figure in _median_and_worst(f"{title}, {state}", pooled(slices, "probe"), target):
            yield replace(figure, dropped=dropped, is_measurable=is_measurable)
    yield Figure(f"{title}: filled orders a second meanwhile", RATE.of(sides[0]))


def _heartbeats(driver: Driver) -> list[Figure]:
    samples: list[float] = []

    def listen() -> None:
        with quiet_client(driver.setting, heartbeat_seconds=1) as client:
            samples.extend(client.heartbeat_late_us() for _ in range(HEARTBEATS))

    driver.run(Pace(1000 * HEARTBEATS + FULL.ms), listen)
    return _median_and_worst("A Heartbeat's lateness, under full load", samples, None)


def measure_promptness(cpus: Cpus, pairs: int | None) -> Findings:
    count = pairs or PAIRS
    with _gateway(cpus, tls=False) as (driver, http), connect(http.admin_port) as admin:
        kill = partial(_kill_us, admin, http)
        figures = list(_loaded_and_idle("A kill takes effect", driver, kill, count, KILL_TARGET))
        figures += _heartbeats(driver)
    # There is one listener, so here the load is on TLS too.
    with _gateway(cpus, tls=True) as (driver, _), quiet_client(driver.setting, 3600) as client:
        figures += _loaded_and_idle("A TestRequest on TLS", driver, client.test_request_us, count)
    return Findings(figures)
