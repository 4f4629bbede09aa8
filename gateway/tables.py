"""Rows as a table, CSV or JSON Lines. What a client wrote stays text in each."""

import csv
import itertools
import json
import re
from collections.abc import Iterable, Sequence
from typing import Any, TextIO

import msgspec

FORMATS = ("table", "csv", "jsonl")
ROWS_PER_TABLE = 1000  # a table is laid out in memory, so a long one comes in parts
_NUMBER = re.compile(r"-?[0-9.]+")
# Where a spreadsheet would see a formula begin. In Spain it splits at semicolons, even in quotes.
_FORMULA = r"""(?=[\s"]*[-=+@])"""
_UNGUARDED, _GUARDED = re.compile(f"(^|;){_FORMULA}"), re.compile(f"(^|;)'{_FORMULA}")


def printable(text: str) -> str:
    """With control characters as escapes, so that a terminal obeys none of them."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def _cell(value: object) -> str:
    return (
        ""
        if value is None
        else printable(str(value).lower() if isinstance(value, bool) else str(value))
    )


def _spreadsheet_cell(value: object) -> str:
    text = _cell(value)
    return text if _NUMBER.fullmatch(text) else _UNGUARDED.sub(r"\1'", text)


def unguarded(text: str) -> str:
    """A cell of CSV output, without the apostrophes that kept it from being a formula."""
    return _GUARDED.sub(r"\1", text)


def write_rows(rows: Iterable[Any], columns: Sequence[str], format_: str, out: TextIO) -> None:
    """`rows` are structs or dicts."""
    plain = (msgspec.to_builtins(row) for row in rows)
    if format_ == "jsonl":
        out.writelines(f"{json.dumps(row)}\n" for row in plain)
    elif format_ == "csv":
        writer = csv.writer(out, lineterminator="\n")
        writer.writerow(columns)
        writer.writerows([_spreadsheet_cell(row.get(key)) for key in columns] for row in plain)
    else:
        from tabulate import tabulate  # slow to import, and the service has no use for it

        while part := list(itertools.islice(plain, ROWS_PER_TABLE)):
            used = [key for key in columns if any(row.get(key) is not None for row in part)]
            cells = [[_cell(row.get(key)) for key in used] for row in part]
            out.write(f"{tabulate(cells, used, disable_numparse=True)}\n")
