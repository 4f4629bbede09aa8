"""Whose each request, order and block is, as a day's records go by."""

from array import array
from bisect import bisect_left
from collections.abc import Iterator

from gateway._core import Core, Loader
from gateway.config.parties import OWNER_KINDS, Party, narrowest, within
from gateway.engine.names import Names
from gateway.results import OrderRow

_BITS = 16  # of each owner's index in a record's `owners`
BLOCKS = {"REPEATED_ORDER": 1, "LOSS_LIMIT": 2}  # in a PARTY record
_STEP = 4096


def owner_names(names: Names, owners: int) -> dict[str, str]:
    indexes = ((kind, owners >> _BITS * at & 0xFFFF) for at, kind in enumerate(OWNER_KINDS))
    return {kind: names.parties[index].name for kind, index in indexes if index}


class OwnersById:
    """Those of each gateway id that has any. A day has millions, so they are packed in order."""

    def __init__(self) -> None:
        self._ids, self._owners = array("Q"), array("Q")
        self._others: dict[int, int] = {}

    def add(self, id_: int, owners: int) -> None:
        if owners and self._ids and id_ <= self._ids[-1]:
            self._others[id_] = owners
        elif owners:
            self._ids.append(id_)
            self._owners.append(owners)

    def get(self, id_: int) -> int:
        at = bisect_left(self._ids, id_)
        is_packed = at < len(self._ids) and self._ids[at] == id_
        return self._owners[at] if is_packed else self._others.get(id_, 0)

    def named(self, *texts: str | None) -> int:
        """By the first of these that is an id as the venue sees it."""
        for text in filter(None, texts if self._ids else ()):
            try:
                return self.get(int(text, 32))
            except ValueError:
                continue
        return 0


def carried_in(opening: Core, names: Names) -> tuple[OwnersById, dict[Party, int]]:
    """The owners of the orders that the day began with, and its blocks."""
    loader, by_id = Loader(opening), OwnersById()
    for party, index in sorted(names.parties, key=lambda entry: entry[1]):
        loader.name_party(index, names.parties.index(Party(party.member)), party.kind, party.name)
    has_owners = any(party.kind in OWNER_KINDS for party, _ in names.parties)
    for row in _orders(opening) if has_owners else ():
        given = ((kind, name) for kind in OWNER_KINDS if (name := getattr(row, kind)))
        owners = sum(
            names.parties.index(within(row.member, kind, name)) << _BITS * OWNER_KINDS.index(kind)
            for kind, name in given
        )
        by_id.add(int(row.gateway_id, 32), owners)
    return by_id, {narrowest(row): BLOCKS[row.reason] for row in opening.blocked()}


def _orders(core: Core) -> Iterator[OrderRow]:
    cursor: int | None = 0
    while cursor is not None:
        rows, cursor = core.orders(cursor, _STEP, None, None, None)
        yield from rows
