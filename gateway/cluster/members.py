"""Which shard has which member. Two would each grant it the whole of its limits."""

from collections.abc import Collection, Iterable

import msgspec

from gateway.cluster.etcd import MAX_OPERATIONS, Etcd
from gateway.cluster.mirror import Mirror
from gateway.config.text import quote
from gateway.errors import ConfigError, NotFoundError


class Members:
    def __init__(self, etcd: Etcd, shard: str) -> None:
        self._etcd, self._shard = etcd, shard
        self._owners = Mirror(etcd, "members/", str)

    async def check(self, members: Collection[str]) -> None:
        """Raises a ConfigError if another shard has any of them."""
        if members:
            await self._owners.refresh()
        known = self._owners.revisions
        if taken := [m for m in sorted(members) if m in known and self._owner(m) != self._shard]:
            raise ConfigError(*map(self._refusal, taken))

    async def claim(self, members: Iterable[str]) -> None:
        owners, shard, wanted = self._owners, self._shard, sorted(members)
        while wanted:
            await self.check(wanted)
            wanted = [member for member in wanted if member not in owners.revisions]
            if keys := [owners.prefix + member for member in wanted[:MAX_OPERATIONS]]:
                claims = dict.fromkeys(keys, msgspec.json.encode(shard))
                await self._etcd.swap(dict.fromkeys(keys, 0), claims)

    async def owner(self, member: str) -> str:
        await self._owners.refresh()
        if member not in self._owners.revisions:
            raise NotFoundError(f"no shard has member {quote(member)}")
        return self._owner(member)

    async def release(self, member: str, shard: str) -> None:
        key, revision = self._owners.prefix + member, self._owners.revisions.get(member, 0)
        if self._owner(member) != shard or not await self._etcd.swap({key: revision}, {key: None}):
            raise ConfigError(f"member {quote(member)} has moved meanwhile")

    def _owner(self, member: str) -> str:
        return self._owners.values.get(member, "?")

    def _refusal(self, member: str) -> str:
        return (
            f"member {quote(member)} belongs to shard {self._owner(member)}, so shard "
            f"{self._shard} cannot have it: see `gateway ctl release-member`"
        )
