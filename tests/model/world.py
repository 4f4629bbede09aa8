"""The contracts and the randomly limited firms that the core and the model are both given."""

import json
from decimal import Decimal as D

from tests.model.exchange import Contract
from tests.model.model import Model
from tests.model.parties import Party
from tests.model.terms import COLLARS

INSTRUMENTS = """\
symbol,kind,underlying,close,expiry,strike,style,put_call,legs,eur_rate,tick,margin
IBX1,future,IBX,15000,2025-09-19,,,,,,1,12000
IBX2,future,IBX,15020,2025-12-19,,,,,,,12500
MIX,future,MIX,15000,2025-10-17,,,,,,,1200
FSAN,future,SAN,2.4,2025-12-19,,,,,,,36.5
FNEW,future,SAN,,2026-03-20,,,,,,,40
FOLD,future,SAN,2.4,2025-06-20,,,,,,,
FPUI,future,PUI,16,2025-12-19,,,,,,,
CSAN,option,SAN,0.6,2025-12-19,8,american,call,,,,90
PSAN,option,SAN,0.6,2025-12-19,8,american,put,,,,75
SIBX,time_spread,IBX,-4,,,,,IBX1:1|IBX2:-1,,,
SNEW,time_spread,SAN,0.02,,,,,FSAN:1|FNEW:-1,,,
COVERED,option_strategy,SAN,-0.3,,,,,CSAN:-2|FSAN:1,,,
EURUSD,xrolling_fx,EURUSD,3,,,,,,0.86,,
SAN,share,SAN,9.9,,,,,,,rts11:5,
LIB,share,LIB,2,,,,,,,,0.5
RIGHT,right,RIGHT,0.1,,,,,,,,
"""
WITHDRAWING_CLIENT = "CLIENT3"
CLIENTS = {"CLIENT1": "OP1", "CLIENT2": "OP1", "CLIENT3": "OP2", "CLIENT4": "OP3"}
_MEMBER_OF = {"OP1": "A001", "OP2": "A001", "OP3": "A002"}
ALGORITHM_TAG = 7001
_OWNERS = {  # some names are at both members
    "A001": {
        "customer": ["PENA", "ROCA"],
        "account": ["011", "012", "021", "099"],
        "algorithm": ["4711", "4712"],
    },
    "A002": {"customer": ["PENA", "SOLA"], "account": ["011"], "algorithm": ["4711"]},
}
_SESSIONS = [  # of each customer
    {("A001", "PENA"): ("CLIENT2", "CLIENT3"), ("A002", "SOLA"): ("CLIENT4",)},
    {("A001", "PENA"): ("CLIENT2",), ("A001", "ROCA"): ("CLIENT3",)},
    {("A001", "PENA"): ("CLIENT1", "CLIENT3"), ("A002", "PENA"): ("CLIENT4",)},
]
SCOPES = [
    {"underlying": "IBX"},
    {"underlying": "SAN"},
    {"kind": "future"},
    {"kind": "time_spread"},
    {"underlying": "SAN", "kind": "option"},
    {"symbol": "IBX2"},
    {"symbol": "CSAN"},
]
_PRODUCT_LIMITS = {
    "max_order_lots": [4, 30, 200],
    "max_order_value": [2000, 150_000, 1_500_000, 6_000_000],
    "max_exposure": [100_000, 6_000_000, 60_000_000],
    "max_position": [10, 60, 400],
}
GREEK_LIMITS = {"max_delta": [50, D("400.5"), 5000], "max_vega": [2, 15, 200]}
OVERRIDDEN = _PRODUCT_LIMITS | {
    "max_margin": [5000, 120_000, 1_200_000],
    "max_loss": [0, 500, 20_000],
    "collar_percent": COLLARS,
    "sum_unanswered_quotes": [True, False],
}
_LIMITS = OVERRIDDEN | {
    "max_open_orders": [3, 10],
    "max_messages_per_second": [5, 20],
    "max_repeated_orders": [1, 3],
    "max_price_age_seconds": [1, 3],
    "block_collar_percent": [1, 5],
    "prevent_self_trade": [True],
    "restricted": [["IBX2"], ["FSAN", "LIB"], ["MIX"]],
    "permitted": [["IBX", "SAN", "MIX"], ["IBX1", "SIBX", "EURUSD", "RIGHT"]],
}
COUNTED_WHILE_SET = {"max_messages_per_second", "max_repeated_orders"}
_SHADOWS = [
    ["DYNAMIC_RANGE", "PRICE_FILTER", "EXECUTION_THROTTLE"],
    ["HFT_FILTER", "THROTTLE", "SELF_TRADE", "DELTA_LIMIT"],
    ["LOSS_LIMIT", "ORDER_SIZE", "VEGA_LIMIT"],
    ["MARGIN_LIMIT", "PRICE_COLLAR", "POSITION_LIMIT", "PRICE_WALK", "QUOTE_PROTECTION"],
]


def _rules(percent, minimum, multiplier, default, maximum, nominal, **more):
    return {
        "price_filter": (D(percent), D(minimum)),
        "euros_per_point": D(multiplier),
        "volume": {"default": default, "maximum": maximum},
        "max_nominal": nominal,
        **more,
    }


def _make_contracts():
    index = {"block_nominal": 5_500_000}
    ibx = _rules(1, 10, 10, 5, 50, 6_000_000, hft_lots=100, **index)
    stock = _rules("1.2", "0.03", 100, 100, 500, 2_500_000, block_nominal=1_500_000)
    option = _rules(85, "0.5", 100, 250, 5000, 100_000_000, strike=8, block_nominal=300_000)
    rules = {
        "IBX1": ibx | {"fluctuation": 1200, "tick": 1},
        "IBX2": ibx | {"fluctuation": 700},
        "MIX": _rules(1, 10, 1, 30, 200, 2_500_000, hft_lots=300, fluctuation=1200, **index),
        "FSAN": stock,
        "FNEW": stock,
        "FOLD": stock | {"has_expired": True},
        "FPUI": {"euros_per_point": 100, "block_nominal": 25_000},
        "CSAN": option,
        "PSAN": option | {"is_put": True},
        "SIBX": _rules(0, 10, 10, 100, 1000, 240_000_000, fluctuation=12),
        "SNEW": _rules(0, "0.05", 100, 10_000, 20_000, 800_000_000, fluctuation=D("0.1")),
        "COVERED": _rules(85, "0.5", 100, 250, 2500, 50_000_000),
        "EURUSD": _rules("0.1", 0, 8600, 10, 1000, 24_000_000),
        "SAN": {"static_percent": 6, "dynamic_percent": 2, "tick": "rts11:5"},
        "LIB": {"static_percent": 10},
        "RIGHT": {},
    }
    contracts = {}
    for line in INSTRUMENTS.splitlines()[1:]:
        symbol, kind, underlying, close, *_, legs, _, _, margin = line.split(",")
        pairs = (leg.split(":") for leg in legs.split("|") if leg)
        contracts[symbol] = Contract(
            symbol,
            kind,
            underlying,
            D(close) if close else None,
            stated_margin=D(margin) if margin else None,
            legs=tuple((contracts[name], int(ratio)) for name, ratio in pairs),
            **rules[symbol],
        )
    return contracts


def _choose_limits(random, strictness):
    def some(choices, share):
        return {key: random.choice(v) for key, v in choices.items() if random.random() < share}

    limits = some(_LIMITS, strictness)
    rows = [(scope, some(_PRODUCT_LIMITS, strictness / 2)) for scope in SCOPES]
    for scope, row in rows:
        row.update(some(GREEK_LIMITS, strictness) if "underlying" in scope else {})
    if random.random() < 0.5:
        limits["products"] = [scope | row for scope, row in rows if row]
    return limits


def choose_greek(random, option, name):
    if name == "vega":
        return D(random.choice(["0", "0.012", "0.03000001"]))
    return D(random.choice(["0", "0.25", "0.61803399", "1"])) * (-1 if option.is_put else 1)


def refile_greeks(random, contracts, share):
    """A posted one gives way to a value that differs, or to an empty cell."""
    for option in (each for each in contracts.values() if each.kind == "option"):
        for name in (name for name in ("delta", "vega") if random.random() < share):
            before = option.filed.pop(name, None)
            if random.random() < 0.75:
                option.filed[name] = choose_greek(random, option, name)
            if option.filed.get(name) != before:
                option.posted.pop(name, None)


def relimit(random, party):
    """Messages and repeats are counted only while they are limited, so those limits stay."""
    stay = COUNTED_WHILE_SET
    new = {key: value for key, value in _choose_limits(random, 0.2).items() if key not in stay}
    party.configured = new | {key: v for key, v in party.configured.items() if key in stay}


def share_out_accounts(random, member):
    """Account 099 is never a customer's."""
    customers = member.all_of("customer")
    member.customers_only = bool(customers) and random.random() < 0.3
    for customer in customers:
        customer.accounts = None
    for account in member.all_of("account"):
        if account.name != "099" and random.random() < 0.7:
            customer = random.choice(customers)
            customer.accounts = [*(customer.accounts or ()), account.name]


def choose_shadow(random):
    return random.choice(_SHADOWS) if random.random() < 0.4 else []


def _make_parties(random):
    """The firm, the members and the operators by name, and the rest by member, kind and name."""
    strictness, has_owners = random.choice([0, 0.1, 0.2, 0.3]), random.random() < 0.8
    sessions = random.choice(_SESSIONS)

    def limits(share=1):
        return _choose_limits(random, strictness * (0.6 if has_owners else 1) * share)

    parties = {"firm": Party("firm", "firm", limits(random.choice([0, 1])))}
    for name, owners in _OWNERS.items():
        member = parties[name] = Party("member", name, limits())
        member.volume = random.choice(["default", "maximum", "maximum"])
        for kind, each in ((k, each) for k in owners for each in owners[k] if has_owners):
            party = Party(kind, each, limits(), member, clients=sessions.get((name, each), ()))
            parties[name, kind, each] = member.within[kind, each] = party
        member.customer_limits = limits(0.5) if has_owners else {}
        share_out_accounts(random, member)
    return parties | {
        op: Party("operator", op, limits(), parties[m]) for op, m in _MEMBER_OF.items()
    }


def make_model(random):
    both_sides, max_live_orders = random.random() < 0.3, random.choice([8, 1000, 1000])
    parties = _make_parties(random)
    refile_greeks(random, contracts := _make_contracts(), 1)
    return Model(contracts, parties, both_sides, choose_shadow(random), max_live_orders)


def _toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_toml(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    return str(value) if isinstance(value, D) else json.dumps(value)


def _file(model):
    """With the closes and greeks of the model's day."""
    header, *rows = (line.split(",") for line in INSTRUMENTS.splitlines())
    for row in rows:
        close = model.contracts[row[0]].close
        row[3] = "" if close is None else f"{close:f}"
        row += (str(model.contracts[row[0]].filed.get(name, "")) for name in ("delta", "vega"))
    return "".join(",".join(row) + "\n" for row in ([*header, "delta", "vega"], *rows))


def _table(party):
    keys = {f"limits.{key}": value for key, value in party.configured.items()}
    if party.kind == "firm":
        header = "firm"
    elif party.kind == "member":
        header = f"member.{party.name}"
        keys |= {"volume": party.volume, "customers_only": party.customers_only}
        keys |= {f"customer_limits.{key}": value for key, value in party.customer_limits.items()}
    elif party.kind == "account" and party.member.customer_with(party.name) and not keys:
        return []  # its customer's list declares it
    else:
        header = f"member.{party.member.name}.{party.kind}.{party.name}"
        keys |= {"clients": list(party.clients)} if party.clients else {}
        keys |= {"accounts": party.accounts} if party.accounts else {}
    return [f"[{header}]", *(f"{key} = {_toml(value)}" for key, value in keys.items())]


def configuration(model):
    """The parts of the configuration file that say the same to the gateway."""
    top = [
        f'bands = "{"both" if model.both_sides else "aggressive"}"',
        f"shadow = {json.dumps(model.shadow)}",
        f"bounds.max_live_orders = {model.max_live_orders}",
    ]
    tag = f"algorithm_tag = {ALGORITHM_TAG}\n"
    tables = [
        f'[[client]]\n{tag}comp_id = "{name}"\nmember = "{_MEMBER_OF[op]}"\noperators = ["{op}"]'
        + '\non_bad_quote = "withdraw"' * (name == WITHDRAWING_CLIENT)
        for name, op in list(CLIENTS.items())[1:]
    ]
    tables += [line for party in model.parties.values() for line in _table(party)]
    parts = {"top": "\n".join(top), "client": tag, "tables": "\n".join(tables)}
    return parts | {"instruments": _file(model)}
