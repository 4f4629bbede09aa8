"""Answers the web process's calls to the admin API: who asks, what for, and how it went."""

import logging
from collections.abc import Awaitable, Callable
from http import HTTPStatus
from typing import Any

import msgspec

from gateway.aside import aside
from gateway.desk.declarations import ROUTES
from gateway.desk.desk import Desk
from gateway.desk.paging import Page
from gateway.desk.parsing import read_change, read_query
from gateway.desk.users import belongs_to, check_reach
from gateway.engine.memos import Approval
from gateway.errors import ConfigError, ForbiddenError, GatewayError, NotFoundError
from gateway.web.messages import Call, Reply

log = logging.getLogger(__name__)

LARGE_BYTES = 2**17  # of a body that is read on another thread

Answer = Callable[[Call], Awaitable[Reply]]
_STATUSES: dict[type, HTTPStatus] = {
    ConfigError: HTTPStatus.BAD_REQUEST,
    ForbiddenError: HTTPStatus.FORBIDDEN,
    NotFoundError: HTTPStatus.NOT_FOUND,
    GatewayError: HTTPStatus.SERVICE_UNAVAILABLE,
}


async def answer_route(desk: Desk, call: Call) -> Reply:
    if (user := desk.access.user_with(call.token)) is None:
        return reply_to(call, {"error": "a valid bearer token is needed"}, HTTPStatus.UNAUTHORIZED)
    route = ROUTES[call.name]
    if not route.is_action:
        result = await route.call(desk=desk, request=read_query(route, call), user=user)
        if user.member and isinstance(result, Page) and not route.is_public:
            is_own = belongs_to(desk.engine, user.member, user.customer)
            result = Page([*filter(is_own, result.rows)], result.next_cursor)
        return reply_to(call, result)
    if user.read_only:
        raise ForbiddenError(f"{user.name} is read-only")
    if user.member and not route.touches:
        check_reach(desk.engine, user, route, None)  # whatever the request says
    is_large = len(call.body) > LARGE_BYTES
    request, is_dry_run = (
        await aside(read_change, route, call) if is_large else read_change(route, call)
    )
    return reply_to(
        call, await (desk.dry_run if is_dry_run else desk.perform)(route, request, user)
    )


def reply_to(call: Call, result: Any, status: int = HTTPStatus.OK) -> Reply:
    cursor = None
    if isinstance(result, Approval):
        status = HTTPStatus.ACCEPTED
    if isinstance(result, Page):
        result, cursor = list(result.rows), result.next_cursor
    if isinstance(result, list):
        result = [row._asdict() if isinstance(row, tuple) else row for row in result]  # type: ignore[attr-defined]
    return Reply(
        call.id, int(status), msgspec.json.encode({} if result is None else result), cursor
    )


async def answer_or_refuse(answer: Answer, call: Call) -> Reply:
    try:
        return await answer(call)
    except GatewayError as error:
        status = next(status for kind, status in _STATUSES.items() if isinstance(error, kind))
        return reply_to(call, {"error": str(error)}, status)
    except Exception:  # a fault in a request must not stop the trading
        log.exception("admin_failed")
        return reply_to(call, {"error": "see the log"}, HTTPStatus.INTERNAL_SERVER_ERROR)
