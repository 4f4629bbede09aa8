"""What is measured. A new entry in SCENARIOS is a new choice of `--scenario` and new table rows."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """A row of the table: one key of the driver's result."""

    title: str
    key: str
    decimals: int = 0
    is_compared: bool = True


FILLED = Figure("Filled orders a second", "orders_per_second")
MEDIAN = Figure("Median latency, µs", "p50_us", decimals=1)
P99 = Figure("p99 latency, µs", "p99_us", decimals=1)


@dataclass(frozen=True)
class Scenario:
    name: str
    mode: str  # the driver's
    figures: tuple[Figure, ...]
    # With this, only the gateway runs, and its figures are compared with that scenario's.
    variant_of: str | None = None
    orders: int = 1_500_000  # at most; the journal takes about 1.1 KB for each
    clients: int = 1
    symbols: int = 1
    resting: int = 0
    has_positions: bool = False  # an opening position in each instrument
    tls: bool = False
    watched: bool = False  # /metrics is scraped and the console is open
    dictionary: bool = False
    has_standby: bool = False  # and after the load, the primary is killed
    gateway_tables: str = ""  # TOML added to the gateway's configuration


# Each is evaluated, and none is reached. EVERY_LIMIT adds the rest.
FIRM_LIMITS = """
[member.A001.limits]
max_order_value = 1_000_000
max_exposure = 1_000_000_000_000
max_position = 10_000_000
max_open_orders = 10_000_000
max_messages_per_second = 5_000_000
max_repeated_orders = 5_000_000
permitted = ["IBX"]
prevent_self_trade = true
max_price_age_seconds = 3600
"""

_PRODUCTS = [
    'underlying = "IBX"',
    'kind = "future"',
    'underlying = "IBX"\nkind = "future"',
    *(f'symbol = "IBX{number:05}"' for number in range(97)),
]
_PRODUCT = """
[[member.A001.limits.products]]
{scope}
max_order_lots = 5
max_order_value = 1_000_000
max_position = 10_000_000
max_exposure = 1_000_000_000_000
"""
EVERY_LIMIT = f"""{FIRM_LIMITS}\
max_order_lots = 5
max_margin = 1_000_000_000_000
max_loss = 1_000_000_000
collar_percent = 1
block_collar_percent = 1
sum_unanswered_quotes = true
{"".join(_PRODUCT.format(scope=scope) for scope in _PRODUCTS)}"""

SYNC = '\n[journal]\nmode = "sync"\n'

SCENARIOS = (
    Scenario("throughput", "throughput", (FILLED,)),
    Scenario("latency", "latency", (MEDIAN, P99)),
    Scenario(
        "watched",
        "latency",
        (
            Figure("p99 latency while scraped, µs", "p99_us", decimals=1),
            Figure("Scrapes served a second", "scrapes_per_second", 1, is_compared=False),
        ),
        variant_of="latency",
        watched=True,
    ),
    Scenario(
        "refusals",
        "refusals",
        (Figure("Refused orders a second", "orders_per_second"),),
        variant_of="throughput",
    ),
    Scenario(
        "mix",
        "mix",
        (Figure("New, replace and cancel requests a second", "requests_per_second"),),
        variant_of="throughput",
        orders=400_000,
    ),
    Scenario(
        "tls",
        "throughput",
        (Figure("Filled orders a second, client on TLS", "orders_per_second"),),
        variant_of="throughput",
        tls=True,
    ),
    Scenario(
        "dictionary",
        "throughput",
        (Figure("Filled orders a second, with a dictionary", "orders_per_second"),),
        variant_of="throughput",
        dictionary=True,
    ),
    Scenario(
        "sync",
        "throughput",
        (Figure("Filled orders a second, sync mode", "orders_per_second"),),
        variant_of="throughput",
        gateway_tables=SYNC,
    ),
    Scenario(
        "sync-latency",
        "latency",
        (Figure("Median latency in sync mode, µs", "p50_us", decimals=1),),
        variant_of="latency",
        gateway_tables=SYNC,
    ),
    # Fills are at the bid or the ask, so about every other one moves its instrument's last price.
    Scenario(
        "positions",
        "throughput",
        (Figure("Filled orders a second, with 10,000 positions", "orders_per_second"),),
        variant_of="throughput",
        symbols=10_000,
        has_positions=True,
    ),
    Scenario(
        "limits",
        "throughput",
        (Figure("Filled orders a second, with those and every limit", "orders_per_second"),),
        variant_of="throughput",
        symbols=10_000,
        has_positions=True,
        gateway_tables=EVERY_LIMIT,
    ),
    Scenario(
        "scale",
        "scale",
        (Figure("Filled orders a second, at scale", "orders_per_second"),),
        variant_of="throughput",
        clients=200,
        symbols=100_000,
        resting=1_000_000,
        gateway_tables=FIRM_LIMITS,
    ),
    Scenario(
        "pair",
        "throughput",
        (
            Figure("Filled orders a second, with a standby", "orders_per_second"),
            Figure("From the kill to the first fill, ms", "failover_ms", is_compared=False),
        ),
        variant_of="throughput",
        has_standby=True,
    ),
    Scenario(
        "pair-million",
        "throughput",
        (Figure("The same, with a million live orders, ms", "failover_ms", is_compared=False),),
        variant_of="throughput",
        orders=10_000,
        symbols=10_000,
        resting=1_000_000,
        has_standby=True,
    ),
    Scenario(
        "pair-latency",
        "latency",
        (
            Figure("Median latency with a standby, µs", "p50_us", decimals=1),
            Figure("Bare round trip between the nodes, µs", "round_trip_us", 1, is_compared=False),
        ),
        variant_of="latency",
        has_standby=True,
    ),
)
