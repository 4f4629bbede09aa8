"""What is measured, and against which target. Each entry is a choice of `--scenario`."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from perf.comparison import Comparison, Side
from perf.figures import Figure, Findings, Target
from perf.flood import measure_flood
from perf.guards import measure_sweeps, measure_window_memory
from perf.in_process import measure_in_process
from perf.journal_bytes import measure_journal_bytes
from perf.loads import (
    ACCOUNTS,
    CANCELS,
    COLD,
    FULL,
    LIMITS,
    PARTIES,
    POSITIONS,
    SCALE,
    SYNC,
    WARM,
    Load,
    Pace,
)
from perf.lookup import measure_lookup
from perf.mass_quotes import measure_mass_quotes
from perf.pair import measure_failover, measure_takeover, round_trip_us
from perf.pauses import measure_pauses
from perf.programs import Cpus
from perf.promptness import measure_promptness
from perf.ratios import P99, RATE, Ratio, median_of, p99_of
from perf.rig import Subject
from perf.soak import measure_memory, measure_restart, measure_snapshot
from perf.subjects import BUSY_GATEWAY, BUSY_RELAY, GATEWAY, PAIR, QUICKFIX, RELAY
from perf.veth import across_veth

# It takes the cores, and how many pairs of slices to make if not its usual number.
Scenario = Callable[[Cpus, int | None], Findings]

BUSY, WAITING = (BUSY_GATEWAY, BUSY_RELAY), (GATEWAY, RELAY)
PLAIN_GATEWAY, WITH_STANDBY = Side(GATEWAY), Side(PAIR, Load(has_standby=True))


def _medians(leg: str, pace: Pace, subjects: tuple[Subject, Subject]) -> list[Ratio]:
    mode = "busy polling" if subjects == BUSY else "waiting"
    title = f"Median {leg} at {pace.rate:,} a second ÷ C relay, {mode}"
    return [
        Ratio(title, median_of(leg), Target(at_most=1.15)),
        Ratio(f"{title}, by the kernel's timestamps", median_of(f"kernel_{leg}")),
    ]


def _tails(title: str, at_most: float | None = None) -> list[Ratio]:
    return [
        Ratio(title, P99, Target(at_most=at_most) if at_most else None),
        Ratio(f"{title}, by the kernel's timestamps", p99_of("kernel_order")),
    ]


def _orders(pace: Pace, subjects: tuple[Subject, Subject], pairs: int, *more: Ratio) -> Comparison:
    ours, theirs = map(Side, subjects)
    ratios = *_medians("order", pace, subjects), *_medians("fill", pace, subjects), *more
    return Comparison(ours, theirs, pace, pairs, ratios, is_plotted=pace == WARM)


def _cancels(pace: Pace, subjects: tuple[Subject, Subject], pairs: int) -> Comparison:
    ours, theirs = (Side(subject, CANCELS) for subject in subjects)
    return Comparison(ours, theirs, pace, pairs, _medians("cancel", pace, subjects))


def _rate(
    title: str, ours: Side, theirs: Side = PLAIN_GATEWAY, target: Target | None = None
) -> Comparison:
    return Comparison(ours, theirs, FULL, 15 if target else 8, [Ratio(title, RATE, target)])


def _once(measure: Callable[[Cpus], Findings]) -> Scenario:
    return lambda cpus, _: measure(cpus)


def _standby_latency(cpus: Cpus, pairs: int | None) -> Findings:
    trip_us = round_trip_us(cpus)
    added = Ratio(
        "Median latency that a standby adds ÷ bare round trip",
        median_of("order"),
        Target(at_most=1.5),
        lambda ours, theirs: (ours - theirs) / trip_us,
    )
    found = Comparison(WITH_STANDBY, PLAIN_GATEWAY, WARM, 12, [added])(cpus, pairs)
    trip = Figure("Bare round trip between the nodes, µs", trip_us)
    return replace(found, figures=[*found.figures, trip])


SCENARIOS: dict[str, Scenario] = {
    "cold": _orders(COLD, BUSY, 10),
    "cold-veth": partial(across_veth, "cold"),
    "busy-veth": partial(across_veth, "busy"),
    "cold-cancel": _cancels(COLD, BUSY, 10),
    "busy": _orders(WARM, BUSY, 30, *_tails("p99 ÷ C relay, busy polling", 2)),
    "busy-cancel": _cancels(WARM, BUSY, 12),
    "waiting": _orders(WARM, WAITING, 20, *_tails("p99 ÷ C relay, waiting")),
    "waiting-cancel": _cancels(WARM, WAITING, 12),
    "scraped": Comparison(
        Side(GATEWAY, is_scraped=True),
        PLAIN_GATEWAY,
        WARM,
        30,
        _tails("p99 while scraped ÷ without, waiting", 1.25),
    ),
    "rate": _rate(
        "Filled orders a second ÷ QuickFIX relay, busy polling",
        Side(BUSY_GATEWAY),
        Side(QUICKFIX),
        Target(at_least=40),
    ),
    "rate-waiting": _rate(
        "Filled orders a second ÷ QuickFIX relay, waiting",
        PLAIN_GATEWAY,
        Side(QUICKFIX),
        Target(at_least=25),
    ),
    "journal": _once(measure_journal_bytes),
    "flood": _once(measure_flood),
    "in-process": _once(lambda _: measure_in_process()),
    "snapshot": _once(measure_snapshot),
    "scale": _rate(
        "Small case's rate ÷ rate at scale", PLAIN_GATEWAY, Side(GATEWAY, SCALE), Target(at_most=2)
    ),
    "pauses": _once(measure_pauses),
    "promptness": measure_promptness,
    "limits": _rate(
        "Rate with every firm limit ÷ with none, over 10,000 positions",
        Side(GATEWAY, LIMITS),
        Side(GATEWAY, POSITIONS),
        Target(at_least=0.75),
    ),
    "parties": _rate(
        "Rate with six parties limited ÷ with none, over 1,000 customers and 10,000 accounts",
        Side(GATEWAY, PARTIES),
        Side(GATEWAY, ACCOUNTS),
        Target(at_least=0.7),
    ),
    "mass-quotes": _once(lambda _: measure_mass_quotes()),
    "sweep": _once(lambda _: measure_sweeps()),
    "window-memory": _once(lambda _: measure_window_memory()),
    "lookup": _once(lambda _: measure_lookup()),
    "restart": _once(measure_restart),
    "memory": _once(measure_memory),
    "failover": _once(measure_failover),
    "takeover": _once(measure_takeover),
    "standby": _rate("Rate with a standby ÷ without", WITH_STANDBY, target=Target(at_least=0.7)),
    "standby-latency": _standby_latency,
    "rate-relay": _rate(
        "Filled orders a second ÷ C relay, busy polling", Side(BUSY_GATEWAY), Side(BUSY_RELAY)
    ),
    "quickfix-latency": Comparison(
        Side(BUSY_GATEWAY),
        Side(QUICKFIX),
        WARM,
        8,
        [Ratio("Median order, busy polling ÷ QuickFIX relay", median_of("order"))],
        is_plotted=True,
    ),
    "refusals": _rate("Refused orders a second ÷ filled", Side(GATEWAY, Load("refused"))),
    "mix": _rate("New, replace and cancel requests a second ÷ filled", Side(GATEWAY, Load("mix"))),
    "tls": _rate("Rate with the client on TLS ÷ without", Side(GATEWAY, Load(tls=True))),
    "dictionary": _rate("Rate with a dictionary ÷ without", Side(GATEWAY, Load(dictionary=True))),
    "positions": _rate("Rate over 10,000 positions ÷ small case's", Side(GATEWAY, POSITIONS)),
    "sync": _rate("Rate in sync mode ÷ background", Side(GATEWAY, Load(gateway_tables=SYNC))),
    "sync-latency": Comparison(
        Side(GATEWAY, Load(gateway_tables=SYNC)),
        PLAIN_GATEWAY,
        WARM,
        8,
        [Ratio("Median order in sync mode ÷ background", median_of("order"))],
    ),
}
NEED_ETCD = "failover", "takeover", "standby", "standby-latency"
