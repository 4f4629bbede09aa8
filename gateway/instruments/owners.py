"""The customer, account and algorithm of each row of a positions file."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from gateway.config.parties import OWNER_KINDS, within
from gateway.config.schema import Member
from gateway.config.text import quote
from gateway.instruments.holders import Holders
from gateway.instruments.table import Table, text


class Owners(NamedTuple):
    customer: str | None = None
    account: str | None = None
    algorithm: str | None = None


def owner_columns(*members: Member) -> list[str]:
    """Those that mean something for any of these members."""
    has_customers = any(member.customer or member.account for member in members)
    has_algorithms = any(member.algorithm for member in members)
    return ["customer", "account"] * has_customers + ["algorithm"] * has_algorithms


def read_owners(
    table: Table,
    declared: Mapping[str, Member],
    members: Sequence[str | None],
    blanks: frozenset[str],
) -> Iterator[Owners]:
    """An account comes with the customer that lists it."""
    listers = {
        (name, account): customer
        for name, member in declared.items()
        for customer, own in member.customer.items()
        for account in own.accounts or ()
    }
    parties = [within(name, "account", account) for name, account in listers]
    for name, member in declared.items():
        parties += (within(name, k, each) for k in OWNER_KINDS for each in getattr(member, k))
    holders = Holders(table, parties)
    used = {name: owner_columns(member) for name, member in declared.items()}

    def found(line: int, member: str, kind: str, name: str | None) -> str | None:
        if name is None or kind not in used[member]:
            return None
        if not holders.alike(member, kind, name):
            if name in blanks:
                return None
            if kind != "customer" or not declared[member].customer:
                if kind != "account" or name not in declared[member].own_accounts:
                    cause = f"{member} does not declare {quote(name)}"
                    table.warn(line, kind, f"{cause}, so the row counts for no {kind}")
                return name
        party = holders.find(line, member, kind, name)
        return party.name if party else name

    columns = (table.column(kind, text) for kind in OWNER_KINDS)
    for line, code, *names in zip(table.lines, members, *columns, strict=True):
        if code is None or not used.get(code):
            yield Owners()
            continue
        row = Owners(*(found(line, code, *pair) for pair in zip(OWNER_KINDS, names, strict=True)))
        lister = listers.get((code, row.account or ""))
        if lister and row.customer not in (None, lister):
            cause = f"is {lister}'s, but the row names {quote(row.customer)}"
            table.report(line, "account", f"{quote(row.account)} {cause}")
        yield row._replace(customer=lister or row.customer)
