"""The admin API's description, from its declarations."""

from functools import cache
from typing import Any, get_args, get_origin, get_type_hints

import msgspec

from gateway import VERSION
from gateway.desk.declarations import DryRun, Nothing, Route, declared, keys_in
from gateway.desk.paging import Page
from gateway.engine.memos import Approval

Json = dict[str, Any]

STATUSES = {
    400: "The request is wrong, and nothing has changed.",
    401: "There is no valid token.",
    403: "This user may not do that.",
    404: "It names something that does not exist.",
    413: "The body is too large.",
    500: "A fault, which the log has as `admin_failed`. A change may be in force.",
    503: "The gateway cannot do it now, or this node is not the primary. A change may be in force.",
}
_DRY_RUN = {
    "name": "dry_run",
    "in": "query",
    "description": "Say what would happen, and change nothing.",
    "schema": {"type": "boolean", "default": False},
}


class Error(msgspec.Struct):
    error: str


@cache
def as_sent(type_: Any) -> Any:
    """A page is a list, a named tuple is an object, and no reply is an empty one."""
    if get_origin(type_) in (Page, list):
        return list[as_sent(get_args(type_)[0])]  # type: ignore[misc]
    if hasattr(type_, "_fields"):
        return msgspec.defstruct(type_.__name__, get_type_hints(type_).items())
    return {type(None): Nothing, None: Nothing, object: Any, msgspec.Raw: Any}.get(type_, type_)


class _Describer:
    def __init__(self) -> None:
        self.schemas: Json = {}

    def schema(self, type_: Any, is_request: bool) -> Json:
        (schema,), named = msgspec.json.schema_components(
            [type_], ref_template="#/components/schemas/{name}"
        )
        for each in named.values():
            each.pop("description", None)  # a docstring is for the project's own readers
        self.schemas |= _with_numbers(named) if is_request else named
        return schema

    def content(self, *types: Any, is_request: bool = False) -> Json:
        first, *others = (self.schema(each, is_request) for each in types)
        return {"application/json": {"schema": {"anyOf": [first, *others]} if others else first}}

    def operation(self, route: Route, path: str) -> Json:
        own = msgspec.json.schema(route.row)["$defs"][route.row.__name__]
        fields, in_path = own["properties"], keys_in(path)
        of_paths = {key for each in route.paths for key in keys_in(each)}
        in_body = [key for key in fields if route.needs_body]
        parameters = [
            {"name": key, "in": "path" if key in in_path else "query", "required": key in in_path}
            | {"schema": _without_null(schema)}
            for key, schema in fields.items()
            if key in in_path or key not in (*in_body, *of_paths)
        ]
        replies = [as_sent(route.reply), *[DryRun] * route.is_action]
        responses: Json = {"200": {"description": "The answer.", "content": self.content(*replies)}}
        if route.loosens:
            waits = f"With `admin.approval`, it waits for a second person: {route.loosens}."
            responses["202"] = {"description": waits, "content": self.content(Approval)}
        for status, words in STATUSES.items():
            responses[str(status)] = {"description": words, "content": self.content(Error)}
        operation = {
            "operationId": "_".join([route.name, *in_path * (len(route.paths) > 1)]),
            "summary": route.words,
            "parameters": parameters + [_DRY_RUN] * route.is_action,
            "responses": responses,
        }
        if get_origin(route.reply) is Page:
            following = {"description": "The next page, if any.", "schema": {"type": "string"}}
            responses["200"]["headers"] = {"Link": following}
        if route.needs_body:
            content = self.content(route.request, is_request=True)
            if of_paths:
                keys = [key for key in in_body if key not in of_paths]
                body = {"type": "object", "additionalProperties": False}
                body["properties"] = {key: fields[key] for key in keys}
                content = {"application/json": {"schema": body}}
            operation["requestBody"] = {"required": True, "content": content}
        return operation


def _with_numbers(schema: Any) -> Any:
    """A request may give a decimal as a JSON number, which is read exactly."""
    if isinstance(schema, list):
        return [_with_numbers(each) for each in schema]
    if not isinstance(schema, dict):
        return schema
    if schema.get("format") == "decimal":
        return schema | {"type": ["string", "number"]}
    return {key: _with_numbers(value) for key, value in schema.items()}


def _without_null(schema: Json) -> Json:
    """A parameter is left out instead."""
    rest = {key: value for key, value in schema.items() if key != "anyOf" and value is not None}
    return rest | next((each for each in schema.get("anyOf", []) if each != {"type": "null"}), {})


def description() -> Json:
    describer, paths = _Describer(), dict[str, Json]()
    for route in declared():
        for path in route.paths:
            paths.setdefault(path, {})[route.method.lower()] = describer.operation(route, path)
    return {
        "openapi": "3.1.0",
        "info": {"title": "order-gateway admin API", "version": VERSION},
        "security": [{"token": []}],
        "paths": paths,
        "components": {
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
            "schemas": describer.schemas,
        },
    }


@cache
def encoded_description() -> msgspec.Raw:
    return msgspec.Raw(msgspec.json.encode(description()))
