"""Turns a TOML file into structs. Unlike msgspec's own conversion, it reports every problem."""

import datetime as dt
import re
import tomllib
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from msgspec import inspect as types

from gateway.config.base import PATTERNS
from gateway.config.decimals import ambiguity, exact
from gateway.config.limits import UNDERLYING_LIMITS
from gateway.config.text import quote, suggest
from gateway.errors import ConfigError

T = TypeVar("T")
INVALID: Any = object()
# What stands in for a required value that is missing or wrong, so that checking can go on.
PLACEHOLDERS: dict[type, object] = {types.StrType: "", types.VarTupleType: ()}
TYPE_NAMES: dict[type, str] = {dict: "a table", list: "a list", str: "text"}

_type_info: Callable[[type], types.Type] = cache(types.type_info)  # slower than reading a file


def subkey(table: str, name: object) -> str:
    part = str(name) if re.fullmatch(r"[\w-]{1,64}", str(name), re.ASCII) else quote(name)
    return f"{table}.{part}" if table else part


class Document:
    """One file, and its problems by key. Items of a list are counted from 1."""

    def __init__(self, path: Path, text: str, max_decimal: int) -> None:
        self.path = path
        self.max_decimal = max_decimal
        self._problems: dict[str, str] = {}
        self.warnings: list[str] = []
        try:
            self.values = tomllib.loads(text, parse_float=Decimal)
        except (ValueError, InvalidOperation, RecursionError) as error:
            pasted = re.search("[\u00a0\u201c\u201d]", text)
            hint = "; the file holds no-break spaces or curly quotes" if pasted else ""
            raise ConfigError(f"{path}: is not valid TOML: {error}{hint}") from None

    @property
    def problems(self) -> list[str]:
        return [f"{self.path}: {key}: {cause}" for key, cause in self._problems.items()]

    def report(self, key: str, cause: str) -> None:
        """Keeps a key's first problem only, since later ones follow from it."""
        self._problems.setdefault(key, cause)

    def convert(self, schema: type[T]) -> T:
        """The file as a struct, in which a wrong value is replaced by its default."""
        result: T = self._convert(self.values, _type_info(schema), "")
        return result

    def _convert(self, value: Any, kind: types.Type, key: str) -> Any:
        try:
            match kind:
                case types.UnionType():
                    return self._convert(value, _alternative(value, kind), key)
                case types.StructType():
                    return self._struct(_expect(value, dict, "a table"), kind, key)
                case types.DictType():
                    return self._mapping(_expect(value, dict, "a table"), kind, key)
                case types.VarTupleType():
                    return self._list(value, kind.item_type, key)
                case types.DecimalType():
                    if doubt := ambiguity(str(value)):
                        self.warnings.append(f"{key}: {doubt}")
                    return _decimal(value, self.max_decimal)
                case types.CustomType() if kind.cls is Path:
                    return self._path(value)
                case _:
                    return _scalar(value, kind)
        except ValueError as error:
            self.report(key, str(error))
            return INVALID

    def _struct(self, table: dict[str, Any], kind: types.StructType, key: str) -> Any:
        fields = {field.name: field for field in kind.fields}
        values = {}
        for name, value in table.items():
            if name not in fields:
                advice = suggest(name, fields)
                if name in UNDERLYING_LIMITS:
                    advice = "; it belongs in a row of products that has an underlying"
                self.report(subkey(key, name), f"unknown key{advice}")
                continue
            converted = self._convert(value, fields[name].type, subkey(key, name))
            if converted is not INVALID:
                values[name] = converted
        for name, field in fields.items():
            if field.required and name not in values:
                self.report(subkey(key, name), "is required")
                values[name] = PLACEHOLDERS.get(type(field.type))
        return kind.cls(**values)

    def _mapping(self, table: dict[str, Any], kind: types.DictType, key: str) -> dict[Any, Any]:
        numbered = isinstance(kind.key_type, types.IntType)
        result = {}
        for name, value in table.items():
            place = subkey(key, name)
            label = int(name) if numbered and re.fullmatch("[0-9]{1,9}", name) else name
            label = self._convert(label, kind.key_type, place)
            converted = self._convert(value, kind.value_type, place)
            if label is not INVALID and converted is not INVALID:
                result[label] = converted
        return result

    def _list(self, value: Any, kind: types.Type, key: str) -> Any:
        if isinstance(value, str) and not isinstance(kind, types.StructType):
            places = {key: value}
        else:
            tables = isinstance(kind, types.StructType)
            items = _expect(value, list, f"a list of tables, [[{key}]]" if tables else "a list")
            places = {f"{key}[{number}]": item for number, item in enumerate(items, 1)}
        converted = (self._convert(item, kind, place) for place, item in places.items())
        return tuple(item for item in converted if item is not INVALID)

    def _path(self, value: Any) -> Path:
        text = _expect(value, str, "a path in quotes")
        if not text or not text.isprintable():
            raise ValueError(f"{quote(text)} is not a path")
        return self.path.absolute().parent / text


def _alternative(value: Any, union: types.UnionType) -> types.Type:
    """A union sets a table against a scalar, a word against a flag, or one against None."""
    kinds = [kind for kind in union.types if not isinstance(kind, types.NoneType)]
    kinds.sort(key=lambda kind: isinstance(kind, types.LiteralType) != isinstance(value, str))
    for kind in kinds:
        if isinstance(kind, types.StructType | types.DictType) == isinstance(value, dict):
            return kind
    return kinds[0]


def _expect(value: Any, kind: type[T], expected: str) -> T:
    if type(value) is kind:
        return value
    # Text is not echoed: it may be a secret under the wrong key.
    found = TYPE_NAMES.get(type(value), str(value).lower())
    raise ValueError(f"expected {expected}, found {found}")


def _decimal(value: Any, maximum: int) -> Decimal:
    if isinstance(value, str):
        if not re.fullmatch(r"[-+]?([0-9]+(_[0-9]+)*\.?[0-9]*|\.[0-9]+)", value.strip()):
            raise ValueError(f"{quote(value)} is not a number such as 1200.50")
    elif type(value) is not int:
        _expect(value, Decimal, "a number")
    try:
        number = exact(Decimal(value), maximum)
    except ValueError as error:
        raise ValueError(f"{quote(value)} {error}") from None
    if number < 0:
        raise ValueError(f"{number} is negative")
    return number


def _scalar(value: Any, kind: types.Type) -> Any:
    match kind:
        case types.BoolType():
            return _expect(value, bool, "true or false")
        case types.IntType():
            number = _expect(value, int, "a whole number")
            if kind.ge is not None and number < kind.ge:
                raise ValueError(f"{number} is below the minimum, {kind.ge}")
            if number > (maximum := 2**63 - 1 if kind.le is None else kind.le):
                raise ValueError(f"{number} is above the maximum, {maximum}")
        case types.StrType():
            text = _expect(value, str, "text in quotes")
            if kind.pattern and not re.search(kind.pattern, text):
                raise ValueError(f"{quote(text)} is not {PATTERNS[kind.pattern]}")
            if not text or not text.isprintable():
                raise ValueError("is empty or holds a control character")
        case types.LiteralType() if value not in kind.values:
            raise ValueError(f"{quote(value)} is not one of {', '.join(map(repr, kind.values))}")
        case types.DateType():
            return _date(value)
        case types.TimeType():
            return _time(value)
        case types.CustomType():
            return kind.cls(_expect(value, str, "text in quotes"))
    return value


def _date(value: Any) -> dt.date:
    try:
        return dt.date.fromisoformat(str(value))
    except ValueError:
        raise ValueError(f"{quote(value)} is not a date such as 2025-07-10") from None


def _time(value: Any) -> dt.time:
    if match := re.fullmatch(r"([01]?[0-9]|2[0-3]):([0-5][0-9])(?::([0-5][0-9]))?", str(value)):
        hour, minute, second = (int(part) for part in match.groups("0"))
        return dt.time(hour, minute, second)
    raise ValueError(f'{quote(value)} is not a time such as "08:00"')
