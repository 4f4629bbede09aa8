"""Answers the web process's calls: the probes, the metrics' sample, and the admin API."""

import codecs
import inspect
import logging
from collections.abc import Awaitable, Callable
from http import HTTPStatus
from typing import Any, TypeVar

import msgspec
from msgspec.structs import asdict

from gateway.config.schema import AdminUser
from gateway.engine.approvals import Approvals
from gateway.engine.desk import Desk
from gateway.engine.engine import Engine
from gateway.engine.memos import Approval
from gateway.engine.requests import (
    KILL_KEYS,
    BlockRequest,
    ById,
    CancelRequest,
    KillRequest,
    MarketUpdate,
    OverrideRequest,
    SequenceRequest,
    TradeRequest,
)
from gateway.errors import ConfigError, ForbiddenError, GatewayError, NotFoundError
from gateway.market_making.monitor import Monitor, PeriodRequest
from gateway.net.acceptor import Acceptor
from gateway.net.switchboard import Switchboard
from gateway.service.listings import (
    ClientFilter,
    Listings,
    OrderFilter,
    Page,
    Paging,
    PositionFilter,
    SymbolFilter,
    page_of,
)
from gateway.service.reloader import Reloader
from gateway.service.survey import Survey
from gateway.status import Sample
from gateway.web.messages import Call, Reply

log = logging.getLogger(__name__)

T = TypeVar("T")
Answer = Callable[[Call], Awaitable[Reply]]
UNAUTHORIZED = {"error": "a valid bearer token is needed"}


def _query(call: Call, type_: type[T]) -> T:
    return msgspec.convert(call.parameters, type_, strict=False)


def _body(call: Call, type_: type[T], *in_path: str) -> T:
    """A scope given in the query and ignored could widen a kill to everything."""
    if unused := call.parameters.keys() - set(in_path):
        raise ConfigError(f"{', '.join(sorted(unused))}: this request takes its arguments as JSON")
    if not call.body.strip():
        raise ConfigError("this request needs a JSON body")
    return msgspec.json.decode(call.body.removeprefix(codecs.BOM_UTF8), type=type_)


def kill_request(call: Call) -> KillRequest:
    """A null is more likely an unset variable than a wish to stop everything."""
    request = _body(call, KillRequest)
    if not request.scope and _body(call, dict[str, object]).keys() & KILL_KEYS:
        raise ConfigError("every scope is null: to stop everything, leave them out")
    return request


def check_stored(board: Switchboard) -> None:
    if board.is_stalled:
        raise GatewayError("the journal's disk is full: the change is in force, but not stored")


def describe_user(user: AdminUser) -> dict[str, object]:
    return {"name": user.name, "read_only": user.read_only}


def reply_to(call: Call, result: object, status: int = HTTPStatus.OK) -> Reply:
    if isinstance(result, Approval):
        status = HTTPStatus.ACCEPTED
    if isinstance(result, Page):
        return Reply(call.id, int(status), msgspec.json.encode(result.rows), result.next_cursor)
    return Reply(call.id, int(status), msgspec.json.encode({} if result is None else result))


async def answer_or_refuse(call: Call, answer: Answer) -> Reply:
    try:
        return await answer(call)
    except (ConfigError, msgspec.MsgspecError, RecursionError, UnicodeError) as error:
        return reply_to(call, {"error": str(error)}, HTTPStatus.BAD_REQUEST)
    except ForbiddenError as error:
        return reply_to(call, {"error": str(error)}, HTTPStatus.FORBIDDEN)
    except NotFoundError as error:
        return reply_to(call, {"error": str(error)}, HTTPStatus.NOT_FOUND)
    except GatewayError as error:
        return reply_to(call, {"error": str(error)}, HTTPStatus.SERVICE_UNAVAILABLE)
    except Exception:  # a fault in a request must not stop the trading
        log.exception("admin_failed")
        return reply_to(call, {"error": "see the log"}, HTTPStatus.INTERNAL_SERVER_ERROR)


class Admin:
    def __init__(
        self,
        engine: Engine,
        board: Switchboard,
        acceptor: Acceptor,
        reloader: Reloader,
        survey: Survey,
        monitor: Monitor,
    ) -> None:
        self._engine, self._board, self._acceptor = engine, board, acceptor
        self._reloader, self._survey, self._monitor = reloader, survey, monitor
        self._desk = desk = Desk(engine)
        self._approvals = approvals = Approvals(engine)
        listings, submit = Listings(engine), approvals.submit
        self._reads: dict[str, Callable[[Call], Any]] = {
            "status": lambda call: survey.status(),
            "sessions": lambda call: self._paged(call, survey.sessions),
            "orders": lambda call: listings.orders(_query(call, OrderFilter)),
            "positions": lambda call: listings.positions(_query(call, PositionFilter)),
            "rejects": lambda call: listings.rejects(_query(call, ClientFilter)),
            "breaks": lambda call: listings.breaks(_query(call, Paging)),
            "market": lambda call: listings.market(_query(call, SymbolFilter)),
            "limits": lambda call: self._paged(call, survey.usage),
            "kills": lambda call: self._paged(call, self._kills),
            "overrides": lambda call: self._paged(call, lambda: desk.overrides.active),
            "blocks": lambda call: self._paged(call, self._blocks),
            "approvals": lambda call: self._paged(call, lambda: approvals.waiting),
            "market_making": lambda call: self._paged(call, monitor.standings),
            "periods": lambda call: self._paged(call, lambda: monitor.periods.declared),
            "cluster": lambda call: self._paged(call, list),
        }
        self._changes: dict[str, Callable[[Call, str], object]] = {
            "update_market": lambda c, user: submit("market", _body(c, list[MarketUpdate]), user),
            "kill": lambda call, user: submit("kill", kill_request(call), user),
            "lift_kill": lambda call, user: submit("lift_kill", _query(call, ById), user),
            "override": lambda call, user: submit("override", _body(call, OverrideRequest), user),
            "lift_override": lambda call, user: submit("lift_override", _query(call, ById), user),
            "lift_block": lambda call, user: submit("lift_block", _query(call, BlockRequest), user),
            "close_break": lambda call, user: submit("close_break", _query(call, ById), user),
            "book_trade": lambda call, user: submit("book_trade", _body(call, TradeRequest), user),
            "cancel_order": self._cancel_order,
            "approve": self._approve,
            "decline": lambda call, user: approvals.decline(_query(call, ById).id, user),
            "set_sequence": lambda call, user: desk.set_sequence(
                call.parameters["name"], _body(call, SequenceRequest, "name"), user
            ),
            "connect": lambda call, user: desk.connect(call.parameters["name"], user),
            "declare_period": lambda call, user: monitor.declare(_body(call, PeriodRequest), user),
            "end_period": lambda call, user: monitor.end(_query(call, ById).id, user),
        }

    async def answer(self, call: Call) -> Reply:
        return await answer_or_refuse(call, self._answer)

    async def _answer(self, call: Call) -> Reply:
        survey = self._survey
        if call.name == "healthz":
            return reply_to(call, {"status": "ok"})
        if call.name == "readyz":
            if away := survey.venues_away():
                raise GatewayError(f"not logged on: {', '.join(away)}")
            if stuck := survey.venues_stuck():
                raise GatewayError(f"a gap is not being filled: {', '.join(stuck)}")
            return reply_to(call, {"status": "ready"})
        if call.name == "sample":
            parts = await survey.status(), await survey.sessions(), await survey.usage()
            return reply_to(call, Sample(*parts, self._monitor.standings()))
        user = self._acceptor.access.user_with(call.token)
        if user is None:
            return reply_to(call, UNAUTHORIZED, HTTPStatus.UNAUTHORIZED)
        if call.name == "me":
            return reply_to(call, describe_user(user))
        if call.name in self._reads:
            return reply_to(call, await self._reads[call.name](call))
        if user.read_only:
            raise ForbiddenError(f"{user.name} is read-only")
        return reply_to(call, await self._change(call, user))

    async def _change(self, call: Call, user: AdminUser) -> object:
        if call.name == "reload":
            return {"warnings": await self._reloader.reload(user.name)}
        if call.name not in self._changes:
            raise NotFoundError("this gateway has no [cluster]")
        with self._board.transaction():
            result = self._changes[call.name](call, user.name)
        check_stored(self._board)
        if isinstance(result, Approval):
            log.info("ask_approval", extra={"user": user.name, "detail": result})
        elif call.name != "update_market":
            log.info(call.name, extra={"user": user.name, "detail": result or call.parameters})
        return result

    def _cancel_order(self, call: Call, user: str) -> object:
        request = _query(call, CancelRequest)
        return self._approvals.submit(
            "write_off" if request.force else "cancel_order", request, user
        )

    def _approve(self, call: Call, user: str) -> object:
        admin = self._engine.setup.config.admin
        users = [each.name for each in admin.users if not each.read_only] if admin else []
        return self._approvals.approve(_query(call, ById).id, user, users)

    async def _paged(self, call: Call, read: Callable[[], Any]) -> Page:
        paging, rows = _query(call, Paging), read()
        return page_of(await rows if inspect.isawaitable(rows) else rows, paging)

    async def _kills(self) -> list[dict[str, Any]]:
        kills = self._desk.kills.active
        still_open = await self._survey.open_under_kills() if kills else {}
        return [{**asdict(kill), "open_orders": still_open.get(kill.id, 0)} for kill in kills]

    def _blocks(self) -> list[dict[str, str | None]]:
        return [row._asdict() for row in self._engine.blocked()]
