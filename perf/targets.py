"""The project's targets, each beside what a run measured."""

from collections.abc import Iterator
from typing import NamedTuple

from tabulate import tabulate

from perf.pair import FAILOVER_MS
from perf.table import Results, median_of

BYTES_PER_ORDER = 160  # for an order with one fill


class Measured(NamedTuple):
    """A figure, by its scenario, subject and key."""

    scenario: str
    subject: str
    key: str


class Target(NamedTuple):
    title: str
    figure: Measured
    over: Measured | None = None  # what it is divided by
    at_most: float | None = None
    at_least: float | None = None
    less: Measured | None = None  # what is taken from it first


def _rate(subject: str, scenario: str = "throughput") -> Measured:
    return Measured(scenario, subject, "orders_per_second")


def _p50(subject: str) -> Measured:
    return Measured("latency", subject, "p50_us")


def _p99(subject: str, scenario: str = "latency") -> Measured:
    return Measured(scenario, subject, "p99_us")


def _own(scenario: str, key: str) -> Measured:
    return Measured(scenario, "gateway", key)


TARGETS = (
    Target(
        "Filled orders a second ÷ QuickFIX relay", _rate("gateway"), _rate("quickfix"), at_least=25
    ),
    Target("Median latency ÷ C relay, busy polling", _p50("gateway-busy"), _p50("bare-busy"), 1.3),
    Target("Median latency ÷ C relay, waiting", _p50("gateway"), _p50("bare"), 1.3),
    Target("p99, busy polling ÷ QuickFIX relay", _p99("gateway-busy"), _p99("quickfix"), 0.5),
    Target("p99 while scraped ÷ without, waiting", _p99("gateway", "watched"), _p99("gateway"), 2),
    Target(
        "One order in process ÷ one OpenPit check",
        _own("in-process", "order_ns"),
        _own("in-process", "openpit_ns"),
        0.5,
    ),
    Target(
        "A report by OrderID, on ten of a million live orders ÷ of ten",
        _own("lookup", "many_ns"),
        _own("lookup", "few_ns"),
        1.1,
    ),
    Target(
        "The same, on any of the million",
        _own("lookup", "scattered_ns"),
        _own("lookup", "few_ns"),
        1.1,
    ),
    Target(
        "Rate with every firm limit ÷ with none, over 10,000 positions",
        _rate("gateway", "limits"),
        _rate("gateway", "positions"),
        at_least=0.8,
    ),
    Target("Small case's rate ÷ rate at scale", _rate("gateway"), _rate("gateway", "scale"), 2),
    Target("Memory at scale, MB", _own("scale", "memory_mb"), at_most=1000),
    Target(
        "The same, while a snapshot is made, MB", _own("scale", "snapshot_memory_mb"), at_most=1000
    ),
    Target("Start at scale, s", _own("scale", "start_seconds"), at_most=5),
    Target("Restart after 5 million orders, s", _own("restart", "restart_seconds"), at_most=5),
    Target(
        "The same, killed before any snapshot caught up, s",
        _own("restart", "restart_at_once_seconds"),
        at_most=5,
    ),
    Target(
        "Bytes kept for each of 10 million orders",
        _own("memory", "bytes_per_order"),
        at_most=BYTES_PER_ORDER,
    ),
    Target(
        "Memory after the rollover ÷ before the orders",
        _own("memory", "after_rollover_mb"),
        _own("memory", "before_mb"),
        1.25,
    ),
    Target(
        "From the primary's kill to the first fill, ms",
        _own("pair", "failover_ms"),
        at_most=2 * FAILOVER_MS,
    ),
    Target(
        "The same, with a million live orders, ms",
        _own("pair-million", "failover_ms"),
        at_most=2 * FAILOVER_MS,
    ),
    Target(
        "Rate with a standby ÷ without", _rate("gateway", "pair"), _rate("gateway"), at_least=0.5
    ),
    Target(
        "Median latency that a standby adds ÷ bare round trip",
        _own("pair-latency", "p50_us"),
        _own("pair-latency", "round_trip_us"),
        1.5,
        less=_p50("gateway"),
    ),
)


def _value(results: Results, measured: Measured) -> float | None:
    rounds = results.get((measured.scenario, measured.subject))
    return median_of(rounds, measured.key) if rounds else None


def _rows(results: Results) -> Iterator[tuple[str, str, str, str]]:
    for target in TARGETS:
        value = _value(results, target.figure)
        base = _value(results, target.over) if target.over else 1
        less = _value(results, target.less) if target.less else 0
        if value is None or less is None or not base:
            continue
        value = (value - less) / base
        is_met = (target.at_least or value) <= value <= (target.at_most or value)
        bound = f"≥ {target.at_least:g}" if target.at_least else f"≤ {target.at_most:g}"
        yield (
            target.title,
            f"{value:.0f}" if value >= 100 else f"{value:.2f}",
            bound,
            "met" if is_met else "**missed**",
        )


def render_targets(results: Results) -> str:
    headers = ("Figure", "Measured", "Target", "")
    return tabulate(_rows(results), headers, tablefmt="pipe", disable_numparse=True)
