"""Reference prices, greeks and trading phases."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated, Literal

import msgspec
from msgspec import UNSET, UnsetType
from msgspec.structs import asdict

from gateway.config.text import quote
from gateway.desk.declarations import ALWAYS, Change, Effect, Request, about, action, reading
from gateway.desk.desk import Desk
from gateway.desk.paging import Page, Paging, in_steps
from gateway.desk.words import written
from gateway.engine.engine import Engine
from gateway.errors import ConfigError
from gateway.instruments.greeks import GREEKS, checked_greek
from gateway.instruments.model import Instrument

Phase = Literal["continuous", "auction", "halted", "closed"]


class SymbolFilter(Paging, frozen=True, kw_only=True):
    symbol: str | None = None


class Prices(msgspec.Struct, kw_only=True):
    symbol: str
    last: Decimal | None
    static: Decimal | None
    bid: Decimal | None
    ask: Decimal | None
    phase: Phase
    fast_market: bool
    age_ms: int
    delta: Decimal | None
    vega: Decimal | None


class MarketUpdate(Request, frozen=True, kw_only=True):
    symbol: str
    last: Annotated[Decimal | UnsetType, about("The latest trade.")] = UNSET
    static: Annotated[Decimal | UnsetType, about("The latest auction price.")] = UNSET
    bid: Annotated[Decimal | UnsetType | None, about("The best bid, or none.")] = UNSET
    ask: Annotated[Decimal | UnsetType | None, about("The best offer, or none.")] = UNSET
    phase: Phase | UnsetType = UNSET
    fast_market: bool | UnsetType = UNSET
    delta: Annotated[Decimal | UnsetType, about("An option's, from -1 to 1.")] = UNSET
    vega: Annotated[Decimal | UnsetType, about("An option's, before its multiplier.")] = UNSET


def listed(engine: Engine, symbol: str) -> Instrument:
    if (row := engine.setup.instruments.get(symbol)) is None:
        raise ConfigError(f"symbol: {quote(symbol)} is not in the instrument file")
    return row


def check_price(row: Instrument, key: str, price: Decimal) -> None:
    if not (price.is_finite() and price.copy_abs() <= 10**9 and round(price, 8) == price):
        raise ConfigError(f"{row.symbol}: {key}: must be within 10^9, with at most 8 decimals")
    if price <= 0 and not row.legs:
        raise ConfigError(f"{row.symbol}: {key}: must be above zero")


def _check_greek(row: Instrument, key: str, value: Decimal) -> None:
    if not row.put_call:
        raise ConfigError(f"{row.symbol}: {key}: only an option's can be set")
    try:
        checked_greek(key, value, row.put_call)
    except ValueError as error:
        raise ConfigError(f"{row.symbol}: {key}: {error}") from None


@reading("/v1/market", is_public=True)
async def prices(desk: Desk, request: SymbolFilter) -> Page[Prices]:
    """List reference prices, phases and greeks."""
    engine, wanted = desk.engine, request.symbol
    known = engine.setup.instruments
    symbols = list(known) if wanted is None else [wanted] * (wanted in known)
    end = request.cursor + request.limit
    rows = [
        Prices(symbol=symbol, **engine.prices(index)._asdict())
        async for symbol in in_steps(symbols[request.cursor : end])
        if (index := engine.names.symbols.find(symbol)) is not None
    ]
    return Page(rows, end if end < len(symbols) else None)


@action(
    "POST",
    "/v1/market",
    loosens=ALWAYS,
    command="set-market",
    arguments=("symbol",),
    done="the market is updated",
    log_level=None,  # a program may send prices all day
)
def market(desk: Desk, request: list[MarketUpdate]) -> Change[None]:
    """Set the reference prices, the phase or the greeks of SYMBOL."""
    engine = desk.engine
    changes = [(update.symbol, _changes(engine, update)) for update in request]

    def apply() -> None:
        for symbol, change in changes:
            engine.set_market(engine.names.symbols.index(symbol), change)
        engine.watch_risk()

    def effects() -> Iterator[Effect]:
        if not any(change for _, change in changes):
            yield Effect("No price or phase changes")
        for symbol, change in changes:
            present = engine.prices(engine.names.symbols.index(symbol))
            for key, new in change.items():
                old = written(getattr(present, key))
                yield Effect(f"{symbol}: {key} goes from {old} to {written(new)}")

    return Change(effects=effects(), audit=[request], apply=apply)


def _changes(engine: Engine, update: MarketUpdate) -> dict[str, object]:
    changes = {key: value for key, value in asdict(update).items() if value is not UNSET}
    row = listed(engine, changes.pop("symbol"))
    for key, price in changes.items():
        if key in GREEKS.values():
            _check_greek(row, key, price)
        elif isinstance(price, Decimal):
            check_price(row, key, price)
    return changes
