"""Reads the start-of-day positions."""

import datetime as dt
from collections import Counter
from collections.abc import Container, Iterator, Mapping
from functools import partial
from pathlib import Path
from unicodedata import normalize

import msgspec
from msgspec.structs import replace

from gateway.config.decimals import plain
from gateway.config.schema import Config
from gateway.config.text import quote
from gateway.config.walk import operators_by_member
from gateway.instruments import cells
from gateway.instruments.grid import Cell
from gateway.instruments.holdings import AMOUNTS, read_lots
from gateway.instruments.model import Instrument
from gateway.instruments.owners import owner_columns, read_owners
from gateway.instruments.table import Table, text
from gateway.tables import unguarded

LISTING = ("working_buy", "working_sell", "is_strategy")  # only `gateway ctl positions` has these
ANYONE = frozenset({"-", "null", "None"})  # its blank operator, as a table or converted JSON


class Position(msgspec.Struct, frozen=True, kw_only=True, omit_defaults=True):
    """The journal keeps a digest of these, so a new field has a default."""

    member: str
    operator: str | None  # None for what the member holds besides the operators that have rows
    symbol: str
    position: int  # lots, negative when short
    as_of: dt.date | None = None
    # The row counts for each of these too, if it is declared.
    customer: str | None = None
    account: str | None = None
    algorithm: str | None = None

    @property
    def is_members_alone(self) -> bool:
        return not (self.operator or self.customer or self.account or self.algorithm)


def load_positions(
    path: Path, config: Config, instruments: Mapping[str, Instrument], warnings: list[str]
) -> list[Position]:
    owners = owner_columns(*config.member.values())
    table = Table(
        path,
        config,
        required=(["member"], ["symbol"], AMOUNTS),
        optional=["operator"],
        exact_only=(*AMOUNTS, "side", "as_of", "multiplier", *LISTING, *owners),
        numeric=AMOUNTS,
    )
    is_listing = any(name in table.places for name in LISTING)
    operators = operators_by_member(config)
    symbols = table.column("symbol", partial(_known, instruments, "not in the instrument file"))
    blanks = ANYONE if is_listing else frozenset()
    members = table.column("member", partial(_known, {*operators, *blanks}, "no client's member"))
    rows = zip(
        table.lines,
        members,
        table.column("operator", text),
        read_owners(table, config.member, members, blanks),
        symbols,
        read_lots(table),
        table.dates("as_of"),
        table.column("is_strategy", cells.flag),
        strict=True,
    )
    lines: dict[Position, int] = {}
    first_lines: dict[object, int] = {}
    for line, member, written, whose, symbol, lots, as_of, is_in_legs in rows:
        if member in blanks and member not in operators:
            table.warn(line, "member", "is blank, so the row was left out as the firm's total")
            continue
        if member is None or symbol is None or lots is None:
            for name, value in ("member", member), ("symbol", symbol), ("position", lots):
                if value is None:
                    table.report(line, name, "is required")
            continue
        operator, key = written, (member, whose, symbol, as_of)
        if written is not None and written not in operators[member]:
            operator = None if written in blanks else unguarded(written)
        if operator is not None and operator not in operators[member]:
            table.report(line, "operator", f"no client of {member} has {quote(operator)}")
        elif (first := first_lines.setdefault((operator, key), line)) != line:
            table.report(line, "symbol", f"this position is also on line {first}")
        elif not is_in_legs:
            row = Position(
                member=member, operator=operator, symbol=symbol, position=lots, as_of=as_of
            )
            lines[replace(row, **whose._asdict())] = line
    _compare_sizes(table, symbols, instruments)
    table.raise_problems()
    if "is_strategy" not in table.places:
        _find_repeated_legs(table, lines, instruments, is_listing)
    positions = list(_without_totals(table, lines, is_listing))
    warnings += table.warnings()
    return positions


def weekday_before(date: dt.date) -> dt.date:
    return date - dt.timedelta({0: 3, 6: 2}.get(date.weekday(), 1))


def date_gaps(path: Path | None, positions: list[Position], today: dt.date) -> Iterator[str]:
    dates = {row.as_of for row in positions if row.as_of}
    if waiting := [date for date in dates if date >= today]:
        yield f"{path}: the rows as of {min(waiting)} wait for the next trading day after it"
    if old := [date for date in dates if date < weekday_before(today)]:
        yield (
            f"{path}: the rows as of {max(old)} are old on {today}: they apply only if no "
            "position in the journal moved on a day between"
        )


def _find_repeated_legs(
    table: Table,
    lines: dict[Position, int],
    instruments: Mapping[str, Instrument],
    is_listing: bool,
) -> None:
    """A strategy beside exactly its legs is probably said twice. In a listing it is, and goes."""
    for row, line in list(lines.items()):
        legs = instruments[row.symbol].legs if row.position else ()
        same = (replace(row, symbol=leg.symbol, position=leg.ratio * row.position) for leg in legs)
        if legs and all(leg in lines for leg in same):
            if is_listing:
                del lines[row]
            outcome = "left out" if is_listing else "added to them; if they hold it, remove it"
            table.warn(
                line, "symbol", f"{quote(row.symbol)} equals its legs' rows, and was {outcome}"
            )


def _without_totals(
    table: Table, lines: Mapping[Position, int], is_listing: bool
) -> Iterator[Position]:
    """In a listing, a customer's row already holds its accounts', and a member's holds them all."""
    in_accounts: Counter[object] = Counter()
    for row in lines:
        if row.customer and row.account:
            in_accounts[row.member, row.customer, row.symbol, row.as_of] += row.position

    def less(row: Position, line: int, lots: int, kind: str) -> Position:
        if lots and lots == row.position and not is_listing:
            cause = f"is blank, so {lots} was added to the {kind}s' {lots}"
            table.warn(line, kind, f"{cause}; if the row is their total, remove it")
        return replace(row, position=row.position - lots) if is_listing else row

    rows: list[tuple[Position, int]] = []
    named: Counter[object] = Counter()
    for row, line in lines.items():
        lots = 0 if row.account else in_accounts[row.member, row.customer, row.symbol, row.as_of]
        own = less(row, line, lots, "account")
        rows.append((own, line))
        named[row.member, row.symbol, row.as_of] += 0 if row.is_members_alone else own.position
    kind = "customer" if any(row.customer for row in lines) else "operator"
    for row, line in rows:
        lots = named[row.member, row.symbol, row.as_of] if row.is_members_alone else 0
        yield less(row, line, lots, kind)


def _compare_sizes(
    table: Table, symbols: list[str | None], instruments: Mapping[str, Instrument]
) -> None:
    sizes = table.spare_column("multiplier", table.number)
    for line, symbol, size in zip(table.lines, symbols, sizes, strict=True):
        if symbol and size and size != (used := instruments[symbol].multiplier):
            cause = f"is {plain(size)}, but the lots count at the instrument file's {plain(used)}"
            table.warn(line, "multiplier", cause)


def _known(names: Container[str], otherwise: str, cell: Cell) -> str:
    written = text(cell)
    for name in written, unguarded(written), *(normalize(form, written) for form in ("NFC", "NFD")):
        if name in names:
            return name
    raise ValueError(f"is {otherwise}")
