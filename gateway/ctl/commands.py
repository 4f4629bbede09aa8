"""A subcommand for each declared route. The gateway validates what they send."""

import datetime as dt
import re
from functools import partial
from typing import Any
from urllib.parse import quote, urlencode

import click
from msgspec import inspect as types

from gateway.config.decimals import ambiguity
from gateway.config.limits import SCOPE_KEYS
from gateway.ctl.api import Api, given
from gateway.ctl.guards import GUARDS
from gateway.ctl.output import json_option, show, show_change, show_dry_run
from gateway.desk.declarations import Route, declared, keys_in
from gateway.desk.fields import Field, fields_of
from gateway.desk.paging import Paging
from gateway.engine.memos import KILL_KEYS

_UNITS = {"s": "seconds", "m": "minutes", "h": "hours"}
_NULL = "none"


def _moment(text: str) -> str:
    if span := re.fullmatch(r"([0-9]{1,6})([smh])", text):
        return str(dt.datetime.now(dt.UTC) + dt.timedelta(**{_UNITS[span[2]]: int(span[1])}))
    moment = dt.datetime.fromisoformat(text) if text[:4].isdigit() else None
    if not (moment and moment.tzinfo):
        raise ValueError(f"{text!r} is not like 90s, 30m, 2h or 2025-09-01T17:35+02:00")
    return moment.isoformat()


def _amount(text: str) -> str:
    if doubt := ambiguity(text):
        click.echo(f"warning: {doubt}", err=True)
    return text


def _once(context: click.Context, option: click.Parameter, values: tuple[Any, ...]) -> Any:
    """Click would keep the last, and its user would believe that all were covered."""
    if len(values) > 1:
        raise click.BadParameter("give it once; use a command for each")
    return values[0] if values else None


def _type_of(field: Field) -> tuple[Any, str | None]:
    """For click, with the word that stands for the value."""
    match field.kind:
        case types.DecimalType():
            return _amount, "NUMBER"
        case types.DateTimeType():
            return _moment, "WHEN"
        case types.LiteralType():
            return click.Choice(field.kind.values), None
        case types.IntType():
            return click.IntRange(min=1) if field.name == "id" else int, None
    return str, None


def _option(route: Route, field: Field) -> click.Option:
    flag, (type_, word) = f"--{field.name.replace('_', '-')}", _type_of(field)
    if isinstance(field.kind, types.BoolType):
        names = flag if field.default is False else f"{flag}/--no-{flag[2:]}"
        return click.Option([names], is_flag=True, default=None, help=field.words)
    is_scope = route.is_action and field.name in (*SCOPE_KEYS, *KILL_KEYS)
    return click.Option(
        [flag],
        type=type_,
        metavar=word,
        required=field.is_required,
        help=field.words + " Like 30m, or a time." * (word == "WHEN"),
        multiple=is_scope,
        callback=_once if is_scope else None,
    )


def _parameters(route: Route) -> list[click.Parameter]:
    fields = fields_of(route.row)
    positional = [*keys_in(route.paths[-1]), *route.arguments]
    hidden = (*positional, *(() if route.is_action else fields_of(Paging)))
    parameters: list[click.Parameter] = [
        click.Argument([key], type=_type_of(fields[key])[0], required=fields[key].is_required)
        for key in positional
    ]
    parameters += (_option(route, field) for key, field in fields.items() if key not in hidden)
    if guard := GUARDS.get(route.name) if route.is_action else None:
        parameters += guard.options
    if route.is_action:
        words = "Say what would happen, and change nothing."
        parameters.append(click.Option(["--dry-run"], is_flag=True, help=words))
    return parameters


def _read(route: Route, api: Api, /, **query: Any) -> None:
    path = route.paths[0]
    answer = api.rows(path, query) if issubclass(route.row, Paging) else api.call("GET", path)
    if isinstance(answer, list) and any(row.get("stale") for row in answer):
        click.echo("warning: etcd is out of reach, so this is what the node last knew", err=True)
    show(answer)


def _change(route: Route, api: Api, /, **options: Any) -> None:
    fields = fields_of(route.row)
    values = given({key: options[key] for key in fields})
    if guard := GUARDS.get(route.name):
        guard.check(values, options)
    for key, field in fields.items():
        if field.takes_null and field.default is not None and values.get(key) == _NULL:
            values[key] = None
    path = [each for each in route.paths if values.keys() >= {*keys_in(each)}][-1]
    named = {key: quote(str(values[key]), safe="", errors="replace") for key in keys_in(path)}
    rest = {key: value for key, value in values.items() if key not in named}
    body = {key: value for key, value in rest.items() if route.needs_body or key == "reason"}
    query = {key: value for key, value in rest.items() if key not in body}
    if options["dry_run"]:
        api.check_dry_runs()
        query["dry_run"] = True
    text = urlencode({k: "true" if v is True else v for k, v in query.items()}, errors="replace")
    sent = body if route.request is route.row else [body]
    answer = api.call(route.method, f"{path.format(**named)}?{text}".rstrip("?"), sent)
    if options["dry_run"]:
        show_dry_run(answer)
    else:
        said = (answer if isinstance(answer, dict) else {}) | values
        said |= {"expires": answer["expires"]} if "expires" in answer else {}
        done = route.done
        show_change(answer, done.format_map(said) if isinstance(done, str) else done(said))


def commands() -> list[click.Command]:
    return [
        json_option(
            click.Command(
                route.command,
                callback=click.pass_obj(partial(_with_api, route)),
                params=_parameters(route),
                help=route.words,
                # So that a negative number is not taken for an option.
                context_settings={"ignore_unknown_options": "change" in route.arguments},
            )
        )
        for route in declared()
        if route.command
    ]


def _with_api(route: Route, api: Api, /, **options: Any) -> None:
    (_change if route.is_action else _read)(route, api, **options)
