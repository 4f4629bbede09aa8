"""The cells of an .xlsx workbook.

Another process reads it. The reader aborts when memory runs out, and its long calls would
hold up the order loop during a reload.
"""

import io
import signal
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import msgspec

from gateway.errors import ConfigError

Sheet = list[tuple[str | Decimal, ...]]

READER = Path(__file__).with_name("sheets.py")


def read_sheets(data: bytes, path: Path, max_rows: int) -> list[Sheet]:
    """The visible sheets. A formula gives its saved result, and a date its ISO form."""
    command = [sys.executable, "-P", str(READER), str(max_rows)]
    reader = subprocess.run(command, input=data, capture_output=True, check=False)
    if reader.returncode:
        cause = reader.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        is_killed = -reader.returncode in (signal.SIGABRT, signal.SIGKILL)
        if is_killed or "MemoryError" in cause or "Cell limit" in cause:
            raise MemoryError
        raise ConfigError(f"{path}: is not a readable .xlsx workbook: {cause}")
    sheets: list[Sheet] = []
    for row in map(msgspec.json.Decoder(float_hook=Decimal).decode, io.BytesIO(reader.stdout)):
        if row is None:
            sheets.append([])
        else:
            sheets[-1].append(tuple([c if type(c) is str else _number(c) for c in row]))
    return sheets


def _number(cell: int | Decimal | None) -> str | Decimal:
    return "#NUM!" if cell is None else Decimal(cell)  # JSON has no infinity
