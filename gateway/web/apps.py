"""The listeners' routes. The service does the work: gateway/desk/ declares the admin's."""

import json
from collections import Counter
from collections.abc import Awaitable, Callable, Iterable
from contextlib import suppress
from functools import partial
from importlib.resources import files

import msgspec
from aiohttp import web

from gateway.config.limits import OVERRIDABLE
from gateway.status import Sample
from gateway.web.channel import Channel
from gateway.web.messages import AdminRoutes, Reply
from gateway.web.metrics import render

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


async def _admin(channel: Channel, name: str, most: int, request: web.Request) -> web.Response:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    body = await request.clone(client_max_size=most).read()
    reply = await channel.call(
        name,
        token=token.strip().encode(errors="replace") if scheme.lower() == "bearer" else b"",
        path={key: _clean(value) for key, value in request.match_info.items()},
        query={_clean(key): _clean(request.query[key]) for key in request.query},
        body=body,
        repeated=_repeated_key(
            [*request.match_info, *(key for key, _ in request.query.items())], body
        ),
    )
    return _respond(request, reply)


def _repeated_key(parameters: list[str], body: bytes) -> str | None:
    """The service's parser would take the last. The search is here, off the order loop."""
    repeated: list[str] = []

    def note(keys: Iterable[str]) -> None:
        repeated.extend(key for key, count in Counter(keys).items() if count > 1)

    note(parameters)
    with suppress(ValueError, RecursionError):  # which that parser will report
        json.loads(body, object_pairs_hook=lambda pairs: note(k for k, _ in pairs), parse_int=str)
    return _clean(repeated[0]) if repeated else None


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
        if allowed := error.headers.get("Allow"):
            response.headers["Allow"] = allowed
    response.headers.update(_HEADERS)
    return response


def metrics_app(channel: Channel) -> web.Application:
    app = web.Application()
    app.router.add_get("/metrics", partial(_metrics, channel))
    app.router.add_get("/healthz", partial(_probe, channel, "healthz"))
    app.router.add_get("/readyz", partial(_probe, channel, "readyz"))
    return app


def admin_app(channel: Channel, routes: AdminRoutes) -> web.Application:
    app = web.Application(middlewares=[_uniform])
    for name, most in routes.max_body_bytes.items():
        method, path = name.split()
        app.router.add_route(method, path, partial(_admin, channel, name, most))
    rows = {key: {"unit": row.unit, "scopes": row.scopes} for key, row in OVERRIDABLE.items()}
    script = f"export const LIMITS = {json.dumps(rows)};".encode()
    app.router.add_get("/limit-rows.js", partial(_asset, script, _CONSOLE_TYPES["js"]))
    for file in files("gateway.web.console").iterdir():
        if content_type := _CONSOLE_TYPES.get(file.name.rpartition(".")[2]):
            path = "/" + file.name.removesuffix("index.html")
            app.router.add_get(path, partial(_asset, file.read_bytes(), content_type))
    return app
