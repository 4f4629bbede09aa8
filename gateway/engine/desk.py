"""What the risk desk can change. A request that raises has changed nothing."""

import datetime as dt
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, TypeVar

from msgspec import UNSET
from msgspec.structs import asdict, replace

from gateway.config.text import quote
from gateway.engine import memos
from gateway.engine.breaks import Break
from gateway.engine.engine import SERVICE, Engine
from gateway.engine.loosening import adding_loosens, lifting_loosens
from gateway.engine.memos import Action, Kill, Kills, Override, Overrides, recall, remember
from gateway.engine.overrides import check_override
from gateway.engine.requests import (
    CancelRequest,
    KillRequest,
    MarketUpdate,
    OverrideRequest,
    SequenceRequest,
    TradeRequest,
)
from gateway.engine.scopes import check_instruments, check_kill, check_party
from gateway.engine.shared_kills import SharedKill
from gateway.errors import ConfigError, JournalError, NotFoundError
from gateway.instruments.model import Instrument
from gateway.instruments.underlyings import canonical_underlying
from gateway.results import BreakRow

Scoped = TypeVar("Scoped", KillRequest, OverrideRequest)

MAX_ACTIVE = 1000  # kills, and overrides: every order is compared with each kill


class LoosensError(Exception):
    """The request is sound, but needs a second person."""


def to_datetime(wall_ns: int) -> dt.datetime:
    return dt.datetime(1970, 1, 1, tzinfo=dt.UTC) + dt.timedelta(microseconds=wall_ns // 1000)


def _with_code(request: Scoped) -> Scoped:
    code = request.underlying and canonical_underlying(request.underlying)
    return replace(request, underlying=code)


def _check_price(row: Instrument, key: str, price: Decimal) -> None:
    if not (price.is_finite() and price.copy_abs() <= 10**9 and round(price, 8) == price):
        raise ConfigError(f"{row.symbol}: {key}: must be within 10^9, with at most 8 decimals")
    if price <= 0 and not row.legs:
        raise ConfigError(f"{row.symbol}: {key}: must be above zero")


class Desk:
    def __init__(
        self, engine: Engine, *, may_loosen: bool = True, approver: str | None = None
    ) -> None:
        self._engine, self._may_loosen, self._approver = engine, may_loosen, approver

    @property
    def kills(self) -> Kills:
        return recall(self._engine, memos.KILLS, Kills())

    @property
    def overrides(self) -> Overrides:
        return recall(self._engine, memos.OVERRIDES, Overrides())

    def update_market(self, updates: list[MarketUpdate], user: str) -> None:
        changes = [self._market_changes(update) for update in updates]
        self._record("market", user, updates)
        for update, change in zip(updates, changes, strict=True):
            self._engine.set_market(self._engine.names.symbols.index(update.symbol), change)
        self._engine.watch_risk()

    def kill(
        self,
        request: KillRequest,
        user: str,
        fleet_id: str | None = None,
        *,
        is_elsewhere: bool = False,
    ) -> Kill:
        """`is_elsewhere` means that another shard has the parties and sessions that it names."""
        if request.fleet and not fleet_id:
            raise ConfigError("fleet: this gateway has no [cluster], so nothing was killed")
        request = _with_code(request)
        check = check_instruments if is_elsewhere else check_kill
        check(self._engine.names, self._engine.plan, request)
        kills = self.kills
        if len(kills.active) >= MAX_ACTIVE:
            raise ConfigError(f"{MAX_ACTIVE} kills are in force: lift some")
        kill = Kill(id=kills.last_id + 1, user=user, time=self._now(), **asdict(request))
        kill = replace(kill, fleet_id=fleet_id)
        self._record("kill", user, kill, loosens=False)
        self._set_kills(replace(kills, last_id=kill.id, active=(*kills.active, kill)))
        self._engine.cancel_killed()
        return kill

    def lift_kill(self, id_: int, user: str) -> None:
        kills = self.kills
        others = tuple(kill for kill in kills.active if kill.id != id_)
        if others == kills.active:
            raise NotFoundError(f"no kill {id_} is in force")
        self._record("lift_kill", user, {"id": id_})
        lifted = {kill.fleet_id: user for kill in kills.active if kill.id == id_ and kill.fleet_id}
        lifted = kills.lifted_in_fleet | lifted
        self._set_kills(replace(kills, active=others, lifted_in_fleet=lifted))

    def follow_fleet(self, shared: Mapping[str, SharedKill]) -> tuple[list[Kill], list[Kill]]:
        """Makes and lifts what other shards have, where it was checked. Returns both lists."""
        kills, made, lifted = self.kills, list[Kill](), list[Kill]()
        here = {kill.fleet_id: kill for kill in kills.active}
        untold = dict(kills.lifted_in_fleet)
        for fleet_id, each in shared.items():
            if not each.request:
                untold.pop(fleet_id, None)
                if kill := here.get(fleet_id):
                    lifted.append(kill)
                    self._record("lift_kill", each.user, {"id": kill.id}, loosens=False)
            elif fleet_id not in here and fleet_id not in untold:
                id_, time = kills.last_id + len(made) + 1, each.time or self._now()
                fields = asdict(each.request)
                made.append(Kill(id=id_, user=each.user, time=time, fleet_id=fleet_id, **fields))
                self._record("kill", each.user, made[-1], loosens=False)
        active = (*(kill for kill in kills.active if kill not in lifted), *made)
        if (after := Kills(kills.last_id + len(made), active, untold)) != kills:
            self._set_kills(after)
        if made:
            self._engine.cancel_killed()
        return made, lifted

    def override(self, request: OverrideRequest, user: str) -> Override:
        overrides = self.overrides
        override = Override(id=overrides.last_id + 1, user=user, **asdict(_with_code(request)))
        check_override(self._engine.plan, override)
        check_party(self._engine.names, request.member, request.operator)
        if request.expires <= self._now():
            raise ConfigError("expires: that time has passed")
        if len(overrides.active) >= MAX_ACTIVE:
            raise ConfigError(f"{MAX_ACTIVE} overrides are in force: lift some")
        loosens = not self._may_loosen and adding_loosens(
            self._engine.plan, overrides.active, override
        )
        self._record("override", user, override, loosens=loosens)
        self._set_overrides(Overrides(override.id, (*overrides.active, override)))
        return override

    def lift_override(self, id_: int, user: str) -> None:
        overrides = self.overrides
        others = tuple(override for override in overrides.active if override.id != id_)
        if others == overrides.active:
            raise NotFoundError(f"no override {id_} is in force")
        (lifted,) = (override for override in overrides.active if override.id == id_)
        loosens = not self._may_loosen and lifting_loosens(
            self._engine.plan, overrides.active, lifted
        )
        self._record("lift_override", user, {"id": id_}, loosens=loosens)
        self._set_overrides(replace(overrides, active=others))

    def expire_overrides(self) -> None:
        overrides, now = self.overrides, self._now()
        if ids := [override.id for override in overrides.active if override.expires <= now]:
            others = tuple(override for override in overrides.active if override.id not in ids)
            self._record("expire_overrides", SERVICE, {"ids": ids}, loosens=False)
            self._set_overrides(replace(overrides, active=others))

    def lift_block(self, member: str, operator: str | None, user: str) -> None:
        index = self._engine.names.parties.find((member, operator))
        if index is None or (member, operator) not in [row[:2] for row in self._engine.blocked()]:
            raise NotFoundError(f"{quote(operator or member)} is not blocked")
        self._record("lift_block", user, {"member": member, "operator": operator})
        self._engine.lift_block(index)

    def book_trade(self, request: TradeRequest, user: str) -> dict[str, Any]:
        engine, row = self._engine, self._instrument(request.symbol)
        check_party(engine.names, request.member, request.operator)
        if not request.change:
            raise ConfigError("change: must not be zero")
        if request.price is not None:
            _check_price(row, "price", request.price)
        for leg in row.legs:  # or the trade would add nothing to the exposure
            if engine.prices(engine.names.symbols.index(leg.symbol)).last is None:
                raise ConfigError(f"{row.symbol}: its leg {leg.symbol} has no price: set one first")
        if engine.journal.is_low:  # what is left is for cancels and fills
            raise JournalError("the journal's disk is nearly full: the trade was not booked")
        party = engine.names.parties.index((request.member, request.operator))
        index = engine.names.symbols.index(row.symbol)
        price = engine.prices(index).last if request.price is None else request.price
        trade = asdict(replace(request, price=price))
        self._record("book_trade", user, trade)
        engine.book_trade(party, index, request.change, request.price)
        return trade

    def cancel_order(self, request: CancelRequest, user: str) -> list[dict[str, Any]]:
        """Returns the order, or the sides of the quote, as they stood."""
        id_, writes_off = request.gateway_id, request.force
        rows = self._engine.orders_named(id_)
        if not rows:
            raise NotFoundError(f"no live order has the gateway id {quote(id_)}")
        if not (writes_off or self._engine.can_cancel(id_)):
            raise ConfigError(f"{id_} is a reported trade, which can only be written off")
        for row in rows:
            name = "write_off" if writes_off else "cancel_order"
            self._record(name, user, row._asdict(), loosens=writes_off)
        self._engine.cancel_order(id_, writes_off)
        self._engine.watch_risk()
        return [row._asdict() for row in rows]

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
        self._record("close_break", user, closed, loosens=closed.blocks)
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
        self._record("set_sequence", user, {"session": name, **asdict(request)}, loosens=False)
        self._engine.set_sequence(
            index, request.next_in or session.next_in, request.next_out or session.next_out
        )

    def connect(self, name: str, user: str) -> None:
        """Lets the gateway call a venue again after max_refused_logons."""
        if all(venue.name != name for venue in self._engine.plan.venues):
            raise NotFoundError(f"no venue is named {quote(name)}")
        self._record("connect", user, {"session": name}, loosens=False)
        self._engine.forget_refused_logons(self._engine.names.sessions.index(("venue", name)))

    def _now(self) -> dt.datetime:
        return to_datetime(self._engine.wall_ns)

    def _record(self, name: str, user: str, detail: object, *, loosens: bool = True) -> None:
        """After a request's checks and before its effects. It loosens unless known not to."""
        if loosens and not self._may_loosen:
            raise LoosensError
        self._engine.record(Action(name, user, detail, self._approver))

    def _set_kills(self, kills: Kills) -> None:
        remember(self._engine, memos.KILLS, kills)
        self._engine.enforce_kills()

    def _set_overrides(self, overrides: Overrides) -> None:
        remember(self._engine, memos.OVERRIDES, overrides)
        self._engine.enforce()
        self._engine.watch_risk()

    def _instrument(self, symbol: str) -> Instrument:
        row = self._engine.setup.instruments.get(symbol)
        if row is None:
            raise ConfigError(f"symbol: {quote(symbol)} is not in the instrument file")
        return row

    def _market_changes(self, update: MarketUpdate) -> dict[str, object]:
        row = self._instrument(update.symbol)
        changes = {key: value for key, value in asdict(update).items() if value is not UNSET}
        for key, price in changes.items():
            if isinstance(price, Decimal):
                _check_price(row, key, price)
        return changes
