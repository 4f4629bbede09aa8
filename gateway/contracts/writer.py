"""Writes placed contracts as an instrument file."""

import csv
import io
from collections.abc import Iterable
from decimal import Decimal

from gateway.config.decimals import plain
from gateway.instruments.model import Instrument

COLUMNS = (
    *("symbol", "kind", "underlying", "close", "expiry", "strike", "style", "put_call", "legs"),
    *("eur_rate", "multiplier", "tick", "security_id", "delta"),
)


def to_csv(instruments: Iterable[Instrument]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(COLUMNS)
    writer.writerows(map(_cells, instruments))
    return text.getvalue()


def _cells(row: Instrument) -> tuple[object, ...]:
    """No daily file gives a rate, a tick or a SecurityID. A spread takes its legs' multiplier."""
    legs = "|".join(f"{leg.symbol}:{leg.ratio}" for leg in row.legs)
    return (
        *(row.symbol, row.kind, row.underlying, _number(row.close), row.expiry),
        *(_number(row.strike), row.style, row.put_call, legs),
        *("", "" if legs else plain(row.multiplier), "", "", _number(row.delta)),
    )


def _number(number: Decimal | None) -> str:
    return "" if number is None else plain(number)
