"""A table file's columns as typed values, with each problem by line and column."""

import datetime as dt
from collections.abc import Callable, Sequence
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
from gateway.instruments.header import Required, header_problems, places_of
from gateway.instruments.numbers import (
    MAX_NUMBER,
    TWO_READINGS,
    clean,
    parse_number,
    shown_separator,
)

T = TypeVar("T")

MAX_PROBLEMS = 200
MAX_WARNINGS = 20
PADDING = " \t\n\u00a0\u202f\u200b\ufeff"


class Table:
    """Columns are read whole, so that each distinct cell is parsed once."""

    def __init__(
        self,
        path: Path,
        config: Config | None,
        *,
        required: Required,
        optional: Sequence[str],
        numeric: Sequence[str] = (),
        exact_only: Sequence[str] = (),
    ) -> None:
        """A name near one of `exact_only` is no misspelling: valid files already have such."""
        self.path = path
        self._problems: dict[tuple[int, str], str] = {}
        self._warnings: dict[tuple[int, str], str] = {}
        grid = read_grid(path, required)
        self.titles, self.header_line = grid.header, grid.header_line
        names = [*(name for group in required for name in group), *optional, *exact_only]
        found = {name: places_of(name, self.titles) for name in names}
        self.places = {name: places[0] for name, places in found.items() if places}
        absent = {*names} - {*self.places, *exact_only}
        for column, cause in header_problems(self.titles, self.places, absent):
            self.report(grid.header_line, column, cause)
        rows = self._data_rows(grid)
        self.lines = [line for line, _ in rows]
        self._columns: list[Sequence[Cell]] = [*zip_longest(*(c for _, c in rows), fillvalue="")]
        self._columns += [[""] * len(rows)] * (len(self.titles) - len(self._columns))
        separator = config.decimal_separator if config else None
        self._is_settled = separator is not None
        self._delimiter = grid.delimiter
        self._date_order = config.date_order if config else None
        self._separator = separator or self._find_separator(numeric)

    def report(self, line: int, column: str, cause: str) -> None:
        """Keeps a cell's first problem only, since later ones follow from it."""
        self._problems.setdefault((line, column), cause)

    def raise_problems(self) -> None:
        if self._problems:
            raise ConfigError(*self._listed(self._problems, MAX_PROBLEMS, "problems"))

    def warn(self, line: int, column: str, cause: str) -> None:
        self._warnings.setdefault((line, column), cause)

    def warn_of_untitled(self) -> None:
        for place, cells in enumerate(self._columns):
            if not any(self.titles[place : place + 1]) and any(map(_filled, cells)):
                self.warn(self.header_line, str(place + 1), "has no title, and was ignored")

    def warn_of_reading(self, row: int, name: str, number: Decimal, doubt: str) -> None:
        written = text(self._columns[self.places[name]][row]).strip(PADDING)
        self.warn(self.lines[row], name, f"{quote(written)} was read as {plain(number)}, {doubt}")

    def warnings(self) -> list[str]:
        used = self.places.values()
        ignored = [quote(title) for at, title in enumerate(self.titles) if title and at not in used]
        listing = [f"{self.path}: ignored columns: {', '.join(ignored)}"] if ignored else []
        return listing + self._listed(self._warnings, MAX_WARNINGS, "warnings")

    def rename(self, place: int, name: str) -> None:
        """The column's former meaning passes to the next one that can have it."""
        for former in [key for key, at in self.places.items() if at == place]:
            del self.places[former]
            if others := [at for at in places_of(former, self.titles) if at != place]:
                self.places[former] = others[0]
        self.places[name] = place

    def column(
        self, name: str, parse: Callable[[Cell], T], rows: Sequence[bool] | None = None
    ) -> list[T | None]:
        """None stands for an empty cell, one that `parse` refused with a ValueError, and one
        outside `rows`."""
        if name not in self.places:
            return [None] * len(self.lines)
        cells = self._columns[self.places[name]]
        if rows is not None:
            cells = [cell if is_read else "" for cell, is_read in zip(cells, rows, strict=True)]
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
        """One that may be about something else: with any bad cell, it is ignored."""
        problems, self._problems = self._problems, {}
        values = self.column(name, parse)
        is_sound, self._problems = not self._problems, problems
        if is_sound:
            return values
        del self.places[name]
        return [None] * len(values)

    def ignore_if_bad(self, name: str) -> list[str]:
        """Returns the column's problems, which are then no longer the file's."""
        own = {at: self._problems.pop(at) for at in list(self._problems) if at[1] == name}
        if own:
            del self.places[name]
        return self._listed(own, MAX_WARNINGS, "problems")

    def doubt(self, name: str, in_thousands: Sequence[bool]) -> None:
        """Warns where a number with two readings was not read as is usual for its row."""
        if self._is_settled or self._separator is None:
            return
        doubtful = {cell for cell in self._texts(name) if TWO_READINGS.fullmatch(clean(cell))}
        for row, cell in enumerate(self._columns[self.places[name]] if doubtful else ()):
            if isinstance(cell, str) and (written := cell.strip(PADDING)) in doubtful:
                number = self.number(written)
                if (is_large := abs(number) >= 1000) != in_thousands[row]:
                    other = plain(number / 1000 if is_large else number * 1000)
                    advice = f"not {other}; decimal_separator in the configuration settles it"
                    self.warn_of_reading(row, name, number, advice)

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

    def texts_at(self, place: int) -> set[str]:
        return {cell.strip(PADDING) for cell in set(self._columns[place]) if isinstance(cell, str)}

    def _texts(self, name: str) -> set[str]:
        return self.texts_at(self.places[name]) if name in self.places else set()

    def _listed(self, causes: dict[tuple[int, str], str], most: int, noun: str) -> list[str]:
        places = sorted(causes, key=lambda place: place[0])
        more = [f"{self.path}: and {len(places) - most:,} more {noun}"] * (len(places) > most)
        return [
            f"{self.path}: line {line}, column {column}: {causes[line, column]}"
            for line, column in places[:most]
        ] + more

    def _find_separator(self, numeric: Sequence[str]) -> str | None:
        """None if no number shows it, or if the columns disagree."""
        columns = [self._texts(name) for name in numeric]
        if self._delimiter == "," and not any("," in "".join(texts) for texts in columns):
            return "."  # a spreadsheet that writes decimal commas separates cells otherwise
        shown = set(filter(None, map(shown_separator, columns)))
        return shown.pop() if len(shown) == 1 else None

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
    return plain(cell) if isinstance(cell, Decimal) else cell.replace("\u00a0", " ")
