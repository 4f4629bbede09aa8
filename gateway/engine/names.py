"""The indexes by which the core and its journal know sessions, parties and instruments."""

import zlib
from collections.abc import Container, Hashable, Iterable, Iterator
from typing import Generic, Literal, TypeVar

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

    def __getitem__(self, index: int) -> K:
        name = self.names[index]
        assert name is not None
        return name

    def __iter__(self) -> Iterator[tuple[K, int]]:
        return iter(self._indexes.items())

    def find(self, name: K) -> int | None:
        return self._indexes.get(name)

    def check_room(self, names: Iterable[K]) -> None:
        if len(self._indexes.keys() | names) > self._most:
            raise ConfigError(f"the journal would hold more than {self._most} {self._what}")

    def index(self, name: K) -> int:
        """Registers the name if it is new."""
        if name not in self._indexes:
            if not self._free:
                self._free.append(len(self.names))
                self.names.append(None)
            index = self._indexes[name] = self._free.pop()
            self.names[index] = name
        return self._indexes[name]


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

    def find_session(self, name: str) -> int | None:
        """By a client's CompID or a venue's name."""
        client = self.sessions.find(("client", name))
        return self.sessions.find(("venue", name)) if client is None else client

    def encode(self, keep_symbols: Container[int] | None = None) -> bytes:
        """Symbols that are not kept leave their indexes free: contracts expire all the time."""
        symbols = self.symbols.names
        if keep_symbols is not None:
            symbols = [name if at in keep_symbols else None for at, name in enumerate(symbols)]
        stored = _Stored(self.sessions.names, self.parties.names, symbols)
        return zlib.compress(msgspec.json.encode(stored), 1)
