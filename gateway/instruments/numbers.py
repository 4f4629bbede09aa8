"""Numbers as spreadsheets write them: 15000.50, 15,000.50 or 15.000,50."""

import re
from collections import Counter
from collections.abc import Collection
from decimal import Decimal

from gateway.config.decimals import exact, plain

MAX_NUMBER = 10**9
# Scripts print 8.05 as 8.050000000000001. As in a spreadsheet, 15 of those digits count.
FLOAT_DIGITS = (16, 17)
NAMES = {".": "point", ",": "comma"}
TWO_READINGS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
PLAIN = {mark: re.compile(rf"-?[0-9]{{1,9}}(?:[{mark}][0-9]{{1,8}})?") for mark in ".,"}
# Spaces of every width and apostrophes group thousands whatever the decimal separator is.
GROUPING = " \u00a0\u202f\u2009'\u2019"
SPELLINGS = {
    separator: re.compile(
        rf"[-+]?(?=[{separator}]?[0-9])"
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}([{other}{GROUPING}])[0-9]{{3}}(?:\1[0-9]{{3}})*)"
        rf"(?:[{separator}][0-9]*)?(?:[eE][-+]?[0-9]{{1,2}})?"
    )
    for separator, other in (".,", ",.")
}


def clean(text: str) -> str:
    """Without what a currency format adds, and with an ASCII minus in front."""
    text = text if text.isascii() else text.replace("\u2212", "-").strip("€ \u00a0")
    if text.endswith("-") or (text.startswith("(") and text.endswith(")")):  # as accountants write
        return "-" + (text[:-1] if text.endswith("-") else text[1:-1]).strip("€ \u00a0")
    return text


def shown_separator(texts: Collection[str]) -> str | None:
    """The decimal separator of most of the numbers that can be read in only one way."""
    point, comma = SPELLINGS["."].fullmatch, SPELLINGS[","].fullmatch
    votes: Counter[str] = Counter()
    for text in map(clean, texts):
        if (as_point := point(text) is not None) != (comma(text) is not None):
            votes["." if as_point else ","] += 1
    return max(sorted(votes, reverse=True), key=votes.__getitem__, default=None)


def parse_number(text: str, separator: str | None, most: int = MAX_NUMBER) -> Decimal:
    """`separator` is None if nothing settles it."""
    if separator and PLAIN[separator].fullmatch(text):  # nearly every cell, and always in range
        return Decimal(text.replace(",", "."))
    text = clean(text)
    if separator is None and TWO_READINGS.fullmatch(text):
        whole, decimal = re.sub("[.,]", "", text), plain(Decimal(text.replace(",", ".")))
        raise ValueError(
            f'could be {whole} or {decimal}; set decimal_separator to "," or "." '
            "in the configuration"
        )
    separator = separator or shown_separator([text]) or "."
    match = SPELLINGS[separator].fullmatch(text)
    if match is None:
        if any(spelling.fullmatch(text) for spelling in SPELLINGS.values()):
            raise ValueError(f"does not fit this file's decimal {NAMES[separator]}")
        raise ValueError("is not a number")
    if match[1]:
        text = text.replace(match[1], "")
    number = Decimal(text.replace(",", "."))
    _, digits, exponent = number.as_tuple()
    if len(digits) in FLOAT_DIGITS and int(exponent) < -8:
        number = Decimal(f"{number:.15g}")
    return exact(number, most)
