"""What a subject is given to do, and how fast."""

from dataclasses import dataclass, replace
from typing import Literal

MAX_ORDERS = 50_000_000  # in one run of the driver


@dataclass(frozen=True)
class Load:
    mode: Literal["filled", "cancelled", "refused", "mix"] = "filled"  # the driver's
    clients: int = 1
    symbols: int = 1
    accounts: int = 0  # with any, each order names one and an algorithm
    options: int = 0  # series, beside the futures
    resting: int = 0
    has_positions: bool = False  # an opening position in each instrument
    tls: bool = False
    dictionary: bool = False
    has_standby: bool = False
    gateway_tables: str = ""  # TOML added to the gateway's configuration


@dataclass(frozen=True)
class Pace:
    """Of one slice. It ends at its time or its count."""

    ms: int
    orders: int = MAX_ORDERS
    in_flight: int = 512
    rate: int = 0  # requests a second, which are then timed. 0 is as fast as they are answered
    settle_ms: int = 0  # at that rate and untimed, first


# A gateway flushes its journal on waking, and every 200 ms from then. After half of that to settle,
# a whole number of those intervals holds as many flushes as it would in a steady run.
COLD = Pace(1000, rate=100, settle_ms=100)
WARM = Pace(400, rate=5000, settle_ms=100)
# No settling, in which the flush of the slice before would go uncounted.
FULL = Pace(400)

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
    'underlying = "IBX"\nmax_delta = 1_000_000_000\nmax_vega = 1_000_000_000',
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
max_executions = 1_000_000_000
max_turnover = 10_000_000_000_000
max_price_walk_percent = 1
max_swept_lots = 1_000_000
{"".join(_PRODUCT.format(scope=scope) for scope in _PRODUCTS)}"""

_OF_EACH_PARTY = (
    "{ max_order_value = 1_000_000, max_exposure = 1_000_000_000_000, max_position = 10_000_000, "
    "max_open_orders = 10_000_000 }"
)


def _six_parties(customers: int, accounts: int) -> str:
    names = [f"{number:05}" for number in range(accounts)]
    own = ("operator.OP1.limits", "algorithm.ALGO.limits", "limits", "customer_limits")
    limited = (*own, *(f"account.{name}.limits" for name in names))
    return "\n".join(
        [
            f"[firm]\nlimits = {_OF_EACH_PARTY}\n[member.A001]\ncustomers_only = true",
            *(f"{key} = {_OF_EACH_PARTY}" for key in limited),
            *(f"customer.C{n}.accounts = {names[n::customers]}" for n in range(customers)),
        ]
    )


SYNC = '\n[journal]\nmode = "sync"\n'

PLAIN = Load()
CANCELS = Load("cancelled")
# Fills are at the bid or the ask, so about every other one moves its instrument's last price.
POSITIONS = Load(symbols=10_000, has_positions=True)
LIMITS = replace(POSITIONS, gateway_tables=EVERY_LIMIT)
SCALE = Load(clients=200, symbols=100_000, resting=1_000_000, gateway_tables=FIRM_LIMITS)
SERIES = Load(options=200)
DELTAS = replace(
    SERIES,
    gateway_tables='[member.A001.limits]\nproducts = [{ underlying = "MIX", max_delta = 1e9 }]',
)
ACCOUNTS = Load(accounts=10_000)
PARTIES = replace(ACCOUNTS, gateway_tables=_six_parties(1000, ACCOUNTS.accounts))
LARGE = replace(PARTIES, symbols=100_000, resting=200_000)
