"""One day's files, read and checked against one another."""

from pathlib import Path
from typing import NamedTuple

from gateway.contracts.layouts import CLEARED, SETTLEMENTS, SUBGROUPS, TRADED, TYPES
from gateway.contracts.records import DailyFile, read_file
from gateway.contracts.sources import find_sources
from gateway.errors import ConfigError

# The list of contracts may bear the next session's date, which at Easter is five days on.
MAX_DAYS_AHEAD = 5


class Day(NamedTuple):
    contracts: DailyFile
    types: DailyFile
    subgroups: DailyFile
    settlements: DailyFile
    is_from_clearing: bool  # and so has no time spreads, nor the next day's new series


def read_day(path: Path) -> Day:
    sources = find_sources(path)
    listing = CLEARED if CLEARED in sources and TRADED not in sources else TRADED
    layouts = (listing, TYPES, SUBGROUPS, SETTLEMENTS)
    if missing := [layout for layout in layouts if layout not in sources]:
        raise ConfigError(*(f"{path}: has no {layout}" for layout in missing))
    files = [read_file(layout, sources[layout]) for layout in layouts]
    contracts, types, subgroups, settlements = files
    for layout, file in zip(layouts, files, strict=True):
        ahead = (file.date - settlements.date).days
        if not 0 <= ahead <= (MAX_DAYS_AHEAD if layout is TRADED else 0):
            line = next(iter(file.records.values())).line
            raise ConfigError(
                f"{file.path}: line {line}: is of {file.date}, "
                f"but {settlements.path} is of {settlements.date}"
            )
    return Day(contracts, types, subgroups, settlements, listing is CLEARED)
