"""The long runs: a restart after 5 million orders, and memory over 10 million and a rollover."""

import datetime as dt

from perf.gateway_config import write_config
from perf.programs import BenchError, Program
from perf.run import Result, drive, driving
from perf.scenarios import Scenario
from perf.service import await_snapshot, new_http, post, post_market, started

LONGEST_SECONDS = 600
WARM_UP_SHARE = 1.1  # the driver sends a tenth more, before it starts counting


def _orders(count: int) -> Scenario:
    return Scenario("soak", "throughput", (), orders=round(count / WARM_UP_SHARE))


def _drive_all(driver: Program, scenario: Scenario) -> None:
    if drive(driver, LONGEST_SECONDS)["orders"] < scenario.orders:
        raise BenchError(f"the orders took more than {LONGEST_SECONDS} seconds")


def measure_restart(cpus: tuple[int, int]) -> Result:
    """Killed at once, when snapshots are furthest behind; and killed again once they are not."""
    scenario, http = _orders(5_000_000), new_http()
    with driving(scenario, LONGEST_SECONDS, cpus) as (driver, setting):
        config = write_config(setting, http, busy_poll=False)
        with started(setting, config, http, "/readyz") as (service, _):
            post_market(setting, http)
            _drive_all(driver, scenario)
            service.kill()
        with started(setting, config, http, "/healthz") as (service, at_once):
            await_snapshot(service)
            service.kill()
        with started(setting, config, http, "/healthz") as (_, caught_up):
            return {"restart_at_once_seconds": at_once, "restart_seconds": caught_up}


def measure_memory(cpus: tuple[int, int]) -> Result:
    count, http = 10_000_000, new_http()
    scenario = _orders(count)
    with driving(scenario, LONGEST_SECONDS, cpus) as (driver, setting):
        config = write_config(setting, http, busy_poll=False)
        with started(setting, config, http, "/readyz") as (service, _):
            post_market(setting, http)
            before = service.memory_mb()
            _drive_all(driver, scenario)
            await_snapshot(service)
            after = service.memory_mb()
            later = dt.datetime.now(dt.UTC).date() + dt.timedelta(days=2)
            config.write_text(f"trading_date = {later}\n{config.read_text()}")
            post(http, "/v1/reload", {})
            return {
                "before_mb": before,
                "bytes_per_order": (after - before) * 1e6 / count,
                "after_rollover_mb": service.memory_mb(),
            }
