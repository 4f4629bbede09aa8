"""Reads the desk's spreadsheet: a row for each party or product, and a column for each limit."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from gateway.config.limits import (
    FIRM_LIMITS,
    PARTY_KEYS,
    PRODUCT_KEYS,
    PRODUCT_LIMITS,
    WHOLE,
    ProductScope,
    scope_problem,
)
from gateway.config.parties import FIRM, NAME_KEYS, WITHIN_MEMBER, Party
from gateway.config.text import quote, suggest
from gateway.errors import ConfigError
from gateway.instruments import cells
from gateway.instruments.amounts import read_amounts
from gateway.instruments.holders import Holders
from gateway.instruments.table import Table, text
from gateway.instruments.words import folded, keyword
from gateway.tables import unguarded

_THE_FIRM = ("firm", "the_firm", "firma")  # in the member's column
_OF_A_LIMIT = {"max", "maximum", "maximo", "maxima", "maximos", "maximas", "limit", "limite"}


class Entry(NamedTuple):
    """A cell that is not empty."""

    line: int
    party: Party
    customer: str | None  # written beside an account. Only the gateway knows whether it lists it
    scope: ProductScope
    limit: str
    value: Decimal | None  # None returns to the file's


class _Whose(NamedTuple):
    party: Party | None
    customer: str | None
    is_named: bool  # rightly or not


def open_limits(path: Path) -> Table:
    try:
        table = Table(path, None, required=(PARTY_KEYS, [*FIRM_LIMITS]), optional=PRODUCT_KEYS)
    except ConfigError:  # this names the columns that should have been limits
        table = Table(path, None, required=[PARTY_KEYS], optional=PRODUCT_KEYS)
        table.report(table.header_line, "1", "no column is a limit, such as max_position")
    for place, title in enumerate(table.titles):
        if place not in table.places.values() and _OF_A_LIMIT & {*folded(title).split("_")}:
            advice = suggest(keyword(title), FIRM_LIMITS) or "; export-limits writes their titles"
            table.report(table.header_line, quote(keyword(title)), f"is no limit{advice}")
    table.warn_of_untitled()
    return table


def read_limits(table: Table, parties: Iterable[Party], separator: str | None) -> list[Entry]:
    """Raises with every problem that it finds."""
    columns = read_amounts(table, separator)
    scopes = zip(
        table.column("symbol", lambda cell: unguarded(text(cell))),
        table.column("underlying", lambda cell: cells.underlying(unguarded(text(cell)))),
        table.column("kind", cells.kind),
        strict=True,
    )
    rows = zip(table.lines, _parties(table, parties), scopes, strict=True)
    entries: dict[object, Entry] = {}
    for row, (line, (party, customer, is_named), scope) in enumerate(rows):
        given = {key: cell for key, column in columns.items() if (cell := column[row]) is not None}
        if party is None:
            if given and not is_named:
                table.report(line, "member", "the row names no party")
            continue
        for key, cell in given.items():
            value = cell if isinstance(cell, Decimal) else None
            entry = Entry(line, party, customer, scope, key, value)
            if scope != WHOLE and key not in PRODUCT_LIMITS:
                table.report(line, key, f"a product has only {', '.join(PRODUCT_LIMITS)}")
            elif value is not None and (problem := scope_problem(key, scope)):
                table.report(line, key, problem)
            elif (first := entries.setdefault((party, scope, key), entry)) is not entry:
                table.report(line, key, f"this limit is also on line {first.line}")
    table.raise_problems()
    return list(entries.values())


def _parties(table: Table, known: Iterable[Party]) -> Iterator[_Whose]:
    holders = Holders(table, known)
    columns = [table.column(key, text) for key in NAME_KEYS]
    flags = table.column("firm", cells.flag)
    for line, is_firm, (member, *others) in zip(
        table.lines, flags, zip(*columns, strict=True), strict=True
    ):
        names = {kind: name for kind, name in zip(WITHIN_MEMBER, others, strict=True) if name}
        if member and not holders.alike(None, "member", member) and folded(member) in _THE_FIRM:
            member, is_firm = None, True
        if is_firm and (member or names):
            table.report(line, "firm", "the firm's row names no other party")
        elif len(names) > 1 and [*names] != ["customer", "account"]:
            table.report(line, [*names][1], f"a row is one party's: give {' or '.join(names)}")
        party, customer = FIRM if is_firm else None, None
        for kind, name in ({"member": member} | names if member else names).items():
            wider = party or FIRM
            party, customer = holders.find(line, wider.member, kind, name), wider.customer
            if party is None:
                break
        yield _Whose(party, customer, bool(member or names))
