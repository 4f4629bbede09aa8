"""What an action may use, and the one way in which each is carried out."""

import logging
from collections.abc import AsyncIterable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any, Protocol

import msgspec

from gateway.config.schema import AdminUser
from gateway.desk.approvals import Approvals
from gateway.desk.collector import StatusCollector
from gateway.desk.declarations import ACTIONS, Bodyless, Caution, Change, DryRun, Effect, Route
from gateway.desk.fleet import Fleet
from gateway.desk.reloader import Grounds, Preview, Reloader
from gateway.desk.users import check_reach
from gateway.engine.engine import Engine
from gateway.engine.memos import Action
from gateway.errors import ForbiddenError, GatewayError, NotFoundError
from gateway.market_making.monitor import Monitor
from gateway.net.acceptor import Acceptor
from gateway.net.access import Access
from gateway.net.connections import Connections

log = logging.getLogger(__name__)

MAX_LOGGED = 2000  # characters; the audit trail has it all


@dataclass(frozen=True)
class Trading:
    """The parts of a gateway that is trading."""

    engine: Engine
    board: Connections
    acceptor: Acceptor
    reloader: Reloader
    collector: StatusCollector
    monitor: Monitor


def _logged(detail: object) -> str:
    return msgspec.json.encode(detail).decode()[:MAX_LOGGED]


class Files(Protocol):
    async def reload(self, user: str, grounds: Grounds) -> list[str]:
        """Returns the warnings."""

    async def preview(self) -> Preview: ...


class Node(Fleet, Protocol):
    """A gateway with [cluster], whichever its role."""

    @property
    def service(self) -> Trading | None: ...
    @property
    def access(self) -> Access: ...
    @property
    def files(self) -> Files: ...
    def not_the_primary(self) -> GatewayError: ...


class Desk:
    """Of an engine alone, of a gateway that is trading, or of a node.

    An action that asks for a part which is not there fails with the reason, so none need say where
    it can run.
    """

    def __init__(
        self, engine: Engine | None = None, trading: Trading | None = None, node: Node | None = None
    ) -> None:
        self._engine, self._trading, self.node = engine, trading, node

    @property
    def trading(self) -> Trading:
        if not (trading := self._trading_now):
            raise self.node.not_the_primary() if self.node else GatewayError("nothing is trading")
        return trading

    @property
    def engine(self) -> Engine:
        return self._engine or self.trading.engine

    @property
    def monitor(self) -> Monitor:
        return self.trading.monitor if self._trading_now else Monitor(self.engine)

    @property
    def fleet(self) -> Fleet:
        if not self.node:
            raise NotFoundError("this gateway has no [cluster]")
        return self.node

    @property
    def files(self) -> Files:
        return self.node.files if self.node else self.trading.reloader

    @property
    def access(self) -> Access:
        return self.node.access if self.node else self.trading.acceptor.access

    @property
    def can_record(self) -> bool:
        """A standby writes no journal of its own."""
        return bool(self._engine or self._trading_now)

    @property
    def approval(self) -> bool | str:
        """A standby holds no request, and changes no limit."""
        admin = self.engine.setup.config.admin if self.can_record else None
        return admin.approval if admin else False

    async def dry_run(self, route: Route, request: object, user: AdminUser) -> DryRun:
        change = await self.plan(route, request, user)
        waits, effects = self._waits(route, change), change.effects
        if waits:
            Approvals(self.engine).draft(
                route.name, change.asks or request, user.name, change.lapses
            )
        said = [e async for e in effects] if isinstance(effects, AsyncIterable) else [*effects]
        return DryRun(
            dry_run=True,
            waits=waits,
            warnings=[str(each) for each in said if isinstance(each, Caution)],
            effects=[each for each in said if isinstance(each, Effect)],
        )

    async def perform(self, route: Route, request: object, user: AdminUser) -> Any:
        """Returns the action's reply, or else the Approval that it waits for."""
        change = await self.plan(route, request, user)
        with self._transaction():
            if waits := self._waits(route, change):
                name = change.name or route.name
                result = Approvals(self.engine).hold(
                    name, change.asks or request, user.name, change.lapses
                )
            else:
                result = self.commit(route, request, change, user.name)
        if (trading := self._trading_now) and trading.board.is_stalled:
            raise GatewayError("the journal's disk is full: the change is in force, but not stored")
        if level := logging.INFO if waits else route.log_level:
            event = "ask_approval" if waits else route.name
            log.log(
                level,
                event,
                extra={"user": user.name, "detail": _logged(result or request)},
            )
        return await change.finish(result) if change.finish and not waits else result

    async def plan(self, route: Route, request: object, user: AdminUser) -> Change[Any]:
        if trading := self._trading_now:
            trading.board.pump.advance()
        if user.member:
            check_reach(self.engine, user, route, request)
        change: Change[Any] = await route.call(desk=self, request=request, user=user)
        if user.member and route.loosens and change.loosens():
            raise ForbiddenError(f"{user.name} may only tighten")
        return change

    def commit(
        self,
        route: Route,
        request: object,
        change: Change[Any],
        user: str,
        approver: str | None = None,
    ) -> Any:
        change.approver = approver
        reason = request.reason if isinstance(request, Bodyless) else None
        name = change.name or route.name
        if actions := [Action(name, user, each, approver, reason) for each in change.audit]:
            self.engine.record(*actions)  # a standby has none to record, and no engine
        return change.apply()

    def do(self, name: str, request: object, user: str) -> Any:
        """`perform`, for a caller without an event loop. The action must await nothing."""
        try:
            self.perform(ACTIONS[name], request, AdminUser(name=user)).send(None)
        except StopIteration as done:
            return done.value
        raise RuntimeError(f"{name} needs an event loop")

    @property
    def _trading_now(self) -> Trading | None:
        return self.node.service if self.node else self._trading

    def _transaction(self) -> AbstractContextManager[None]:
        return trading.board.transaction() if (trading := self._trading_now) else nullcontext()

    def _waits(self, route: Route, change: Change[Any]) -> bool:
        return bool(route.loosens and self.approval and change.loosens())
