"""A shard's record in etcd, and what a node knows of itself."""

from typing import NamedTuple

import msgspec


class Record(msgspec.Struct, frozen=True, kw_only=True):
    """It changes only by compare-and-swap. Releases share it, so a new field has a default."""

    epoch: int
    primary: str  # empty once a node has given way
    in_sync: tuple[str, ...]  # the primary too
    stores: dict[str, str] = {}  # of those in sync: a name alone would outlive a lost disk
    address: str = ""  # of the primary's stream
    origin: str  # the store in which the shard's journal began
    offers: dict[str, int] = {}  # the positions of nodes that may have lost a tail

    def has(self, node: str, store: str) -> bool:
        return node in self.in_sync and self.stores.get(node) == store


def vacant(origin: str) -> Record:
    """In place of a record that etcd has lost, so that no empty node begins the shard anew."""
    return Record(epoch=0, primary="", in_sync=(), origin=origin)


class Seat(NamedTuple):
    """A node's place in the fleet."""

    fleet: str
    shard: str
    node: str
    address: str
    token: bytes
    failover_ms: int


class Store(msgspec.Struct, frozen=True, kw_only=True):
    """What is known of a journal folder. It is stored there."""

    id: str
    origin: str | None = None  # until it has been part of a shard
    may_lack_tail: bool = False
