"""What the desk needs of a fleet. gateway/cluster/ provides it."""

from typing import Protocol

import msgspec
from msgspec import UNSET, UnsetType


class NodeRow(msgspec.Struct, kw_only=True):
    shard: str
    node: str
    role: str
    position: int
    members: list[str]
    limits_differ: bool
    stale: bool  # etcd is out of reach
    version: str


class Spread(msgspec.Struct, frozen=True, kw_only=True):
    """How far a fleet's kill, or its lifting, has got. It is empty for any other."""

    published: bool | UnsetType = UNSET
    confirmed: list[str] | UnsetType = UNSET
    unconfirmed: list[str] | UnsetType = UNSET


class NewPrimary(msgspec.Struct):
    primary: str
    epoch: int


class Fleet(Protocol):
    async def nodes(self) -> list[NodeRow]: ...
    async def is_elsewhere(self, scope: dict[str, str]) -> bool:
        """Whether another shard has the parties and sessions that it names, and this one not."""

    async def spread(self, fleet_id: str, *, is_lifted: bool) -> Spread:
        """Publishes a kill or its lifting, and waits for each shard that is running."""

    async def check_switchover(self) -> list[str]:
        """Returns the standbys that could take over."""

    async def switch_over(self) -> NewPrimary: ...
    def check_force(self) -> bool:
        """Returns whether this node was in sync."""

    async def force(self, user: str, reason: str | None) -> NewPrimary: ...
    async def check_release(self, member: str) -> str:
        """Returns the shard that has it."""

    async def release(self, member: str, shard: str) -> None: ...
