"""The limits on products, margin and loss: a desk that works them, and their totals recounted."""

from collections import Counter
from decimal import Decimal

from gateway.desk.declarations import ById
from gateway.desk.desk import Desk
from gateway.desk.routes.blocks import BlockRequest
from gateway.desk.routes.kills import KillRequest
from gateway.desk.routes.market import MarketUpdate
from tests.simulation.market import BUY, CARRIED, CONTRACTS, OPENING, OUTRIGHTS, legs_of
from tests.simulation.setups import LIMITS, PRODUCTS

CLOSE_ONLY = ("A001", None), ("A001", "OP2"), ("A002", None)


class RiskDesk:
    """What it does is delivered at once, so no crash undoes it."""

    def __init__(self, host, random):
        self.host, self.random = host, random
        self.last = OUTRIGHTS[CARRIED].close
        self.kills = {}  # by id: the party that is close-only

    def move_price(self):
        self.last = OUTRIGHTS[CARRIED].close + self.random.randint(-40, 40)
        update = MarketUpdate(symbol=CARRIED, last=Decimal(self.last))
        Desk(self.host.begin_frame()).update_market([update], "tester")

    def make_close_only(self):
        member, operator = party = self.random.choice(CLOSE_ONLY)
        request = KillRequest(member=member, operator=operator, close_only=True)
        self.kills[Desk(self.host.begin_frame()).kill(request, "tester").id] = party

    def lift(self):
        desk = Desk(self.host.begin_frame())
        while self.kills:
            desk.do("lift_kill", ById(self.kills.popitem()[0]), "tester")
        for member, operator in self.host.blocked():
            desk.do("lift_block", BlockRequest(member, operator), "tester")


def check_derived(host):
    """At any moment: the running totals are what the positions come to."""
    rows, _ = host.engine.positions(0, 10**6, True)
    for party, limits in LIMITS.items() if host.setup.config.member else ():
        usage, own = host.party(party), [row for row in rows if row[:2] == party]
        if "max_margin" in limits:
            margin = sum(
                OUTRIGHTS[symbol].margin * max(abs(net + buys), abs(net - sells))
                for _, _, symbol, net, buys, sells, *_ in own
                if symbol in OUTRIGHTS
            )
            assert usage.margin == margin, f"margin of {party} is {usage.margin}, not {margin}"
        if "max_loss" in limits:
            loss = max(0, -sum(row.profit for row in own))
            assert usage.loss == loss, f"loss of {party} is {usage.loss}, not {loss}"
            assert loss <= limits["max_loss"] or party in host.blocked(), f"{party} is not blocked"


def check_losses(host, venue, last):
    """From the venue's record. A spread trades a point away from its legs."""
    profits = Counter()
    for party, lots in OPENING.items():
        profits[party] += lots * (last - OUTRIGHTS[CARRIED].close) * OUTRIGHTS[CARRIED].multiplier
    for fill in venue.fills:
        legs = legs_of(fill.order.symbol).items()
        points = sum(ratio * OUTRIGHTS[leg].close for leg, ratio in legs)
        gain = (points - CONTRACTS[fill.order.symbol].close) * CONTRACTS[
            fill.order.symbol
        ].multiplier
        for party in fill.order.parties:
            profits[party] += gain * (fill.lots if fill.order.side == BUY else -fill.lots)
    for party, limits in LIMITS.items():
        if "max_loss" in limits:
            held, loss = host.party(party).loss, max(0, -profits[party])
            assert held == loss, f"loss of {party} is {held}, and {loss} by a recount"


def check_products(host, venue):
    for party, product in PRODUCTS.items():
        underlying = product["underlying"]
        legs = [symbol for symbol, leg in OUTRIGHTS.items() if leg.underlying == underlying]
        net, working, exposure = OPENING.get(party, 0) * (CARRIED in legs), Counter(), 0
        for order in venue.live:
            if party in order.parties and CONTRACTS[order.symbol].underlying == underlying:
                working[order.side == BUY] += order.leaves * sum(legs_of(order.symbol).values())
                exposure += order.leaves * order.lot_value
        for fill in venue.fills:
            order = fill.order
            if party in order.parties and CONTRACTS[order.symbol].underlying == underlying:
                lots = fill.lots * sum(legs_of(order.symbol).values())
                net += lots if order.side == BUY else -lots
                exposure += fill.value
        counted = max(net + working[True], working[False] - net), exposure
        (held,) = host.party(party).products
        assert held == counted, f"{underlying} of {party} is {held}, and {counted} by a recount"


def check_only_reducing(parties, positions):
    """Once it is quiet, whatever a close-only party has at the venue reduces its positions."""
    for (party, symbol), (net, buys, sells) in positions.items():
        if party in parties and symbol in OUTRIGHTS:
            assert buys <= max(0, -net) and sells <= max(0, net), (
                f"{party} is close-only, with {net} {symbol} and {buys} to buy, {sells} to sell"
            )
