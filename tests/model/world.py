"""The contracts and the randomly limited firms that the core and the model are both given."""

import json
from decimal import Decimal as D
from functools import partial

from tests.model.exchange import Contract
from tests.model.firm import Party
from tests.model.model import Model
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
CLIENTS = {"CLIENT1": "OP1", "CLIENT2": "OP1", "CLIENT3": "OP2", "CLIENT4": "OP3"}
_MEMBER_OF = {"OP1": "A001", "OP2": "A001", "OP3": "A002"}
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
_SHADOWS = [
    ["DYNAMIC_RANGE", "PRICE_FILTER"],
    ["HFT_FILTER", "THROTTLE", "SELF_TRADE"],
    ["LOSS_LIMIT", "ORDER_SIZE"],
    ["MARGIN_LIMIT", "PRICE_COLLAR", "POSITION_LIMIT"],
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
    if random.random() < 0.5:
        limits["products"] = [scope | row for scope, row in rows if row]
    return limits


def relimit(random, party):
    """Messages and repeats are counted only while they are limited, so those limits stay."""
    stay = {"max_messages_per_second", "max_repeated_orders"}
    new = {key: value for key, value in _choose_limits(random, 0.2).items() if key not in stay}
    party.configured = new | {key: v for key, v in party.configured.items() if key in stay}


def choose_shadow(random):
    return random.choice(_SHADOWS) if random.random() < 0.4 else []


def _make_firms(random):
    """The members and the operators, by name."""
    limits = partial(_choose_limits, random, random.choice([0, 0.1, 0.2, 0.3]))
    parties = {
        name: Party(name, limits(), volume=random.choice(["default", "maximum", "maximum"]))
        for name in ("A001", "A002")
    }
    return parties | {op: Party(op, limits(), parties[member]) for op, member in _MEMBER_OF.items()}


def make_model(random):
    both_sides, max_live_orders = random.random() < 0.3, random.choice([8, 1000, 1000])
    firms = _make_firms(random)
    return Model(_make_contracts(), firms, both_sides, choose_shadow(random), max_live_orders)


def _toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_toml(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    return str(value) if isinstance(value, D) else json.dumps(value)


def _file(model):
    """With the closes of the model's day."""
    header, *rows = (line.split(",") for line in INSTRUMENTS.splitlines())
    for row in rows:
        close = model.contracts[row[0]].close
        row[3] = "" if close is None else f"{close:f}"
    return "".join(",".join(row) + "\n" for row in (header, *rows))


def configuration(model):
    """The parts of the configuration file that say the same to the gateway."""
    top = [
        f'bands = "{"both" if model.both_sides else "aggressive"}"',
        f"shadow = {json.dumps(model.shadow)}",
        f"bounds.max_live_orders = {model.max_live_orders}",
    ]
    tables = [
        f'[[client]]\ncomp_id = "{name}"\nmember = "{_MEMBER_OF[op]}"\noperators = ["{op}"]'
        for name, op in list(CLIENTS.items())[1:]
    ]
    for party in model.parties.values():
        if party.member:
            tables.append(f"[member.{party.member.name}.operator.{party.name}]")
        else:
            tables.append(f'[member.{party.name}]\nvolume = "{party.volume}"')
        tables += [f"limits.{key} = {_toml(value)}" for key, value in party.configured.items()]
    return {"top": "\n".join(top), "tables": "\n".join(tables), "instruments": _file(model)}
