"""The long runs: memory at scale and in a snapshot, a restart, and a day's orders given back."""

import datetime as dt
import time
from pathlib import Path

from gateway.journal.files import Kind, journal_folder, list_files
from perf.driving import Driver, driving
from perf.figures import Figure, Findings, Target
from perf.gateway_config import write_config
from perf.loads import PLAIN, SCALE
from perf.programs import BenchError, Cpus, Program
from perf.service import new_http, post, post_market, started

SNAPSHOT_SECONDS = 300
BYTES_PER_ORDER = 100  # for an order with one fill
ORDERS_AT_SCALE = 500_000  # filled, beside those that rest
ORDERS_PER_STEP, MOST_STEPS = 10_000, 500  # towards the next snapshot


def _is_making_snapshot(service: Program) -> bool:
    """The web process is otherwise its only child."""
    return len(service.processes()) > 2


def _await_snapshots(service: Program) -> float:
    """Until none has been under way for a second. Returns the most memory seen."""
    began = quiet_since = time.monotonic()
    most_mb = 0.0
    while time.monotonic() - began < SNAPSHOT_SECONDS:
        most_mb = max(most_mb, service.memory_mb())  # which can itself take over a second
        if _is_making_snapshot(service):
            quiet_since = time.monotonic()
        elif time.monotonic() - quiet_since >= 1:
            return most_mb
        time.sleep(0.01)
    raise BenchError(f"a snapshot took more than {SNAPSHOT_SECONDS} seconds")


def _snapshots(folder: Path) -> set[int]:
    files = list_files(journal_folder(folder / "var"))
    return {file.position for file in files if file.kind is Kind.SNAPSHOT}


def _most_mb_in_a_snapshot(driver: Driver, service: Program) -> float:
    """Sends orders until one begins, and watches it until its file is there."""
    for _ in range(MOST_STEPS):
        driver.send(ORDERS_PER_STEP)
        if _is_making_snapshot(service):
            earlier = _snapshots(driver.setting.folder)
            most_mb = _await_snapshots(service)
            if _snapshots(driver.setting.folder) <= earlier:
                raise BenchError("the snapshot that was watched left no file")
            return most_mb
    raise BenchError(f"no snapshot began in {MOST_STEPS * ORDERS_PER_STEP:,} orders")


def measure_snapshot(cpus: Cpus) -> Findings:
    http = new_http()
    with driving(SCALE, cpus) as driver:
        config = write_config(driver.setting, http, busy_poll=False)
        with started(driver.setting, config, http, "/readyz") as (service, start_seconds):
            post_market(driver.setting, http)
            driver.start()
            driver.send(ORDERS_AT_SCALE)
            _await_snapshots(service)
            at_scale = service.memory_mb()
            during, after = _most_mb_in_a_snapshot(driver, service), service.memory_mb()
            driver.stop()
    title = "Memory while a snapshot is made ÷ without"
    return Findings(
        [
            Figure(title, during / after, Target(at_most=1.25), terms=(during, after), unit="MB"),
            Figure("Memory at scale, MB", at_scale, Target(at_most=1000)),
            Figure("Start at scale, s", start_seconds, Target(at_most=5)),
        ]
    )


def measure_restart(cpus: Cpus) -> Findings:
    """Killed at once, when snapshots are furthest behind; and killed again once they are not."""
    http = new_http()
    with driving(PLAIN, cpus) as driver:
        setting = driver.setting
        config = write_config(setting, http, busy_poll=False)
        with started(setting, config, http, "/readyz") as (service, _):
            post_market(setting, http)
            driver.start()
            driver.send(5_000_000)
            driver.stop()
            service.kill()
        with started(setting, config, http, "/healthz") as (service, at_once):
            _await_snapshots(service)
            service.kill()
        with started(setting, config, http, "/healthz") as (_, caught_up):
            target = Target(at_most=3)
            return Findings(
                [
                    Figure("Restart after 5 million orders, s", caught_up, target),
                    Figure("The same, killed before any snapshot caught up, s", at_once, target),
                ]
            )


def measure_memory(cpus: Cpus) -> Findings:
    """A day's ended orders are kept through the next, so it takes two rollovers to free them."""
    count, http = 10_000_000, new_http()
    with driving(PLAIN, cpus) as driver:
        config = write_config(driver.setting, http, busy_poll=False)
        undated, today = config.read_text(), dt.datetime.now(dt.UTC).date()
        with started(driver.setting, config, http, "/readyz") as (service, _):
            post_market(driver.setting, http)
            before = service.memory_mb()
            driver.start()
            driver.send(count)
            driver.stop()
            _await_snapshots(service)
            each = (service.memory_mb() - before) * 1e6 / count
            for days in 2, 3:  # in Madrid it may be tomorrow already
                config.write_text(f"trading_date = {today + dt.timedelta(days)}\n{undated}")
                post(http, "/v1/reload", {})
            _await_snapshots(service)
            after = service.memory_mb()
    title = "Memory after the second rollover ÷ before the orders"
    return Findings(
        [
            Figure("Bytes kept for each of 10 million orders", each, Target(BYTES_PER_ORDER)),
            Figure(title, after / before, Target(at_most=1.25), terms=(after, before), unit="MB"),
        ]
    )
