"""What a throttled client adds to the journal when it sends orders as fast as it can."""

import socket
import ssl
import time
from contextlib import suppress
from dataclasses import replace

from perf.driving import driving
from perf.figures import Figure, Findings, Target
from perf.framing import framer
from perf.gateway_config import BID, Http, symbols
from perf.journal_bytes import journaled
from perf.loads import PLAIN
from perf.programs import BenchError, Cpus
from perf.quiet_client import CONFIG, OPERATOR, connected, utc_now
from perf.service import gateway

THROTTLE = f"[member.A001.operator.{OPERATOR}.limits]\nmax_messages_per_second = 100\n"
SECONDS = 3
ORDERS = 200_000  # made beforehand, and more than the gateway may read in that time
_WOULD_BLOCK = BlockingIOError, ssl.SSLWantReadError, ssl.SSLWantWriteError


def _megabytes_a_second(connection: socket.socket, http: Http, symbol: str) -> float:
    now = utc_now()
    frame, terms = framer("QUIET", lambda: now), f"55={symbol}|54=1|38=1|40=2|44={BID}|60={now}"
    logon = frame("A", "98=0|108=30|141=Y")
    unsent = memoryview(logon + b"".join(frame("D", f"11={n}|{terms}") for n in range(ORDERS)))
    connection.setblocking(False)
    answers, before, began = bytearray(), journaled(http), time.monotonic()
    while time.monotonic() - began < SECONDS:
        with suppress(*_WOULD_BLOCK):
            unsent = unsent[connection.send(unsent[: 2**14]) :]
        with suppress(*_WOULD_BLOCK):
            if not (data := connection.recv(2**20)):
                raise BenchError("the flooding client was disconnected")
            answers += data
    if b"58=THROTTLE" not in answers:
        raise BenchError("the flooding client was never throttled")
    return (journaled(http) - before) / (time.monotonic() - began) / 1e6


def measure_flood(cpus: Cpus) -> Findings:
    figures = []
    for tls in False, True:
        load = replace(PLAIN, tls=tls, gateway_tables=CONFIG + THROTTLE)
        with (
            driving(load, cpus) as driver,
            gateway(driver.setting, busy_poll=False) as running,
            connected(driver.setting) as connection,
        ):
            assert running.http
            rate = _megabytes_a_second(connection, running.http, symbols(driver.setting)[0])
        title = "Journal that a throttled client's flood adds, MB a second" + ", on TLS" * tls
        figures.append(Figure(title, rate, Target(at_most=2)))
    return Findings(figures)
