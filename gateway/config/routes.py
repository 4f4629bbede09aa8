"""Which venue's session takes whose orders."""

from typing import Protocol, get_args

from gateway.config.schema import Market

MARKETS: tuple[str, ...] = get_args(Market)


class Route(Protocol):
    @property
    def orders(self) -> bool: ...
    @property
    def markets(self) -> tuple[str, ...]: ...
    @property
    def members(self) -> tuple[str, ...] | None: ...
    @property
    def operators(self) -> tuple[str, ...] | None: ...


def serves(venue: Route, member: str, operator: str, market: str) -> bool:
    return (
        venue.orders
        and market in venue.markets
        and (venue.members is None or member in venue.members)
        and (venue.operators is None or operator in venue.operators)
    )
