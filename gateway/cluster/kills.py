"""The fleet's kills in etcd. Only a key that says so lifts one, and never a key that is missing."""

import itertools

import msgspec

from gateway.cluster.etcd import Etcd
from gateway.cluster.mirror import Mirror
from gateway.engine.memos import Kills
from gateway.engine.shared_kills import SharedKill, shared_from

MAX_LIFTED = 1000  # kept for shards that are away. One that misses more brings its kill back


class FleetKills:
    def __init__(self, etcd: Etcd) -> None:
        self._etcd, self._mirror = etcd, Mirror(etcd, "kills/", SharedKill)
        self.refresh = self._mirror.refresh

    @property
    def known(self) -> dict[str, SharedKill]:
        """By their ids in the fleet, as last read. It is the same object until they change."""
        return self._mirror.values

    async def publish(self, local: Kills) -> bool:
        """Writes what a shard has made or lifted that etcd lacks. Returns whether there was any."""
        known, revisions, prefix = self.known, self._mirror.revisions, self._mirror.prefix
        made = {
            kill.fleet_id: shared_from(kill)
            for kill in local.active
            if kill.fleet_id and kill.fleet_id not in revisions
        }
        lifted = {
            id_: SharedKill(user=user)
            for id_, user in local.lifted_in_fleet.items()
            if id_ not in known or known[id_].request
        }
        for id_, kill in (made | lifted).items():
            expected = {prefix + id_: 0} if id_ in made else {}  # it must not undo a lift
            await self._etcd.swap(expected, {prefix + id_: msgspec.json.encode(kill)})
        latest_first = (id_ for id_, kill in reversed(known.items()) if not kill.request)
        for id_ in itertools.islice(latest_first, MAX_LIFTED, None) if lifted else ():
            await self._etcd.swap({}, {prefix + id_: None})
        if made or lifted:
            await self.refresh()
        return bool(made or lifted)
