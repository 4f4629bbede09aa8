"""Reads the start-of-day positions."""

from collections.abc import Container
from functools import partial
from pathlib import Path

import msgspec

from gateway.config.schema import Config
from gateway.config.text import quote
from gateway.config.walk import operators_by_member
from gateway.instruments import cells
from gateway.instruments.grid import Cell
from gateway.instruments.table import Table, text


class Position(msgspec.Struct, frozen=True, kw_only=True):
    member: str
    operator: str | None
    symbol: str
    position: int  # lots, negative when short


def load_positions(path: Path, config: Config, symbols: Container[str]) -> list[Position]:
    required = ("member", "symbol", "position")
    table = Table(path, config, required=required, optional=["operator"], numeric=["position"])
    operators = operators_by_member(config)
    rows = zip(
        table.lines,
        table.column("member", partial(_known, operators, "no client's member")),
        table.column("operator", cells.symbol),
        table.column("symbol", partial(_known, symbols, "not in the instrument file")),
        table.column("position", partial(_lots, table)),
        strict=True,
    )
    positions = []
    first_lines: dict[tuple[str, str | None, str], int] = {}
    for line, member, operator, symbol, lots in rows:
        if member is None or symbol is None or lots is None:
            for name, value in zip(required, (member, symbol, lots), strict=True):
                if value is None:
                    table.report(line, name, "is required")
        elif operator is not None and operator not in operators[member]:
            table.report(line, "operator", f"no client of {member} has {quote(operator)}")
        elif (first := first_lines.setdefault((member, operator, symbol), line)) != line:
            table.report(line, "symbol", f"this position is also on line {first}")
        else:
            positions.append(
                Position(member=member, operator=operator, symbol=symbol, position=lots)
            )
    table.raise_problems()
    return positions


def _known(names: Container[str], otherwise: str, cell: Cell) -> str:
    if text(cell) not in names:
        raise ValueError(f"is {otherwise}")
    return text(cell)


def _lots(table: Table, cell: Cell) -> int:
    number = table.number(cell)
    if number != int(number):
        raise ValueError("is not a whole number of lots")
    return int(number)
