"""What a contract type is to the rules. A ValueError says why the files do not tell."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Literal, NamedTuple

from gateway.config.decimals import plain
from gateway.config.text import quote
from gateway.contracts.layouts import SUBGROUPS, TYPES, ContractType, Subgroup
from gateway.instruments import cells
from gateway.instruments.model import Kind
from gateway.instruments.underlyings import NOT_SHARES, default_multiplier

INDEX_SUBGROUPS = {"20": "MIX", "21": "IBX", "S1": "IBB", "S2": "IBU"}
IBEX_CASH_CONTRACT = "FIE"
STYLES: dict[str, Literal["american", "european"]] = {"A": "american", "E": "european"}
RIGHTS: dict[str, Literal["put", "call"]] = {"P": "put", "C": "call"}


class Product(NamedTuple):
    kind: Kind
    underlying: str
    multiplier: Decimal
    style: Literal["american", "european"] | None = None
    put_call: Literal["put", "call"] | None = None


def plain_text(code: str) -> str:
    if code.startswith(("=", "+", "-", "@")):
        raise ValueError(f"a spreadsheet would run {quote(code)} as a formula")
    try:
        return cells.symbol(code)
    except ValueError as error:
        raise ValueError(f"{quote(code)} {error}") from None


class Products:
    def __init__(
        self, types: Mapping[tuple[str, str], ContractType], subgroups: Mapping[str, Subgroup]
    ) -> None:
        self._types, self._subgroups = types, subgroups
        self._known: dict[tuple[str, str], Product] = {}
        self._shares = {
            subgroups[row.subgroup].underlying
            for row in types.values()
            if row.subgroup in subgroups and _is_on_a_share(row)
        }

    def underlying(self, subgroup: str) -> str:
        if subgroup in INDEX_SUBGROUPS:
            return INDEX_SUBGROUPS[subgroup]
        if subgroup not in self._subgroups:
            raise ValueError(f"{SUBGROUPS} has no subgroup {subgroup}")
        code = self._subgroups[subgroup].underlying.upper()
        if not code or code == IBEX_CASH_CONTRACT or code in NOT_SHARES:
            raise ValueError(f"subgroup {subgroup} is on {quote(code)}, which is not a share")
        return plain_text(code)

    def of(self, subgroup: str, type_: str) -> Product:
        key = subgroup, type_
        if key not in self._known:
            if key not in self._types:
                raise ValueError(f"{TYPES} has no type {type_} in subgroup {subgroup}")
            self._known[key] = self._product(self._types[key])
        return self._known[key]

    def _product(self, row: ContractType) -> Product:
        kind, underlying = _kind(row), self.underlying(row.subgroup)
        if row.currency != "EUR":
            raise ValueError(f"its price is in {quote(row.currency)}, and no file gives the rate")
        if row.multiplier is None or row.multiplier <= 0:
            raise ValueError("its type has no PriceMultiplier above zero")
        # Only their size tells Micro IBEX and Dividend Plus from the contracts beside them.
        if row.subgroup in INDEX_SUBGROUPS or kind == "dividend_future":
            standard = default_multiplier(kind, underlying)
            if row.multiplier != standard:
                raise ValueError(
                    f"its multiplier is {plain(row.multiplier)}, "
                    f"but the standard {kind} on {underlying} has {plain(standard)}"
                )
        if kind == "dividend_future" and not self._names_a_share(row.subgroup):
            raise ValueError(f"no stock future or option shows that {underlying} is a share")
        if kind != "option":
            return Product(kind, underlying, row.multiplier)
        if row.exercise_style not in STYLES or row.put_or_call not in RIGHTS:
            raise ValueError("its type needs an ExerciseStyle of A or E and a PutorCall of P or C")
        style, right = STYLES[row.exercise_style], RIGHTS[row.put_or_call]
        return Product(kind, underlying, row.multiplier, style, right)

    def _names_a_share(self, subgroup: str) -> bool:
        return self._subgroups[subgroup].underlying in self._shares


def _is_on_a_share(row: ContractType) -> bool:
    """A CFI code gives the class of asset third for a future, and fourth for an option."""
    if row.security_type == "O":
        return row.cfi_code[3:4] in ("S", "X", "")  # a stock, or not said
    return row.security_type == "F" and row.cfi_code.startswith("FFS")


def _kind(row: ContractType) -> Kind:
    if row.security_type not in ("F", "O"):
        raise ValueError(f"its SecurityType, {quote(row.security_type)}, is no future or option")
    is_index, is_dividend = row.subgroup in INDEX_SUBGROUPS, row.cfi_code.startswith("FFM")
    if is_dividend and not is_index and row.security_type == "F":
        return "dividend_future"
    if is_dividend or not (is_index or _is_on_a_share(row)):
        raise ValueError(f"its CFI code, {quote(row.cfi_code)}, is not of a known product")
    return "future" if row.security_type == "F" else "option"
