"""The desk's actions by name, and those that wait for a second person."""

import datetime as dt
from collections.abc import Callable, Container
from typing import Any, NamedTuple

import msgspec
from msgspec.structs import replace

from gateway.engine import memos, requests
from gateway.engine.desk import Desk, LoosensError, to_datetime
from gateway.engine.engine import SERVICE, Engine
from gateway.engine.memos import Action, Approval, Pending, recall, remember
from gateway.errors import ConfigError, ForbiddenError, NotFoundError

MAX_PENDING = 100
MAX_PENDING_BYTES = 2**18  # the list is journaled whole at each change


class _Handler(NamedTuple):
    request: Any  # its type
    run: Callable[[Desk, Any, str], object]


ACTIONS = {
    "market": _Handler(list[requests.MarketUpdate], Desk.update_market),
    "kill": _Handler(requests.KillRequest, Desk.kill),
    "lift_kill": _Handler(requests.ById, lambda desk, r, user: desk.lift_kill(r.id, user)),
    "override": _Handler(requests.OverrideRequest, Desk.override),
    "lift_override": _Handler(requests.ById, lambda desk, r, user: desk.lift_override(r.id, user)),
    "lift_block": _Handler(
        requests.BlockRequest, lambda desk, r, user: desk.lift_block(r.member, r.operator, user)
    ),
    "close_break": _Handler(requests.ById, lambda desk, r, user: desk.close_break(r.id, user)),
    "book_trade": _Handler(requests.TradeRequest, Desk.book_trade),
    "cancel_order": _Handler(requests.CancelRequest, Desk.cancel_order),
    "write_off": _Handler(requests.CancelRequest, Desk.cancel_order),
}


class Approvals:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    @property
    def waiting(self) -> tuple[Approval, ...]:
        return tuple(each for each in self._stored.waiting if each.expires > self._now())

    def submit(self, action: str, request: object, user: str) -> object:
        """Returns the action's result, or else the Approval that it waits for."""
        admin = self._engine.setup.config.admin
        desk = Desk(self._engine, may_loosen=not (admin and admin.approval))
        try:
            return ACTIONS[action].run(desk, request, user)
        except LoosensError:
            assert admin
            return self._hold(action, request, user, admin.approval_seconds)

    def approve(self, id_: int, user: str, users: Container[str]) -> object:
        """`users` may make changes now. One that fails its checks stays, to be tried again."""
        approval = self._find(id_)
        if approval.user == user:
            raise ForbiddenError(f"{user} asked for this, so another user must approve it")
        if approval.user not in users:  # or a new name would make one person two
            raise ForbiddenError(f"{approval.user} asked for this, and may no longer make changes")
        handler = ACTIONS[approval.action]
        request = msgspec.convert(approval.detail, handler.request)
        result = handler.run(Desk(self._engine, approver=user), request, approval.user)
        self._remove(approval, "approve", user)
        return result

    def decline(self, id_: int, user: str) -> None:
        approval = self._find(id_)
        self._remove(approval, "withdraw" if user == approval.user else "decline", user)

    def lapse(self) -> None:
        for approval in self._stored.waiting:
            if approval.expires <= self._now():
                self._remove(approval, "lapse", SERVICE)

    @property
    def _stored(self) -> Pending:
        return recall(self._engine, memos.APPROVALS, Pending())

    def _now(self) -> dt.datetime:
        return to_datetime(self._engine.wall_ns)

    def _find(self, id_: int) -> Approval:
        for approval in self.waiting:
            if approval.id == id_:
                return approval
        raise NotFoundError(f"no request {id_} waits for approval")

    def _hold(self, action: str, request: object, user: str, seconds: int) -> Approval:
        stored, now = self._stored, self._now()
        expires = now + dt.timedelta(seconds=seconds)
        if isinstance(request, requests.OverrideRequest):
            expires = min(expires, request.expires)
        detail = msgspec.to_builtins(request)
        approval = Approval(stored.last_id + 1, action, user, now, expires, detail)
        pending = Pending(approval.id, (*stored.waiting, approval))
        if len(pending.waiting) > MAX_PENDING:
            raise ConfigError(f"{MAX_PENDING} requests wait for approval: decline some")
        if len(msgspec.json.encode(pending)) > MAX_PENDING_BYTES:
            raise ConfigError(
                f"more than {MAX_PENDING_BYTES:,} bytes would wait for approval: "
                "send less, or decline some"
            )
        self._engine.record(Action("ask_approval", user, approval))
        remember(self._engine, memos.APPROVALS, pending)
        return approval

    def _remove(self, approval: Approval, outcome: str, user: str) -> None:
        stored = self._stored
        others = tuple(other for other in stored.waiting if other.id != approval.id)
        self._engine.record(Action(outcome, user, approval))
        remember(self._engine, memos.APPROVALS, replace(stored, waiting=others))
