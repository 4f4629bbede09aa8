"""The configurations that seeds choose from. Each is read once, since that takes a while."""

import datetime as dt
import json
import tempfile
from functools import cache
from pathlib import Path

from msgspec.structs import replace

from gateway.loading import MADRID, load_setup
from tests.simulation.market import INSTRUMENTS, POSITIONS
from tests.simulation.parties import ALGORITHM, CUSTOMERS, FIRM, is_owner, keys_of, kind_of
from tests.support.config_files import write_config

START = dt.datetime(2025, 9, 1, 10, tzinfo=MADRID)
LIMITS = {
    ("A001", None): {
        "max_exposure": 16_000_000, "max_open_orders": 14, "max_position": 25,
        "max_margin": 550_000, "max_loss": 170,
    },
    ("A001", "OP1"): {"max_order_value": 1_501_100, "max_position": 15, "max_loss": 220},
    ("A001", "OP2"): {
        "max_exposure": 7_000_000, "max_open_orders": 8, "max_order_lots": 12,
        "collar_percent": 0.5,
    },
    ("A002", None): {
        "max_order_value": 1_800_000, "max_exposure": 9_000_000, "max_position": 20,
        "max_loss": 180,
    },
    ("A002", "OP3"): {"max_margin": 300_000, "sum_unanswered_quotes": True},
    FIRM: {"max_exposure": 11_000_000, "max_position": 22, "max_margin": 700_000, "max_loss": 250},
    ("A001", "customer PENA"): {
        "max_exposure": 5_500_000, "max_position": 12, "max_margin": 330_000, "max_loss": 60,
    },
    ("A001", "customer ROCA"): {"max_open_orders": 3, "max_order_lots": 10},
    ("A001", "account 011"): {"max_position": 8, "max_exposure": 4_000_000, "max_loss": 40},
    ("A001", "account 012"): {"max_open_orders": 4, "max_margin": 180_000},
    ("A001", "algorithm 4711"): {"max_position": 9, "max_exposure": 5_000_000},
    ("A002", "customer SOLA"): {"max_position": 14},
    ("A002", "account 011"): {"max_exposure": 3_000_000},
    ("A002", "algorithm 4711"): {"max_open_orders": 3, "max_loss": 40},
}  # fmt: skip
PRODUCTS = {
    ("A001", None): {"underlying": "IBX", "max_position": 18, "max_exposure": 14_000_000},
    ("A002", "OP3"): {"underlying": "MIX", "max_position": 16, "max_order_lots": 10},
    ("A001", "customer PENA"): {"underlying": "IBX", "max_position": 10},
    FIRM: {"underlying": "MIX", "max_position": 20},
}
MORE_CLIENTS = """
[[client]]
comp_id = "CLIENT2"
fix = "FIX.4.2"
member = "A001"
operators = ["OP2"]

[[client]]
comp_id = "CLIENT3"
fix = "FIX.5.0SP2"
member = "A002"
operators = ["OP3"]
cancel_on_disconnect = true
"""
RECOVERIES = {  # each with its weight
    "": 3,
    "next_expected_seq_num = true": 2,
    "resend_chunk = 1": 1,
    "resend_chunk = 3": 1,
    'recovery = "application"': 3,
}
# Time jumps while bytes are in flight, which is no reason to reject them.
TOP = "journal.segment_bytes = 65536\ntimeouts.clock_skew_seconds = 86400\n"


def has_customers(setup):
    return any(member.customer for member in setup.config.member.values())


def limited_parties(with_customers):
    return [party for party in LIMITS if with_customers or not (is_owner(party) or party == FIRM)]


def _party_tables(party, has_limits):
    keys, kind = keys_of(party), kind_of(party)
    name = "firm" if party == FIRM else f"member.{party[0]}"
    name += f".{kind}.{keys[kind]}" if party[1] else ""
    # The firm's totals are kept only while it has some limit.
    unlimited = {"max_order_lots": 10**6} if party == FIRM else {}
    tables = {f"[{name}]": CUSTOMERS.get(party, {})}
    tables[f"[{name}.limits]"] = LIMITS[party] if has_limits else unlimited
    if party in PRODUCTS and has_limits:
        tables[f"[[{name}.limits.products]]"] = PRODUCTS[party]
    return "".join(
        f"{header}\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items())
        for header, keys in tables.items()
    )


def choose_setup(random, *, has_limits=True, status_on_logon="orders"):
    fix, decimals = random.choice(("FIX.4.4", "FIX.5.0SP2")), random.choice((0, 3, 3, 6, 9))
    (recovery,) = random.choices(list(RECOVERIES), list(RECOVERIES.values()))
    recovery += f'\nstatus_on_logon = "{status_on_logon}"'
    with_customers = random.random() < 0.6
    return _setup(fix, recovery, f"timestamp_decimals = {decimals}\n", has_limits, with_customers)


def next_day(setup):
    return replace(setup, trading_date=setup.trading_date + dt.timedelta(days=1))


def plain_setup(*, with_customers=False):
    return _setup("FIX.4.4", "", "", True, with_customers)


@cache
def _setup(venue_fix, recovery, decimals, has_limits, with_customers):
    parties = limited_parties(with_customers) if has_limits or with_customers else ()
    limits = "".join(_party_tables(party, has_limits) for party in parties)
    tag = f"algorithm_tag = {ALGORITHM}\n" * with_customers
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "positions.csv").write_text(POSITIONS)
        path = write_config(
            Path(folder),
            top=TOP + 'positions = "positions.csv"\n',
            venue=f'fix = "{venue_fix}"\n{recovery}\n{decimals}',
            client=decimals + tag,
            tables=MORE_CLIENTS.replace("member =", f"{tag}member =") + limits,
            instruments=INSTRUMENTS,
        )
        return load_setup(path, START.date())
