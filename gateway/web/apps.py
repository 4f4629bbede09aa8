"""The routes. The service does the work: gateway/service/ answers each by its name."""

from collections.abc import Awaitable, Callable
from functools import partial
from importlib.resources import files

import msgspec
from aiohttp import web

from gateway.status import Sample
from gateway.web.channel import Channel
from gateway.web.messages import Reply
from gateway.web.metrics import render

MAX_BODY_BYTES = 2**20
ADMIN_ROUTES = {
    "GET /v1/status": "status",
    "GET /v1/me": "me",
    "GET /v1/sessions": "sessions",
    "POST /v1/sessions/{name}/sequence": "set_sequence",
    "POST /v1/sessions/{name}/connect": "connect",
    "GET /v1/orders": "orders",
    "DELETE /v1/orders/{gateway_id}": "cancel_order",
    "GET /v1/positions": "positions",
    "POST /v1/positions": "book_trade",
    "GET /v1/rejects": "rejects",
    "GET /v1/limits": "limits",
    "GET /v1/market": "market",
    "POST /v1/market": "update_market",
    "GET /v1/kills": "kills",
    "POST /v1/kills": "kill",
    "DELETE /v1/kills/{id}": "lift_kill",
    "GET /v1/overrides": "overrides",
    "POST /v1/overrides": "override",
    "DELETE /v1/overrides/{id}": "lift_override",
    "GET /v1/blocks": "blocks",
    "DELETE /v1/blocks/{member}": "lift_block",
    "DELETE /v1/blocks/{member}/{operator}": "lift_block",
    "GET /v1/breaks": "breaks",
    "DELETE /v1/breaks/{id}": "close_break",
    "GET /v1/market-making": "market_making",
    "GET /v1/exceptional-periods": "periods",
    "POST /v1/exceptional-periods": "declare_period",
    "DELETE /v1/exceptional-periods/{id}": "end_period",
    "GET /v1/approvals": "approvals",
    "POST /v1/approvals/{id}": "approve",
    "DELETE /v1/approvals/{id}": "decline",
    "POST /v1/reload": "reload",
    "GET /v1/cluster": "cluster",
    "DELETE /v1/cluster/members/{member}": "release_member",
    "POST /v1/cluster/switchover": "switchover",
    "POST /v1/cluster/force-primary": "force_primary",
}
_CONSOLE_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript"}
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
}


def _respond(request: web.Request, reply: Reply) -> web.Response:
    response = web.Response(status=reply.status, body=reply.body, content_type="application/json")
    if reply.status == web.HTTPUnauthorized.status_code:
        response.headers["WWW-Authenticate"] = "Bearer"
    if reply.next_cursor is not None:
        following = request.rel_url.update_query(cursor=reply.next_cursor)
        response.headers["Link"] = f'<{following}>; rel="next"'
    return response


async def _probe(channel: Channel, name: str, request: web.Request) -> web.Response:
    return _respond(request, await channel.call(name))


async def _metrics(channel: Channel, request: web.Request) -> web.Response:
    reply = await channel.call("sample")
    if reply.status != web.HTTPOk.status_code:
        return _respond(request, reply)
    text = render(msgspec.json.decode(reply.body, type=Sample))
    return web.Response(
        body=text, headers={"Content-Type": "text/plain; version=0.0.4; charset=utf-8"}
    )


async def _admin(channel: Channel, name: str, request: web.Request) -> web.Response:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    offered = token.strip().encode(errors="replace") if scheme.lower() == "bearer" else b""
    given = {**request.query, **request.match_info}
    parameters = {_clean(key): _clean(value) for key, value in given.items()}
    body = await request.read()
    return _respond(request, await channel.call(name, offered, parameters, body))


def _clean(text: str) -> str:
    """Without the lone surrogates that stand for undecodable bytes."""
    return text.encode(errors="replace").decode()


async def _asset(content: bytes, content_type: str, request: web.Request) -> web.Response:
    return web.Response(body=content, content_type=content_type, charset="utf-8")


@web.middleware
async def _uniform(
    request: web.Request, handler: Callable[[web.Request], Awaitable[web.StreamResponse]]
) -> web.StreamResponse:
    """Every error is JSON, and nothing is cached or framed."""
    try:
        response = await handler(request)
    except web.HTTPError as error:
        response = web.json_response({"error": error.text}, status=error.status)
    response.headers.update(_HEADERS)
    return response


def metrics_app(channel: Channel) -> web.Application:
    app = web.Application()
    app.router.add_get("/metrics", partial(_metrics, channel))
    app.router.add_get("/healthz", partial(_probe, channel, "healthz"))
    app.router.add_get("/readyz", partial(_probe, channel, "readyz"))
    return app


def admin_app(channel: Channel) -> web.Application:
    app = web.Application(client_max_size=MAX_BODY_BYTES, middlewares=[_uniform])
    for route, name in ADMIN_ROUTES.items():
        method, path = route.split()
        app.router.add_route(method, path, partial(_admin, channel, name))
    for file in files("gateway.web.console").iterdir():
        if content_type := _CONSOLE_TYPES.get(file.name.rpartition(".")[2]):
            path = "/" + file.name.removesuffix("index.html")
            app.router.add_get(path, partial(_asset, file.read_bytes(), content_type))
    return app
