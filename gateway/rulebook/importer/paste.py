"""The lines of a pasted table, and the cells that they hold."""

import re
import unicodedata
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple, TypeVar

from gateway.config.text import quote, suggest
from gateway.instruments.numbers import TWO_READINGS, parse_number
from gateway.instruments.underlyings import canonical_underlying
from gateway.rulebook.importer.names import UNDERLYINGS, fold

T = TypeVar("T")

FIGURE = re.compile(r"(-?[0-9][0-9.,\s]*?)\s*(?:%|€|points|puntos|euros)?", re.IGNORECASE)
MARKUP = re.compile(r"</?[a-z]+>|[*#$]")
MAX_LINE_LENGTH = 2000


class Line(NamedTuple):
    number: int
    cells: list[str]

    def cell(self, position: int) -> str:
        return self.cells[position] if position < len(self.cells) else ""

    @property
    def has_figures(self) -> bool:
        return any(map(FIGURE.fullmatch, self.cells[1:]))

    @property
    def heading(self) -> str:
        """The line's words, without a section number."""
        return fold(" ".join(self.cells)).lstrip("0123456789 ")


def split_lines(text: str) -> list[Line]:
    lines = []
    for number, raw in enumerate(text.split("\n"), 1):
        row = MARKUP.sub("", raw[:MAX_LINE_LENGTH])
        cells = row.strip().removeprefix("|").split("|") if "|" in row else row.split("\t")
        lines.append(Line(number, [" ".join(cell.split()) for cell in cells]))
    return lines


def refuse_spaces(line: Line) -> None:
    """A row whose columns ran together would otherwise pass for prose."""
    words = line.cells[0].split()
    if len(words) > 2 and all(map(FIGURE.fullmatch, words[-2:])):
        raise ValueError("its columns are not separated by tabs or pipes")


def refuse_extra(line: Line, columns: int) -> None:
    if any(line.cells[columns:]):
        raise ValueError(f"has more than the {columns} columns of its table")


def figure(cell: str, column: str, *, grouped: bool = False) -> Decimal:
    """With `grouped`, for amounts and lots, 1.200 and 1,200 are both 1200."""
    if not cell:
        raise ValueError(f"the {column} is blank; fill it in, or delete the row to refuse orders")
    match = FIGURE.fullmatch(_latin(cell))
    text = match[1] if match else cell
    if TWO_READINGS.fullmatch(text):
        if not grouped:
            raise ValueError(f"the {column} {quote(cell)} reads two ways; add or drop a decimal")
        text = re.sub("[.,]", "", text)
    try:
        number = parse_number(text, None)
    except ValueError as error:
        raise ValueError(f"the {column} {quote(cell)} {error}") from None
    if number < 0:
        raise ValueError(f"the {column} {quote(cell)} is negative")
    return number


def code(cell: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9.]{1,12}", _latin(cell)):
        raise ValueError(f"{quote(cell)} is not a code" if cell else "the code is blank")
    return canonical_underlying(cell)


def named(cell: str, names: Mapping[str, T], advice: str = "") -> T:
    if not cell:
        raise ValueError("the name is blank")
    name = fold(_latin(cell))
    if name not in names:
        raise ValueError(f"unknown name {quote(cell)}{suggest(name, names) or advice}")
    return names[name]


def underlyings(cell: str) -> tuple[str, ...]:
    """A new company is written with its code, as in `GRENERGY (GRE)`."""
    if match := re.fullmatch(r".*\((.+)\)", cell):
        return (code(match[1]),)
    return named(cell, UNDERLYINGS, "; add its code, as in NAME (CODE)")


def _latin(cell: str) -> str:
    """Text extraction can turn B, K or T into the Cyrillic or Greek letter of the same shape."""
    for letter in fold(cell):
        if not letter.isascii():
            name = unicodedata.name(letter, "unnamed")
            raise ValueError(f"{quote(cell)} holds a look-alike letter, {name}; type it again")
    return cell
