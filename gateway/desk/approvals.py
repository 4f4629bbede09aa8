"""The requests that wait for a second person."""

import datetime as dt
import zlib
from typing import Any

import msgspec
from msgspec.structs import replace

from gateway.desk.declarations import ACTIONS, MAX_BODY_BYTES
from gateway.engine import memos
from gateway.engine.engine import SERVICE, Engine
from gateway.engine.memos import Action, Approval, Pending, recall, remember
from gateway.errors import ConfigError, NotFoundError

MAX_PENDING = 100
MAX_PENDING_BYTES = 2**18  # the list is journaled whole at each change
MAX_LARGE = 4
ROWS_LISTED = 50
_OMITTED = "rows_omitted"


def _summary(detail: Any, action: str) -> Any:
    """A request that may be large is stored apart, and listed with the start of its rows."""
    if ACTIONS[action].max_body_bytes > MAX_BODY_BYTES:
        for key, rows in detail.items():
            if isinstance(rows, list) and len(rows) > ROWS_LISTED:
                return detail | {key: rows[:ROWS_LISTED], _OMITTED: len(rows) - ROWS_LISTED}
    return detail


def _is_cut(detail: Any) -> bool:
    return isinstance(detail, dict) and _OMITTED in detail


class Approvals:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    @property
    def waiting(self) -> tuple[Approval, ...]:
        return tuple(each for each in self._stored.waiting if each.expires > self._engine.now)

    def find(self, id_: int) -> Approval:
        for approval in self.waiting:
            if approval.id == id_:
                return approval
        raise NotFoundError(f"no request {id_} waits for approval")

    def draft(self, action: str, request: object, user: str, lapses: dt.datetime | None) -> Pending:
        """The list with that request last, if there is room."""
        stored, now, admin = self._stored, self._engine.now, self._engine.setup.config.admin
        assert admin
        expires = now + dt.timedelta(seconds=admin.approval_seconds)
        detail = _summary(msgspec.to_builtins(request), action)
        id_ = stored.last_id + 1
        approval = Approval(id_, action, user, now, min(expires, lapses or expires), detail)
        pending = Pending(id_, (*stored.waiting, approval))
        if _is_cut(detail) and sum(_is_cut(each.detail) for each in stored.waiting) >= MAX_LARGE:
            raise ConfigError(f"{MAX_LARGE} large requests wait for approval: decline some")
        if len(pending.waiting) > MAX_PENDING:
            raise ConfigError(f"{MAX_PENDING} requests wait for approval: decline some")
        if len(msgspec.json.encode(pending)) > MAX_PENDING_BYTES:
            raise ConfigError(
                f"more than {MAX_PENDING_BYTES:,} bytes would wait for approval: "
                "send less, or decline some"
            )
        return pending

    def hold(self, action: str, request: object, user: str, lapses: dt.datetime | None) -> Approval:
        pending = self.draft(action, request, user, lapses)
        self._engine.record(Action("ask_approval", user, pending.waiting[-1]))
        remember(self._engine, memos.APPROVALS, pending)
        if _is_cut(pending.waiting[-1].detail):
            whole = zlib.compress(msgspec.json.encode(request), 1)
            self._engine.set_memo(f"{memos.LARGE_REQUEST}{pending.last_id}", whole)
        return pending.waiting[-1]

    def remove(
        self, approval: Approval, outcome: str, user: str, reason: str | None = None
    ) -> None:
        stored = self._stored
        others = tuple(other for other in stored.waiting if other.id != approval.id)
        self._engine.record(Action(outcome, user, approval, reason=reason))
        remember(self._engine, memos.APPROVALS, replace(stored, waiting=others))
        if _is_cut(approval.detail):
            self._engine.set_memo(f"{memos.LARGE_REQUEST}{approval.id}", b"")

    def request_of(self, approval: Approval) -> object:
        type_ = ACTIONS[approval.action].request
        if not _is_cut(approval.detail):
            return msgspec.convert(approval.detail, type_)
        whole = zlib.decompress(self._engine.memos[f"{memos.LARGE_REQUEST}{approval.id}"])
        return msgspec.json.decode(whole, type=type_)

    def lapse(self) -> None:
        for approval in self._stored.waiting:
            if approval.expires <= self._engine.now:
                self.remove(approval, "lapse", SERVICE)

    @property
    def _stored(self) -> Pending:
        return recall(self._engine, memos.APPROVALS, Pending())
