"""Parsers of the instrument file's cells. A ValueError's text continues a sentence on the cell."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any, get_args

from gateway.config.decimals import MAX_PERCENT
from gateway.config.text import quote, suggest
from gateway.instruments.grid import Cell
from gateway.instruments.model import MAX_LEGS, Kind, Leg
from gateway.instruments.table import Table, text
from gateway.instruments.underlyings import canonical_underlying
from gateway.instruments.words import KEYWORDS, folded, keyword

MAX_SYMBOL_BYTES = 64
MAX_RATIO = 10_000


def symbol(cell: Cell) -> str:
    name = text(cell)
    if not name.isprintable():
        raise ValueError("holds a control character or an invisible one")
    if len(name.encode()) > MAX_SYMBOL_BYTES:
        raise ValueError(f"is longer than {MAX_SYMBOL_BYTES} bytes")
    return name


def underlying(cell: Cell) -> str:
    code = symbol(cell)
    if not code.isascii():
        raise ValueError("holds a character that is not ASCII")
    return canonical_underlying(code)


def one_of(*words: str) -> Callable[[Cell], Any]:
    def parse(cell: Cell) -> str:
        word = KEYWORDS.get(folded(cell)) or keyword(cell)
        if word not in words:
            raise ValueError(f"is not one of {', '.join(words)}{suggest(word, words)}")
        return word

    return parse


kind = one_of(*get_args(Kind))
style = one_of("american", "european")
put_call = one_of("put", "call")


def flag(cell: Cell) -> bool:
    word = folded(cell)
    if word not in ("yes", "true", "si", "verdadero", "1", "no", "false", "falso", "0"):
        raise ValueError("is not yes or no")
    return word not in ("no", "false", "falso", "0")


def legs(cell: Cell) -> tuple[Leg, ...]:
    result = []
    for part in text(cell).replace("\u2212", "-").split("|"):
        name, _, ratio = (piece.strip() for piece in part.rpartition(":"))
        if not name or not re.fullmatch("[-+]?[0-9]{1,9}", ratio):
            raise ValueError("is not a list of symbols and ratios such as FIBXU35:1|FIBXZ35:-1")
        if not 0 < abs(int(ratio)) <= MAX_RATIO:
            raise ValueError(f"gives {quote(name)} a ratio of 0 or beyond {MAX_RATIO}")
        result.append(Leg(name, int(ratio)))
    if not 2 <= len(result) <= MAX_LEGS:
        raise ValueError(f"is not 2 to {MAX_LEGS} legs")
    if len({leg.symbol for leg in result}) < len(result):
        raise ValueError("names a leg twice")
    return tuple(result)


def positive(table: Table, cell: Cell) -> Decimal:
    number = table.number(cell)
    if number <= 0:
        raise ValueError("is not above zero")
    return number


def not_negative(table: Table, cell: Cell) -> Decimal:
    number = table.number(cell)
    if number < 0:
        raise ValueError("is below zero")
    return number


def percent(table: Table, cell: Cell) -> Decimal:
    number = positive(table, cell.removesuffix("%").rstrip() if isinstance(cell, str) else cell)
    if number > MAX_PERCENT:
        raise ValueError(f"is above {MAX_PERCENT} percent")
    return number


def tick(table: Table, cell: Cell) -> Decimal | int:
    """A price step, or the number of an RTS 11 liquidity band."""
    if not text(cell).lower().startswith("rts"):
        return positive(table, cell)
    if match := re.fullmatch("rts ?11 ?: ?([1-6])", text(cell).lower()):
        return int(match[1])
    raise ValueError("is not one of rts11:1 to rts11:6")
