from decimal import Decimal

import pytest

from gateway.venue import ledger
from gateway.venue.model import Refusal
from tests.support.trading import MatcherRig, assert_messages


def test_price_then_time_priority_at_the_resting_price(venue):
    venue.order("11=a|54=2|38=1|44=15001|115=A001|50=OP1")
    venue.order("11=b|54=2|38=1|44=15000")
    venue.order("11=c|54=2|38=1|44=15001")
    venue.wait(3)
    reports = venue.order("11=d|54=1|38=2|44=15005|115=B002|50=OP2")
    assert_messages(
        reports,
        "11=d|150=0|39=0|151=2",
        "11=d|150=F|39=1|32=1|31=15000|851=2",
        "11=b|150=F|39=2|851=1",
        "11=d|39=2|31=15001|14=2|151=0|6=15000.5",
        "11=a|39=2",
    )
    assert len({report[17] for report in reports}) == 5
    trade = venue.matcher.trades[-1]
    assert trade[:5] == (3 * 10**9, "FIBXZ6", 15001, 1, "buy")
    assert (trade.buyer.trader, trade.seller.trader) == (("B002", "OP2"), ("A001", "OP1"))
    assert venue.live() == [("c", "sell", 1)]


@pytest.mark.parametrize(
    ("terms", "last", "traded"),
    [
        ("38=4|44=15000|59=3", "150=4|14=2|151=0", 2),
        ("38=4|44=15000|59=4", "150=4|14=0", 0),
        ("38=4|44=15001|59=4", "39=2", 4),
        ("38=5|40=1", "150=4|14=4", 4),
    ],
)
def test_immediate_orders_never_rest(venue, terms, last, traded):
    venue.house("sell", 2, 15000)
    venue.house("sell", 2, 15001)
    assert venue.order(f"11=a|54=1|{terms}")[-1].matches(last)
    assert sum(trade.lots for trade in venue.matcher.trades) == traded
    assert venue.live() == []


def test_one_stop_triggers_the_next(venue):
    for price in (14990, 14980, 14970):
        venue.house("buy", 1, price)
    assert_messages(venue.order("11=a|54=2|38=1|40=3|99=14990"), "150=0")
    assert_messages(venue.order("11=b|54=2|38=1|40=4|99=14980|44=14975"), "150=0")
    assert_messages(venue.order("11=c|54=1|38=1|40=3|99=15001"), "150=0")
    assert_messages(venue.house("sell", 1, 14990), "11=a|39=2|31=14980|851=2")
    assert_messages(venue.house("buy", 1, 14975), "11=b|39=2|851=1")
    assert_messages(venue.send("35=F|11=d|41=c"), "150=4")


@pytest.mark.parametrize(
    ("terms", "first"), [("38=4|44=15000", "r"), ("38=6|44=15000", "b"), ("38=5|44=14999", "b")]
)
def test_only_a_lower_quantity_keeps_priority(venue, terms, first):
    venue.order("11=a|54=1|38=5|44=15000")
    venue.order("11=b|54=1|38=5|44=15000")
    assert_messages(venue.send(f"35=G|11=r|41=a|40=2|{terms}"), f"150=5|39=0|11=r|41=a|{terms}")
    assert_messages(venue.house("sell", 1, 14000), f"11={first}|150=F")


def test_a_replace_counts_what_has_traded_and_may_trade(venue):
    venue.house("sell", 2, 15000)
    venue.house("sell", 9, 15001)
    venue.order("11=a|54=1|38=5|44=15000")
    assert_messages(venue.send("35=G|11=b|41=a|40=2|38=2|44=15000"), "35=9|434=2|102=0|39=1")
    assert_messages(venue.send("35=G|11=c|41=a|54=2|40=2|38=5|44=15000"), "35=9|102=2")
    assert_messages(
        venue.send("35=G|11=d|41=a|40=2|38=3|44=15001"), "150=5|151=1", "11=d|39=2|32=1|14=3"
    )


def test_cancel_and_status_by_every_id(venue):
    venue.order("11=a|54=1|38=5|44=15000")
    venue.send("35=G|11=b|41=a|40=2|38=4|44=15000")
    assert_messages(venue.send("35=F|11=c|41=b"), "150=4|39=4|11=c|41=b|151=0")
    for name in "abc":
        assert_messages(venue.send(f"35=H|11={name}|54=1|790=q"), f"150=I|39=4|11={name}|790=q")
    assert_messages(venue.send("35=F|11=d|41=c"), "35=9|434=1|102=0|39=4")
    assert_messages(venue.send("35=F|11=e|41=z"), "35=9|102=1|39=8")
    assert_messages(venue.send("35=H|11=z|54=1"), "150=I|39=8|103=5|11=z")


def test_sessions_cannot_reach_each_others_orders(venue):
    venue.order("11=a|54=1|38=5|44=15000")
    venue.session = venue.session._replace(target="OTHER")
    assert_messages(venue.send("35=F|11=b|41=a"), "35=9|102=1")
    assert_messages(venue.order("11=a|54=1|38=5|44=15000"), "150=0")


def test_a_duplicate_is_refused_unless_it_says_so(venue):
    venue.order("11=a|54=1|38=5|44=15000")
    assert_messages(venue.order("11=a|54=1|38=5|44=15000"), "150=8|103=6")
    assert venue.order("43=Y|11=a|54=1|38=5|44=15000") == []
    assert_messages(venue.order("43=Y|11=b|54=1|38=1|44=15000"), "150=0")
    assert venue.live() == [("a", "buy", 5), ("b", "buy", 1)]


@pytest.mark.parametrize(
    ("change", "answer"),
    [
        ("55=NOPE", "150=8|103=1"),
        *[(f"38={lots}", "150=8") for lots in ("0", "1.5", "1e3", "NaN", "9" * 40, "-1")],
        *[(f"44={price}", "150=8") for price in ("0", "-1", "1.000000001", "+5", ".")],
        *[(terms, "150=8") for terms in ("40=P", "40=4", "59=7", "59=6", "59=6|432=20261399")],
        ("59=6|432=20260930", "150=8|103=4"),
        ("54=x", "35=3|371=54|373=5"),
        ("35=AB", "150=8"),
        ("35=F", "35=3|371=41|373=1"),
        ("35=R", "35=j|372=R|380=3"),
    ],
)
def test_a_bad_request_is_answered_and_changes_nothing(venue, change, answer):
    assert_messages(venue.send(f"{change}|35=D|11=a|55=FIBXZ6|54=1|38=1|40=2|44=15000"), answer)
    assert venue.live() == []


def test_orders_expire_by_their_time_in_force(venue):
    venue.order("11=day|54=1|38=1|44=1")
    venue.order("11=gtc|54=1|38=1|44=1|59=1")
    venue.order("11=time|54=1|38=1|44=1|59=6|126=20261001-10:00:05.000")
    venue.order("11=date|54=1|38=1|44=1|59=6|432=20261002")
    assert venue.wait(4) == []
    assert_messages(venue.wait(1), "11=time|150=C|39=C")
    assert venue.wait(12 * 3600 - 6) == []
    assert_messages(venue.wait(1), "11=day|150=C")
    assert_messages(venue.wait(24 * 3600), "11=date|150=C")
    assert venue.live() == [("gtc", "buy", 1)]


def test_a_strategy_trades_in_its_own_book_at_any_sign(venue):
    venue.send("35=AB|11=a|55=SIBXZ6H7|54=1|38=1|40=2|44=-20")
    reports = venue.send("35=AB|11=b|55=SIBXZ6H7|54=2|38=1|40=2|44=-21")
    assert_messages(reports, "150=0|442=3", "11=b|31=-20|442=3", "11=a|39=2")
    assert [trade.symbol for trade in venue.matcher.trades] == ["SIBXZ6H7"]


@pytest.mark.parametrize(
    ("fix", "filled", "corrected", "busted"),
    [("FIX.4.4", "150=F", "150=G", "150=H"), ("FIX.4.2", "20=0|150=1", "20=2", "20=1")],
)
def test_a_fill_is_corrected_then_busted(fix, filled, corrected, busted):
    venue = MatcherRig(fix)
    venue.house("sell", 3, 15000)
    _, fill = venue.order("11=a|54=1|38=5|44=15000")
    assert fill.matches(filled)
    venue.matcher.correct(fill[17], 2, Decimal(14999), venue.now)
    (correction,) = venue.output()
    assert correction.matches(f"{corrected}|19={fill[17]}|32=2|31=14999|14=2|6=14999|151=2")
    venue.matcher.bust(correction[17], venue.now)
    assert_messages(venue.output(), f"{busted}|19={correction[17]}|32=2|14=0|151=2")
    with pytest.raises(Refusal, match="no standing fill"):
        venue.matcher.bust(fill[17], venue.now)


def test_history_is_bounded_but_a_live_order_is_never_forgotten(monkeypatch):
    monkeypatch.setattr(ledger, "MAX_REMEMBERED", 4)
    monkeypatch.setattr(ledger, "MAX_LIVE_ORDERS", 3)
    venue = MatcherRig()
    venue.order("11=old|54=1|38=1|44=1")
    venue.house("sell", 99, 15000)
    for number in range(10):
        venue.order(f"11={number}|54=1|38=1|44=15000")
    assert len(venue.matcher.trades) == 4
    assert_messages(venue.send("35=H|11=0|54=1"), "103=5")
    assert_messages(venue.order("11=old|54=1|38=1|44=1"), "103=6")
    assert_messages(venue.order("11=fits|54=1|38=1|44=1"), "150=0")
    assert_messages(venue.order("11=full|54=1|38=1|44=1"), "150=8")
    assert_messages(venue.send("35=F|11=c|41=old"), "150=4")
