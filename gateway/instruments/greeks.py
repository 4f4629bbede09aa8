"""What an option's delta and vega may be, and when the instrument file must have them right."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

from gateway.config.limits import FirmLimits
from gateway.errors import ConfigError

GREEKS = {"max_delta": "delta", "max_vega": "vega"}  # by their limits
MAX_VEGA = 10**6  # times any multiplier and any legs' ratios, it fits the core's integers
Unread = Mapping[str, Sequence[str]]  # the problems of each column that was ignored for them


def checked_greek(name: str, value: Decimal, put_call: str) -> Decimal:
    """A delta in percent, or a put's without its sign, would turn a hedge into a risk unseen."""
    least, most = (0, MAX_VEGA) if name == "vega" else (-1, 0) if put_call == "put" else (0, 1)
    if not (value.is_finite() and least <= value <= most and round(value, 8) == value):
        raise ValueError(f"must be from {least} to {most:,} for a {put_call}, to 8 decimals")
    return value


def limited_greeks(tables: Iterable[FirmLimits]) -> list[str]:
    rows = [row for limits in tables for row in limits.products]
    return [name for key, name in GREEKS.items() if any(getattr(r, key) is not None for r in rows)]


def require_greek(unread: Unread, name: str | None) -> None:
    if name and (problems := unread.get(name)):
        raise ConfigError(*(f"{problem} (max_{name} needs this column)" for problem in problems))


def require_greeks(unread: Unread, tables: Iterable[FirmLimits]) -> None:
    for name in limited_greeks(tables) if unread else ():
        require_greek(unread, name)
