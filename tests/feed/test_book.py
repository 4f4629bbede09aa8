"""The best bid and ask, however the feed keys its entries."""

import itertools
import random

import pytest

from tests.support.feed import prices, update

DEPTH = 'book = "depth"\n'
BID = "269=0|55=FIBX"


def best(rig, symbol="FIBX"):
    return prices(rig, symbol)[2:4]


def three_levels(rig):
    update(rig, *(f"0|{BID}|270={15000 - 10 * n}|1023={n}" for n in (1, 2, 3)))


@pytest.mark.parametrize(
    ("entry", "bid"),
    [
        ("0|270=14995|290=1", 14995),
        ("1|271=7|290=1", 14990),
        ("2|290=1", 14980),
        ("2|290=2", 14990),
        ("2|1023=1|290=2", 14990),
        ("3|1023=2", 14970),
        ("3|270=14985", 14980),
        ("3", None),
        ("4|1023=2", 14990),
        ("4|1023=1", None),
        ("5|270=14985|1023=1", 14985),
        ("5|1023=1|270=0", None),
        ("0|270=14999|1023=999999999999", 14990),
        ("0|270=14999|1023=1|286=5", 14990),
    ],
)
def test_levels(rig, entry, bid):
    three_levels(rig)
    update(rig, f"{entry}|{BID}")
    assert best(rig) == (bid, None)


def test_a_level_that_was_never_told_is_not_guessed(rig):
    update(rig, f"0|{BID}|270=14990|290=1", f"0|{BID}|270=14970|290=3", f"2|{BID}|290=1")
    assert best(rig) == (None, None)
    update(rig, f"2|{BID}|290=1")
    assert best(rig) == (14970, None)


def test_without_a_key_an_entry_is_the_new_best(rig):
    update(rig, f"0|{BID}|270=14990", f"0|{BID}|270=14900", f"1|{BID}|271=3")
    assert best(rig) == (14900, None)
    update(rig, f"0|{BID}|270=14950", f"2|{BID}|270=14900")
    assert best(rig) == (14950, None)
    update(rig, f"2|{BID}")
    assert best(rig) == (None, None)


def test_an_id_finds_its_instrument_and_may_be_renamed(rig):
    update(rig, f"0|{BID}|278=a|270=14990", "0|269=1|55=FMIX|278=b|270=15010")
    update(rig, "1|278=c|280=a|270=14991", "1|278=b|270=15009", "2|278=a")
    assert (best(rig), best(rig, "FMIX")) == ((14991, None), (None, 15009))
    update(rig, "2|278=c")
    assert best(rig) == (None, None)


def test_instruments_may_share_an_id(rig):
    update(rig, f"0|{BID}|278=1|270=14990", "0|269=0|55=FMIX|278=1|270=14980")
    update(rig, "2|278=1|55=FMIX")
    update(rig, "1|278=1|270=14991")
    assert (best(rig), best(rig, "FMIX")) == ((14991, None), (None, None))


def test_a_new_id_at_level_one_is_the_best_even_if_worse(rig):
    update(rig, f"0|{BID}|278=a|270=14990|290=1", f"0|{BID}|278=b|270=14980|290=1")
    assert best(rig) == (14980, None)


def test_a_snapshot_without_ids_is_followed_by_updates_with_them(rig):
    rig.venue.send("35=W|55=FIBX|268=2|269=0|270=14990|269=1|270=15010")
    update(rig, f"1|{BID}|278=b|270=14980")
    assert best(rig) == (14980, 15010)


def test_an_entry_never_takes_a_later_entrys_symbol(rig):
    update(rig, "0|269=0|270=14990", "0|269=1|55=FIBX|270=15010")
    assert best(rig) == (None, 15010)


@pytest.mark.parametrize(
    ("symbol", "left"), [("|55=FIBX", [None, 14980]), ("", [None, None]), ("|55=X", [14990, 14980])]
)
def test_an_empty_book(rig, symbol, left):
    three_levels(rig)
    update(rig, "0|269=0|55=FMIX|270=14980")
    update(rig, f"0|269=J{symbol}")
    assert [best(rig)[0], best(rig, "FMIX")[0]] == left


def test_a_best_that_may_be_out_of_sight_is_forgotten(make_rig):
    rig = make_rig(venue=DEPTH)
    update(rig, *(f"0|{BID}|270={15000 - n}" for n in range(40)))
    update(rig, *(f"2|{BID}|270={15000 - n}" for n in range(31)), f"0|{BID}|270=14000")
    assert best(rig) == (14969, None)
    update(rig, f"2|{BID}|270=14969")
    assert best(rig) == (None, None)


def test_levels_do_not_outlast_their_connection(rig):
    three_levels(rig)
    rig.venue.disconnect()
    rig.venue.log_on()
    update(rig, f"2|{BID}|290=1")
    assert best(rig) == (None, None)


class Side:
    """The whole of one side of a venue's book, as prices by id."""

    def __init__(self, symbol, type_, key, rng, ids):
        self.symbol, self.type, self.key, self.rng, self.ids = symbol, type_, key, rng, ids
        self.entries = {}

    def ranked(self):
        return sorted(self.entries, key=self.entries.get, reverse=self.type == 0)

    def best(self):
        return self.entries[self.ranked()[0]] if self.entries else None

    def name(self, id_):
        where = f"269={self.type}|55={self.symbol}"
        return {
            "id": f"278={id_}",
            "level": f"{where}|1023={self.ranked().index(id_) + 1}",
            "price": f"{where}|270={self.entries[id_]}",
        }[self.key]

    def step(self, most, grows):
        """Changes the book, and returns the entry that says so."""
        rng, ranked = self.rng, self.ranked()
        taken = () if self.key == "id" else self.entries.values()
        price = rng.choice([p for p in range(14900, 15000) if p not in taken])
        if not ranked or (len(ranked) < most and rng.random() < grows):
            self.entries[id_ := next(self.ids)] = price
            more = {"id": f"|269={self.type}|55={self.symbol}|270={price}", "price": ""}
            return f"0|{self.name(id_)}" + more.get(self.key, f"|270={price}")
        id_ = rng.choice([ranked[0], rng.choice(ranked)])
        name, at = self.name(id_), ranked.index(id_)
        action = rng.choices([1, 2, 3, 4], [8, 20, *[self.key != "id"] * 2])[0]
        if action == 1 and self.key == "id":
            self.entries[id_] = price
            return f"1|{name}|270={price}"
        for gone in {1: [], 2: [id_], 3: ranked[: at + 1], 4: ranked[at:]}[action]:
            del self.entries[gone]
        return f"{action}|{name}|271=2"


@pytest.mark.parametrize("key", ["id", "level", "price"])
@pytest.mark.parametrize("most", [10, 80])
@pytest.mark.parametrize("seed", range(3))
def test_against_a_whole_book(make_rig, key, most, seed):
    """A small book is always known. Of a deep one the best is right or forgotten."""
    rig, rng, ids = make_rig(venue=DEPTH * (key == "price")), random.Random(seed), itertools.count()
    sides = [Side(symbol, type_, key, rng, ids) for symbol in ("FIBX", "FMIX") for type_ in (0, 1)]
    known = 0
    for step in range(400):
        grows = 0.9 if step < 150 else 0.3
        update(rig, *(rng.choice(sides).step(most, grows) for _ in range(rng.randint(1, 4))))
        for side in sides:
            got = best(rig, side.symbol)[side.type]
            assert got == side.best() or (got is None and most > 10), step
            known += got is not None
    assert known > 600


@pytest.mark.parametrize("has_unlisted", [False, True])
def test_a_change_to_what_may_be_unlisted_is_not_taken_for_the_entry_before(rig, has_unlisted):
    if has_unlisted:
        update(rig, "0|269=1|55=OTHER|278=x|270=5")
    update(rig, f"0|{BID}|278=a|270=14990", "1|269=1|278=x|270=4")
    assert best(rig) == (14990, None if has_unlisted else 4)
    update(rig, "1|269=1|55=FIBX|278=y|270=15010", "1|269=0|278=a|270=14995")
    assert best(rig) == (14995, 15010 if has_unlisted else 4)
