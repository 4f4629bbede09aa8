"""The limits on what a party has traded lately: runaway programs, and sweeps of quotes."""

from decimal import Decimal

import pytest

from gateway.desk.routes.blocks import BlockRequest
from gateway.desk.routes.limits import LimitRow, LimitsRequest
from gateway.errors import ConfigError
from tests.checks.listing import BUY, SELL, limit
from tests.support.replay import check_replay
from tests.support.steps import LIMITS, QUOTE, Player, carry_on, restart_from_a_snapshot

PARTIES = {
    "firm": {"firm": True},
    "member.A001": {"member": "A001"},
    "member.A001.operator.OP1": {"member": "A001", "operator": "OP1"},
    "member.A001.account.ACC": {"member": "A001", "account": "ACC"},
}
BETWEEN = [carry_on, lambda rig: rig.restart(), restart_from_a_snapshot]


@pytest.fixture
def limited(make_rig):
    rigs = []

    def make(limits, party="member.A001", **parts):
        rigs.append(make_rig(tables=f"{LIMITS}[{party}.limits]\n{limits}", **parts))
        return rigs[-1]

    yield make
    for rig in rigs:
        check_replay(rig.engine, rig.engine.setup.config.data_dir)


def trade(rig, side=BUY, price=8, lots=1, at=None):
    rig.venue.fill(rig.submit(f"1=ACC|{limit('SAN', side, price, lots)}"), price=at)


def verdict(rig, side=BUY, price=8):
    return rig.verdict(f"1=ACC|{limit('SAN', side, price)}")


def executions(rig):
    with rig as core:
        return max(core.party(index).executions for index in range(3))


@pytest.mark.parametrize("between", BETWEEN)
@pytest.mark.parametrize("party", PARTIES)
def test_one_execution_too_many_blocks_until_a_person_lifts_it(limited, party, between):
    rig = limited("max_executions = 2", party)
    trade(rig), trade(rig, SELL, lots=2)
    between(rig)
    resting = rig.submit(f"1=ACC|{limit('SAN', BUY, '7.9')}")
    trade(rig)
    assert rig.venue.one("35=F")[41] == resting[11]
    rig.wait(3600)
    between(rig)
    assert verdict(rig, SELL) == "EXECUTION_THROTTLE"
    assert [row.reason for row in rig.engine.blocked()] == ["EXECUTION_THROTTLE"]
    with rig:
        rig.desk.do("lift_block", BlockRequest(**PARTIES[party]), "risk")
    assert verdict(rig, SELL) == "ACCEPTED"


@pytest.mark.parametrize("between", BETWEEN)
def test_lifting_the_block_empties_the_window(limited, between):
    rig = limited("max_executions = 1\nmax_price_walk_percent = 0.1")
    trade(rig), trade(rig)
    with rig:
        rig.desk.do("lift_block", BlockRequest(member="A001"), "risk")
    between(rig)
    trade(rig, price="8.02")
    assert not rig.engine.blocked()
    trade(rig)
    assert rig.engine.blocked()


@pytest.mark.parametrize(("seconds", "is_blocked"), [("9.999", True), (11, False)])
def test_the_window_errs_by_no_more_than_a_tenth(limited, seconds, is_blocked):
    rig = limited("max_executions = 1\nwindow_seconds = 10")
    trade(rig)
    rig.wait(seconds)
    trade(rig)
    assert bool(rig.engine.blocked()) == is_blocked


@pytest.mark.parametrize("between", BETWEEN)
def test_an_order_counts_once_for_as_long_as_its_latest_fill(limited, between):
    rig = limited("max_executions = 9\nwindow_seconds = 10")
    player = Player(rig)
    for rows, count in (
        ("D X 10; 8 X F 1 10 1 9 32=1; wait 6; 8 X F 1 10 2 8 32=1", 1),
        ("wait 6", 1),
        ("wait 6", 0),
        ("8 X F 1 10 3 7 32=1", 1),
    ):
        player.play(rows)
        between(rig)
        assert executions(rig) == count, rows


def test_turnover_is_at_the_price_traded_and_adds_both_sides(limited):
    rig = limited("max_turnover = 1600")
    trade(rig, BUY, "8.1", 100, at=8), trade(rig, SELL, 8, 100)
    assert not rig.engine.blocked()
    trade(rig)
    assert verdict(rig) == "EXECUTION_THROTTLE"


def test_a_fill_that_comes_late_or_twice_counts_once(limited):
    rig = limited("max_turnover = 1_000_000_000")
    late = "8 X F 1 10 2 8 32=2 17=A"
    Player(rig, "6=15000").play(f"D X 10; 8 X F 1 10 5 5 32=3; {late}; {late}")
    assert max(rig.engine.party(index).turnover for index in range(3)) == 5 * 15000 * 10


def test_a_trade_that_the_desk_books_does_not_count(limited):
    rig = limited("max_executions = 0")
    with rig as core:
        core.book_trade(1, (), core.names.symbols.index("SAN"), 5, None)
    assert rig.positions()["SAN"][0] == 5
    assert verdict(rig) == "ACCEPTED"


def test_a_lowered_limit_blocks_at_once(limited):
    rig = limited("max_executions = 5")
    trade(rig), trade(rig)
    rig.write_files(tables=f"{LIMITS}limits.max_executions = 1")
    rig.reload()
    assert verdict(rig) == "EXECUTION_THROTTLE"


def set_limit(rig, key, value):
    row = LimitRow(member="A001", limit=key, value=Decimal(value))
    with rig:
        rig.desk.do("set_limits", LimitsRequest(reason="test", limits=[row]), "risk")


@pytest.mark.parametrize("value", [0, 10**9])
@pytest.mark.parametrize("key", ["window_seconds", "sweep_window_ms", "sweep_pause_seconds"])
def test_the_desk_sets_no_window_that_the_file_could_not(limited, key, value):
    with pytest.raises(ConfigError, match=key):
        set_limit(limited("max_executions = 1\nmax_swept_lots = 1"), key, value)


@pytest.mark.parametrize("between", BETWEEN)
def test_a_longer_window_brings_back_no_trade(limited, between):
    rig = limited("max_executions = 1\nmax_price_walk_percent = 0.1\nwindow_seconds = 1")
    trade(rig)
    rig.wait(2)
    set_limit(rig, "window_seconds", 60)
    between(rig)
    trade(rig, price="8.02")
    assert not rig.engine.blocked()


def test_a_window_made_longer_while_it_is_full_still_slides_in_tenths(limited):
    rig = limited("max_executions = 99\nwindow_seconds = 1")
    for _ in range(11):
        rig.wait("0.1"), trade(rig)
    set_limit(rig, "window_seconds", 10)
    for seconds in 1, 4, 4:
        rig.wait(seconds), trade(rig)
    rig.wait(8)
    assert executions(rig) == 1


def test_it_starts_on_a_new_day_under_a_limit_that_only_the_desk_set(limited):
    rig = limited("max_order_lots = 5")
    set_limit(rig, "max_executions", 1)
    trade(rig)
    rig.wait(86400)
    rig.restart()
    trade(rig)
    assert not rig.engine.blocked()
    trade(rig)
    assert rig.engine.blocked()


def test_in_shadow_mode_nothing_is_cancelled_or_refused(limited):
    rig = limited("max_executions = 0", top='shadow = ["EXECUTION_THROTTLE"]')
    rig.submit(limit("SAN", BUY, "7.9"))
    trade(rig)
    assert not rig.venue.take()
    assert verdict(rig) == "ACCEPTED"


@pytest.mark.parametrize("between", BETWEEN)
@pytest.mark.parametrize("party", PARTIES)
def test_a_walk_is_measured_from_the_partys_own_best_price(limited, party, between):
    rig = limited("max_price_walk_percent = 1\nwindow_seconds = 10", party)
    trade(rig, BUY, 8), trade(rig, SELL, "8.05")
    rig.wait(5)
    trade(rig, BUY, "8.04"), trade(rig, SELL, "8.01")
    between(rig)
    prices = (BUY, "8.08"), (BUY, "8.081"), (SELL, "7.97"), (SELL, "7.969")
    assert [verdict(rig, *each) for each in prices] == ["ACCEPTED", "PRICE_WALK"] * 2
    rig.wait(6)
    prices = (BUY, "8.12"), (BUY, "8.121"), (SELL, "7.93"), (SELL, "7.929")
    assert [verdict(rig, *each) for each in prices] == ["ACCEPTED", "PRICE_WALK"] * 2


def test_a_market_order_walks_to_the_opposite_best_or_else_to_last(limited):
    rig = limited("max_price_walk_percent = 1")
    trade(rig)
    order = "55=SAN|54=1|38=1|40=1"
    rig.market("SAN", last="8.1")
    assert rig.verdict(order) == "PRICE_WALK"
    rig.market("SAN", ask="8.08")
    assert rig.verdict(order) == "ACCEPTED"


def hit(lots, cum_qty, side=1):
    return f"8 Q F 1 10 {cum_qty} {10 - cum_qty} 32={lots} 54={side} 37=V{side}"


def quote(rig, symbol="FIBX", price=14990):
    rig.venue.take(), rig.client.take()
    rig.client.send(f"35=S|117=N{next(rig.ids)}|1=ACC|55={symbol}|132={price}|134=1")
    (outcome,) = rig.venue.take() + rig.client.take()
    return "ACCEPTED" if outcome[35] == "S" else outcome.reason


@pytest.mark.parametrize("between", BETWEEN)
@pytest.mark.parametrize("party", PARTIES)
def test_a_sweep_cancels_and_pauses_the_quotes_of_one_underlying(limited, party, between):
    rig = limited("max_swept_lots = 5", party)
    player = Player(rig)
    assert quote(rig, "FSAN", "1.99") == "ACCEPTED"
    player.play(f"{QUOTE.replace('S Q', 'S Q 1=ACC')}; D X 1 1=ACC")
    player.play(f"{hit(3, 3)}; {hit(2, 2, side=2)}")
    assert not rig.venue.take()
    player.play(f"{hit(1, 4)}; venue 35=Z 55=FIBX")
    rig.wait("4.999")
    between(rig)
    assert quote(rig) == "QUOTE_PROTECTION"
    breaches = map(rig.engine.breaches, range(len(rig.engine.names.parties.names)))
    assert [each for each in breaches if any(each)] == [({"QUOTE_PROTECTION": 1}, 1)]
    assert quote(rig, "FSAN", "1.99") == rig.verdict(f"1=ACC|{limit('FIBX', SELL, 15000)}")
    rig.wait("0.001")
    assert quote(rig) == "ACCEPTED"


def test_leaving_shadow_mode_during_a_pause_cancels_the_quotes(limited):
    rig = limited("max_swept_lots = 5", top='shadow = ["QUOTE_PROTECTION"]')
    Player(rig).play(f"{QUOTE}; {hit(6, 6)}")
    assert not rig.venue.take()
    rig.write_files(top="", tables=f"{LIMITS}limits.max_swept_lots = 5")
    rig.reload()
    assert rig.venue.one("35=Z")[55] == "FIBX"


def test_slow_fills_and_those_of_orders_are_no_sweep(limited):
    rig = limited("max_swept_lots = 5")
    Player(rig).play(f"{QUOTE}; {hit(5, 5)}; wait 1.1; {hit(4, 9)}; D X 9; 8 X F 2 9 9 0 32=9")
    assert not rig.venue.take()
    assert quote(rig) == "ACCEPTED"


@pytest.mark.parametrize("between", BETWEEN)
def test_each_quote_that_trades_under_one_order_id_is_an_execution(limited, between):
    rig = limited("max_executions = 9")
    again = QUOTE.replace(" Q ", " R ")
    player = Player(rig)
    for rows in f"{QUOTE}; {hit(1, 1)}", hit(1, 2), f"{again}; {hit(1, 1).replace('Q', 'R')}":
        between(rig)
        player.play(rows)
    assert executions(rig) == 2
