"""The Prometheus exposition. No label holds text that a client chose."""

import itertools
import os
import time
from collections.abc import Iterable, Iterator, Sequence

from prometheus_client import CollectorRegistry, ProcessCollector, generate_latest
from prometheus_client.core import (
    CounterMetricFamily,
    GaugeMetricFamily,
    HistogramMetricFamily,
    Metric,
)
from prometheus_client.registry import Collector

from gateway import VERSION
from gateway._core import REASONS
from gateway.config.limits import PARTY_KEYS
from gateway.config.parties import NAME_KEYS
from gateway.status import NodeStatus, PartyKeys, PartyState, Sample, Status

_Rows = Iterable[tuple[Sequence[str], float]]

_GIVE_WAY_SECONDS = 0.005  # no longer, since a kill may be waiting behind the scrape

# A name that ends in _total is a counter. Each maps to its field and its help.
_OF_VENUES = {
    "venue_logons_stopped": (
        "has_stopped_calling",
        "1 while the venue is not called, after max_refused_logons",
    ),
    "venue_gap_stuck": ("gap_is_stuck", "1 while the venue's reports wait behind a stuck gap"),
}
_OF_SESSIONS = {
    "session_waiting_reports": ("waiting_reports", "Reports that wait for the client"),
    "live_orders": ("live_orders", "Live orders and quote sides of the client"),
    "ids_used": ("ids_used", "Ids that the client has used today"),
    "messages_received_total": ("messages_in", "FIX messages received"),
    "messages_sent_total": ("messages_out", "FIX messages sent"),
    "messages_garbled_total": ("messages_garbled", "Garbled FIX messages ignored"),
    "messages_malformed_total": ("messages_rejected", "FIX messages answered with a Reject"),
}
_OF_STATUS = {
    "kills_active": ("kills", "Kills in force, close-only ones included"),
    "kills_total": ("kills_made", "Kills ever made"),
    "overrides_active": ("overrides", "Overrides in force"),
    "blocked_parties": ("blocked_parties", "Parties blocked for a loss or a repeat"),
    "breaks_open": ("breaks_open", "Breaks that no person has closed"),
    "feed_silence_seconds": ("feed_silence_seconds", "Time since a venue last sent prices"),
    "closes_stale": ("closes_are_stale", "1 if today's closes are the previous day's"),
    "reload_failed": ("reload_failed", "1 if the last reload or rollover could not read its files"),
    "journal_bytes_total": ("journal_bytes", "Bytes journaled"),
    "journal_free_bytes": ("journal_free_bytes", "Free space on the journal's disk"),
    "journal_space_low": ("journal_space_low", "1 while new orders are refused for lack of space"),
    "unknown_reports_total": ("unknown_reports", "Venue messages about no order of ours"),
    "duplicate_fills_total": ("duplicate_fills", "Fills received again, and not counted"),
    "logons_refused_total": ("logons_refused", "Connections ended before a Logon was accepted"),
    "log_lines_dropped_total": ("log_lines_dropped", "Log lines dropped to protect the order loop"),
}
_OF_COMPLIANCE = {
    "market_making_credits": ("credits", "Credits earned today"),
    "market_making_possible_credits": ("possible", "Credits that could have been earned so far"),
    "market_making_compliant": ("compliant", "1 if half of them were earned"),
    "market_making_reachable": ("reachable", "1 if half can still be reached today"),
}
_OF_NODE = {
    "cluster_lag_bytes": ("lag_bytes", "Journal that the primary has and a standby lacks"),
    "cluster_standbys_in_sync": ("standbys_in_sync", "Standbys that could take over now"),
    "cluster_etcd_reachable": ("etcd_reachable", "1 if etcd answered the last request"),
    "cluster_limits_differ": ("limits_differ", "1 if this node's limits are not its primary's"),
}
_ROLES = ("primary", "standby", "catching_up")


def _metric(name: str, help_: str, labels: Sequence[str], rows: _Rows) -> Metric:
    kind = CounterMetricFamily if name.endswith("_total") else GaugeMetricFamily
    family = kind(f"gateway_{name}", f"{help_}.", labels=labels)
    for values, number in rows:
        family.add_metric(values, number)
    return family


def _orders(status: Status) -> Iterator[Metric]:
    members = status.verdicts.items()
    accepted = (([member], counts.accepted) for member, counts in members)
    yield _metric(
        "orders_accepted_total",
        "Orders, replaces, quotes and blocks forwarded",
        ["member"],
        accepted,
    )
    # Every reason starts at 0, or a rate would miss the first refusals of each.
    rejected = (([m, r], counts.rejected.get(r, 0)) for m, counts in members for r in REASONS)
    yield _metric("orders_rejected_total", "Requests refused", ["member", "reason"], rejected)
    shadowed = (([m, r], count) for m, counts in members for r, count in counts.shadowed.items())
    yield _metric(
        "orders_shadowed_total", "Forwarded despite a failed check", ["member", "reason"], shadowed
    )
    bounds = [*(str(bound / 1e9) for bound in status.latency_bounds_ns), "+Inf"]
    yield HistogramMetricFamily(
        "gateway_order_latency_seconds",
        "From reading a request to having written it on, or its refusal.",
        buckets=list(zip(bounds, itertools.accumulate(status.latency_counts), strict=True)),
        sum_value=status.latency_sum_ns / 1e9,
    )


def _labels(row: PartyKeys) -> list[str]:
    """Prometheus takes an empty label for none."""
    return [*(getattr(row, key) or "" for key in NAME_KEYS), "true" * row.firm]


def _parties(rows: list[PartyState]) -> Iterator[Metric]:
    with_reason = [*PARTY_KEYS, "reason"]
    blocked = (([*_labels(row), row.blocked], 1) for row in rows if row.blocked)
    yield _metric("party_blocked", "1 while the gateway blocks the party", with_reason, blocked)
    killed = ((_labels(row), row.kills) for row in rows if row.kills)
    yield _metric("party_kills", "Kills in force that name the party", PARTY_KEYS, killed)
    counted = [(_labels(row), row.verdicts) for row in rows if row.verdicts]
    accepted = ((labels, counts.accepted) for labels, counts in counted)
    yield _metric("party_orders_accepted_total", "Its requests forwarded", PARTY_KEYS, accepted)
    rejected = (([*ls, code], n) for ls, counts in counted for code, n in counts.rejected.items())
    yield _metric("party_orders_rejected_total", "Its requests refused", with_reason, rejected)
    own = (([*_labels(row), code], n) for row in rows for code, n in row.objections.items())
    yield _metric("party_limit_refusals_total", "Refusals by its own limits", with_reason, own)
    swept = ((_labels(row), row.sweeps) for row in rows if row.sweeps)
    yield _metric("party_sweeps_total", "Sweeps that cancelled its quotes", PARTY_KEYS, swept)


def _node(node: NodeStatus) -> Iterator[Metric]:
    labels, names = ["fleet", "shard", "node"], [node.fleet, node.shard, node.node]
    roles = (([*names, role], role == node.role) for role in _ROLES)
    yield _metric("cluster_role", "1 for this node's role", [*labels, "role"], roles)
    for name, (field, help_) in _OF_NODE.items():
        if (value := getattr(node, field)) is not None:
            yield _metric(name, help_, labels, [(names, value)])


class _SampleCollector(Collector):
    def __init__(self, sample: Sample) -> None:
        self._sample = sample

    def collect(self) -> Iterator[Metric]:
        """Gives way often, or an order loop on the same CPU would wait out our time slice."""
        until = time.monotonic() + _GIVE_WAY_SECONDS
        for metric in self._metrics():
            yield metric
            if time.monotonic() < until:
                os.sched_yield()

    def _metrics(self) -> Iterator[Metric]:
        sample, sessions = self._sample, self._sample.sessions
        yield _metric("build_info", "1 for the running version", ["version"], [([VERSION], 1)])
        if sample.node:
            yield from _node(sample.node)
        if not sample.status:
            return
        yield from _orders(sample.status)
        up = [([s.name], s.state == "online") for s in sessions]
        yield _metric("session_up", "1 while the session is logged on", ["session"], up)
        venues = (row for row, s in zip(up, sessions, strict=True) if s.role == "venue")
        yield _metric("venue_up", "1 while the venue is logged on", ["venue"], venues)
        for name, (field, help_) in _OF_VENUES.items():
            rows = (([s.name], getattr(s, field)) for s in sessions if s.role == "venue")
            yield _metric(name, help_, ["venue"], rows)
        for name, (field, help_) in _OF_SESSIONS.items():
            yield _metric(
                name, help_, ["session"], (([s.name], getattr(s, field)) for s in sessions)
            )
        for name, (field, help_) in _OF_STATUS.items():
            if (value := getattr(sample.status, field)) is not None:
                yield _metric(name, help_, [], [([], value)])
        shares = (
            ([*_labels(u), u.label], float(u.used / u.maximum) if u.maximum else 1)
            for u in sample.usage
            if u.used is not None
        )
        yield _metric(
            "limit_used_ratio",
            "The share of a limit in use",
            [*PARTY_KEYS, "limit"],
            shares,
        )
        yield from _parties(sample.parties)
        for name, (field, help_) in _OF_COMPLIANCE.items():
            rows = (
                ([c.member, c.underlying, c.group], getattr(c, field)) for c in sample.compliance
            )
            yield _metric(name, help_, ["member", "underlying", "group"], rows)


def render(sample: Sample) -> bytes:
    registry = CollectorRegistry()
    registry.register(_SampleCollector(sample))
    ProcessCollector(
        pid=lambda: sample.status.pid if sample.status else os.getppid(), registry=registry
    )
    return generate_latest(registry)
