"""Which column of a table file is which."""

import difflib
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache

from gateway.config.text import quote
from gateway.instruments.words import COLUMNS, folded, keyword

Required = Sequence[Sequence[str]]  # one column from each of these
_folded = lru_cache(maxsize=256)(folded)  # each title is tried for every column


def places_of(name: str, titles: Sequence[str]) -> list[int]:
    """The columns that go by any of its spellings, best first."""
    spellings = COLUMNS.get(name, (name,))
    ranked = (
        (keyword(title) != name, spellings.index(word), place)
        for place, title in enumerate(titles)
        if (word := _folded(title)) in spellings
    )
    return [place for *_, place in sorted(ranked)]


def is_header(titles: Sequence[str], required: Required) -> bool:
    return all(any(places_of(name, titles) for name in names) for names in required)


def header_problems(
    titles: Sequence[str], places: dict[str, int], absent: Collection[str]
) -> Iterator[tuple[str, str]]:
    """Other columns are ignored, unless one looks like a misspelling of an absent one."""
    words = list(map(keyword, titles))
    for name, place in places.items():
        if words.count(words[place]) > 1:
            yield name, "appears more than once"
    for place, word in enumerate(words):
        if place not in places.values():
            near = difflib.get_close_matches(word, sorted(absent), cutoff=0.75)
            if near := near or [name for name in sorted(absent) if name in word.split("_")]:
                yield quote(word), f"unknown; did you mean {near[0]}?"
