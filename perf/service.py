"""Starts the gateway as a user does, and gives it a market."""

import secrets
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from http import HTTPStatus
from http.client import HTTPConnection

import msgspec

from perf.gateway_config import ASK, BID, Http, symbols, write_config
from perf.programs import BenchError, Program, free_ports, pinned
from perf.run import START_SECONDS, Setting

PRICES_PER_REQUEST = 1000


def _connect(port: int) -> closing[HTTPConnection]:
    return closing(HTTPConnection("127.0.0.1", port, timeout=START_SECONDS))


def _await_ready(service: Program, http: Http) -> None:
    deadline = time.monotonic() + START_SECONDS
    while time.monotonic() < deadline:
        service.check_running()
        with suppress(ConnectionError), _connect(http.metrics_port) as connection:
            connection.request("GET", "/readyz")
            if connection.getresponse().status == HTTPStatus.OK:
                return
        time.sleep(0.05)
    raise BenchError(f"the gateway was not ready in {START_SECONDS} seconds")


def _post_market(setting: Setting, http: Http) -> None:
    prices = [{"symbol": symbol, "bid": BID, "ask": ASK} for symbol in symbols(setting)]
    headers = {"Authorization": f"Bearer {http.token}", "Content-Type": "application/json"}
    with _connect(http.admin_port) as connection:
        for start in range(0, len(prices), PRICES_PER_REQUEST):
            body = msgspec.json.encode(prices[start : start + PRICES_PER_REQUEST])
            connection.request("POST", "/v1/market", body, headers)
            response = connection.getresponse()
            answer = response.read()
            if response.status >= HTTPStatus.MULTIPLE_CHOICES:
                raise BenchError(f"POST /v1/market got {response.status}: {answer!r}")


@contextmanager
def gateway(setting: Setting, busy_poll: bool) -> Iterator[None]:
    metrics_port, admin_port = free_ports(2)
    http = Http(metrics_port, admin_port, secrets.token_hex())
    command = sys.executable, "-m", "gateway", "run", write_config(setting, http, busy_poll)
    with pinned("gateway", setting.cpu, setting.folder, *command) as service:
        _await_ready(service, http)
        _post_market(setting, http)
        yield
