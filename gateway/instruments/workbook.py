"""The cells of an .xlsx workbook."""

import datetime as dt
import io
import warnings
import zipfile
from contextlib import closing
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any

import openpyxl

from gateway.errors import ConfigError

Sheet = list[list[str | Decimal | dt.date]]

MAX_UNPACKED_BYTES = 2**30


def read_sheets(data: bytes, path: Path, max_rows: int) -> list[Sheet]:
    """The visible sheets. A formula gives its saved result."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(item.file_size for item in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise ValueError("it unpacks to more than 1 GiB")
        sheets = _cells(data, max_rows, results=False)
        if any(cell.data_type == "f" for sheet in sheets for row in sheet for cell in row):
            _fill_results(sheets, _cells(data, max_rows, results=True))
    except Exception as error:  # openpyxl lets through whatever a damaged file makes it raise
        raise ConfigError(f"{path}: is not a readable .xlsx workbook: {error!r}") from None
    return [[[_value(cell) for cell in row] for row in sheet] for sheet in sheets]


def _cells(data: bytes, max_rows: int, *, results: bool) -> list[list[list[Any]]]:
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions, not values
        book: Any = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=results)
        with closing(book):
            visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            for sheet in visible:
                sheet.reset_dimensions()  # some programs understate them, which would drop rows
            return [[list(row) for row in islice(sheet.rows, max_rows + 1)] for sheet in visible]


def _fill_results(sheets: list[list[list[Any]]], results: list[list[list[Any]]]) -> None:
    """A formula that was never calculated stays as it is, to be refused and not read as empty."""
    for sheet, result_sheet in zip(sheets, results, strict=True):
        for row, result_row in zip(sheet, result_sheet, strict=True):
            for index, result in enumerate(result_row):
                if result.value is not None or result.data_type == "str":
                    row[index] = result


def _value(cell: Any) -> str | Decimal | dt.date:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, dt.datetime):
        return value.date()
    if type(value) is float:
        return Decimal(f"{value:.15g}")  # the 15 digits that a spreadsheet shows
    return Decimal(value) if type(value) is int else str(value)
