"""The fields of a request or a reply, as the API's users meet them."""

from functools import cache
from typing import Any, NamedTuple

from msgspec import inspect as types

from gateway.config.limits import SCOPE_KEYS
from gateway.engine.memos import KILL_KEYS


class Field(NamedTuple):
    name: str
    kind: types.Type  # without null
    is_required: bool
    takes_null: bool
    default: Any
    words: str


def unwrapped(kind: types.Type) -> tuple[types.Type, bool, str]:
    """The type itself, whether it takes null, and its description."""
    if isinstance(kind, types.Metadata):
        inner, takes_null, words = unwrapped(kind.type)
        return inner, takes_null, (kind.extra_json_schema or {}).get("description", words)
    if isinstance(kind, types.UnionType):
        inner, _, words = unwrapped(
            next(t for t in kind.types if not isinstance(t, types.NoneType))
        )
        return inner, kind.includes_none, words
    return kind, False, ""


@cache
def fields_of(struct: type) -> dict[str, Field]:
    info = types.type_info(struct)
    assert isinstance(info, types.StructType | types.NamedTupleType)
    fields = {}
    for each in info.fields:
        kind, takes_null, words = unwrapped(each.type)
        if not (words or each.required) and each.name in (*SCOPE_KEYS, *KILL_KEYS):
            words = f"Only this {each.name}."
        fields[each.name] = Field(each.name, kind, each.required, takes_null, each.default, words)
    return fields


def expected(kind: types.Type) -> str:
    """What a value must be."""
    match kind:
        case types.IntType(ge=int(least), le=int(most)) if most < 2**53:
            return f"a whole number from {least:,} to {most:,}"
        case types.StrType(max_length=int(most)):
            return f"text of 1 to {most} characters"
        case types.LiteralType():
            return f"one of {', '.join(map(str, kind.values))}"
    return _EXPECTED.get(type(kind), "a JSON object")


_EXPECTED: dict[type, str] = {
    types.IntType: "a whole number",
    types.StrType: "text",
    types.BoolType: "true or false",
    types.DecimalType: "a number such as 1200.50",
    types.DateTimeType: "a time with its timezone, such as 2025-09-01T17:35:00+02:00",
    types.ListType: "a list",
}
