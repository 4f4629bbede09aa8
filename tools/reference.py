"""The reference pages."""

from collections.abc import Iterable, Iterator
from typing import Any, get_args

from msgspec import inspect as types

from gateway.config.limits import FIRM_LIMITS, LIMITS, PARTY_KEYS, UNDERLYING_LIMITS, Limit
from gateway.desk.declarations import Route, declared, keys_in
from gateway.desk.fields import expected, fields_of
from gateway.desk.openapi import STATUSES, as_sent
from gateway.desk.paging import Paging
from tools.generated import NOTICE, Files, write


def _table(titles: str, rows: Iterable[Iterable[str]]) -> Iterator[str]:
    yield f"| {titles} |\n{'|---' * (titles.count('|') + 1)}|"
    yield from (f"| {' | '.join(row)} |" for row in rows)
    yield ""


def _code(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _limit_row(key: str, row: Limit) -> list[str]:
    needed, others = row.scopes[: row.needs], row.scopes[row.needs :]
    of_party = "a party" + ", and any product" * ("kind" in row.scopes)
    if key in UNDERLYING_LIMITS:
        of_party = "a party, and a product with an `underlying`"
    scopes = f"{_code(needed)}, and any of " if needed else "any of "
    return [
        f"`{key}`",
        row.words + ". A higher value is tighter" * row.higher_is_tighter,
        row.unit,
        f"`{row.reason}`" if row.reason else "",
        "none"
        if row.unit == "setting"
        else of_party
        if key in FIRM_LIMITS
        else scopes + _code(others),
    ]


def limits_page() -> Iterator[str]:
    yield f"# Limits\n\n<!-- {NOTICE.format('gateway/config/limits.py')} -->\n"
    yield "[The rules](../rules.md) explain these. A lower value is tighter, unless the row says"
    yield "otherwise. The reason code is the one that `shadow` takes.\n"
    for title, is_firms in ("The firm's", True), ("The exchange's", False):
        yield f"## {title}\n"
        rows = (_limit_row(k, row) for k, row in LIMITS.items() if (k in FIRM_LIMITS) == is_firms)
        yield from _table("Key | Limits | Unit | Reason code | An override's scope", rows)


def _reply(route: Route) -> str:
    sent: Any = as_sent(route.reply)
    row = (get_args(sent) or [sent])[0]
    names = _code(fields_of(row)) if hasattr(row, "__struct_fields__") else ""
    return f" {'The reply has' if row is sent else 'Each row has'} {names}." if names else ""


def _reading(route: Route) -> list[str]:
    filters = [key for key in fields_of(route.row) if key not in fields_of(Paging)]
    if set(PARTY_KEYS) <= set(filters):
        others = _code(key for key in filters if key not in PARTY_KEYS)
        return [f"`{route.paths[0]}`", route.words + _reply(route), f"a party's keys, {others}"]
    return [f"`{route.paths[0]}`", route.words + _reply(route), _code(filters)]


def _action(route: Route) -> Iterator[str]:
    in_path = keys_in(route.paths[-1])
    fields, keys = fields_of(route.row), (*in_path, *route.arguments)
    arguments = "".join(
        (" {}" if fields[k].is_required else " [{}]").format(k.upper()) for k in keys
    )
    yield f"### {route.command or route.name.replace('_', '-')}\n"
    routes = _code(f"{route.method} {path}" for path in route.paths)
    yield routes + f", or `gateway ctl {route.command}{arguments}`" * bool(route.command) + ".\n"
    waits = f" With approval on, it waits {route.loosens}." if route.loosens else ""
    is_list = " The body is a list." * (route.request is not route.row)
    yield f"{route.words}{is_list}{waits}{_reply(route)}\n"
    rows = [
        (f"`{key}`" + " (required)" * field.is_required, _value(field.kind), field.words)
        for key, field in fields_of(route.row).items()
        if key not in in_path and (route.needs_body or key != "reason")
    ]
    if rows:
        yield from _table(
            f"In the {'body' if route.needs_body else 'query'} | Value | Meaning", rows
        )


def _value(kind: types.Type) -> str:
    return (
        "text"
        if isinstance(kind, types.StrType)
        else expected(kind).partition(" such as")[0].rstrip(",")
    )


def api_page() -> Iterator[str]:
    yield f"# Routes and commands\n\n<!-- {NOTICE.format('gateway/desk/routes/')} -->\n"
    yield "[The admin API](../admin-api.md) says how to call these. An action that needs no body"
    yield "takes a `reason`, and every action takes `?dry_run=true`, or `--dry-run`.\n"
    yield from _table("Status | Meaning", ((str(code), text) for code, text in STATUSES.items()))
    yield "## Readings\n"
    yield "`GET /v1/orders?member=A001` is `gateway ctl orders --member A001`, and so on.\n"
    readings = (_reading(route) for route in declared() if not route.is_action)
    yield from _table("`GET` | Does | Filters", readings)
    yield "## Actions\n"
    for route in declared():
        yield from _action(route) if route.is_action else ()


FILES: Files = {"docs/reference/limits.md": limits_page, "docs/reference/admin-api.md": api_page}

if __name__ == "__main__":
    write(FILES)
