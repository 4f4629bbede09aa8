"""Reads the shipped editions and the user's."""

import datetime as dt
from collections.abc import Iterator, Sequence
from functools import lru_cache
from importlib import resources
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeVar

from msgspec import structs

from gateway.config.document import Document, subkey
from gateway.config.text import read_text, suggest
from gateway.errors import ConfigError
from gateway.instruments.underlyings import canonical_underlying
from gateway.rulebook.editions import (
    FAMILY_TABLES,
    KINDS,
    MAX_FIGURE,
    Blocks,
    Edition,
    Filters,
    MarketMaking,
    Ranges,
    RightsTier,
    SpreadTier,
)
from gateway.rulebook.in_force import InForce
from gateway.rulebook.limits import FAMILIES

E = TypeVar("E", bound=Edition)


class Rulebook:
    def __init__(self, editions: Sequence[Edition]) -> None:
        """Of two editions with one kind and date, the later in the list applies."""
        self.editions = sorted(editions, key=lambda edition: edition.effective)

    def newest(self, kind: type[E], date: dt.date) -> E | None:
        for edition in reversed(self.editions):
            if isinstance(edition, kind) and edition.effective <= date:
                return edition
        return None

    def on(self, date: dt.date) -> InForce:
        return InForce(
            date,
            self.newest(Filters, date),
            self.newest(Ranges, date),
            self.newest(Blocks, date),
            self.newest(MarketMaking, date),
        )


def load_rulebook(extra: Sequence[Path] = ()) -> Rulebook:
    """Each extra path is an edition or a folder of them."""
    shipped = Path(str(resources.files("gateway.editions")))
    return Rulebook([*_load_all([shipped]), *_load_all(extra)])


def _load_all(paths: Sequence[Path]) -> list[Edition]:
    editions, problems, files = [], [], []
    for path in paths:
        try:
            files += sorted(filter(_is_edition, path.iterdir())) if path.is_dir() else [path]
        except OSError as error:
            problems.append(f"{path}: cannot be read: {error.strerror}")
    first_files: dict[tuple[str, dt.date], Path] = {}
    for file in dict.fromkeys(files):
        try:
            edition = parse_edition(file, read_text(file))
        except ConfigError as error:
            problems += error.problems
            continue
        if (first := first_files.setdefault((edition.kind, edition.effective), file)) != file:
            problems.append(f"{file}: effective: {first} has the same kind and date")
        editions.append(edition)
    if problems:
        raise ConfigError(*problems)
    return editions


def _is_edition(path: Path) -> bool:
    return path.suffix.lower() == ".toml" and not path.name.startswith(".")


@lru_cache(maxsize=32)  # a reload mostly finds the same text, and parsing it holds the GIL
def parse_edition(path: Path, text: str) -> Edition:
    document = Document(path, text, MAX_FIGURE)
    kind = KINDS.get(str(document.values.get("kind")))
    if kind is None:
        raise ConfigError(f"{path}: kind: must be one of {', '.join(KINDS)}")
    edition = document.convert(kind)
    tables = {
        name: _checked_names(document, name, table)
        for name, table in structs.asdict(edition).items()
        if isinstance(table, dict)
    }
    edition = structs.replace(edition, **tables)
    for key, cause in _inconsistencies(edition):
        document.report(key, cause)
    if document.problems:
        raise ConfigError(*document.problems)
    return edition


def _checked_names(document: Document, key: str, table: dict[str, Any]) -> dict[str, Any]:
    rows = {}
    for name, row in table.items():
        if key in FAMILY_TABLES and name not in FAMILIES:
            document.report(subkey(key, name), f"unknown family{suggest(name, FAMILIES)}")
        code = name if key in FAMILY_TABLES else canonical_underlying(name)
        if code in rows:
            document.report(subkey(key, name), f"is a second row for {code}")
        rows[code] = row
    return rows


def _inconsistencies(edition: Edition) -> Iterator[tuple[str, str]]:
    match edition:
        case Filters():
            for family, row in edition.volume.items():
                if row.maximum and row.default and row.maximum < row.default:
                    yield subkey("volume", family), "the maximum is below the default"
        case Ranges():
            for code in sorted(edition.fixing.keys() & edition.shares.keys()):
                yield subkey("fixing", code), "is also among the shares"
            if edition.rights:
                yield from _tier_order("rights", edition.rights)
        case MarketMaking():
            for code, tiers in edition.options.items():
                yield from _tier_order(subkey("options", code), tiers)


def _tier_order(key: str, tiers: Sequence[RightsTier | SpreadTier]) -> Iterator[tuple[str, str]]:
    ends = [tier.up_to for tier in tiers if tier.up_to is not None]
    rising = all(lower < upper for lower, upper in pairwise(ends))
    if not rising or len(ends) != len(tiers) - 1 or tiers[-1].up_to is not None:
        yield key, "up_to must rise from tier to tier, and be absent from the last one only"
