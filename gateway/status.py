"""The service's state, as the admin API and the metrics show it."""

from decimal import Decimal
from typing import Literal

import msgspec

Source = Literal["file", "desk", "override"]


class SessionState(msgspec.Struct):
    name: str
    role: str
    member: str | None
    state: str
    next_in: int
    next_out: int
    reset_at_ns: int
    waiting_reports: int
    live_orders: int
    ids_used: int
    messages_in: int
    messages_out: int
    messages_garbled: int
    messages_rejected: int
    gap_is_stuck: bool
    has_stopped_calling: bool
    customer: str | None = None


class PartyKeys(msgspec.Struct):
    """Of one party: the firm, a member, or a member and one more name."""

    member: str | None
    operator: str | None
    customer: str | None
    account: str | None
    algorithm: str | None
    firm: bool


class Usage(PartyKeys):
    """How much of one limit is used."""

    limit: str
    used: Decimal | None  # None for a limit on each order
    maximum: Decimal
    source: Source
    shadowed: bool
    # The scope of a limit by product.
    symbol: str | None = None
    underlying: str | None = None
    kind: str | None = None

    @property
    def label(self) -> str:
        return " ".join(filter(None, (self.limit, self.symbol, self.underlying, self.kind)))


class Verdicts(msgspec.Struct):
    accepted: int
    rejected: dict[str, int]
    shadowed: dict[str, int]


class PartyState(PartyKeys):
    """For the metrics."""

    blocked: str | None  # the reason
    kills: int  # that name it, and no narrower party
    verdicts: Verdicts | None  # of a customer, an account or an algorithm
    objections: dict[str, int]  # the refusals for a limit of its own
    sweeps: int


class Compliance(msgspec.Struct):
    member: str
    underlying: str
    group: str
    credits: int
    possible: int
    compliant: bool
    reachable: bool


class Status(msgspec.Struct, kw_only=True):
    """The service as a whole: GET /v1/status, and the rest of the metrics."""

    version: str
    trading_date: str
    editions: dict[str, str]
    verdicts: dict[str, Verdicts]
    latency_bounds_ns: tuple[int, ...]
    latency_counts: list[int]
    latency_sum_ns: int
    kills: int
    kills_made: int
    overrides: int
    blocked_parties: int
    breaks_open: int
    feed_silence_seconds: float | None
    closes_are_stale: bool
    reload_failed: bool
    journal_bytes: int
    journal_free_bytes: int
    journal_space_low: bool
    unknown_reports: int
    duplicate_fills: int
    logons_refused: int
    log_lines_dropped: int
    pid: int


class NodeStatus(msgspec.Struct, kw_only=True):
    fleet: str
    shard: str
    node: str
    role: str
    lag_bytes: int
    standbys_in_sync: int | None  # on the primary
    etcd_reachable: bool
    limits_differ: bool


class Sample(msgspec.Struct):
    status: Status | None = None  # a node that is not the primary has only `node`
    sessions: list[SessionState] = []
    usage: list[Usage] = []
    compliance: list[Compliance] = []
    parties: list[PartyState] = []
    node: NodeStatus | None = None
