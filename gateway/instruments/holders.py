"""Finds the party that a table's row names, however a spreadsheet has changed the name."""

from collections import defaultdict
from collections.abc import Iterable
from unicodedata import normalize

from gateway.config.parties import Party
from gateway.config.text import quote
from gateway.instruments.table import Table
from gateway.tables import printable, unguarded


def _loose(name: str) -> str:
    """What is left of it after a trip through CSV output and a spreadsheet."""
    name = normalize("NFC", printable(unguarded(name)))
    return name.lstrip("0") if name.isdecimal() else name


class Holders:
    def __init__(self, table: Table, parties: Iterable[Party]) -> None:
        self._table = table
        self._alike: dict[tuple[str, str], list[Party]] = defaultdict(list)
        for party in dict.fromkeys(parties):
            self._alike[party.kind, _loose(party.name)].append(party)

    def alike(self, member: str | None, kind: str, name: str) -> list[Party]:
        """Without a member, those of every member."""
        found = self._alike.get((kind, _loose(name)), ())
        return [party for party in found if member in (None, party.member)]

    def find(self, line: int, member: str | None, kind: str, name: str) -> Party | None:
        """Reports a name that fits no party, or several."""
        alike, table = self.alike(member, kind, name), self._table
        found = [party for party in alike if party.name == name] or alike
        if not found:
            whose = f"{member} has" if member else "there is"
            table.report(line, kind, f"{whose} no {kind} {quote(name)}")
            return None
        if len(found) > 1:
            names = " or ".join(quote(party) for party in found[:5])
            table.report(line, kind, f"{quote(name)} could be {names}")
            return None
        (party,) = found
        longer = [p for p in alike if p.member == party.member and len(p.name) > len(name)]
        if longer and name.isdecimal():
            doubt = "" if party in longer else f", not {quote(longer[0].name)}"
            table.warn(line, kind, f"{quote(name)} was read as {quote(party.name)}{doubt}")
        return party
