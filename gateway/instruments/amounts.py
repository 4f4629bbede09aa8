"""The cells of the desk's spreadsheet that hold limits. One with two readings is refused."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import partial

from gateway.config.decimals import exact, plain
from gateway.config.limits import FIRM_LIMITS, typed
from gateway.instruments import cells
from gateway.instruments.grid import Cell
from gateway.instruments.numbers import TWO_READINGS, clean, parse_number, shown_separator
from gateway.instruments.table import Table

FILE = "file"  # in a cell, it returns the limit to the configuration's value
_FILE_WORDS = (FILE, "fichero", "archivo")
_MOST = 10**18  # the gateway knows each limit's own
_UNITS = {"euros": re.compile(r"(?i)^eur\s*|\s*eur(os)?$"), "percent": re.compile(r"\s*%$")}


def is_flag(key: str) -> bool:
    return isinstance(typed(key, Decimal(0)), bool)


def written(key: str, value: Decimal) -> str | bool:
    """So that it has one reading."""
    text = plain(value)
    return bool(value) if is_flag(key) else text + "0" * bool(TWO_READINGS.fullmatch(text))


def read_amounts(table: Table, separator: str | None) -> dict[str, list[Decimal | str | None]]:
    """Each limit's column. A cell is a number, FILE, or None if it is empty."""
    keys = sorted(FIRM_LIMITS.keys() & table.places, key=table.places.__getitem__)
    shown = separator or _shown_separator(table, keys)
    columns = {key: table.column(key, partial(_value, key, shown, bool(separator))) for key in keys}
    for key in keys:
        if FIRM_LIMITS[key].unit == "percent":
            _doubt_percentages(table, key)
    return columns


def _shown_separator(table: Table, keys: Iterable[str]) -> str | None:
    """None if no number shows it, or if the columns disagree."""
    columns = ([_bare(key, text) for text in table.texts_at(table.places[key])] for key in keys)
    shown = set(filter(None, map(shown_separator, columns)))
    return shown.pop() if len(shown) == 1 else None


def _bare(key: str, text: str) -> str:
    unit = _UNITS.get(FIRM_LIMITS[key].unit)
    return clean(unit.sub("", text) if unit else text)


def _value(key: str, separator: str | None, is_settled: bool, cell: Cell) -> Decimal | str:
    if isinstance(cell, str) and cell.lower() in _FILE_WORDS:
        return FILE
    if is_flag(key):
        return Decimal(cells.flag(cell))
    if isinstance(cell, Decimal):
        number = exact(cell, _MOST)
    elif not any(map(str.isdigit, cell)):
        hint = f"write {FILE} for the configuration's value, or leave it empty for no change"
        raise ValueError(f"is not a number; {hint}")
    else:
        text = _bare(key, cell)
        if not is_settled:
            _refuse_two_readings(key, text, separator)
        number = parse_number(text, separator, _MOST)
    if number < 0:
        raise ValueError("is below zero")
    if typed(key, number) != number:
        raise ValueError("is not a whole number")
    return number


def _refuse_two_readings(key: str, text: str, separator: str | None) -> None:
    """Other cells settle it only if they give the reading that is usual for its unit."""
    if TWO_READINGS.fullmatch(text) and (
        separator is None or (separator in text) != (FIRM_LIMITS[key].unit == "percent")
    ):
        whole, decimal = re.sub("[.,]", "", text), plain(Decimal(text.replace(",", ".")))
        raise ValueError(f'could be {whole} or {decimal}; give --decimal-separator "," or "."')


def _doubt_percentages(table: Table, key: str) -> None:
    """A workbook stores 5% as 0.05, and its reader does not see the cell's format."""
    for line, cell in zip(table.lines, table.column(key, lambda cell: cell), strict=True):
        if isinstance(cell, Decimal) and 0 < cell < 1:
            advice = f"if the cell shows {plain(100 * cell)}%, write {plain(100 * cell)}"
            table.warn(line, key, f"was read as {plain(cell)} percent; {advice}")
