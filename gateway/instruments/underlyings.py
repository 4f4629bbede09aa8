"""The codes of underlyings, and the standard size of the contracts on each."""

import re
from decimal import Decimal

from gateway.instruments.model import CASH_KINDS, Kind

IBEX = ("IBX", "MIX", "MIC")
SECTORS = ("IBB", "IBU")
IBEX_DIVIDENDS = "FIXD"
BOND = "B10"
NOT_SHARES = frozenset({*IBEX, *SECTORS, IBEX_DIVIDENDS, BOND})
# BME's instructions do not agree on these companies' codes.
ALIASES = {"FRR": "FER", "REE": "RED", "OHLA": "OHL"}
INDEX_MULTIPLIERS = {
    "IBX": Decimal(10),
    "MIX": Decimal(1),
    "MIC": Decimal("0.1"),
    "IBB": Decimal(5),
    "IBU": Decimal(5),
    "FIXD": Decimal(10),
    "B10": Decimal(1000),
}
MULTIPLIERS = {
    "future": Decimal(100),
    "option": Decimal(100),
    "dividend_future": Decimal(1000),
    "dividend_future_plus": Decimal(25_000),
    "xrolling_fx": Decimal(10_000),
}
ONE = Decimal(1)


def canonical_underlying(code: str) -> str:
    """The one spelling that instruments and editions are matched by."""
    code = code.upper()
    if re.fullmatch("[A-Z]{3}/[A-Z]{3}", code):
        return code.replace("/", "")
    return ALIASES.get(code, code)


def default_multiplier(kind: Kind, underlying: str) -> Decimal:
    """Of an outright. A spread or strategy has that of its legs."""
    if kind in CASH_KINDS or (kind == "option" and underlying in IBEX):
        return ONE
    return INDEX_MULTIPLIERS.get(underlying) or MULTIPLIERS[kind]
