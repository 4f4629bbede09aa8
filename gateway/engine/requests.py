"""What the risk desk can ask for. One that waits for approval is stored: rename no field."""

import datetime as dt
from decimal import Decimal
from typing import Annotated, Literal

import msgspec
from msgspec import UNSET, Meta, UnsetType

KILL_KEYS = ("member", "operator", "client", "symbol", "underlying", "venue")
MAX_CHANGE = 10**8  # lots

Text = Annotated[str, Meta(pattern=r"\S", max_length=500)]
SeqNum = Annotated[int, Meta(ge=1, le=10**15)]


class Request(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """The body of an admin request."""


class MarketUpdate(Request, frozen=True, kw_only=True):
    symbol: str
    last: Decimal | UnsetType = UNSET
    static: Decimal | UnsetType = UNSET
    bid: Decimal | UnsetType | None = UNSET
    ask: Decimal | UnsetType | None = UNSET
    phase: Literal["continuous", "auction", "halted", "closed"] | UnsetType = UNSET
    fast_market: bool | UnsetType = UNSET


class KillRequest(Request, frozen=True, kw_only=True):
    member: Text | None = None
    operator: Text | None = None
    client: Text | None = None
    symbol: Text | None = None
    underlying: Text | None = None
    venue: Text | None = None
    close_only: bool = False
    reason: Text | None = None
    fleet: bool = False

    @property
    def scope(self) -> dict[str, str]:
        return {key: name for key in KILL_KEYS if (name := getattr(self, key))}


class OverrideRequest(Request, frozen=True, kw_only=True):
    limit: str
    value: Decimal
    reason: Text
    expires: Annotated[dt.datetime, Meta(tz=True)]
    symbol: Text | None = None
    underlying: Text | None = None
    family: Text | None = None
    kind: Text | None = None
    member: Text | None = None
    operator: Text | None = None


class SequenceRequest(Request, frozen=True, kw_only=True):
    next_in: SeqNum | None = None
    next_out: SeqNum | None = None


class TradeRequest(Request, frozen=True, kw_only=True):
    member: Text
    operator: Text | None = None
    symbol: Text
    change: Annotated[int, Meta(ge=-MAX_CHANGE, le=MAX_CHANGE)]
    price: Decimal | None = None
    reason: Text


class CancelRequest(Request, frozen=True, kw_only=True):
    gateway_id: str
    force: bool = False


class BlockRequest(Request, frozen=True, kw_only=True):
    member: str
    operator: str | None = None


class ById(Request, frozen=True):
    id: int
