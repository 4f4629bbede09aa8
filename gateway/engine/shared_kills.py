"""A kill as the shards of a fleet share it."""

import datetime as dt

import msgspec

from gateway.engine.memos import Kill
from gateway.engine.requests import KillRequest


class SharedKill(msgspec.Struct, frozen=True, kw_only=True, omit_defaults=True):
    """Without a request it has been lifted, by `user`."""

    user: str
    time: dt.datetime | None = None
    request: KillRequest | None = None  # it refuses an unknown key, which could widen the scope


def shared_from(kill: Kill) -> SharedKill:
    fields = {key: getattr(kill, key) for key in KillRequest.__struct_fields__}
    return SharedKill(user=kill.user, time=kill.time, request=KillRequest(**fields))
