"""Size, products, legs, margin, loss and the collar: each on its limit and one step past it."""

import pytest

from gateway.config.parties import Party
from gateway.desk.declarations import ById
from gateway.desk.routes.blocks import BlockRequest
from gateway.desk.routes.kills import KillRequest
from tests.checks.listing import BUY, SECOND_OPERATOR, SELL, limit

INSTRUMENTS = """\
symbol,kind,underlying,close,expiry,strike,style,put_call,legs,margin
FIBX,future,IBX,15000,2025-09-19,,,,,1000
FIBX2,future,IBX,15020,2025-12-19,,,,,1500
FMIX,future,MIX,15000,2025-09-19,,,,,
FSAN,future,SAN,8,2025-12-19,,,,,100
CSAN,option,SAN,0.40,2025-12-19,8,american,call,,50
PSAN,option,SAN,0.40,2025-12-19,8,american,put,,50
SIBX,time_spread,IBX,-20,,,,,FIBX:1|FIBX2:-1,
SAN,share,SAN,8,,,,,,
"""
DAY = 86_400
EVENTS = {
    "at once": lambda rig: None,
    "after a reload": lambda rig: rig.reload(),
    "after a restart": lambda rig: rig.restart(),
    "on a new day": lambda rig: (rig.wait(DAY), rig.restart()),
}


@pytest.fixture(params=["member.A001", "member.A001.operator.OP1"])
def limited(request, make_rig):
    def make(limits, top=""):
        tables = f"[{request.param}.limits]\n{limits}\n{SECOND_OPERATOR}"
        rig = make_rig(top=top, tables=tables, instruments=INSTRUMENTS)
        rig.party = "A001", "OP1" if "operator" in request.param else None
        return rig

    return make


@pytest.fixture(params=EVENTS)
def later(request):
    return EVENTS[request.param]


def trade(rig, symbol, side, price, lots):
    rig.venue.fill(rig.submit(limit(symbol, side, price, lots)))


def assert_most(rig, symbol, side, price, lots, reason):
    """Leaves nothing working."""
    assert rig.verdict(limit(symbol, side, price, lots + 1)) == reason
    order = rig.submit(limit(symbol, side, price, lots))
    assert order[35] == "D", order
    rig.venue.cancel(order)


def lift_block(rig):
    with rig:
        rig.desk.do("lift_block", BlockRequest(*rig.party), "tester")


def test_an_orders_size_is_capped_in_shares_too(limited, later):
    rig = limited("max_order_lots = 50000")
    later(rig)
    assert_most(rig, "SAN", BUY, 8, 50_000, "ORDER_SIZE")


def test_each_side_of_a_quote_is_capped(limited):
    rig = limited("max_order_lots = 3")
    quote = "117={}|55=FSAN|132=7.99|133=8.01|134=3|135={}"
    assert rig.verdict(quote.format("A", 4), type_="S") == "ORDER_SIZE"
    assert rig.verdict(quote.format("B", 3), type_="S") == "ACCEPTED"


def test_a_products_position_is_net_with_a_puts_sign_reversed(limited, later):
    rig = limited('products = [{ underlying = "SAN", max_position = 10 }]')
    trade(rig, "FSAN", BUY, 8, 4)
    trade(rig, "PSAN", SELL, "0.4", 3)
    later(rig)
    assert_most(rig, "CSAN", BUY, "0.4", 3, "POSITION_LIMIT")
    assert_most(rig, "PSAN", SELL, "0.4", 3, "POSITION_LIMIT")
    assert_most(rig, "PSAN", BUY, "0.4", 17, "POSITION_LIMIT")
    assert rig.verdict(limit("FIBX", BUY, 15000, 5)) == "ACCEPTED"


def test_every_product_that_matches_must_pass(limited, later):
    rig = limited(
        'products = [{ kind = "future", max_order_lots = 4 },'
        '{ symbol = "FSAN", max_order_value = 2400 }]'
    )
    later(rig)
    assert_most(rig, "FIBX", BUY, 15000, 4, "ORDER_SIZE")
    assert_most(rig, "FSAN", BUY, 8, 3, "ORDER_VALUE")
    assert rig.verdict(limit("SAN", BUY, 8, 1000)) == "ACCEPTED"


def test_a_products_exposure_starts_again_each_day(limited, later):
    rig = limited('products = [{ kind = "share", max_exposure = 800 }]')
    trade(rig, "SAN", BUY, 8, 60)
    trade(rig, "FSAN", BUY, 8, 5)
    later(rig)
    assert_most(
        rig, "SAN", SELL, 8, 100 if later is EVENTS["on a new day"] else 40, "EXPOSURE_LIMIT"
    )


def test_a_filled_spread_counts_in_its_legs(limited, later):
    rig = limited("max_position = 5")
    trade(rig, "SIBX", BUY, -20, 3)
    later(rig)
    assert_most(rig, "FIBX", BUY, 15000, 2, "POSITION_LIMIT")
    assert_most(rig, "FIBX2", SELL, 15020, 2, "POSITION_LIMIT")
    assert_most(rig, "SIBX", SELL, -20, 8, "POSITION_LIMIT")


def test_a_working_spread_and_its_legs_share_the_limit(limited):
    rig = limited("max_position = 5")
    rig.venue.ack(rig.submit(limit("FIBX2", SELL, 15020, 2)))
    assert rig.verdict(limit("SIBX", BUY, -20, 4)) == "POSITION_LIMIT"
    rig.venue.ack(rig.submit(limit("SIBX", BUY, -20, 3)))
    rig.restart()
    assert_most(rig, "FIBX", BUY, 15000, 2, "POSITION_LIMIT")


def test_margin_is_held_for_the_worse_side(limited, later):
    rig = limited("max_margin = 4000")
    trade(rig, "FIBX", BUY, 15000, 2)
    later(rig)
    assert_most(rig, "FIBX", BUY, 15000, 2, "MARGIN_LIMIT")
    assert_most(rig, "FSAN", SELL, 8, 20, "MARGIN_LIMIT")
    assert_most(rig, "SAN", BUY, 8, 250, "MARGIN_LIMIT")  # at its close
    assert_most(rig, "SIBX", SELL, -20, 1, "MARGIN_LIMIT")  # only the far leg's is raised
    assert rig.verdict(limit("FMIX", BUY, 15000)) == "NO_RULE"


def test_an_order_that_does_not_raise_the_margin_passes_above_the_limit(make_rig):
    def parts(most):
        return {"tables": f"[member.A001.limits]\nmax_margin = {most}", "instruments": INSTRUMENTS}

    rig = make_rig(**parts(2000))
    trade(rig, "FIBX", BUY, 15000, 2)
    rig.write_files(**parts(1))
    rig.reload()
    assert_most(rig, "FIBX", SELL, 15000, 4, "MARGIN_LIMIT")


def test_a_loss_leaves_the_party_close_only_until_a_person_lifts_it(limited, later):
    rig = limited("max_loss = 1000")
    trade(rig, "FIBX", BUY, 15000, 2)
    rig.market("FIBX", last=14950)
    assert not rig.engine.blocked()
    rig.market("FIBX", last="14949.99999999")
    rig.market("FIBX", last=15000)
    later(rig)
    assert [row[:3] for row in rig.engine.blocked()] == [(*rig.party, "LOSS_LIMIT")]
    assert rig.verdict(limit("SAN", BUY, 8)) == "LOSS_LIMIT"
    assert_most(rig, "FIBX", SELL, 15000, 2, "LOSS_LIMIT")
    lift_block(rig)
    assert rig.verdict(limit("SAN", BUY, 8)) == "ACCEPTED"


def test_a_lifted_block_returns_while_the_loss_stands(limited):
    rig = limited("max_loss = 99")
    trade(rig, "FIBX", BUY, 15000, 1)
    trade(rig, "FIBX", SELL, 14990, 1)
    lift_block(rig)
    assert rig.verdict(limit("SAN", BUY, 8)) == "LOSS_LIMIT"


def test_a_loss_is_kept_through_a_restart(limited):
    rig = limited("max_loss = 200")
    trade(rig, "FIBX", BUY, 15000, 1)
    trade(rig, "FIBX", SELL, 14990, 1)
    trade(rig, "SAN", BUY, 8, 100)
    rig.restart()
    rig.market("SAN", last=7)
    assert not rig.engine.blocked()
    rig.market("SAN", last="6.99999999")
    assert rig.engine.blocked()


def test_a_new_days_loss_is_measured_from_the_close(limited):
    rig = limited("max_loss = 1000")
    trade(rig, "FIBX", BUY, 15100, 1)
    rig.market("FIBX", last=15010)
    EVENTS["on a new day"](rig)
    rig.market("FIBX", last=14900)
    assert not rig.engine.blocked()
    rig.market("FIBX", last=14899)
    assert rig.engine.blocked()


def test_a_spreads_legs_offset_each_other(limited):
    rig = limited("max_loss = 50")
    trade(rig, "SIBX", BUY, -20, 1)
    rig.market("FIBX2", last=14920)
    rig.market("FIBX", last=14895)
    assert not rig.engine.blocked()
    rig.market("FIBX", last=14894)
    assert rig.engine.blocked()


@pytest.mark.parametrize("side", [BUY, SELL])
@pytest.mark.parametrize("event", ["at once", "after a restart"])
def test_a_spread_is_valued_at_its_own_last_while_a_leg_has_no_price(make_rig, side, event):
    def loses(euros):
        EVENTS[event](rig)
        rig.wait(0, tick=True)
        rows, _ = rig.engine.positions(0, 100, True)
        assert sum(row.profit for row in rows if row.operator is None) == -euros
        assert rig.engine.party(rig.engine.names.parties.find(Party("A001"))).loss == euros

    unpriced = INSTRUMENTS.replace("IBX,15020", "IBX,")
    rig = make_rig(tables="[member.A001.limits]\nmax_loss = 100", instruments=unpriced)
    worse = -1 if side == BUY else 1
    rig.venue.send(f"35=8|37=X|17=X|128=A001|150=F|39=2|55=SIBX|54={side}|32=1|31=-20")
    loses(0)
    rig.market("FIBX", last=15000 + 50 * worse)
    loses(0)
    rig.market("SIBX", last=-20 + 3 * worse)
    loses(30)
    rig.market("FIBX2", last=15020 + 40 * worse)
    loses(100)
    assert not rig.engine.blocked()
    rig.market("FIBX2", last=15020 + 39 * worse)
    assert rig.engine.blocked()


def test_a_loss_cancels_the_orders_that_do_not_reduce(limited):
    rig = limited("max_loss = 10")
    trade(rig, "FIBX", BUY, 15000, 3)
    orders = []
    for side, price, lots in (SELL, 15100, 2), (BUY, 14900, 1), (SELL, 15101, 2), (SELL, 15102, 1):
        orders.append(rig.submit(limit("FIBX", side, price, lots)))
        rig.venue.ack(orders[-1])
    rig.market("FIBX", last=14999)
    rig.wait("0.1", tick=True)
    assert {cancel[41] for cancel in rig.venue.take()} == {orders[1][11], orders[2][11]}


def close_only(rig, **scope):
    with rig:
        rig.desk.do("kill", KillRequest(close_only=True, **scope), "risk")


@pytest.mark.parametrize("cause", ["loss", "operator's kill", "client's kill"])
def test_close_only_passes_over_the_orders_of_other_clients(make_rig, cause):
    rig = make_rig(tables=f"[member.A001.operator.OP1.limits]\nmax_loss = 10\n{SECOND_OPERATOR}")
    for _ in range(5):
        rig.venue.ack(rig.submit(limit("FIBX", BUY, 14900), rig.peers["CLIENT2"]))
    trade(rig, "FIBX", BUY, 15000, 3)
    closing = rig.submit(limit("FIBX", SELL, 15000, 3))
    if cause == "loss":
        rig.market("FIBX", last=14999)
    elif cause == "client's kill":
        close_only(rig, client="CLIENT1")
    else:
        close_only(rig, member="A001", operator="OP1")
    rig.wait("0.1", tick=True)
    before = rig.engine.totals().orders_walked
    rig.venue.fill(closing, 1)
    rig.wait("0.1", tick=True)
    assert rig.engine.totals().orders_walked - before == 1


@pytest.mark.parametrize("is_reopened", [False, True])
def test_close_only_reaches_an_operator_that_its_client_no_longer_has(make_rig, is_reopened):
    rig = make_rig(tables=SECOND_OPERATOR)
    order, other = (rig.submit(limit("FIBX", BUY, 14900), rig.peers["CLIENT2"]) for _ in "ab")
    rig.venue.ack(order)
    rig.venue.cancel(other)
    if is_reopened:
        rig.venue.cancel(order)
    close_only(rig, symbol="SAN")
    moved = SECOND_OPERATOR.replace("CLIENT2", "CLIENT3") + SECOND_OPERATOR.replace("OP2", "OP3")
    rig.write_files(tables=moved)
    rig.reload()
    rig.venue.ack(rig.submit(limit("FIBX", BUY, 14900), rig.peers["CLIENT2"]))
    with rig:
        rig.desk.do("lift_kill", ById(1), "risk")
    close_only(rig, client="CLIENT1")
    if is_reopened:
        rig.venue.report(order, "150=D|39=0|14=0|151=1")
    close_only(rig, member="A001", operator="OP2")
    rig.venue.one(f"35=F|41={order[11]}")


def test_a_shadowed_loss_refuses_and_cancels_nothing(limited):
    rig = limited("max_loss = 10", top='shadow = ["LOSS_LIMIT"]')
    trade(rig, "FIBX", BUY, 15000, 3)
    rig.venue.ack(rig.submit(limit("FIBX", BUY, 14900)))
    rig.market("FIBX", last=14999)
    rig.wait("0.1", tick=True)
    assert not rig.venue.take()
    assert rig.verdict(limit("SAN", BUY, 8)) == "ACCEPTED"


def test_an_operators_loss_leaves_the_others_alone(make_rig):
    rig = make_rig(tables=f"[member.A001.operator.OP1.limits]\nmax_loss = 1\n{SECOND_OPERATOR}")
    trade(rig, "FIBX", BUY, 15000, 1)
    rig.market("FIBX", last=14999)
    assert rig.verdict(limit("SAN", BUY, 8)) == "LOSS_LIMIT"
    assert rig.verdict(limit("SAN", BUY, 8), rig.peers["CLIENT2"]) == "ACCEPTED"


@pytest.mark.parametrize(
    ("side", "best", "edge", "past"),
    [
        (BUY, {}, 15015, "15015.00000001"),
        (SELL, {}, 14985, "14984.99999999"),
        (BUY, {"ask": 15100, "bid": 14000}, "15115.1", "15115.10000001"),
        (SELL, {"bid": 14900}, "14885.1", "14885.09999999"),
    ],
)
def test_the_collar_follows_the_opposite_best_or_else_last(limited, later, side, best, edge, past):
    rig = limited("collar_percent = 0.1")
    later(rig)
    rig.market("FIBX", last=15000, **best)
    assert rig.verdict(limit("FIBX", side, past)) == "PRICE_COLLAR"
    assert rig.verdict(limit("FIBX", side, edge)) == "ACCEPTED"


def test_a_spread_has_no_collar(limited):
    assert limited("collar_percent = 0.1").verdict(limit("SIBX", BUY, -15)) == "ACCEPTED"


@pytest.mark.parametrize("event", ["at once", "after a reload"])
def test_unanswered_quotes_add_up_when_asked_to(limited, event):
    rig = limited("max_position = 10\nsum_unanswered_quotes = true")
    quote = "117={}|55=FSAN|132={}|134={}"
    assert rig.verdict(quote.format("A", "7.99", 6), type_="S") == "ACCEPTED"
    EVENTS[event](rig)
    assert rig.verdict(quote.format("B", "7.98", 5), type_="S") == "POSITION_LIMIT"
    assert rig.verdict(quote.format("C", "7.98", 4), type_="S") == "ACCEPTED"
    rig.restart()
    assert rig.positions()["FSAN"] == (0, 10, 0)


@pytest.mark.parametrize(
    ("scope", "warning"),
    [
        ('symbol = "SIBX"', "positions are in the legs"),
        ('kind = "time_spread"', "positions are in the legs"),
        ('underlying = "SAN", kind = "etf"', "no instrument is in"),
    ],
)
def test_a_product_limit_that_limits_nothing_gets_a_warning(limited, scope, warning):
    rig = limited(f"products = [{{ {scope}, max_position = 1 }}]")
    assert any(warning in line for line in rig.engine.setup.warnings)
