"""Ways through a configuration, each giving the key that a message should name."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from gateway.config.document import subkey
from gateway.config.limits import FirmLimits
from gateway.config.parties import WITHIN_MEMBER
from gateway.config.schema import Config

T = TypeVar("T")
Problems = Iterator[tuple[str, str]]  # each a key and a cause


def numbered(key: str, items: Iterable[T]) -> list[tuple[str, T]]:
    return [(f"{key}[{number}]", item) for number, item in enumerate(items, 1)]


def operators_by_member(config: Config) -> dict[str, set[str]]:
    """Every member that a client names."""
    operators: dict[str, set[str]] = {}
    for client in config.client:
        operators.setdefault(client.member, set()).update(client.operators)
    return operators


def firm_limits(config: Config) -> Iterator[tuple[str, FirmLimits]]:
    yield "firm.limits", config.firm.limits
    for name, member in config.member.items():
        key = subkey("member", name)
        yield f"{key}.limits", member.limits
        yield f"{key}.customer_limits", member.customer_limits
        for kind in WITHIN_MEMBER:
            for party, table in getattr(member, kind).items():
                yield subkey(f"{key}.{kind}", party) + ".limits", table.limits
