"""Every key of the configuration file, with its default."""

import datetime as dt
from pathlib import Path
from typing import Annotated, Literal

from msgspec import Meta

from gateway.config.base import Amount, Count, Label, Name, Table
from gateway.config.limits import FirmLimits

ShortCode = Annotated[int, Meta(ge=0, le=10**18)]
FixVersion = Literal["FIX.4.2", "FIX.4.4", "FIX.5.0SP2"]
Market = Literal["meff", "sibe"]
StatusMeaning = Literal["continuous", "fast_market", "auction", "halted", "closed", "unchanged"]
Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


class Address:
    """`host:port`, or `[host]:port` for IPv6."""

    def __init__(self, text: str) -> None:
        host, _, port = text.rpartition(":")
        if not (host and port.isascii() and port.isdigit() and int(port) <= 65535):
            raise ValueError(f"{text!r} is not host:port")
        self.host, self.port = host.strip("[]"), int(port)

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Address) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))


class ServerTls(Table, frozen=True, kw_only=True):
    certificate: Path
    key: Path
    client_ca: Path | None = None


class VenueTls(Table, frozen=True, kw_only=True):
    ca: Path | None = None
    certificate: Path | None = None
    key: Path | None = None
    server_name: str | None = None


class Schedule(Table, frozen=True, kw_only=True):
    """Connection hours, and separately the time at which sequence numbers start again."""

    time_zone: str = "Europe/Madrid"
    days: tuple[Weekday, ...] = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
    start: dt.time | None = None
    end: dt.time | None = None
    reset: Literal["never", "daily", "weekly"] = "never"
    reset_time: dt.time = dt.time(0)
    reset_day: Weekday = "sun"


class Acceptor(Table, frozen=True, kw_only=True):
    listen: Address = Address("127.0.0.1:9878")
    comp_id: Name = "GATEWAY"
    tls: ServerTls | None = None
    logon_timeout_seconds: Count = 10
    handshake_timeout_seconds: Count = 5
    max_pending_connections: Count = 256


class Metrics(Table, frozen=True, kw_only=True):
    listen: Address = Address("127.0.0.1:9464")


class AdminUser(Table, frozen=True, kw_only=True):
    name: Name
    token_env: str | None = None
    token_file: Path | None = None
    read_only: bool = False
    member: Name | None = None
    customer: Name | None = None


class Admin(Table, frozen=True, kw_only=True):
    listen: Address = Address("127.0.0.1:9879")
    users: tuple[AdminUser, ...]
    approval: bool | Literal["all"] = False
    approval_seconds: Annotated[int, Meta(ge=1, le=7 * 86_400)] = 3600
    tls: ServerTls | None = None


class Peer(Table, frozen=True, kw_only=True):
    """What a client's session and a venue's have in common."""

    fix: FixVersion = "FIX.4.4"
    password_env: str | None = None
    password_file: Path | None = None
    reset_on_logon: bool = False
    timestamp_decimals: Literal[0, 3, 6, 9] = 3
    schedule: Schedule = Schedule()


class Venue(Peer, frozen=True, kw_only=True):
    name: Name
    connect: tuple[Address, ...]
    sender: Name
    target: Name
    markets: tuple[Market, ...] = ("meff", "sibe")
    members: tuple[Name, ...] | None = None
    market_data: bool = False
    book: Literal["top", "depth"] = "top"
    trading_status: Annotated[dict[Amount, StatusMeaning], Meta(max_length=64)] = {}
    heartbeat_seconds: Annotated[int, Meta(ge=1, le=3600)] = 30
    username: Name | None = None
    sender_sub_id: Name | None = None
    target_sub_id: Name | None = None
    logon_fields: dict[int, str] = {}
    next_expected_seq_num: bool = False
    max_messages_per_second: Count | None = None
    on_break: Literal["alert", "block"] = "alert"
    tls: VenueTls | None = None
    # Its dialect.
    identity: Literal["header", "parties", "session"] = "header"
    operators: tuple[Name, ...] | None = None
    orders: bool = True
    header_fields: dict[int, str] = {}
    pass_header_tags: tuple[Count, ...] = ()
    pass_message_types: tuple[Name, ...] = ()
    recovery: Literal["resend", "application"] = "resend"
    status_on_logon: Literal["orders", "mass", "none"] = "orders"
    resend_chunk: Count | None = None
    max_refused_logons: Count | None = None
    subscribe: Literal["symbols", "all", "none"] = "symbols"
    updates: Literal["incremental", "snapshot"] = "incremental"
    published_limits: bool = False
    short_codes: bool = False


class Client(Peer, frozen=True, kw_only=True):
    comp_id: Name
    member: Name
    operators: tuple[Name, ...] = ()
    allow_from: tuple[str, ...] = ()
    certificate_name: str | None = None
    cancel_on_disconnect: bool = False
    on_bad_quote: Literal["refuse", "withdraw"] = "refuse"
    drop_copy: bool = False
    customer: Name | None = None  # of a drop copy
    algorithm_tag: Count | None = None
    max_order_age_seconds: Count | None = None
    dictionary: tuple[Path, ...] = ()


class Limited(Table, frozen=True, kw_only=True):
    """The firm, an account or an algorithm."""

    limits: FirmLimits = FirmLimits()


class Operator(Limited, frozen=True, kw_only=True):
    short_code: ShortCode | None = None


class Customer(Limited, frozen=True, kw_only=True):
    clients: tuple[Name, ...] = ()
    accounts: tuple[Name, ...] | None = None
    short_code: ShortCode | None = None
    direct_access: bool = False


class Member(Table, frozen=True, kw_only=True):
    volume: Literal["default", "maximum"] | dict[str, Count] = "default"
    own_accounts: tuple[Name, ...] = ()
    market_making: tuple[str, ...] | None = None
    limits: FirmLimits = FirmLimits()
    operator: dict[Name, Operator] = {}
    customers_only: bool = False
    customer_limits: FirmLimits = FirmLimits()  # loading copies them into each customer's
    customer: dict[Name, Customer] = {}
    account: dict[Name, Limited] = {}
    algorithm: dict[Name, Limited] = {}


class Bounds(Table, frozen=True, kw_only=True):
    max_message_bytes: Annotated[int, Meta(ge=512, le=2**20)] = 65_536
    max_fields: Annotated[int, Meta(ge=32, le=2**16)] = 4096
    max_gap_bytes: Count = 4 * 2**20
    max_queued_bytes: Count = 16 * 2**20
    max_live_orders: Count = 1_000_000
    max_ids: Count = 10_000_000


class Timeouts(Table, frozen=True, kw_only=True):
    attack_release_ms: Count = 100
    answer_seconds: Count = 5
    resend_age_seconds: Amount = 30
    clock_skew_seconds: Count = 120
    gap_seconds: Count = 30


class Journal(Table, frozen=True, kw_only=True):
    mode: Literal["background", "sync"] = "background"
    flush_interval_ms: Count = 200
    segment_bytes: Annotated[int, Meta(ge=2**16, le=2**30)] = 64 * 2**20
    snapshot_bytes: Annotated[int, Meta(ge=2**16)] = 512 * 2**20


class Cluster(Table, frozen=True, kw_only=True):
    etcd: tuple[str, ...]
    etcd_tls: VenueTls | None = None
    etcd_user: Name | None = None
    etcd_password_env: str | None = None
    etcd_password_file: Path | None = None
    name: Label = "gateway"
    shard: Label
    node: Label
    listen: Address = Address("127.0.0.1:9881")
    advertise: Address | None = None
    tls: ServerTls | None = None
    token_env: str | None = None
    token_file: Path | None = None
    failover_ms: Annotated[int, Meta(ge=100, le=600_000)] = 1000


class MarketMaking(Table, frozen=True, kw_only=True):
    """The session that market makers are measured over, in Madrid's time."""

    start: dt.time = dt.time.min
    end: dt.time = dt.time.max


class Config(Table, frozen=True, kw_only=True):
    data_dir: Path
    instruments: Path
    decimal_separator: Literal[".", ","] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    positions: Path | None = None
    rules: tuple[Path, ...] = ()
    trading_date: dt.date | None = None
    bands: Literal["aggressive", "both"] = "aggressive"
    dynamic_range: Literal["refuse", "warn"] = "refuse"
    shadow: tuple[str, ...] = ()
    busy_poll: bool = False
    cpu: Annotated[int, Meta(ge=0)] | None = None
    acceptor: Acceptor = Acceptor()
    metrics: Metrics = Metrics()
    admin: Admin | None = None
    bounds: Bounds = Bounds()
    timeouts: Timeouts = Timeouts()
    journal: Journal = Journal()
    cluster: Cluster | None = None
    market_making: MarketMaking = MarketMaking()
    venue: tuple[Venue, ...] = ()
    client: tuple[Client, ...] = ()
    firm: Limited = Limited()
    member: dict[Name, Member] = {}
