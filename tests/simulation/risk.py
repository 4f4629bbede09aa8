"""The limits on products, margin and loss: a desk that works them, and their totals recounted."""

from collections import Counter
from decimal import Decimal
from itertools import accumulate

from gateway.desk.declarations import ById
from gateway.desk.desk import Desk
from gateway.desk.routes.blocks import BlockRequest
from gateway.desk.routes.kills import KillRequest
from gateway.desk.routes.market import MarketUpdate
from tests.simulation.market import BUY, CARRIED, CONTRACTS, OPENING, OUTRIGHTS, legs_of
from tests.simulation.parties import keys_of
from tests.simulation.setups import LIMITS, PRODUCTS


class RiskDesk:
    """What it does is delivered at once, so no crash undoes it."""

    def __init__(self, host, random):
        self.host, self.random = host, random
        self.last = OUTRIGHTS[CARRIED].close
        self.kills = {}  # by id: the party that is close-only

    def move_price(self):
        self.last = OUTRIGHTS[CARRIED].close + self.random.randint(-40, 40)
        update = MarketUpdate(symbol=CARRIED, last=Decimal(self.last))
        Desk(self.host.begin_frame()).do("market", [update], "tester")

    def put_prices_back(self):
        """A corrected fill moves last, and only the order of the reports says to where."""
        lasts = {symbol: each.close for symbol, each in OUTRIGHTS.items()} | {CARRIED: self.last}
        updates = [MarketUpdate(symbol=name, last=Decimal(last)) for name, last in lasts.items()]
        Desk(self.host.begin_frame()).do("market", updates, "tester")

    def make_close_only(self):
        party = self.random.choice(self.host.limited)
        request = KillRequest(**keys_of(party), close_only=True)
        self.kills[Desk(self.host.begin_frame()).do("kill", request, "tester").id] = party

    def lift(self):
        desk = Desk(self.host.begin_frame())
        while self.kills:
            desk.do("lift_kill", ById(self.kills.popitem()[0]), "tester")
        for party in self.host.blocked():
            desk.do("lift_block", BlockRequest(**keys_of(party)), "tester")


def check_margins(host, positions, parties):
    """Once it is quiet, from the recount of the venue's record."""
    for party in _limited("max_margin", parties):
        margin = 0
        for symbol, contract in OUTRIGHTS.items():
            net, buys, sells = map(int, positions[party, symbol])
            margin += contract.margin * max(abs(net + buys), abs(net - sells))
        held = host.party(party).margin
        assert held == margin, f"margin of {party} is {held}, and {margin} by a recount"


def check_margins_cover(host, venue):
    """At any moment. A quote's fill can cross with the next quote, so it may not be held yet."""
    for party in _limited("max_margin", host.limited):
        worst = Counter({(CARRIED, sign): sign * OPENING[party] for sign in (1, -1)})
        for order in venue.live:
            for leg, sign in _signs(order) if party in order.parties else ():
                worst[leg, sign] += order.leaves
        for fill in venue.fills:
            for leg, sign in _signs(fill.order) if party in fill.parties else ():
                worst[leg, sign] += 0 if fill.order.is_quote else fill.lots
                worst[leg, -sign] -= fill.lots
        least = sum(
            leg.margin * max(0, worst[name, 1], worst[name, -1]) for name, leg in OUTRIGHTS.items()
        )
        held = host.party(party).margin
        assert held >= least, f"margin of {party} is {held}, with {least} at the venue"


def check_losses(host, fills, last, parties, unheard=0):
    """Fills reach the gateway in order, and it may lack any number of the last `unheard`."""
    carried, blocked = OUTRIGHTS[CARRIED], host.blocked()
    for party in _limited("max_loss", parties):
        opening = OPENING[party] * (last - carried.close) * carried.multiplier
        gains = (_gain(fill) if party in fill.parties else 0 for fill in fills)
        profits = list(accumulate(gains, initial=opening))[len(fills) - unheard :]
        held, losses = host.party(party).loss, {max(0, -profit) for profit in profits}
        assert held in losses, f"loss of {party} is {held}, and one of {losses} by a recount"
        assert held <= LIMITS[party]["max_loss"] or party in blocked, f"{party} is not blocked"


def _limited(limit, parties):
    return [party for party in parties if limit in LIMITS[party]]


def _signs(order):
    return [(leg, n if order.side == BUY else -n) for leg, n in legs_of(order.symbol).items()]


def _gain(fill):
    """Against its legs' closes, from which a spread trades a point away."""
    order = fill.order
    worth = sum(sign * OUTRIGHTS[leg].close for leg, sign in _signs(order))
    paid = fill.price if order.side == BUY else -fill.price
    return (worth - paid) * fill.lots * CONTRACTS[order.symbol].multiplier


def check_products(host, venue):
    for party in filter(PRODUCTS.get, host.limited):
        product = PRODUCTS[party]
        underlying = product["underlying"]
        legs = [symbol for symbol, leg in OUTRIGHTS.items() if leg.underlying == underlying]
        net, working, exposure = OPENING.get(party, 0) * (CARRIED in legs), Counter(), 0
        for order in venue.live:
            if party in order.parties and CONTRACTS[order.symbol].underlying == underlying:
                working[order.side == BUY] += order.leaves * sum(legs_of(order.symbol).values())
                exposure += order.leaves * order.lot_value
        for fill in venue.fills:
            order = fill.order
            if party in fill.parties and CONTRACTS[order.symbol].underlying == underlying:
                lots = fill.lots * sum(legs_of(order.symbol).values())
                net += lots if order.side == BUY else -lots
                exposure += fill.value
        counted = max(net + working[True], working[False] - net), exposure
        (held,) = host.party(party).products
        assert held[:2] == counted, f"{underlying} of {party} is {held}, and {counted} by a recount"


def check_only_reducing(parties, positions):
    """Once it is quiet, whatever a close-only party has at the venue reduces its positions."""
    for (party, symbol), (net, buys, sells) in positions.items():
        if party in parties and symbol in OUTRIGHTS:
            assert buys <= max(0, -net) and sells <= max(0, net), (
                f"{party} is close-only, with {net} {symbol} and {buys} to buy, {sells} to sell"
            )
