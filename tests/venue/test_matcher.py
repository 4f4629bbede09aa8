"""Seeded random trading: the books add up, and every message is valid in its version."""

import random
from collections import Counter
from decimal import Decimal

import pytest

from gateway.peer.framing import decode
from gateway.peer.outbound import Outbound
from tests.support.dictionary import assert_valid
from tests.support.trading import MatcherRig


def random_request(rng, number):
    def pick(*choices):
        return rng.choice(choices)

    def price():
        return rng.randint(14995, 15005)

    new, old = pick(*[number] * 20, number - 1), rng.randint(number - 12, number)
    symbol = f"55={pick(*['FIBXZ6'] * 8, 'SIBXZ6H7', 'NOPE')}"
    order = f"{symbol}|38={rng.randint(0, 9)}|40={pick(1, 2, 2, 2, 3, 4)}|44={price()}|99={price()}"
    order += f"|59={pick(0, 0, 1, 3, 4)}|1=ACC"
    quote = f"{symbol}|132={price()}|134={pick(0, 3)}|133={price()}|135=2"
    return pick(
        *[f"35=D|11={new}|54={pick(1, 2)}|{order}"] * 6,
        *[f"35=G|11={new}|41={old}|{order}"] * 2,
        f"35=AB|11={new}|54=1|{order}",
        f"35=F|11={new}|41={old}",
        f"35=H|11={old}|54=1|790=s",
        f"35=S|117={new}|{quote}",
        f"35=i|117={new}|299={new}|{quote}",
        f"35=Z|117={new}|298={pick(1, 2, 4)}|{symbol}",
        f"35=AE|571={new}|{symbol}|32=50|31={price()}",
        f"35=s|548={new}|54=1|11=b{new}|38=50|54=2|11=s{new}|38=50|{symbol}|44={price()}",
        f"35=V|262=m|263=1|269=0|269=1|269=2|269=4|{symbol}",
        f"35=e|324=s|263=1|{symbol}",
        pick("35=D", "35=R"),
    )


def trade_randomly(fix, seed):
    venue, rng = MatcherRig(fix), random.Random(seed)
    for number in range(1000):
        venue.send(random_request(rng, number))
        if number % 20 == 0:
            phases = ["continuous"] * 4 + ["auction", "auction", "halted", "closed"]
            venue.phase(rng.choice(phases), fast_market=rng.random() < 0.3)
    venue.phase("continuous")
    return venue


@pytest.mark.parametrize("seed", range(5))
def test_reports_add_up_to_the_venues_own_record(seed):
    venue = trade_randomly("FIX.4.4", seed)
    reports = [message for message in venue.sent if message.type == "8"]
    assert len({report[17] for report in reports}) == len(reports)
    filled = Counter()
    for report in reports:
        filled[report[37]] += int(report.get(32) or 0)
        assert int(report[14]) == filled[report[37]]
        if report[39] in "01":
            assert int(report[14]) + int(report[151]) == int(report[38])
    in_book = sum(trade.lots for trade in venue.matcher.trades if not trade.block)
    assert 0 < 2 * in_book == sum(int(report[32]) for report in reports if 851 in report)
    book = venue.send("35=V|262=m|263=0|269=0|269=1|55=FIBXZ6")[0].values(270)
    assert book == sorted(set(book))
    assert repr(trade_randomly("FIX.4.4", seed).sent) == repr(venue.sent[:-1])


@pytest.mark.parametrize("fix", ["FIX.4.2", "FIX.4.4", "FIX.5.0SP2"])
def test_every_message_is_valid_under_the_stock_dictionary(fix):
    venue = trade_randomly(fix, 0)
    first, second, *_ = (message[17] for message in venue.sent if 32 in message)
    venue.matcher.bust(first, venue.now)
    venue.matcher.correct(second, 1, Decimal(15000), venue.now)
    venue.output()
    newer = set() if fix == "FIX.4.2" else {"AI", "AR"}
    assert {message.type for message in venue.sent} == set("389bfjWXY") | newer
    outbound = Outbound(venue.session)
    for message in venue.sent:
        assert_valid(fix, decode(outbound.stamp(message, venue.now)))
