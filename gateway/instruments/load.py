"""Reads the instrument file."""

import datetime as dt
from decimal import Decimal
from functools import partial
from typing import Any

import msgspec

from gateway.config.decimals import exact, plain
from gateway.config.schema import Config
from gateway.config.text import quote
from gateway.config.walk import firm_limits
from gateway.errors import ConfigError
from gateway.instruments import cells
from gateway.instruments.combinations import FUTURE_KINDS, LEG_KINDS, principal_leg
from gateway.instruments.greeks import GREEKS, checked_greek, limited_greeks
from gateway.instruments.grid import Cell
from gateway.instruments.header import places_of
from gateway.instruments.magnitudes import doubt_amounts
from gateway.instruments.model import CASH_KINDS, Instrument, Kind, Leg
from gateway.instruments.numbers import MAX_NUMBER
from gateway.instruments.table import Table
from gateway.instruments.underlyings import ONE, canonical_underlying, default_multiplier

RANGES = ("static_range_percent", "dynamic_range_percent")
NUMERIC = ("close", "strike", "eur_rate", "multiplier", "tick", *RANGES)
# The columns that a kind must have, and that the others must leave empty.
TERMS = {
    "expiry": FUTURE_KINDS | {"option"},
    "strike": {"option"},
    "style": {"option"},
    "put_call": {"option"},
    "legs": set(LEG_KINDS),
}


class Row(msgspec.Struct, gc=False):
    """A line of the file as it was written."""

    line: int
    symbol: str
    kind: Kind
    underlying: str | None
    close: Decimal | None
    expiry: dt.date | None
    strike: Decimal | None
    style: Any
    put_call: Any
    legs: tuple[Leg, ...] | None
    eur_rate: Decimal | None
    multiplier: Decimal | None
    tick: Decimal | int | None
    security_id: str | None
    static_range_percent: Decimal | None
    dynamic_range_percent: Decimal | None
    margin: Decimal | None
    delta: Decimal | None
    vega: Decimal | None


def limits_margin(config: Config) -> bool:
    return any(limits.max_margin is not None for _, limits in firm_limits(config))


def load_instruments(
    config: Config, warnings: list[str], unread: dict[str, list[str]]
) -> dict[str, Instrument]:
    """By symbol, in the file's order. `unread` gets the problems of a greek that is not limited."""
    _, symbol, kind, *optional = Row.__struct_fields__
    needed = limited_greeks(limits for _, limits in firm_limits(config))
    needed += ["margin"] * limits_margin(config)
    spare = [name for name in ("margin", *GREEKS.values()) if name not in needed]
    table = Table(
        config.instruments,
        config,
        required=([symbol], [kind]),
        optional=optional,
        numeric=[*NUMERIC, *needed],
        exact_only=(*RANGES, *spare),
    )
    rows = _read_rows(table, spare, unread)
    outrights = {row.symbol: _instrument(table, row) for row in rows if row.kind not in LEG_KINDS}
    instruments = {}
    for row in rows:
        if row.kind not in LEG_KINDS:
            instruments[row.symbol] = outrights[row.symbol]
        elif row.legs:
            try:
                leg = principal_leg(row.kind, row.underlying, row.legs, outrights)
                instruments[row.symbol] = _instrument(table, row, leg)
            except ValueError as error:
                table.report(row.line, "legs", str(error))
    table.raise_problems()
    if not instruments:
        raise ConfigError(f"{table.path}: has a header but no instruments")
    doubt_amounts(table, list(instruments.values()))
    if "margin" in needed:
        table.doubt("margin", [row.market == "meff" for row in instruments.values()])
    if "vega" in needed:
        table.doubt("vega", [False] * len(instruments))
    warnings += table.warnings()
    return instruments


def _read_rows(table: Table, spare: list[str], unread: dict[str, list[str]]) -> list[Row]:
    read_margin = table.spare_column if "margin" in spare else table.column
    positive = partial(cells.positive, table)
    columns: dict[str, list[Any]] = {
        "symbol": table.column("symbol", cells.symbol),
        "kind": table.column("kind", cells.kind),
        "underlying": table.column("underlying", cells.underlying),
        "close": table.column("close", table.number),
        "expiry": table.dates("expiry"),
        "strike": table.column("strike", positive),
        "style": table.column("style", cells.style),
        "put_call": table.column("put_call", cells.put_call),
        "legs": table.column("legs", cells.legs),
        "eur_rate": table.column("eur_rate", positive),
        "multiplier": _multipliers(table),
        "tick": table.column("tick", partial(cells.tick, table)),
        "security_id": table.column("security_id", cells.symbol),
        **{name: table.column(name, partial(cells.percent, table)) for name in RANGES},
        "margin": read_margin("margin", partial(cells.not_negative, table)),
    }
    for name in GREEKS.values():
        columns[name] = _greeks(table, name, columns["put_call"])
        if name in spare and (problems := table.ignore_if_bad(name)):
            columns[name], unread[name] = [None] * len(table.lines), problems
    for name, kinds in TERMS.items():
        for line, kind, value in zip(table.lines, columns["kind"], columns[name], strict=True):
            if (value is None) == (kind in kinds) and kind is not None:
                cause = "is required" if value is None else "must be empty"
                table.report(line, name, f"{cause} for the kind {kind}")
    rows: dict[str, Row] = {}
    for row in map(Row, table.lines, *columns.values()):
        if not (row.symbol and row.kind):
            table.report(row.line, "kind" if row.symbol else "symbol", "is required")
        elif (first := rows.setdefault(row.symbol, row)) is not row:
            table.report(row.line, "symbol", f"{quote(row.symbol)} is also on line {first.line}")
    return list(rows.values())


def _greeks(table: Table, name: str, put_calls: list[str | None]) -> list[Decimal | None]:
    """Only an option's cell is read."""

    def parse(put_call: str, cell: Cell) -> Decimal:
        return checked_greek(name, table.number(cell), put_call)

    puts, calls = (
        table.column(name, partial(parse, kind), [each == kind for each in put_calls])
        for kind in ("put", "call")
    )
    return [call if put is None else put for put, call in zip(puts, calls, strict=True)]


def _multipliers(table: Table) -> list[Decimal | None]:
    """A contract size beside the multiplier fills its gaps."""
    positive = partial(cells.positive, table)
    values = table.column("multiplier", positive)
    for place in places_of("multiplier", table.titles)[1:]:
        table.rename(place, title := quote(table.titles[place]))
        for row, size in enumerate(table.spare_column(title, positive)):
            values[row] = used = values[row] or size
            if used and size and used != size:
                table.warn(table.lines[row], title, f"is {plain(size)}; {plain(used)} was read")
    return values


def _instrument(table: Table, row: Row, leg: Instrument | None = None) -> Instrument:
    """Fills in the defaults. Those of a spread or strategy come from `leg`."""
    underlying = row.underlying or (leg.underlying if leg else canonical_underlying(row.symbol))
    if row.underlying is None and leg is None and row.kind not in CASH_KINDS:
        table.report(row.line, "underlying", f"is required for the kind {row.kind}")
    if row.eur_rate is None and row.kind == "xrolling_fx":
        table.report(row.line, "eur_rate", "is required for the kind xrolling_fx")
    if row.kind not in CASH_KINDS:
        for name in RANGES:
            if getattr(row, name):
                table.report(row.line, name, f"must be empty for the kind {row.kind}")
    # An option far out of the money does settle at zero.
    if leg is None and row.close is not None and row.close <= 0:  # noqa: SIM102
        if row.close < 0 or row.kind != "option":
            table.report(row.line, "close", f"{row.close} is not a price; leave it empty")
    standard = leg.multiplier if leg else default_multiplier(row.kind, underlying)
    multiplier = row.multiplier or standard
    eur_rate = row.eur_rate or (leg.eur_rate if leg else ONE)
    if eur_rate != ONE and (cause := _inexact_product(multiplier, eur_rate)):
        table.report(row.line, "eur_rate", f"multiplier times eur_rate {cause}")
    return Instrument(
        symbol=row.symbol,
        kind=row.kind,
        underlying=underlying,
        multiplier=multiplier,
        close=row.close,
        expiry=row.expiry,
        strike=row.strike,
        style=row.style,
        put_call=row.put_call,
        legs=row.legs or (),
        eur_rate=eur_rate,
        tick=None if isinstance(row.tick, int) else row.tick,
        tick_band=row.tick if isinstance(row.tick, int) else None,
        security_id=row.security_id,
        margin=row.margin,
        delta=row.delta,
        vega=row.vega,
        static_range_percent=row.static_range_percent,
        dynamic_range_percent=row.dynamic_range_percent,
    )


def _inexact_product(multiplier: Decimal, eur_rate: Decimal) -> str | None:
    try:
        exact(multiplier * eur_rate, MAX_NUMBER)
    except ValueError as error:
        return str(error)
    return None
