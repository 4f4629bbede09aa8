"""Starts the gateway as a user does, and gives it a market."""

import secrets
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from http import HTTPStatus
from http.client import HTTPConnection
from pathlib import Path

import msgspec

from perf.driving import Setting
from perf.gateway_config import ASK, BID, Http, symbols, write_config
from perf.programs import START_SECONDS, BenchError, Program, free_ports, pinned
from perf.rig import Running

PRICES_PER_REQUEST = 1000


def connect(port: int) -> closing[HTTPConnection]:
    return closing(HTTPConnection("127.0.0.1", port, timeout=START_SECONDS))


def ask(
    connection: HTTPConnection, http: Http, path: str, body: object = None, method: str = ""
) -> bytes:
    """By default a GET, or with a body a POST. It must succeed."""
    method = method or ("GET" if body is None else "POST")
    data = None if body is None else msgspec.json.encode(body)
    try:
        connection.request(method, path, data, {"Authorization": f"Bearer {http.token}"})
        response = connection.getresponse()
        answer = response.read()
    except OSError as error:
        raise BenchError(f"{method} {path} got no answer: {error}") from error
    if response.status != HTTPStatus.OK:
        raise BenchError(f"{method} {path} got {response.status}: {answer!r}")
    return answer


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
    with pinned("gateway", setting.cpus.subject, setting.folder, *command) as service:
        while True:
            service.check_running()
            with suppress(BenchError), connect(http.metrics_port) as connection:
                ask(connection, http, probe)
                break
            if time.monotonic() - began > START_SECONDS:
                raise BenchError(f"the gateway was not ready in {START_SECONDS} seconds")
            time.sleep(0.02)
        yield service, time.monotonic() - began


def post_market(setting: Setting, http: Http) -> None:
    prices = [{"symbol": symbol, "bid": BID, "ask": ASK} for symbol in symbols(setting)]
    for start in range(0, len(prices), PRICES_PER_REQUEST):
        post(http, "/v1/market", prices[start : start + PRICES_PER_REQUEST])


@contextmanager
def gateway(setting: Setting, busy_poll: bool) -> Iterator[Running]:
    http = new_http()
    config = write_config(setting, http, busy_poll)
    with started(setting, config, http, "/readyz") as (service, _):
        post_market(setting, http)
        yield Running([service], http)
