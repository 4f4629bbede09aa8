"""Writes an edition as TOML, one row to a line."""

import datetime as dt
import json
import re
from decimal import Decimal
from typing import Any

from gateway.config.decimals import plain


def to_toml(values: dict[str, Any]) -> str:
    tables = {name: value for name, value in values.items() if isinstance(value, dict)}
    lines = _pairs({name: value for name, value in values.items() if name not in tables})
    for name, table in tables.items():
        lines += ["", f"[{name}]", *_pairs(table)]
    return "\n".join(lines) + "\n"


def _pairs(table: dict[str, Any]) -> list[str]:
    return [f"{_key(name)} = {_value(value)}" for name, value in table.items() if value is not None]


def _key(name: str) -> str:
    return name if re.fullmatch(r"\w+", name, re.ASCII) else json.dumps(name)


def _value(value: Any) -> str:
    match value:
        case dict():
            return f"{{ {', '.join(_pairs(value))} }}"
        case list() | tuple():
            return "[\n" + "".join(f"    {_value(item)},\n" for item in value) + "]"
        case Decimal() | int():
            return f"{int(value):_}" if value == int(value) else plain(Decimal(value))
        case dt.date():
            return value.isoformat()
    return json.dumps(value)
