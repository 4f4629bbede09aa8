"""A table file's columns as typed values, with each problem by line and column."""

import datetime as dt
import difflib
from collections.abc import Callable, Collection, Sequence
from decimal import Decimal
from itertools import zip_longest
from pathlib import Path
from typing import TypeVar

from gateway.config.decimals import exact, plain
from gateway.config.schema import Config
from gateway.config.text import quote
from gateway.errors import ConfigError
from gateway.instruments.dates import parse_date, shown_orders
from gateway.instruments.grid import Cell, Grid, Rows, read_grid
from gateway.instruments.numbers import MAX_NUMBER, parse_number, shown_separator

T = TypeVar("T")

MAX_PROBLEMS = 200
PADDING = " \t\n\u00a0\u202f\u200b\ufeff"


class Table:
    """Columns are read whole, so that each distinct cell is parsed once."""

    def __init__(
        self,
        path: Path,
        config: Config,
        *,
        required: Sequence[str],
        optional: Sequence[str],
        numeric: Sequence[str],
        exact_only: Sequence[str] = (),
    ) -> None:
        """A name near one of `exact_only` is no misspelling: valid files already have such."""
        self.path = path
        self._problems: dict[tuple[int, str], str] = {}
        grid = read_grid(path, required)
        self._check_header(grid, {*required, *optional}, exact_only)
        rows = self._data_rows(grid)
        self.lines = [line for line, _ in rows]
        columns = zip_longest(*(cells for _, cells in rows), fillvalue="")
        self._columns: dict[str, Sequence[Cell]] = dict(zip(grid.header, columns, strict=False))
        self._delimiter = grid.delimiter
        self._date_order = config.date_order
        self._separator = config.decimal_separator or self._find_separator(numeric)

    def report(self, line: int, column: str, cause: str) -> None:
        """Keeps a cell's first problem only, since later ones follow from it."""
        self._problems.setdefault((line, column), cause)

    def raise_problems(self) -> None:
        places = sorted(self._problems, key=lambda place: place[0])
        problems = [
            f"{self.path}: line {line}, column {column}: {self._problems[line, column]}"
            for line, column in places[:MAX_PROBLEMS]
        ]
        if len(places) > MAX_PROBLEMS:
            problems.append(f"{self.path}: and {len(places) - MAX_PROBLEMS:,} more problems")
        if problems:
            raise ConfigError(*problems)

    def column(self, name: str, parse: Callable[[Cell], T]) -> list[T | None]:
        """None stands for an empty cell, and for one that `parse` refused with a ValueError."""
        cells = self._columns.get(name)
        if cells is None:
            return [None] * len(self.lines)
        values: dict[Cell, T] = {}
        causes: dict[Cell, str] = {}
        for cell in dict.fromkeys(cells):
            trimmed = cell.strip(PADDING) if isinstance(cell, str) else cell
            try:
                if trimmed != "":
                    values[cell] = parse(trimmed)
            except ValueError as error:
                causes[cell] = f"{quote(trimmed)} {error}"
        if causes:
            for line, cell in zip(self.lines, cells, strict=True):
                if cell in causes:
                    self.report(line, name, causes[cell])
        return list(map(values.get, cells))

    def spare_column(self, name: str, parse: Callable[[Cell], T]) -> list[T | None]:
        """One that nothing needs yet. With any bad cell it is about something else, so empty."""
        problems, self._problems = self._problems, {}
        values = self.column(name, parse)
        is_sound, self._problems = not self._problems, problems
        return values if is_sound else [None] * len(values)

    def number(self, cell: Cell) -> Decimal:
        if isinstance(cell, Decimal):
            return exact(cell, MAX_NUMBER)
        return parse_number(str(cell), self._separator)

    def dates(self, name: str) -> list[dt.date | None]:
        shown = shown_orders(self._texts(name))
        # Where spreadsheets write decimal commas and semicolons, the day comes first.
        continental = self._separator == "," or (self._separator, self._delimiter) == (None, ";")
        order: str | None = self._date_order
        if order is None and shown:
            order = min(shown)  # of a mixture, the month-first dates are refused
        elif order is None and continental:
            order = "dmy"
        return self.column(name, lambda cell: parse_date(str(cell), order))

    def _texts(self, name: str) -> set[str]:
        cells = set(self._columns.get(name, ()))
        return {cell.strip(PADDING) for cell in cells if isinstance(cell, str)}

    def _find_separator(self, numeric: Sequence[str]) -> str | None:
        """None if no number shows it, or if the columns disagree."""
        columns = [self._texts(name) for name in numeric]
        if self._delimiter == "," and not any("," in "".join(texts) for texts in columns):
            return "."  # a spreadsheet that writes decimal commas separates cells otherwise
        shown = set(filter(None, map(shown_separator, columns)))
        return shown.pop() if len(shown) == 1 else None

    def _check_header(self, grid: Grid, known: Collection[str], exact_only: Sequence[str]) -> None:
        """Other columns are ignored, unless one looks like a misspelling of an absent one."""
        absent = sorted(name for name in known if name not in (*grid.header, *exact_only))
        for name in grid.header:
            if name in known:
                if grid.header.count(name) > 1:
                    self.report(grid.header_line, name, "appears more than once")
                continue
            near = difflib.get_close_matches(name, absent, cutoff=0.75)
            if near := near or [column for column in absent if column in name.split("_")]:
                self.report(grid.header_line, quote(name), f"unknown; did you mean {near[0]}?")

    def _data_rows(self, grid: Grid) -> Rows:
        rows = [row for row in grid.rows if any(map(_filled, row[1]))]
        if grid.delimiter is None:
            return rows
        # A delimiter inside a value shifts the cells after it, and so makes its row longer.
        named = max(number for number, name in enumerate(grid.header, 1) if name)
        usual = max(len(grid.header), min((len(cells) for _, cells in rows), default=0))
        for line, cells in rows:
            if len(cells) > named and (len(cells) > usual or any(map(_filled, cells[named:]))):
                cause = f"is past the header's end; quote any value that holds {grid.delimiter!r}"
                self.report(line, str(named + 1), cause)
        return rows


def _filled(cell: Cell) -> bool:
    return bool(str(cell).strip(PADDING))


def text(cell: Cell) -> str:
    return plain(cell) if isinstance(cell, Decimal) else str(cell).replace("\u00a0", " ")
