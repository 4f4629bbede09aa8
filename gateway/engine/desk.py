"""What the risk desk can change. A request that raises has changed nothing."""

import datetime as dt
from decimal import Decimal
from typing import Annotated, Literal

import msgspec
from msgspec import UNSET, Meta, UnsetType
from msgspec.structs import asdict, replace

from gateway.config.text import quote
from gateway.engine import memos
from gateway.engine.breaks import Break
from gateway.engine.engine import SERVICE, Engine
from gateway.engine.memos import Action, Kill, Kills, Override, Overrides, recall, remember
from gateway.engine.overrides import check_override
from gateway.errors import ConfigError, NotFoundError
from gateway.results import BreakRow

MAX_ACTIVE = 1000  # kills, and overrides: every order is compared with each kill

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


def to_datetime(wall_ns: int) -> dt.datetime:
    return dt.datetime(1970, 1, 1, tzinfo=dt.UTC) + dt.timedelta(microseconds=wall_ns // 1000)


class Desk:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    @property
    def kills(self) -> Kills:
        return recall(self._engine, memos.KILLS, Kills())

    @property
    def overrides(self) -> Overrides:
        return recall(self._engine, memos.OVERRIDES, Overrides())

    def update_market(self, updates: list[MarketUpdate], user: str) -> None:
        changes = [self._market_changes(update) for update in updates]
        self._engine.record(Action("market", user, updates))
        for update, change in zip(updates, changes, strict=True):
            self._engine.set_market(self._engine.names.symbols.index(update.symbol), change)
        self._engine.watch_risk()

    def kill(self, request: KillRequest, user: str) -> Kill:
        self._check_scope(request)
        kills = self.kills
        if len(kills.active) >= MAX_ACTIVE:
            raise ConfigError(f"{MAX_ACTIVE} kills are in force: lift some")
        kill = Kill(id=kills.last_id + 1, user=user, time=self._now(), **asdict(request))
        self._set_kills(Kills(kill.id, (*kills.active, kill)), Action("kill", user, kill))
        self._engine.cancel_killed()
        return kill

    def lift_kill(self, id_: int, user: str) -> None:
        kills = self.kills
        others = tuple(kill for kill in kills.active if kill.id != id_)
        if others == kills.active:
            raise NotFoundError(f"no kill {id_} is in force")
        self._set_kills(replace(kills, active=others), Action("lift_kill", user, {"id": id_}))

    def override(self, request: OverrideRequest, user: str) -> Override:
        overrides = self.overrides
        override = Override(id=overrides.last_id + 1, user=user, **asdict(request))
        check_override(self._engine.plan, override)
        self._check_party(request.member, request.operator)
        if request.expires <= self._now():
            raise ConfigError("expires: that time has passed")
        if len(overrides.active) >= MAX_ACTIVE:
            raise ConfigError(f"{MAX_ACTIVE} overrides are in force: lift some")
        self._set_overrides(
            Overrides(override.id, (*overrides.active, override)),
            Action("override", user, override),
        )
        return override

    def lift_override(self, id_: int, user: str) -> None:
        overrides = self.overrides
        others = tuple(override for override in overrides.active if override.id != id_)
        if others == overrides.active:
            raise NotFoundError(f"no override {id_} is in force")
        action = Action("lift_override", user, {"id": id_})
        self._set_overrides(replace(overrides, active=others), action)

    def expire_overrides(self) -> None:
        overrides, now = self.overrides, self._now()
        if ids := [override.id for override in overrides.active if override.expires <= now]:
            others = tuple(override for override in overrides.active if override.id not in ids)
            action = Action("expire_overrides", SERVICE, {"ids": ids})
            self._set_overrides(replace(overrides, active=others), action)

    def lift_block(self, member: str, operator: str | None, user: str) -> None:
        index = self._engine.names.parties.find((member, operator))
        if index is None or (member, operator) not in [row[:2] for row in self._engine.blocked()]:
            raise NotFoundError(f"{quote(operator or member)} is not blocked")
        self._engine.record(Action("lift_block", user, {"member": member, "operator": operator}))
        self._engine.lift_block(index)

    def describe_break(self, row: BreakRow) -> Break:
        venue, venues = self._engine.names.sessions[row.session][1], self._engine.plan.venues
        return Break(
            id=row.id,
            time=to_datetime(row.first_ns),
            venue=venue,
            kind=row.kind,
            member=row.member,
            symbol=row.symbol,
            count=row.times,
            latest_time=to_datetime(row.latest_ns),
            blocks=any(each.name == venue and each.on_break == "block" for each in venues),
            text=row.text,
        )

    def close_break(self, id_: int, user: str) -> Break:
        rows = self._engine.breaks(id_ - 1, 1) if 0 < id_ < 2**63 else []
        if not rows or rows[0].id != id_:
            raise NotFoundError(f"no break {id_} is open")
        closed = self.describe_break(rows[0])
        self._engine.record(Action("close_break", user, closed))
        self._engine.close_break(id_)
        return closed

    def set_sequence(self, name: str, request: SequenceRequest, user: str) -> None:
        index = self._engine.names.find_session(name)
        if index is None:
            raise NotFoundError(f"no session is named {quote(name)}")
        session = self._engine.session(index)
        if session.state == "online":
            raise ConfigError(f"{name} is logged on: its numbers are set while it is not")
        if request == SequenceRequest():
            raise ConfigError("give next_in, next_out or both")
        self._engine.record(Action("set_sequence", user, {"session": name, **asdict(request)}))
        self._engine.set_sequence(
            index, request.next_in or session.next_in, request.next_out or session.next_out
        )

    def connect(self, name: str, user: str) -> None:
        """Lets the gateway call a venue again after max_refused_logons."""
        if all(venue.name != name for venue in self._engine.plan.venues):
            raise NotFoundError(f"no venue is named {quote(name)}")
        self._engine.record(Action("connect", user, {"session": name}))
        self._engine.forget_refused_logons(self._engine.names.sessions.index(("venue", name)))

    def _now(self) -> dt.datetime:
        return to_datetime(self._engine.wall_ns)

    def _set_kills(self, kills: Kills, action: Action) -> None:
        self._engine.record(action)
        remember(self._engine, memos.KILLS, kills)
        self._engine.enforce_kills()

    def _set_overrides(self, overrides: Overrides, action: Action) -> None:
        self._engine.record(action)
        remember(self._engine, memos.OVERRIDES, overrides)
        self._engine.enforce()
        self._engine.watch_risk()

    def _market_changes(self, update: MarketUpdate) -> dict[str, object]:
        row = self._engine.setup.instruments.get(update.symbol)
        if row is None:
            raise ConfigError(f"symbol: {quote(update.symbol)} is not in the instrument file")
        changes = {key: value for key, value in asdict(update).items() if value is not UNSET}
        for key, price in changes.items():
            if not isinstance(price, Decimal):
                continue
            if not (price.is_finite() and price.copy_abs() <= 10**9 and round(price, 8) == price):
                raise ConfigError(
                    f"{row.symbol}: {key}: must be within 10^9, with at most 8 decimals"
                )
            if price <= 0 and not row.legs:
                raise ConfigError(f"{row.symbol}: {key}: must be above zero")
        return changes

    def _check_scope(self, request: KillRequest) -> None:
        """A misspelt scope would stop nothing, while its sender believed that it had."""
        names = self._engine.names
        self._check_party(request.member, request.operator)
        if request.client and names.sessions.find(("client", request.client)) is None:
            raise ConfigError(f"client: there is no {quote(request.client)}")
        if request.symbol and names.symbols.find(request.symbol) is None:
            raise ConfigError(f"symbol: there is no {quote(request.symbol)}")

    def _check_party(self, member: str | None, operator: str | None) -> None:
        parties = [name for name, _ in self._engine.names.parties]
        if member and (member, None) not in parties:
            raise ConfigError(f"member: there is no {quote(member)}")
        if operator and not any(member in (None, m) and o == operator for m, o in parties):
            raise ConfigError(f"operator: there is no {quote(operator)} in that scope")
