"""Each option's delta, from the day's settlements."""

from msgspec.structs import replace

from gateway.config.text import quote
from gateway.contracts.layouts import number
from gateway.contracts.records import DailyFile
from gateway.instruments.greeks import checked_greek
from gateway.instruments.model import Instrument


def with_delta(row: Instrument, settlements: DailyFile, warnings: list[str]) -> Instrument:
    """One that is in doubt is left empty, which `max_delta` counts at its worst."""
    settled = settlements.records.get(row.symbol)
    if not (row.put_call and settled):
        return row
    try:
        delta = number(settled.delta)
        # A zero with no volatility behind it may only stand for a missing number.
        if delta is None or not (delta or number(settled.volatility)):
            return row
        return replace(row, delta=checked_greek("delta", delta, row.put_call))
    except ValueError as error:
        warnings.append(
            f"{settlements.path}: line {settled.line}: {quote(row.symbol)} has no delta: "
            f"SettlDelta {quote(settled.delta)} {error}"
        )
        return row
