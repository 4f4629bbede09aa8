"""The signed lots of each row of a positions file, from whichever columns give them."""

from functools import partial

from gateway.instruments.grid import Cell
from gateway.instruments.table import Table, text
from gateway.instruments.words import SIDES, folded

AMOUNTS = ("position", "long", "short")
LETTERS = {"+": 1, "b": 1, "l": 1, "-": -1, "s": -1, "v": -1, "flat": 0, "plano": 0, "plana": 0}
HELD = frozenset({"long", "short", "largo", "larga", "corto", "corta"})
VAGUE_TITLES = frozenset({"tipo", "type", "kind", "operacion", "posicion", "position"})


def read_lots(table: Table) -> list[int | None]:
    """Negative when short."""
    _find_side(table)
    lots = partial(_lots, table)
    read = table.spare_column if "position" in table.places else table.column  # they may be prices
    amounts = table.column("position", lots), read("long", lots), read("short", lots)
    for name in AMOUNTS:
        table.doubt(name, [True] * len(table.lines))
    sides = table.column("side", partial(_side, _meaning_of_c(table)))
    return [_signed(table, *row) for row in zip(table.lines, sides, *amounts, strict=True)]


def _find_side(table: Table) -> None:
    """Under another title, only the cells show that it is the side."""
    for place, title in enumerate(table.titles):
        is_vague = folded(title) in VAGUE_TITLES
        if "side" not in table.places and (is_vague or place not in table.places.values()):
            words = set(map(folded, table.texts_at(place))) - {""}
            is_lettered = words in ({"c", "v"}, {"b", "s"}, {"l", "s"}, {"l", "c"})
            if (words and words <= HELD) or (is_vague and (is_lettered or words & SIDES.keys())):
                table.rename(place, "side")


def _meaning_of_c(table: Table) -> int | None:
    """Compra beside venta, but corto beside largo."""
    if (place := table.places.get("side")) is None:
        return None
    words = (*folded(table.titles[place]).split("_"), *map(folded, table.texts_at(place)))
    is_buy = not {"v", "venta"}.isdisjoint(words)
    is_short = not {"l", "largo", "larga"}.isdisjoint(words)
    return None if is_buy == is_short else 1 if is_buy else -1


def _side(meaning_of_c: int | None, cell: Cell) -> int:
    word = folded(cell) or text(cell)
    sign = meaning_of_c if word == "c" else SIDES.get(word, LETTERS.get(word))
    if sign is None:
        raise ValueError(
            "could be compra or corto; write the word"
            if word == "c"
            else "is not one of long, short, buy, sell"
        )
    return sign


def _lots(table: Table, cell: Cell) -> int:
    number = table.number(cell)
    if number != int(number):
        raise ValueError("is not a whole number of lots")
    return int(number)


def _signed(
    table: Table, line: int, side: int | None, lots: int | None, long: int | None, short: int | None
) -> int | None:
    if lots is not None and side is not None:
        if side > 0 > lots or (lots and not side):
            table.report(line, "position", f"{lots} is not {'long' if side else 'flat'}")
        lots = side * abs(lots)
    if long is None and short is None:
        return lots
    if long is not None and long < 0:
        table.report(line, "long", f"{long} is negative, so not long")
    net = (long or 0) - abs(short or 0)
    if lots is None:
        if side is not None and side * abs(net) != net:
            table.report(line, "side", f"contradicts long less short, which is {net}")
        return net
    if lots == -net != 0:
        table.report(line, "position", f"is {lots}, but long less short is {net}")
    elif lots != net:  # the two may be the day's purchases and sales
        table.warn(line, "position", f"was read as {lots}, though long less short is {net}")
    return lots
