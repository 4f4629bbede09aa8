"""`import-limits` and `export-limits`: the standing limits as a spreadsheet."""

import re
import sys
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

import click

from gateway.config.decimals import plain
from gateway.config.limits import (
    FIRM_LIMITS,
    PARTY_KEYS,
    PRODUCT_KEYS,
    WHOLE,
    FirmLimits,
    ProductScope,
    value_of,
)
from gateway.config.parties import FIRM, KINDS, NAME_KEYS, Party
from gateway.ctl.api import Api, given
from gateway.ctl.output import json_option, show, show_dry_run, show_effects
from gateway.desk.words import counted
from gateway.errors import GatewayError
from gateway.instruments.amounts import written
from gateway.instruments.limits import Entry, open_limits, read_limits
from gateway.instruments.table import Table
from gateway.tables import printable, write_rows

_ITEM = re.compile(r"limits: item (\d+): (?:(\w+): )?(.*)")
_UNSET = FirmLimits()


class Held(NamedTuple):
    value: Decimal
    source: str


Limits = dict[tuple[ProductScope, str], Held]


def _standing(api: Api) -> dict[Party, Limits]:
    return {
        Party(*(row[key] for key in NAME_KEYS)): {
            ((each["symbol"], each["underlying"], each["kind"]), each["limit"]): Held(
                Decimal(str(each["value"])), each["source"]
            )
            for each in row["limits"]
        }
        for row in api.rows("/v1/parties", {})
    }


def _differs(entry: Entry, limits: Limits) -> bool:
    """A cell that repeats the file's value must not pin it against a later edit of the file."""
    held = limits.get((entry.scope, entry.limit))
    if entry.value is None:
        return held is not None and held.source == "desk"
    return entry.value != (held.value if held else value_of(_UNSET, entry.scope, entry.limit))


def _item(entry: Entry) -> dict[str, Any]:
    keys = entry.party._asdict() | dict(zip(PRODUCT_KEYS, entry.scope, strict=True))
    keys |= {
        "customer": entry.party.customer or entry.customer,
        "firm": entry.party == FIRM or None,
    }
    value = None if entry.value is None else plain(entry.value)
    return given(keys) | {"limit": entry.limit, "value": value}


def _post(api: Api, query: str, reason: str, entries: list[Entry], table: Table) -> Any:
    """The gateway's complaints about an item are given by line and column."""
    body = {"reason": reason, "limits": list(map(_item, entries))}
    try:
        return api.call("POST", f"/v1/limits{query}", body)
    except GatewayError as error:
        items = [found for found in map(_ITEM.fullmatch, error.problems) if found]
        if len(items) < len(error.problems):
            raise
        for number, key, cause in (found.groups() for found in items):
            entry = entries[int(number) - 1]
            if key not in table.places:
                product = [k for k, name in zip(PRODUCT_KEYS, entry.scope, strict=True) if name]
                key = product[0] if product and not key else entry.limit
            table.report(entry.line, key, cause)
        table.raise_problems()
        raise


@click.command("import-limits")
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--reason", help="Why, for the audit trail. Only a dry run can do without.")
@click.option(
    "--decimal-separator",
    type=click.Choice([",", "."]),
    help="Settles an amount such as 20.000, where no other cell does.",
)
@click.option("--dry-run", is_flag=True, help="Show the differences, and change nothing.")
@json_option
@click.pass_obj
def import_limits(
    api: Api, /, file: Path, reason: str | None, decimal_separator: str | None, dry_run: bool
) -> None:
    """Set standing limits from a spreadsheet, all or none.

    FILE is CSV, with any separator, or .xlsx. It has a row for each party and a column for each
    limit, and may have a title above them. export-limits writes one to start from.

    \b
        Miembro;Cliente;Cuenta;max_order_value;max_position
        A001;PENA;;20.000,00 €;20
        A001;;011;file;500

    A row names a member, and at most one operator, customer, account or algorithm (or Miembro,
    Operador, Cliente, Cuenta, Algoritmo). An account may come with its customer, and the row is
    then the account's. The member may be left out where only one has that name. The firm's row has
    yes in the column firm. A row with a symbol, underlying or kind limits only that product.

    An empty cell changes nothing, and nor does one that repeats the present value. The word "file"
    returns a limit to the configuration's value. Any other column is ignored with a warning, unless
    it looks like a limit.

    The differences are shown first. A bad cell is named by line and column, and then nothing
    changes. Where approvals are on and any limit loosens, the whole waits for a second person.
    """
    if reason is None and not dry_run:
        raise click.UsageError("give --reason, or --dry-run")
    reason = "a dry run" if reason is None else reason
    table, standing = open_limits(file), _standing(api)
    cells = read_limits(table, standing, decimal_separator)
    for warning in table.warnings():
        click.echo(f"warning: {printable(warning)}", err=True)
    entries = [entry for entry in cells if _differs(entry, standing.get(entry.party, {}))]
    if not entries:
        same = f"no limit changes: nothing differs in {counted(len(cells), 'filled cell')}"
        nothing = {"dry_run": True, "waits": False, "warnings": [], "effects": []}
        show(nothing if dry_run else {"changed": 0}, same)
        return
    preview = _post(api, "?dry_run=true", reason, entries, table)
    if dry_run:
        show_dry_run(preview)
        return
    show_effects(preview)
    answer = _post(api, "", reason, entries, table)
    show(answer, f"{counted(answer['changed'], 'limit')} changed")


def _rows(standing: dict[Party, Limits]) -> Iterator[dict[str, Any]]:
    for party in sorted(standing, key=lambda p: (p.member or "", KINDS.index(p.kind), p.name)):
        by_scope: dict[ProductScope, dict[str, Any]] = {WHOLE: {}}
        for (scope, key), held in standing[party].items():
            by_scope.setdefault(scope, {})[key] = written(key, held.value)
        keys = party._asdict() | {"firm": "yes" if party == FIRM else None}
        for scope, values in by_scope.items():
            yield keys | dict(zip(PRODUCT_KEYS, scope, strict=True)) | values


@click.command("export-limits")
@click.pass_obj
def export_limits(api: Api, /) -> None:
    """Write every party's limits as CSV, for import-limits.

    Each figure is the desk's standing value, or else the configuration's. Overrides are left out.
    An empty cell is a limit that is not set. Importing the output changes nothing.
    """
    columns = (*PARTY_KEYS, *PRODUCT_KEYS, *FIRM_LIMITS)
    write_rows(_rows(_standing(api)), columns, "csv", sys.stdout)
