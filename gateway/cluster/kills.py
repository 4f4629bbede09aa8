"""The fleet's kills in etcd. Only a key that says so lifts one, and never a key that is missing."""

import datetime as dt
import itertools
from collections.abc import Mapping

import msgspec
from msgspec.structs import asdict

from gateway.cluster.etcd import Etcd
from gateway.cluster.mirror import Mirror
from gateway.desk.routes.kills import KillRequest, set_kills
from gateway.engine.engine import Engine
from gateway.engine.memos import Action, Kill, Kills

MAX_LIFTED = 1000  # kept for shards that are away. One that misses more brings its kill back


class SharedKill(msgspec.Struct, frozen=True, kw_only=True, omit_defaults=True):
    """Without a request it has been lifted, by `user`."""

    user: str
    time: dt.datetime | None = None
    request: KillRequest | None = None  # it refuses an unknown key, which could widen the scope


def shared_from(kill: Kill) -> SharedKill:
    fields = {key: getattr(kill, key) for key in KillRequest.__struct_fields__}
    return SharedKill(user=kill.user, time=kill.time, request=KillRequest(**fields))


def follow_fleet(engine: Engine, shared: Mapping[str, SharedKill]) -> tuple[list[Kill], list[Kill]]:
    """Makes and lifts what other shards have, where it was checked. Returns both lists."""
    kills, made, lifted = engine.kills, list[Kill](), list[Kill]()
    here = {kill.fleet_id: kill for kill in kills.active}
    untold = dict(kills.lifted_in_fleet)
    for fleet_id, each in shared.items():
        if not each.request:
            untold.pop(fleet_id, None)
            if kill := here.get(fleet_id):
                lifted.append(kill)
                engine.record(Action("lift_kill", each.user, {"id": kill.id}))
        elif fleet_id not in here and fleet_id not in untold:
            id_, time = kills.last_id + len(made) + 1, each.time or engine.now
            fields = asdict(each.request)
            made.append(Kill(id=id_, user=each.user, time=time, fleet_id=fleet_id, **fields))
            engine.record(Action("kill", each.user, made[-1]))
    active = (*(kill for kill in kills.active if kill not in lifted), *made)
    if (after := Kills(kills.last_id + len(made), active, untold)) != kills:
        set_kills(engine, after)
    return made, lifted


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
