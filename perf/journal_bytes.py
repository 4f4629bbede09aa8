"""What a filled order adds to the journal, by the gateway's own count."""

from perf.driving import driving
from perf.figures import Figure, Findings, Target
from perf.gateway_config import Http
from perf.loads import PLAIN, Pace
from perf.programs import Cpus
from perf.service import ask, connect, gateway

METRIC = b"\ngateway_journal_bytes_total "
# Each read is one frame, so a lone order bears a whole frame's header and so does its fill.
CASES = ("under full load", 200_000, Pace.in_flight), ("at one order a read", 10_000, 1)


def journaled(http: Http) -> float:
    with connect(http.metrics_port) as connection:
        return float(ask(connection, http, "/metrics").split(METRIC)[1].split()[0])


def measure_journal_bytes(cpus: Cpus) -> Findings:
    figures = []
    with driving(PLAIN, cpus) as driver, gateway(driver.setting, busy_poll=True) as running:
        assert running.http
        driver.start()
        for case, orders, in_flight in CASES:
            before = journaled(running.http)
            driver.send(orders, in_flight)
            each = (journaled(running.http) - before) / orders
            title = f"Journal bytes for a filled order, {case}"
            figures.append(Figure(title, each, Target(at_most=650)))
        driver.stop()
    return Findings(figures)
