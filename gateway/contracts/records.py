"""Reads one daily file. Any damage stops the import, with its line."""

import csv
import datetime as dt
import io
import re
from collections.abc import Iterator, Sequence
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple

from msgspec.structs import astuple

from gateway.config.text import decode, quote
from gateway.contracts.layouts import CONTRACT_GROUP, SESSION_DATE, Field, Layout
from gateway.contracts.sources import Source
from gateway.errors import ConfigError
from gateway.instruments.grid import MAX_ROWS, XLS_MARK, ZIP_MARK
from gateway.instruments.table import PADDING


class DailyFile(NamedTuple):
    path: Path
    date: dt.date
    records: dict[Any, Any]  # by the layout's key, which is a tuple if it has several fields


def read_file(layout: Layout, source: Source) -> DailyFile:
    path, fields = source.path, (SESSION_DATE, CONTRACT_GROUP, *layout.fields)
    pick = itemgetter(*(field.position - 1 for field in fields))
    lines: list[int] = []
    rows: list[tuple[str, ...]] = []
    for line, row in _rows(source):
        if len(row) < layout.width:
            cause = f"has {len(row)} of the {layout.width} fields of {layout}, separated by ';'"
            raise _damage(path, line, cause)
        if not rows and _is_header(row):
            _check_header(path, line, row, fields)
        else:
            lines.append(line)
            rows.append(pick(row))
    if not rows:
        raise _damage(path, 1, "has no rows")
    dates, groups, *columns = (
        _column(path, lines, field, cells)
        for field, cells in zip(fields, zip(*rows, strict=True), strict=True)
    )
    for line, date, group in zip(lines, dates, groups, strict=True):
        if date != dates[0]:
            raise _damage(path, line, f"is of {date}, but line {lines[0]} is of {dates[0]}")
        if group != layout.group:
            raise _damage(path, line, f"is of the group {quote(group)}, not of {layout.group}")
    keys = columns[0] if layout.key_size == 1 else zip(*columns[: layout.key_size], strict=True)
    records: dict[Any, Any] = {}
    for key, record in zip(keys, map(layout.record, lines, *columns), strict=True):
        first = records.setdefault(key, record)
        if first is not record and astuple(first)[1:] != astuple(record)[1:]:
            raise _damage(path, record.line, f"{key!r} has other values on line {first.line}")
    return DailyFile(path, dates[0], records)


def _damage(path: Path, line: int, cause: str) -> ConfigError:
    return ConfigError(f"{path}: line {line}: {cause}")


def _text(source: Source) -> str:
    if source.data.startswith((ZIP_MARK, XLS_MARK)):
        raise _damage(source.path, 1, "is a workbook or a zip; use the file as it was downloaded")
    try:
        return decode(source.data, source.path)
    except ConfigError:
        # Every field that is read must be ASCII, so the descriptions' code page does not matter.
        text = re.sub("\r*\n|\r", "\n", source.data.decode("latin-1"))
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise _damage(source.path, line, "holds a zero byte")
    return text


def _rows(source: Source) -> Iterator[tuple[int, list[str]]]:
    # A space after a closing quote is harmless, but strict reading would refuse it.
    text = re.sub('" +(?=[;\n])', '"', f"{_text(source)}\n")
    reader = csv.reader(io.StringIO(text), delimiter=";", skipinitialspace=True, strict=True)
    line = 1
    try:
        for row in reader:
            if reader.line_num != line:  # it may have swallowed other rows
                raise _damage(source.path, line, "a quote is not closed")
            if any(cell.strip(PADDING) for cell in row):
                yield line, row
            line += 1
            if line > MAX_ROWS:
                raise _damage(source.path, line, f"is past the most lines, {MAX_ROWS:,}")
    except csv.Error as error:
        raise _damage(source.path, line, f"a quote is out of place ({error})") from None


def _is_header(row: Sequence[str]) -> bool:
    """A row of data has digits in its date and its group, however damaged one of them is."""
    return not re.search("[0-9]{2}", row[0]) and not re.fullmatch("[A-Z][0-9]", row[1].strip())


def _check_header(path: Path, line: int, row: Sequence[str], fields: Sequence[Field]) -> None:
    names = [re.sub("[^a-z]", "", cell.lower()) for cell in row]
    for position, name, _ in fields:
        if name.lower() in names and names[position - 1] != name.lower():
            raise _damage(path, line, f"the header does not have {name} as field {position}")


def _column(path: Path, lines: Sequence[int], field: Field, cells: Sequence[str]) -> list[Any]:
    values = dict.fromkeys(cells)
    for cell in values:
        try:
            values[cell] = field.parse(cell.strip(PADDING))
        except ValueError as error:
            cause = f"field {field.position}, {field.name}: {quote(cell)} {error}"
            raise _damage(path, lines[cells.index(cell)], cause) from None
    return [values[cell] for cell in cells]
