"""From a call's path, query and body to its request. Errors are in the user's words."""

import codecs
import re
from collections.abc import Callable
from typing import Any

import msgspec
from msgspec import inspect as types

from gateway.config.text import quote, suggest
from gateway.desk.declarations import Request, Route
from gateway.desk.fields import expected, fields_of, unwrapped
from gateway.errors import ConfigError
from gateway.web.messages import Call

DRY_RUN = "dry_run"
_PARSERS_ERROR = re.compile(
    r"(?:Object (?P<fault>contains unknown|missing required) field `(?P<key>.*?)`|.*?)"
    r"(?: - at `\$(?P<path>[\w.\[\]]*)`)?",
    re.DOTALL,
)


class _Mode(Request, frozen=True):
    dry_run: bool = False


def read_query(route: Route, call: Call) -> Any:
    return _from_text(call.query, route.request)


def read_change(route: Route, call: Call) -> tuple[Any, bool]:
    """The request, and whether it is a dry run. Whatever is ignored could have narrowed it."""
    if call.repeated is not None:
        raise ConfigError(f"{quote(call.repeated)} is given twice")
    query, body = dict(call.query), call.body.removeprefix(codecs.BOM_UTF8).strip(b" \t\r\n")
    mode = _from_text({DRY_RUN: query.pop(DRY_RUN, "false")}, _Mode)
    if near := [key for key in query if suggest(key[:100], [DRY_RUN])]:
        raise ConfigError(f"{quote(near[0])} is not a parameter; did you mean {DRY_RUN}?")
    if route.needs_body and query:
        raise ConfigError(f"{', '.join(sorted(query))}: this request takes its arguments as JSON")
    if route.needs_body and not body:
        raise ConfigError("this request needs a JSON body")
    if route.needs_body and not call.path:
        request = _from_json(body, route.request)
        if check_keys := getattr(request, "check_keys", None):
            check_keys(msgspec.json.decode(body))
        return request, mode.dry_run
    in_body = _from_json(b"{}" if body in (b"", b"null") else body, dict[str, Any])
    if twice := in_body.keys() & (query | call.path):
        raise ConfigError(f"{quote(min(twice))} is given twice")
    if route.needs_body:
        return _from_json(msgspec.json.encode(in_body | call.path), route.request), mode.dry_run
    if others := in_body.keys() - {"reason"}:
        raise ConfigError(f"{quote(min(others))}: this request's body can only give a reason")
    if in_body.get("reason") == "":
        del in_body["reason"]
    return _from_text(query | call.path | in_body, route.request), mode.dry_run


def _from_text(values: dict[str, Any], type_: Any) -> Any:
    return _explained(lambda: msgspec.convert(values, type_, strict=False), type_)


def _from_json(body: bytes, type_: Any) -> Any:
    return _explained(lambda: msgspec.json.decode(body, type=type_), type_)


def _explained(read: Callable[[], Any], type_: Any) -> Any:
    try:
        return read()
    except msgspec.ValidationError as error:
        raise ConfigError(_in_users_words(str(error), type_)) from None
    except (msgspec.DecodeError, RecursionError, UnicodeError) as error:
        if "utf-8" in str(error).lower():
            raise ConfigError("the body is not UTF-8") from None
        place = re.search(r" \(byte \d+\)", str(error))
        raise ConfigError(f"the body is malformed JSON{place[0] if place else ''}") from None


def _in_users_words(message: str, type_: Any) -> str:
    if message.startswith("Number out of range"):
        return "the body has a number that is too large"
    found = _PARSERS_ERROR.fullmatch(message)
    assert found
    kind, places = types.type_info(type_), []
    for key, index in re.findall(r"\.(\w+)|\[(\d+)\]", found["path"] or ""):
        if isinstance(kind, types.StructType) and key:
            kind = fields_of(kind.cls)[key].kind
        elif isinstance(kind, types.ListType):
            kind = unwrapped(kind.item_type)[0]
        places.append(key or f"item {int(index) + 1}")
    if not (found["fault"] and isinstance(kind, types.StructType)):
        return f"{': '.join(places) or 'the body'}: must be {expected(kind)}"
    if found["fault"] == "missing required":
        return ": ".join([*places, found["key"], "is required"])
    hint = suggest(found["key"][:100], fields_of(kind.cls))
    return ": ".join([*places, f"{quote(found['key'])} is not a key of this request{hint}"])
