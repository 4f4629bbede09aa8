"""An edition in the making: the pasted tables, laid over those of the edition in force."""

import datetime as dt
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import msgspec

from gateway.config.decimals import plain
from gateway.rulebook.editions import Edition

# A figure this many times smaller than the one in force has more likely lost its thousands.
SUSPECT_RATIO = 300


def figures(value: Any, key: str = "") -> Iterator[tuple[str, Decimal]]:
    """Every number in a table, by its dotted key."""
    if isinstance(value, dict):
        for name, item in value.items():
            yield from figures(item, f"{key}.{name}" if key else name)
    elif isinstance(value, list | tuple):
        for number, item in enumerate(value, 1):
            yield from figures(item, f"{key}[{number}]")
    elif isinstance(value, Decimal | int):
        yield key, Decimal(value)


class Draft:
    def __init__(self, base: Edition) -> None:
        self.base_number = base.number
        values = msgspec.to_builtins(base, builtin_types=(Decimal, dt.date))
        self.base = {name: v for name, v in values.items() if name not in Edition.__struct_fields__}
        self.pasted: dict[str, Any] = {}

    @property
    def tables(self) -> dict[str, Any]:
        return self.base | self.pasted

    @property
    def kept(self) -> list[str]:
        return [name for name, table in self.base.items() if table and name not in self.pasted]

    def put(self, table: str, name: str, row: Any) -> None:
        rows = self.pasted.setdefault(table, {})
        if name in rows:
            raise ValueError(f"is a second row for {name} in {table}")
        in_force = dict(figures((self.base[table] or {}).get(name), name))
        suspects = [
            f"{key} is {plain(number)} but {plain(in_force[key])} in {self.base_number}"
            for key, number in figures(row, name)
            if in_force.get(key, 0) >= max(Decimal(1000), number * SUSPECT_RATIO)
        ]
        if suspects:
            raise ValueError(f"the thousands look lost: {', and '.join(suspects)}")
        rows[name] = row

    def differences(self) -> list[tuple[str, str, str]]:
        """Each key whose figure changes, with the old and the new. An absent one is empty."""
        old = {key: plain(number) for key, number in figures(self.base)}
        new = {key: plain(number) for key, number in figures(self.tables)}
        changes = ((key, old.get(key, ""), new.get(key, "")) for key in sorted(old | new))
        return [change for change in changes if change[1] != change[2]]
