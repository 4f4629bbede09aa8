"""What is kept in the journal beside the core's own records. See docs/journal.md.

These are stored, so a key or field is never renamed and a new field has a default.
"""

import datetime as dt
from decimal import Decimal
from typing import Any, Protocol, TypeVar

import msgspec

from gateway._core import Core
from gateway.config.limits import PARTY_KEYS

T = TypeVar("T")

NAMES = "names"
PLAN = "plan"
DAY = "day"
KILLS = "kills"
OVERRIDES = "overrides"
APPROVALS = "approvals"
POSITIONS_FILE = "positions_file"
CREDITS = "market_making"
EXCEPTIONAL_PERIODS = "exceptional_periods"
ACTION = "action"
TERMS = "terms"
USERS = "approved_users"
STANDING = "limits:"  # followed by a party
LARGE_REQUEST = "request:"  # followed by the id of its approval

KILL_KEYS = (*PARTY_KEYS, "client", "symbol", "underlying", "venue")


class Day(msgspec.Struct, frozen=True):
    date: dt.date
    previous_closes: str = ""  # a digest of the closes that the day before had
    is_reconciled: bool = False
    moved_on: dt.date | None = None  # the last earlier day that changed a position, if known


class Term(msgspec.Struct, frozen=True, array_like=True):
    """The frames that one process wrote, from its start on."""

    started_ns: int
    position: int


class Action(msgspec.Struct, frozen=True):
    """Something that a person did, or that the service did as a whole."""

    name: str
    user: str
    detail: Any = None
    approver: str | None = None
    reason: str | None = None  # where the detail has none of its own


class Kill(msgspec.Struct, frozen=True, kw_only=True):
    id: int
    user: str
    time: dt.datetime
    member: str | None = None
    operator: str | None = None
    customer: str | None = None
    account: str | None = None
    algorithm: str | None = None
    firm: bool = False
    client: str | None = None
    symbol: str | None = None
    underlying: str | None = None
    venue: str | None = None
    close_only: bool = False
    reason: str | None = None
    fleet: bool = False
    fleet_id: str | None = None  # the same on every shard

    @property
    def scope(self) -> dict[str, str]:
        """The firm is no narrower than no scope."""
        return {key: name for key in KILL_KEYS if key != "firm" and (name := getattr(self, key))}


class Override(msgspec.Struct, frozen=True, kw_only=True):
    id: int
    user: str
    limit: str
    value: Decimal
    reason: str
    expires: dt.datetime
    symbol: str | None = None
    underlying: str | None = None
    family: str | None = None
    kind: str | None = None
    member: str | None = None
    operator: str | None = None
    customer: str | None = None
    account: str | None = None
    algorithm: str | None = None
    firm: bool = False


class Kills(msgspec.Struct, frozen=True):
    last_id: int = 0
    active: tuple[Kill, ...] = ()
    lifted_in_fleet: dict[str, str] = {}  # the user by `fleet_id`, until etcd has the lift


class Overrides(msgspec.Struct, frozen=True):
    last_id: int = 0
    active: tuple[Override, ...] = ()


class Approval(msgspec.Struct, frozen=True):
    """A request that waits for a second person."""

    id: int
    action: str
    user: str
    time: dt.datetime
    expires: dt.datetime
    detail: Any  # the request


class Pending(msgspec.Struct, frozen=True):
    last_id: int = 0
    waiting: tuple[Approval, ...] = ()


class HasMemos(Protocol):
    @property
    def memos(self) -> dict[str, bytes]: ...


def recall(holder: HasMemos, key: str, default: T) -> T:
    stored = holder.memos.get(key)
    return msgspec.json.decode(stored, type=type(default)) if stored else default


def remember(core: Core, key: str, value: object) -> None:
    core.set_memo(key, msgspec.json.encode(value))
