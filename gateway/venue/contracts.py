"""The demo's instruments: one or two of every kind, with expiries that follow the calendar."""

import csv
import datetime as dt
import io
from decimal import Decimal
from typing import Any

import msgspec

from gateway.instruments.expiries import third_friday
from gateway.instruments.model import Instrument, Kind, Leg

_QUARTER_CODES = {3: "H", 6: "M", 9: "U", 12: "Z"}
_MIN_LIFE = dt.timedelta(days=30)  # so that a demo left running outlives no contract
_COLUMNS = [
    *("symbol", "kind", "underlying", "close", "expiry", "strike", "style", "put_call"),
    *("legs", "eur_rate", "multiplier", "tick"),
]


def _quarterly_expiries(today: dt.date) -> list[dt.date]:
    years = (today.year, today.year + 1)
    expiries = (third_friday(year, month) for year in years for month in _QUARTER_CODES)
    return [expiry for expiry in expiries if expiry >= today + _MIN_LIFE]


def _code(expiry: dt.date) -> str:
    return f"{_QUARTER_CODES[expiry.month]}{expiry.year % 10}"


def _row(
    symbol: str, kind: Kind, underlying: str, multiplier: str, close: str, tick: str, **more: Any
) -> Instrument:
    band = tick.removeprefix("rts11:")
    return Instrument(
        symbol=symbol,
        kind=kind,
        underlying=underlying,
        multiplier=Decimal(multiplier),
        close=Decimal(close),
        tick=Decimal(tick) if band == tick else None,
        tick_band=None if band == tick else int(band),
        **more,
    )


def _option(expiry: dt.date, strike: int, style: str, put_call: str) -> dict[str, Any]:
    return {"expiry": expiry, "strike": Decimal(strike), "style": style, "put_call": put_call}


def demo_instruments(today: dt.date) -> dict[str, Instrument]:
    """By symbol. The first is the nearer IBEX 35 future."""
    near, far, *_ = _quarterly_expiries(today)
    n, f = _code(near), _code(far)
    call, put = f"CIBX15000{n}", f"PIBX15000{n}"
    ibex_call, ibex_put = (_option(near, 15000, "european", right) for right in ("call", "put"))
    stock_call = _option(near, 7, "american", "call")
    calendar_spread = Leg(f"FIBX{n}", 1), Leg(f"FIBX{f}", -1)
    strip = Leg(f"FIBX{n}", 1), Leg(f"FIBX{f}", 1)
    straddle = Leg(call, 1), Leg(put, 1)
    euros_per_dollar = Decimal("0.86")
    rows = [
        _row(f"FIBX{n}", "future", "IBX", "10", "15000", "1", expiry=near),
        _row(f"FIBX{f}", "future", "IBX", "10", "15020", "1", expiry=far),
        _row(f"FMIX{n}", "future", "MIX", "1", "15000", "5", expiry=near),
        _row(f"FMIC{n}", "future", "MIC", "0.1", "15000", "1", expiry=near),
        _row(f"SIBX{n}{f}", "time_spread", "IBX", "10", "-20", "0.5", legs=calendar_spread),
        _row(f"FSAN{n}", "future", "SAN", "100", "7.02", "0.01", expiry=near),
        _row(call, "option", "MIX", "1", "320", "1", **ibex_call),
        _row(put, "option", "MIX", "1", "310", "1", **ibex_put),
        _row(f"CSAN700{n}", "option", "SAN", "100", "0.35", "0.01", **stock_call),
        _row(f"FSAND{n}", "dividend_future", "SAN", "1000", "0.22", "0.01", expiry=near),
        _row(f"FSANDP{n}", "dividend_future_plus", "SAN", "25000", "0.22", "0.01", expiry=near),
        _row(
            "EURUSD", "xrolling_fx", "EURUSD", "10000", "1.16", "0.00001", eur_rate=euros_per_dollar
        ),
        _row(f"STRIP{n}{f}", "future_strategy", "IBX", "10", "30020", "1", legs=strip),
        _row(f"STRADDLE{n}", "option_strategy", "MIX", "1", "630", "1", legs=straddle),
        _row("SAN", "share", "SAN", "1", "7", "rts11:6"),
        _row("TEF", "share", "TEF", "1", "4.5", "rts11:6"),
        _row("BBVAI", "etf", "BBVAI", "1", "15", "0.01"),
        _row("SAN.D", "right", "SAN", "1", "0.12", "0.0001"),
    ]
    return {row.symbol: row for row in rows}


def demo_instruments_csv(today: dt.date) -> str:
    """The same instruments, as an instrument file."""
    text = io.StringIO()
    writer = csv.DictWriter(text, _COLUMNS, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    for instrument in demo_instruments(today).values():
        legs = "|".join(f"{leg.symbol}:{leg.ratio}" for leg in instrument.legs)
        tick = instrument.tick or f"rts11:{instrument.tick_band}"
        writer.writerow(msgspec.structs.asdict(instrument) | {"legs": legs, "tick": tick})
    return text.getvalue()
