"""The indexes by which the core and its journal know sessions, parties and instruments."""

import zlib
from collections.abc import Hashable, Iterable, Iterator
from copy import copy
from typing import Generic, Literal, Self, TypeVar

import msgspec

from gateway.config.parties import Party
from gateway.errors import ConfigError

K = TypeVar("K", bound=Hashable)
SessionName = tuple[Literal["client", "venue"], str]


class Register(Generic[K]):
    """A name keeps its index for as long as the journal may mention it."""

    def __init__(self, what: str, most: int, names: Iterable[K | None]) -> None:
        self._what, self._most, self.names = what, most, list(names)
        self._indexes = {name: index for index, name in enumerate(self.names) if name is not None}
        self._free = [index for index, name in enumerate(self.names) if name is None][::-1]
        self.changes = 0

    def __getitem__(self, index: int) -> K:
        name = self.names[index]
        assert name is not None
        return name

    def __iter__(self) -> Iterator[tuple[K, int]]:
        return iter(self._indexes.items())

    def find(self, name: K) -> int | None:
        return self._indexes.get(name)

    def copy(self) -> Self:
        other = copy(self)
        other.names, other._indexes, other._free = [*self.names], {**self._indexes}, [*self._free]
        return other

    def check_room(self) -> None:
        if len(self._indexes) > self._most:
            raise ConfigError(f"the journal would hold more than {self._most} {self._what}")

    def index(self, name: K) -> int:
        """Registers the name if it is new."""
        if name not in self._indexes:
            if not self._free:
                self._free.append(len(self.names))
                self.names.append(None)
            index = self._indexes[name] = self._free.pop()
            self.names[index] = name
            self.changes += 1
        return self._indexes[name]

    def release(self, indexes: Iterable[int]) -> None:
        """For a new day, which mentions them no more: contracts expire all the time."""
        for index in indexes:
            del self._indexes[self[index]]
            self.names[index] = None
            self._free.append(index)
            self.changes += 1
        self._free.sort(reverse=True)  # as after a restart


class _Stored(msgspec.Struct):
    sessions: list[SessionName | None] = []
    parties: list[Party | None] = []
    symbols: list[str | None] = []


class Names:
    def __init__(self, stored: bytes | None = None) -> None:
        lists = msgspec.json.decode(zlib.decompress(stored), type=_Stored) if stored else _Stored()
        self.sessions = Register[SessionName]("sessions", 65_000, lists.sessions)
        self.parties = Register[Party]("parties", 65_000, lists.parties)
        self.symbols = Register[str]("instruments", 2**21, lists.symbols)
        self._encoded = -1, b""  # after so many changes

    def find_session(self, name: str) -> int | None:
        """By a client's CompID or a venue's name."""
        client = self.sessions.find(("client", name))
        return self.sessions.find(("venue", name)) if client is None else client

    def copy(self) -> Self:
        other = copy(self)
        other.sessions, other.parties = self.sessions.copy(), self.parties.copy()
        other.symbols = self.symbols.copy()
        return other

    def check_room(self) -> None:
        for register in self.symbols, self.sessions, self.parties:
            register.check_room()

    def encode(self) -> bytes:
        changes = self.sessions.changes + self.parties.changes + self.symbols.changes
        if changes != self._encoded[0]:
            stored = _Stored(self.sessions.names, self.parties.names, self.symbols.names)
            self._encoded = changes, zlib.compress(msgspec.json.encode(stored), 1)
        return self._encoded[1]
