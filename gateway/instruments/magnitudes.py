"""Warns of the instrument file's amounts that may be a thousand times off."""

from collections.abc import Sequence

from gateway.instruments.model import Instrument
from gateway.instruments.table import Table
from gateway.instruments.underlyings import IBEX, SECTORS

INDICES = frozenset({*IBEX, *SECTORS})
INDEX_LEVELS = (100, 1_000_000)


def doubt_amounts(table: Table, rows: Sequence[Instrument]) -> None:
    """An index is in the thousands and a share is not, which tells how 8.125 was meant."""
    on_index = [row.underlying in INDICES and not row.legs for row in rows]
    table.doubt("close", on_index)
    table.doubt("strike", on_index)
    table.doubt("multiplier", [True] * len(rows))
    table.doubt("eur_rate", [False] * len(rows))
    table.doubt("tick", [False] * len(rows))
    lowest, highest = INDEX_LEVELS
    for place, row in enumerate(rows):
        if on_index[place] and row.kind in ("future", "option"):
            name, level = ("strike", row.strike) if row.strike else ("close", row.close)
            if level and not lowest <= level <= highest:
                table.warn_of_reading(place, name, level, f"which is no level of {row.underlying}")
