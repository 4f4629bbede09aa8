"""Finds the header and the rows in a CSV or .xlsx file."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from gateway.config.text import decode, read_bytes
from gateway.errors import ConfigError
from gateway.instruments.header import Required, is_header
from gateway.instruments.words import keyword
from gateway.instruments.workbook import read_sheets

Cell = str | Decimal
Rows = list[tuple[int, Sequence[Cell]]]  # each with its line number

DELIMITERS = ",;\t|"
MAX_TITLE_ROWS = 50
MAX_ROWS = 2**20
ZIP_MARK = b"PK\x03\x04"
XLS_MARK = b"\xd0\xcf\x11\xe0"


class Grid(NamedTuple):
    header_line: int
    header: list[str]
    rows: Rows
    delimiter: str | None  # None in a workbook, and between aligned columns


def read_grid(path: Path, required: Required) -> Grid:
    """The header is the first row that names every required column."""
    data = read_bytes(path)
    if data.startswith(XLS_MARK):
        raise ConfigError(f"{path}: is an .xls or encrypted workbook; save it as .xlsx or CSV")
    if data.startswith(ZIP_MARK):
        grid = _workbook_grid(data, path, required)
    else:
        text = decode(data, path)
        grid = _csv_grid(text, path, required) or _aligned_grid(text, required)
    if grid is None:
        columns = ", ".join(names[0] for names in required)
        raise ConfigError(f"{path}: line 1: no header row names the columns {columns}")
    if len(grid.rows) > MAX_ROWS:
        raise ConfigError(f"{path}: has more than {MAX_ROWS:,} rows")
    return grid


def _find_header(
    rows: Iterable[Sequence[Cell]], required: Required
) -> tuple[int, list[str]] | None:
    for line, row in enumerate(islice(rows, MAX_TITLE_ROWS), 1):
        header = [str(cell).strip() for cell in row]
        if is_header(header, required):
            return line, header
    return None


def _workbook_grid(data: bytes, path: Path, required: Required) -> Grid | None:
    grids = []
    for rows in read_sheets(data, path, MAX_ROWS + MAX_TITLE_ROWS):
        if found := _find_header(rows, required):
            line, header = found
            grids.append(Grid(line, header, list(enumerate(rows[line:], line + 1)), None))
    exact = [g for g in grids if {names[0] for names in required} <= set(map(keyword, g.header))]
    grids = exact or grids
    if len(grids) > 1:
        raise ConfigError(f"{path}: {len(grids)} sheets have the header; keep the rows in one")
    return grids[0] if grids else None


def _csv_grid(text: str, path: Path, required: Required) -> Grid | None:
    *top, _ = f"{text}\n".split("\n", MAX_TITLE_ROWS)
    top = [line[: csv.field_size_limit()] for line in top]
    for delimiter in DELIMITERS:
        # Line by line, so that a stray quote in a title does not swallow the header.
        rows = (next(csv.reader([row], delimiter=delimiter, skipinitialspace=True)) for row in top)
        if found := _find_header(rows, required):
            line, header = found
            body = f"{text}\n".split("\n", line)[line]
            return Grid(line, header, _csv_rows(body, line, delimiter, path), delimiter)
    return None


def _aligned_grid(text: str, required: Required) -> Grid | None:
    """A table as `gateway ctl` prints it, with dashes under each title."""
    lines = f"{text}\n".split("\n")
    if not re.fullmatch("-+( +-+)+ *", lines[1]):
        return None
    starts = [dashes.start() for dashes in re.finditer("-+", lines[1])]
    spans = list(map(slice, starts, [*starts[1:], None]))
    rows: Rows = [(n, [line[span] for span in spans]) for n, line in enumerate(lines, 1)]
    found = _find_header([rows[0][1]], required)
    return Grid(*found, rows[2:], None) if found else None


def _csv_rows(body: str, header_line: int, delimiter: str, path: Path) -> Rows:
    # A space after a closing quote is harmless, but strict reading would refuse it.
    body = re.sub(f'" +(?=[{delimiter}\n])', '"', body)
    reader = csv.reader(io.StringIO(body), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: Rows = []
    line = header_line + 1
    try:
        for row in islice(reader, MAX_ROWS + 1):
            rows.append((line, tuple(row)))  # the garbage collector stops visiting these
            line = header_line + reader.line_num + 1
    except csv.Error as error:
        raise ConfigError(f"{path}: line {line}: a quote is out of place ({error})") from None
    return rows
