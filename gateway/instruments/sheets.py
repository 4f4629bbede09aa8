"""A program: reads an .xlsx workbook, and writes a JSON line for each row of its visible sheets.

A line of `null` begins each sheet. See workbook.py for why this is a process of its own.
"""

import datetime as dt
import io
import re
import resource
import sys
import zipfile

import msgspec
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

MAX_UNPACKED_BYTES = 2**30
MAX_MEMORY_BYTES = 4 * 2**30
UNREADABLE = 3  # the exit status, with the cause on standard error

# Calamine reads an error, and a formula with no saved result, as an empty cell.
ERROR = re.compile(rb""" t=["']e["']""")
FORMULA = re.compile(rb"<(?:\w+:)?f[ />]")
UNCALCULATED = re.compile(
    rb"<(\w+:|)c\b([^>]*)>\s*<\1f\b[^>]*?(?:/>|>([^<]*)</\1f>)\s*(?:<\1v\s*/>|<\1v></\1v>)?\s*</\1c>"
)
TYPE = re.compile(rb""" t=["'](\w+)["']""")


def _formula_as_text(cell: re.Match[bytes]) -> bytes:
    prefix, attributes, formula = cell.groups(b"")
    if TYPE.findall(attributes) == [b"str"]:  # its result is the empty text
        return cell[0]
    start = b'<%sc%s t="str">' % (prefix, TYPE.sub(b"", attributes))
    return b"%s<%sv>=%s</%sv></%sc>" % (start, prefix, formula, prefix, prefix)


def _with_faults_as_text(data: bytes) -> io.BytesIO:
    """So that they are refused where they matter."""
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(result, "w") as copy:
        if sum(item.file_size for item in source.infolist()) > MAX_UNPACKED_BYTES:
            raise ValueError("it unpacks to more than 1 GiB")
        for name in source.namelist():
            part = source.read(name)
            if b"sheetData" in part:
                part = ERROR.sub(b' t="str"', part)
                part = UNCALCULATED.sub(_formula_as_text, part) if FORMULA.search(part) else part
            copy.writestr(name, part)
    result.seek(0)
    return result


def _value(cell: object) -> str | float:
    if type(cell) is float:  # to the 15 digits that a spreadsheet shows
        return int(cell) if cell.is_integer() and abs(cell) < 2**53 else float(f"{cell:.15g}")
    if type(cell) is int:
        return cell
    return str(cell.date() if isinstance(cell, dt.datetime) else cell)


def _write_sheets(data: bytes, max_rows: int) -> None:
    book, write = (
        CalamineWorkbook.from_filelike(_with_faults_as_text(data)),
        sys.stdout.buffer.write,
    )
    for sheet in book.sheets_metadata:
        if (sheet.typ, sheet.visible) == (SheetTypeEnum.WorkSheet, SheetVisibleEnum.Visible):
            write(b"null\n")
            cells = book.get_sheet_by_name(sheet.name)
            for row in cells.to_python(skip_empty_area=False, nrows=max_rows + 1):
                values = [cell if type(cell) is str else _value(cell) for cell in row]
                while values and values[-1] == "":
                    values.pop()
                write(msgspec.json.encode(values) + b"\n")


def main() -> None:
    allowed, ceiling = resource.getrlimit(resource.RLIMIT_AS)
    if not 0 <= allowed <= MAX_MEMORY_BYTES:
        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY_BYTES, ceiling))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        _write_sheets(sys.stdin.buffer.read(), int(sys.argv[1]))
    except MemoryError:
        raise
    except Exception as error:  # a damaged file can raise anything
        sys.stderr.write(repr(error))
        sys.exit(UNREADABLE)


if __name__ == "__main__":
    main()
