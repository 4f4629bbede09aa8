"""max_delta and max_vega, and where the greeks come from."""

import datetime as dt
from decimal import Decimal

import pytest

from gateway.config.parties import Party
from gateway.desk.routes.limits import LimitRow, LimitsRequest
from gateway.desk.routes.market import MarketUpdate
from gateway.desk.routes.overrides import OverrideRequest
from gateway.desk.routes.positions import TradeRequest
from gateway.errors import ConfigError
from gateway.instruments.limits import open_limits, read_limits
from gateway.journal.snapshots import take_snapshot
from tests.support.replay import check_replay

FILE = """\
symbol,kind,underlying,close,expiry,strike,style,put_call,legs,delta,vega
CALL,option,SAN,1,2025-12-19,8,american,call,,0.5,0.02
PUT,option,SAN,1,2025-12-19,8,american,put,,-0.4,0.01
BARE,option,SAN,1,2025-12-19,9,american,put,,,
FSAN,future,SAN,1,2025-09-19,,,,,1,
FSAN2,future,SAN,1,2025-12-19,,,,,,
SAN,share,SAN,1,,,,,,n/a,
SPREAD,time_spread,SAN,1,,,,,FSAN:1|FSAN2:-1,,
COVERED,option_strategy,SAN,1,,,,,CALL:-1|FSAN:1,,
"""
BUY, SELL = 1, 2
NEVER = dt.datetime(2099, 1, 1, tzinfo=dt.UTC)


def limited(limits):
    products = f'limits.products = [{{ underlying = "SAN", {limits} }}]'
    return f'[member.A001]\nvolume = "maximum"\n{products}'


DELTA, VEGA = limited("max_delta = 1000"), limited("max_vega = 20")


def do(rig, action, request):
    with rig:
        return rig.desk.do(action, request, "risk")


def hold(rig, symbol, lots):
    do(rig, "book_trade", TradeRequest(member="A001", symbol=symbol, change=lots, reason="r"))


def order(symbol, side, lots):
    return f"55={symbol}|54={side}|38={lots}|40=2|44=1"


def assert_most(rig, symbol, side, lots, reason="DELTA_LIMIT"):
    assert rig.verdict(order(symbol, side, lots + 1)) == reason
    rig.venue.cancel(rig.submit(order(symbol, side, lots)))
    assert rig.client.take()[0].has("150=4")


def used(rig):
    return rig.engine.party(rig.engine.names.parties.index(Party("A001"))).products[0][2:]


def delta_of(rig, symbol="CALL"):
    return str(rig.engine.prices(rig.engine.names.symbols.index(symbol)).delta)


def override(rig, **scope):
    keys = {"limit": "max_delta", "value": Decimal("100.5"), "reason": "r", "expires": NEVER}
    do(rig, "override", OverrideRequest(member="A001", **keys, **scope))


def set_standing(rig, **scope):
    row = LimitRow(member="A001", limit="max_delta", value=Decimal("100.5"), **scope)
    do(rig, "set_limits", LimitsRequest(reason="r", limits=[row]))


def test_options_futures_and_shares_add_up(make_rig):
    rig = make_rig(instruments=FILE, tables=DELTA)
    hold(rig, "CALL", 10), hold(rig, "FSAN", 4)
    assert_most(rig, "SAN", BUY, 100)
    assert_most(rig, "PUT", SELL, 2)
    assert_most(rig, "PUT", BUY, 47)
    assert rig.submit(order("SAN", BUY, 101))[58] == (
        "DELTA_LIMIT: worst-case delta 1001 is above 1000 (max_delta of member A001 in SAN)"
    )


def test_a_new_delta_revalues_and_only_what_raises_the_figure_is_refused(make_rig):
    rig = make_rig(instruments=FILE, tables=DELTA)
    hold(rig, "CALL", 10), rig.submit(order("CALL", BUY, 10))
    rig.market("CALL", delta="0.75")
    assert used(rig) == (1500, 0)
    assert rig.verdict(order("SAN", BUY, 1)) == "DELTA_LIMIT"
    assert_most(rig, "SAN", SELL, 750 + 1500)
    assert check_replay(rig.engine, rig.engine.setup.config.data_dir)


def test_a_strategys_legs_offset_each_other(make_rig):
    rig = make_rig(instruments=FILE, tables=DELTA)
    assert rig.verdict(order("SPREAD", BUY, 500)) == "ACCEPTED"
    hold(rig, "COVERED", 5), rig.submit(order("COVERED", BUY, 5))
    assert_most(rig, "COVERED", BUY, 10)
    rig.market("CALL", delta="0.1")
    assert used(rig) == (900, 0)


def test_an_option_without_a_delta_counts_at_its_worst(make_rig):
    rig = make_rig(instruments=FILE, tables=DELTA)
    hold(rig, "BARE", 6)
    assert_most(rig, "SAN", BUY, 1000)
    assert_most(rig, "SAN", SELL, 400)
    assert_most(rig, "BARE", SELL, 16)
    assert any("no delta" in line and "BARE" in line for line in rig.engine.setup.warnings)


def test_vega(make_rig):
    rig = make_rig(instruments=FILE, tables=VEGA)
    hold(rig, "CALL", 4)
    assert_most(rig, "PUT", BUY, 12, "VEGA_LIMIT")
    assert_most(rig, "COVERED", BUY, 14, "VEGA_LIMIT")
    assert rig.verdict(order("FSAN", BUY, 100)) == "ACCEPTED"
    assert rig.verdict(order("BARE", BUY, 1)) == "NO_RULE"
    assert any("no vega" in line and "BARE" in line for line in rig.engine.setup.warnings)
    rig.market("BARE", vega="0.06")
    assert_most(rig, "BARE", BUY, 2, "VEGA_LIMIT")


def test_figures_too_large_to_count_do_not_offset_each_other(make_rig):
    rig = make_rig(instruments=FILE, tables=limited("max_vega = 1e15"))
    hold(rig, "CALL", 10**6), hold(rig, "PUT", -(10**7))
    rig.market("CALL", vega=10**6), rig.market("PUT", vega=10**6)
    assert rig.verdict(order("PUT", SELL, 1)) == "VEGA_LIMIT"
    assert rig.verdict(order("PUT", BUY, 1)) == "ACCEPTED"


def test_a_posted_greek_lasts_until_the_files_changes(make_rig):
    rig = make_rig(instruments=FILE, tables=DELTA)
    hold(rig, "CALL", 10), rig.market("CALL", delta="0.6", vega="0.05")
    rig.write_files(instruments=FILE.replace("0.02", "0.03"), tables=DELTA)
    rig.reload(), rig.restart()
    journal = rig.engine.journal
    assert journal.begin_segment(rig.engine.day.date)
    take_snapshot(journal.folder, journal.segment_position)
    rig.restart()
    assert (delta_of(rig), used(rig)) == ("0.6", (600, 0))
    assert rig.engine.prices(rig.engine.names.symbols.index("CALL")).vega == Decimal("0.03")
    for filed, load in ("0.7", rig.reload), ("0.5", rig.restart):
        rig.write_files(instruments=FILE.replace("0.5", filed), tables=DELTA), load()
        assert (delta_of(rig), used(rig)) == (filed, (1000 * Decimal(filed), 0))


def test_a_posted_greek_ends_with_the_day(make_rig):
    rig = make_rig(instruments=FILE, tables=DELTA)
    hold(rig, "CALL", 10), rig.market("CALL", delta="0.6")
    rig.wait(86400), rig.reload()
    assert (delta_of(rig), used(rig)) == ("0.5", (500, 0))


@pytest.mark.parametrize(
    ("symbol", "name", "value"),
    [
        *(("CALL", "delta", value) for value in ("55", "-0.5", "NaN", "0.123456789", "1e999")),
        *(("PUT", "delta", "0.4"), ("PUT", "vega", "-1"), ("FSAN", "delta", "0.5")),
    ],
)
def test_a_bad_greek_in_a_request_changes_nothing(make_rig, symbol, name, value):
    rig = make_rig(instruments=FILE)
    good = MarketUpdate(symbol="CALL", delta=Decimal("0.6"))
    with pytest.raises(ConfigError, match=f"{symbol}: {name}: "):
        do(rig, "market", [good, MarketUpdate(symbol=symbol, **{name: Decimal(value)})])
    assert delta_of(rig) == "0.5"


@pytest.mark.parametrize("set_limit", [override, set_standing])
@pytest.mark.parametrize("cell", ["n/a", "0.4"])
def test_a_bad_cell_matters_only_with_its_limit(make_rig, set_limit, cell):
    bad, problem = FILE.replace("-0.4", cell), "line 3, column delta"
    rig = make_rig(instruments=bad, tables=VEGA)
    assert delta_of(rig) == "None"
    with pytest.raises(ConfigError, match=problem):
        set_limit(rig, underlying="SAN")
    rig.write_files(instruments=FILE), rig.reload()
    hold(rig, "CALL", 1), set_limit(rig, underlying="SAN")
    for tables in "", DELTA:
        rig.write_files(instruments=bad, tables=tables)
        with pytest.raises(ConfigError, match=problem):
            rig.reload()
    assert_most(rig, "SAN", BUY, 50)


def test_a_column_that_is_there_twice_is_ignored_without_its_limit(make_rig):
    assert delta_of(make_rig(instruments=FILE.replace("vega", "delta"))) == "None"


@pytest.mark.parametrize("scope", [{}, {"kind": "option"}])
@pytest.mark.parametrize("set_limit", [override, set_standing])
def test_the_desk_must_give_an_underlying(make_rig, set_limit, scope):
    with pytest.raises(ConfigError, match="max_delta needs an underlying"):
        set_limit(make_rig(instruments=FILE), **scope)


@pytest.mark.parametrize("line", ["max_vega = 1", 'products = [{ kind = "option", max_vega = 1 }]'])
def test_the_configuration_must_give_an_underlying(make_rig, line):
    with pytest.raises(ConfigError, match=r"max_vega.* an underlying"):
        make_rig(instruments=FILE, tables=f"[member.A001.limits]\n{line}")


def test_the_spreadsheet(tmp_path):
    path = tmp_path / "limits.csv"
    path.write_text("Miembro;Subyacente;Delta máxima;Vega máxima\nA001;SAN;1.000,5;20\n")
    entries = read_limits(open_limits(path), [Party("A001")], None)
    assert [entry[-2:] for entry in entries] == [("max_delta", Decimal("1000.5")), ("max_vega", 20)]
    path.write_text("Miembro;Subyacente;Delta máxima\nA001;;5\n")
    with pytest.raises(ConfigError, match="line 2, column max_delta: max_delta needs an under"):
        read_limits(open_limits(path), [Party("A001")], None)
