import pytest

from tests.support.trading import assert_messages


def test_an_auction_uncrosses_at_the_price_that_trades_most(venue):
    venue.phase("auction")
    for literal in (
        "11=a|54=1|38=5|44=15020",
        "11=b|54=1|38=5|44=15010",
        "11=c|54=2|38=4|44=14990",
        "11=d|54=2|38=4|44=15010",
        "11=e|54=2|38=9|44=15020",
    ):
        assert_messages(venue.order(literal), "150=0")
    assert_messages(venue.order("11=f|54=1|38=1|44=15020|59=3"), "150=0", "150=4")
    venue.phase("continuous")
    assert {(trade.price, trade.aggressor) for trade in venue.matcher.trades} == {(15010, None)}
    assert venue.live() == [("b", "buy", 2), ("e", "sell", 9)]


def test_market_orders_go_first_in_an_auction_and_do_not_outlive_it(venue):
    venue.phase("auction")
    venue.order("11=a|54=1|38=1|44=15050")
    venue.order("11=b|54=1|38=3|40=1")
    venue.house("sell", 2, 15050)
    assert_messages(venue.phase("continuous"), "11=b|32=2|31=15050|851=1", "11=b|150=4")


def test_a_tie_goes_to_the_last_price_even_after_a_halt(venue):
    venue.phase("auction")
    venue.house("sell", 1, 14900)
    venue.order("11=a|54=1|38=1|44=15100")
    assert venue.phase("halted") == []
    assert_messages(venue.phase("continuous"), "31=15000")


@pytest.mark.parametrize("phase", ["halted", "closed"])
def test_a_stopped_market_only_lets_orders_shrink(venue, phase):
    venue.order("11=a|54=1|38=5|44=15000|59=1")
    venue.phase(phase)
    assert_messages(venue.order("11=b|54=1|38=1|44=15000"), "150=8|103=2")
    assert_messages(venue.send("35=G|11=c|41=a|40=2|38=6|44=15000|59=1"), "35=9")
    assert_messages(venue.send("35=G|11=d|41=a|40=2|38=4|44=15000|59=1"), "150=5")
    assert_messages(venue.send("35=F|11=e|41=d"), "150=4")


def test_the_close_expires_day_orders(venue):
    venue.order("11=a|54=1|38=5|44=15000")
    venue.order("11=b|54=1|38=5|40=3|99=15100")
    assert_messages(venue.phase("closed"), "11=a|150=C", "11=b|150=C")
