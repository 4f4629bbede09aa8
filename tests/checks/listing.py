"""Instrument files and orders for the tests of the checks, and the figures that they expect."""

import csv
import itertools
from decimal import Decimal
from pathlib import Path

STEP = Decimal("0.00000001")
BUY, SELL = 1, 2
SECOND_OPERATOR = '[[client]]\ncomp_id = "CLIENT2"\nmember = "A001"\noperators = ["OP2"]\n'
LEG_KINDS = {"time_spread": "future", "future_strategy": "future", "option_strategy": "option"}
_COLUMNS = "symbol,kind,underlying,close,expiry,strike,style,put_call,legs,eur_rate,tick"
_report_ids = itertools.count(1)


def figures(name):
    """Rows taken from the instructions, and never from the editions that are under test."""
    with (Path(__file__).parent / "figures" / f"{name}.csv").open() as file:
        return list(csv.DictReader(file))


def number(value):
    return f"{Decimal(value):f}"


class Listing:
    """An instrument file. Whatever else a row's kind needs is filled in."""

    def __init__(self):
        self._rows = []

    def __str__(self):
        lines = (",".join(str(r.get(c, "")) for c in _COLUMNS.split(",")) for r in self._rows)
        return "\n".join([_COLUMNS, *lines, ""])

    def add(self, kind, underlying, close, leg_price=1, **cells):
        """Returns the symbol. `leg_price` is the close and the strike of each of two legs."""
        if kind in LEG_KINDS:
            leg_kind = "dividend_future" if underlying == "FIXD" else LEG_KINDS[kind]
            strike = {"strike": number(leg_price)} if leg_kind == "option" else {}
            legs = [self.add(leg_kind, underlying, leg_price, **strike) for _ in range(2)]
            cells = {"legs": "{}:1|{}:-1".format(*legs)} | cells
        elif kind == "xrolling_fx":
            cells = {"eur_rate": 1} | cells
        elif kind not in ("share", "etf", "right"):
            cells = {"expiry": "2045-12-15"} | cells
        if kind == "option":
            cells = {"strike": 1, "style": "european", "put_call": "call"} | cells
        row = {"kind": kind, "underlying": underlying, "close": close and number(close), **cells}
        self._rows.append({"symbol": f"{kind} {underlying} {len(self._rows)}"} | row)
        return self._rows[-1]["symbol"]


def limit(symbol, side, price, lots=1):
    return f"55={symbol}|54={side}|38={lots}|40=2|44={number(price)}"


def trade_report(symbol, price, lots):
    return (
        f"35=AE|571=T{next(_report_ids)}|570=N|55={symbol}|32={lots}|31={number(price)}"
        "|75=20250901|60=<NOW>|552=1|54=1|37=NONE"
    )


def cross(symbol, price, lots):
    id_ = f"X{next(_report_ids)}"
    return (
        f"35=s|548={id_}|549=1|550=0|552=2|54=1|11={id_}b|38={lots}|54=2|11={id_}s|38={lots}"
        f"|55={symbol}|60=<NOW>|40=2|44={number(price)}"
    )


def outcome(rig, message, client=None):
    """What the venue got of any request, or else its first refusal."""
    client = client or rig.client
    rig.venue.take(), client.take()
    client.send(message)
    forwarded, refusals = rig.venue.take(), client.take()
    assert bool(forwarded) != bool(refusals), (forwarded, refusals)
    return (forwarded or refusals)[0]


def reason(message):
    return "ACCEPTED" if message[56] == "VENUE" else message.reason


def verdict(rig, message, client=None):
    return reason(outcome(rig, message, client))


def assert_band(rig, symbol, low, high, code):
    """On each edge and one step past it. An edge that no valid price reaches is not tried."""
    cases = [(BUY, high, "ACCEPTED"), (BUY, high + STEP, code)]
    if low > STEP or symbol.split()[0] in LEG_KINDS:
        cases += [(SELL, low, "ACCEPTED"), (SELL, low - STEP, code)]
    else:
        cases += [(SELL, STEP, "ACCEPTED")]
    for side, price, expected in cases:
        order = limit(symbol, side, price)
        assert rig.verdict(order) == expected, order
