"""The contracts and the randomly limited firms that the core and the model are both given."""

import json
from decimal import Decimal as D

from tests.model.exchange import Contract
from tests.model.firm import Party
from tests.model.model import Model

INSTRUMENTS = """\
symbol,kind,underlying,close,expiry,strike,style,put_call,legs,eur_rate,tick
IBX1,future,IBX,15000,2025-09-19,,,,,,1
IBX2,future,IBX,15020,2025-12-19,,,,,,
MIX,future,MIX,15000,2025-10-17,,,,,,
FSAN,future,SAN,2.4,2025-12-19,,,,,,
FNEW,future,SAN,,2026-03-20,,,,,,
FOLD,future,SAN,2.4,2025-06-20,,,,,,
FPUI,future,PUI,16,2025-12-19,,,,,,
CSAN,option,SAN,0.6,2025-12-19,8,american,call,,,
SIBX,time_spread,IBX,-4,,,,,IBX1:1|IBX2:-1,,
SNEW,time_spread,SAN,0.02,,,,,FSAN:1|FNEW:-1,,
COVERED,option_strategy,SAN,-0.3,,,,,CSAN:-2|FSAN:1,,
EURUSD,xrolling_fx,EURUSD,3,,,,,,0.86,
SAN,share,SAN,9.9,,,,,,,rts11:5
LIB,share,LIB,2,,,,,,,
RIGHT,right,RIGHT,0.1,,,,,,,
"""
CLIENTS = {"CLIENT1": "OP1", "CLIENT2": "OP1", "CLIENT3": "OP2", "CLIENT4": "OP3"}
_MEMBER_OF = {"OP1": "A001", "OP2": "A001", "OP3": "A002"}
_LIMITS = {
    "max_order_value": [2000, 150_000, 1_500_000, 6_000_000],
    "max_exposure": [100_000, 6_000_000, 60_000_000],
    "max_position": [10, 60, 400],
    "max_open_orders": [3, 10],
    "max_messages_per_second": [5, 20],
    "max_repeated_orders": [1, 3],
    "max_price_age_seconds": [1, 3],
    "block_collar_percent": [1, 5],
    "prevent_self_trade": [True],
    "restricted": [["IBX2"], ["FSAN", "LIB"], ["MIX"]],
    "permitted": [["IBX", "SAN", "MIX"], ["IBX1", "SIBX", "EURUSD", "RIGHT"]],
}
_SHADOWS = [[]] * 4 + [["DYNAMIC_RANGE", "PRICE_FILTER"], ["HFT_FILTER", "THROTTLE", "SELF_TRADE"]]


def _rules(percent, minimum, multiplier, default, maximum, nominal, **more):
    return {
        "price_filter": (D(percent), D(minimum)),
        "euros_per_point": D(multiplier),
        "volume": {"default": default, "maximum": maximum},
        "max_nominal": nominal,
        **more,
    }


def make_contracts():
    index = {"block_nominal": 5_500_000}
    ibx = _rules(1, 10, 10, 5, 50, 6_000_000, hft_lots=100, **index)
    stock = _rules("1.2", "0.03", 100, 100, 500, 2_500_000, block_nominal=1_500_000)
    rules = {
        "IBX1": ibx | {"fluctuation": 1200, "tick": 1},
        "IBX2": ibx | {"fluctuation": 700},
        "MIX": _rules(1, 10, 1, 30, 200, 2_500_000, hft_lots=300, fluctuation=1200, **index),
        "FSAN": stock,
        "FNEW": stock,
        "FOLD": stock | {"has_expired": True},
        "FPUI": {"euros_per_point": 100, "block_nominal": 25_000},
        "CSAN": _rules(85, "0.5", 100, 250, 5000, 100_000_000, strike=8, block_nominal=300_000),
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
        symbol, kind, underlying, close, *_, legs, _, _ = line.split(",")
        pairs = (leg.split(":") for leg in legs.split("|") if leg)
        contracts[symbol] = Contract(
            symbol,
            kind,
            underlying,
            D(close) if close else None,
            legs=tuple((contracts[name], int(ratio)) for name, ratio in pairs),
            **rules[symbol],
        )
    return contracts


def make_firms(random):
    """The members and the operators, by name."""
    strictness = random.choice([0, 0.1, 0.2, 0.3])

    def limits():
        return {k: random.choice(v) for k, v in _LIMITS.items() if random.random() < strictness}

    parties = {
        name: Party(name, limits(), volume=random.choice(["default", "maximum", "maximum"]))
        for name in ("A001", "A002")
    }
    return parties | {op: Party(op, limits(), parties[member]) for op, member in _MEMBER_OF.items()}


def make_model(random):
    return Model(random.random() < 0.3, random.choice(_SHADOWS), random.choice([8, 1000, 1000]))


def configuration(model, parties):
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
    for party in parties.values():
        if party.member:
            tables.append(f"[member.{party.member.name}.operator.{party.name}]")
        else:
            tables.append(f'[member.{party.name}]\nvolume = "{party.volume}"')
        tables += [f"limits.{key} = {json.dumps(value)}" for key, value in party.limits.items()]
    return {"top": "\n".join(top), "tables": "\n".join(tables), "instruments": INSTRUMENTS}
