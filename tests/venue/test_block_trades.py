import pytest

from tests.support.trading import assert_messages

CROSS = "35=s|548=x|549=1|550=0|552=2|54=1|11=b|38=50|54=2|11=s|38=50|55=FIBXZ6|40=2|44=15100|"


def test_blocks_touch_neither_the_book_nor_the_last_price(venue):
    venue.order("11=offer|54=2|38=1|44=15001")
    venue.order("11=stop|54=1|38=1|40=3|99=15050")
    venue.send("35=V|262=m|263=1|269=2|55=FIBXZ6")
    assert_messages(venue.send("35=AE|571=t|55=FIBXZ6|32=50|31=15100"), "35=AR|571=t|939=0")
    assert_messages(
        venue.send(CROSS),
        "548=x|11=b|150=0",
        "548=x|11=s|150=0",
        "548=x|11=b|54=1|39=2|32=50|31=15100",
        "548=x|11=s|54=2|39=2",
    )
    assert_messages(venue.order("11=bid|54=1|38=1|44=1"), "150=0")
    assert [(trade.lots, trade.block) for trade in venue.matcher.trades] == [(50, True)] * 2
    assert len(venue.live()) == 3


@pytest.mark.parametrize(
    ("old", "new"), [("s|38=50", "s|38=49"), ("54=2", "54=1"), ("11=s", "11=b"), ("FIBX", "NO")]
)
def test_a_bad_cross_is_refused_on_both_sides(venue, old, new):
    assert_messages(venue.send(CROSS.replace(old, new)), "548=x|150=8", "548=x|150=8")
    assert not venue.matcher.trades


def test_a_trade_report_counts_once(venue):
    report = "35=AE|571=t|55=FIBXZ6|32=50|31=15100"
    venue.send(report)
    assert venue.send(f"43=Y|{report}") == []
    assert_messages(venue.send(report), "939=1|751=99")
    assert_messages(venue.send(f"571=u|55=NOPE|{report}"), "939=1|751=2")
    assert len(venue.matcher.trades) == 1
