"""Starts the gateway as a user does, gives it a market, and watches it as a desk would."""

import itertools
import os
import secrets
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext, suppress
from http import HTTPStatus
from http.client import HTTPConnection
from pathlib import Path

import msgspec

from perf.gateway_config import ASK, BID, Http, symbols, write_config
from perf.programs import BenchError, Program, free_ports, pinned
from perf.run import START_SECONDS, Result, Setting

PRICES_PER_REQUEST = 1000
SCRAPES_PER_SECOND = 10
SNAPSHOT_SECONDS = 300
# What the console asks for each second.
CONSOLE_ROUTES = ("status", "sessions", "limits", "market-making", "rejects")


def connect(port: int) -> closing[HTTPConnection]:
    return closing(HTTPConnection("127.0.0.1", port, timeout=START_SECONDS))


def ask(connection: HTTPConnection, http: Http, path: str, body: object = None) -> None:
    """A GET, or with a body a POST, that must succeed."""
    method, data = ("GET", None) if body is None else ("POST", msgspec.json.encode(body))
    connection.request(method, path, data, {"Authorization": f"Bearer {http.token}"})
    response = connection.getresponse()
    answer = response.read()
    if response.status != HTTPStatus.OK:
        raise BenchError(f"{method} {path} got {response.status}: {answer!r}")


def post(http: Http, path: str, body: object) -> None:
    with connect(http.admin_port) as connection:
        ask(connection, http, path, body)


def new_http() -> Http:
    metrics_port, admin_port = free_ports(2)
    return Http(metrics_port, admin_port, secrets.token_hex())


@contextmanager
def started(
    setting: Setting, config: Path, http: Http, probe: str
) -> Iterator[tuple[Program, float]]:
    """The gateway once the probe succeeds, and how many seconds that took."""
    began = time.monotonic()
    command = sys.executable, "-m", "gateway", "run", config
    with pinned("gateway", setting.cpu, setting.folder, *command) as service:
        while True:
            service.check_running()
            with suppress(ConnectionError, BenchError), connect(http.metrics_port) as connection:
                ask(connection, http, probe)
                break
            if time.monotonic() - began > START_SECONDS:
                raise BenchError(f"the gateway was not ready in {START_SECONDS} seconds")
            time.sleep(0.02)
        yield service, time.monotonic() - began


def await_snapshot(service: Program) -> float:
    """Until the web process has been the only child for a second. Returns the most memory seen."""
    began = quiet_since = time.monotonic()
    most_mb = 0.0
    while time.monotonic() - quiet_since < 1:
        if time.monotonic() - began > SNAPSHOT_SECONDS:
            raise BenchError(f"a snapshot took more than {SNAPSHOT_SECONDS} seconds")
        if len(service.processes()) > 2:
            quiet_since = time.monotonic()
        most_mb = max(most_mb, service.memory_mb())
        time.sleep(0.05)
    return most_mb


def post_market(setting: Setting, http: Http) -> None:
    prices = [{"symbol": symbol, "bid": BID, "ask": ASK} for symbol in symbols(setting)]
    for start in range(0, len(prices), PRICES_PER_REQUEST):
        post(http, "/v1/market", prices[start : start + PRICES_PER_REQUEST])


@contextmanager
def _watching(setting: Setting, http: Http, figures: Result) -> Iterator[None]:
    stopped = threading.Event()

    def watch() -> None:
        # Prometheus and a browser are on other machines. Here they take only what is left idle.
        os.sched_setaffinity(0, {setting.cpu})
        os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
        began = time.monotonic()
        with connect(http.metrics_port) as metrics, connect(http.admin_port) as admin:
            for count in itertools.count(1):
                ask(metrics, http, "/metrics")
                for route in CONSOLE_ROUTES if count % SCRAPES_PER_SECOND == 0 else ():
                    ask(admin, http, f"/v1/{route}")
                if stopped.wait(began + count / SCRAPES_PER_SECOND - time.monotonic()):
                    figures["scrapes_per_second"] = count / (time.monotonic() - began)
                    return

    thread = threading.Thread(target=watch)
    thread.start()
    try:
        yield
    finally:
        stopped.set()
        thread.join()


@contextmanager
def gateway(setting: Setting, busy_poll: bool) -> Iterator[Result]:
    http = new_http()
    with started(setting, write_config(setting, http, busy_poll), http, "/readyz") as (
        service,
        took,
    ):
        post_market(setting, http)
        figures = {"start_seconds": took}
        with _watching(setting, http, figures) if setting.scenario.watched else nullcontext():
            yield figures
        if setting.scenario.resting:
            figures["snapshot_memory_mb"] = await_snapshot(service)
            figures["memory_mb"] = service.memory_mb()
