"""The trades that move last, and the auctions that move static."""

import pytest

from tests.support.feed import RESTARTS, prices, update

TRADE = "269=2|55=FIBX"


def last(rig):
    return prices(rig)[0]


@pytest.mark.parametrize(
    "mark", ["1024=1", "1024=4", "828=1", "277=I", "277=M", "277=B", "277=U AM", "277=ZZZ", "286=4"]
)
def test_an_irregular_trade_does_not_count(rig, mark):
    update(rig, f"0|{TRADE}|270=15010", f"0|{TRADE}|270=14000|{mark}")
    assert last(rig) == 15010


@pytest.mark.parametrize("mark", ["1024=0", "828=0", "277=R", "277=U AP", "286=0"])
def test_a_regular_one_does(rig, mark):
    update(rig, f"0|{TRADE}|270=14000|{mark}")
    assert last(rig) == 14000


@pytest.mark.parametrize("restart", RESTARTS)
@pytest.mark.parametrize(
    ("entries", "expected"),
    [
        (["2|278=c"], 15020),
        (["2|278=c", "2|278=c"], 15020),
        (["2|278=b"], 15030),
        (["2|278=b", "2|278=c"], 15010),
        (["2|278=c", "2|278=b", "2|278=a"], 15000),
        (["1|278=c|270=15031"], 15031),
        (["1|278=b|270=15021"], 15030),
        (["1|278=b|270=15021", "2|278=c"], 15021),
        ([f"1|{TRADE}|278=unknown|270=14000", f"2|{TRADE}|278=unknown"], 15030),
        ([f"0|{TRADE}|270=15030|277=0"], 15020),
        ([f"2|{TRADE}"], 15020),
    ],
)
def test_cancels_and_corrections(rig, restart, entries, expected):
    update(rig, *(f"0|{TRADE}|278={id_}|270={15010 + 10 * n}" for n, id_ in enumerate("abc")))
    for entry in entries:
        restart(rig)
        update(rig, entry)
    restart(rig)
    assert last(rig) == expected


def test_last_goes_back_past_the_trades_that_are_kept(rig):
    update(rig, *(f"0|{TRADE}|278={n}|270={15000 + n}" for n in range(40)))
    update(rig, *(f"2|278={n}" for n in range(24, 40)))
    assert last(rig) == 15023


@pytest.mark.parametrize("restart", RESTARTS)
@pytest.mark.parametrize(
    "messages",
    [
        ["35=X|268=1|279=0|269=4|55=SAN|270=8.4"],
        ["35=X|268=1|279=0|269=Q|55=SAN|270=8.4"],
        ["35=W|55=SAN|268=2|269=Q|270=8.4|269=4|270=8.2"],
        ["35=f|55=SAN|326=21", "35=X|268=1|279=0|269=2|55=SAN|270=8.4|326=17"],
    ],
)
def test_an_auctions_result_sets_static_and_last(rig, restart, messages):
    update(rig, "0|269=2|55=SAN|270=8.1")
    for message in messages:
        rig.venue.send(message)
    restart(rig)
    assert [str(price) for price in prices(rig, "SAN")[:2]] == ["8.4", "8.4"]


@pytest.mark.parametrize("type_", "24Q")
@pytest.mark.parametrize("flag", ["3", "4", "5", "1 5"])
def test_a_price_that_no_one_traded_at_sets_nothing(rig, type_, flag):
    rig.venue.send("35=f|55=FIBX|326=21")
    update(rig, f"0|269={type_}|55=FIBX|270=15100|286={flag}")
    assert prices(rig)[:2] == (15000, 15000)


@pytest.mark.parametrize("restart", RESTARTS)
def test_a_snapshot_that_repeats_old_prices_is_no_auction(rig, restart):
    update(rig, "0|269=4|55=FIBX|270=15010", "0|269=Q|270=15020", "0|269=2|270=15030")
    restart(rig)
    rig.venue.send("35=f|55=FIBX|326=21")
    rig.venue.send("35=W|55=FIBX|268=2|269=2|270=15030|269=4|270=15010")
    assert prices(rig)[:2] == (15030, 15020)


def snapshot(rig, *entries):
    """Each entry begins with the value of its MDEntryType."""
    rig.venue.send(f"35=W|55=FIBX|268={len(entries)}" + "".join(f"|269={e}" for e in entries))


def trade_ourselves(rig, price):
    rig.venue.fill(rig.submit(f"55=FIBX|54=1|38=1|40=2|44={price}"))


@pytest.mark.parametrize("restart", RESTARTS)
@pytest.mark.parametrize("ids", [("", ""), ("|278=a", "|278=b")])
def test_a_snapshot_that_repeats_several_trades_is_no_auction(rig, restart, ids):
    trades = f"2|270=15010{ids[0]}", f"2|270=15020{ids[1]}"
    snapshot(rig, *trades)
    restart(rig)
    rig.venue.send("35=f|55=FIBX|326=21")
    snapshot(rig, *trades)
    assert prices(rig)[:2] == (15020, 15000)
    snapshot(rig, *trades, "2|270=15030")
    assert prices(rig)[:2] == (15030, 15030)


@pytest.mark.parametrize("fills", [1, 20])
def test_our_own_fill_in_an_auction_does_not_hide_its_result(rig, fills):
    snapshot(rig, "2|270=15010")
    rig.venue.send("35=f|55=FIBX|326=21")
    for _ in range(fills):
        trade_ourselves(rig, 15040)
    snapshot(rig, "2|270=15040")
    assert prices(rig)[:2] == (15040, 15040)


def test_a_snapshot_does_not_bring_back_a_trade_that_is_known_by_its_id(rig):
    update(rig, f"0|{TRADE}|278=a|270=15010", f"0|{TRADE}|278=b|270=14000", "2|278=b")
    snapshot(rig, "2|278=b|270=14000")
    assert last(rig) == 15010
    trade_ourselves(rig, 15040)
    snapshot(rig, "2|278=a|270=15010")
    assert last(rig) == 15040
    snapshot(rig, "2|278=a|270=15050")
    assert last(rig) == 15050


@pytest.mark.parametrize("restart", RESTARTS)
@pytest.mark.parametrize("type_", "2Q")
def test_the_opening_price_is_known_however_it_first_came(rig, restart, type_):
    rig.venue.send("35=f|55=FIBX|326=21")
    update(rig, f"0|269={type_}|55=FIBX|270=15010")
    restart(rig)
    rig.venue.send("35=f|55=FIBX|326=21")
    update(rig, f"0|269={type_}|55=FIBX|270=15040|326=17")
    snapshot(rig, "4|270=15010")
    assert prices(rig)[:2] == (15040, 15040)


def test_a_repeated_clearing_price_does_not_undo_a_later_static(rig):
    snapshot(rig, "Q|270=15010")
    rig.market("FIBX", static=15040)
    snapshot(rig, "Q|270=15010")
    assert prices(rig)[1] == 15040
    snapshot(rig, "Q|270=15010", "4|270=15005")
    assert prices(rig)[1] == 15010


@pytest.mark.parametrize("type_", "4Q")
def test_a_cancelled_auction_price_sets_nothing(rig, type_):
    update(rig, f"0|269={type_}|55=FIBX|270=14000|277=0")
    assert prices(rig)[:2] == (15000, 15000)


@pytest.mark.parametrize("mark", ["1024=1", "828=1"])
@pytest.mark.parametrize("cancel", ["2", "2|270=15020", "0|270=15020|277=0"])
def test_cancelling_a_trade_off_the_book_takes_none_on_it(rig, mark, cancel):
    update(rig, f"0|{TRADE}|270=15020", f"0|{TRADE}|270=15020|{mark}", f"{cancel}|{TRADE}|{mark}")
    assert last(rig) == 15020


@pytest.mark.parametrize("price", ["14990.000000000002", "14989.999999999998"])
def test_a_price_that_was_a_float_is_rounded(rig, price):
    update(rig, f"0|{TRADE}|270={price}", f"0|269=0|270={price}")
    assert prices(rig)[:3] == (14990, 15000, 14990)
