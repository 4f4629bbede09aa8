"""What each party has traded lately, recounted from its trades.

The manual lets a trade count for up to a tenth longer than the window. So each figure is a range,
and only where the range holds the limit does the gateway's own answer settle the matter.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal

from tests.model.exchange import OPPOSITE, SIGN

_WINDOWED = {"max_executions", "max_turnover", "max_price_walk_percent"}


@dataclass(eq=False)
class Trade:
    fill: object
    execution: object  # which its order's other partial fills share
    euros: Decimal
    latest: Decimal = Decimal(0)  # it counts at most as if it were made then
    is_sure: bool = True
    sets_a_price: bool = False


@dataclass
class Window:
    length: Decimal = Decimal(0)
    trades: list = field(default_factory=list)
    settles_at: Decimal = Decimal(0)  # until then, the tenth of an earlier length may apply

    def age(self, now, length):
        for trade in self.trades:
            trade.is_sure &= now - trade.fill.time < min(length, self.length)
        if length != self.length:
            self.settles_at = max(self.settles_at, now + self.length / 10)
        self.length = length

    def drop(self, now):
        self.trades = [trade for trade in self.trades if now - trade.latest < self.length]

    def add(self, *facts, **more):
        latest = max(facts[0].time + self.length / 10, self.settles_at)
        self.trades.append(Trade(*facts, latest, **more))

    def bounds(self):
        """The trades that must count, and those that may."""
        return [trade for trade in self.trades if trade.is_sure], self.trades


class Guards:
    def __init__(self, model):
        self._model, self._executions = model, {}
        self.blocked = set()
        self.heard = None  # whether the gateway has just given that reason for that contract
        self.ask_if_blocked = None
        self.begin_day()

    def begin_day(self):
        self._windows, self._swept = defaultdict(Window), defaultdict(Window)
        # By party and underlying, each course that the sweeps may have taken: the trades that
        # were spent on the latest, and the end of its pause.
        self._courses = defaultdict(lambda: {(frozenset(), 0)})

    def note(self, fill, terms):
        order = fill.order
        whose = fill.parties, order.kind == "quote" and terms
        if self._executions.get(order, [None])[0] != whose:
            self._executions[order] = whose, object()
        # The venue accepts a reported trade without naming a price.
        lot = terms.lot_value if order.kind == "report" else order.contract.nominal(fill.price)
        facts = fill, self._executions[order][1], fill.lots * lot
        for party in fill.parties:
            limits = party.limits
            if self._windows[party].length:
                sets_a_price = "max_price_walk_percent" in limits and not order.is_block
                self._windows[party].add(*facts, sets_a_price=sets_a_price)
            if order.kind == "quote" and "max_swept_lots" in limits:
                self._sweep(party, limits, facts)

    def _sweep(self, party, limits, facts):
        key, now = (party, facts[0].order.contract.underlying), self._model.now
        window, courses = self._swept[key], set()
        window.age(now, _sweep_seconds(limits))
        window.drop(now)
        window.add(*facts)
        for spent, until in self._courses[key]:
            least, most = (
                sum(trade.fill.lots for trade in trades if trade not in spent)
                for trades in window.bounds()
            )
            if least <= limits["max_swept_lots"]:
                courses.add((spent, until))
            if most > limits["max_swept_lots"]:
                courses.add((frozenset(window.trades), now + limits.get("sweep_pause_seconds", 5)))
        self._courses[key] = courses

    def watch(self):
        """After anything that trades, takes time or changes a limit."""
        now = self._model.now
        for (party, _), window in self._swept.items():
            window.age(now, _sweep_seconds(party.limits))
        for party in self._model.parties.values():
            limits, window = party.limits, self._windows[party]
            if _WINDOWED.isdisjoint(limits):
                del self._windows[party]
                continue
            window.drop(now)
            window.age(now, Decimal(limits.get("window_seconds", 60)))
            window.drop(now)
            must, may = (
                party.exceeds("max_executions", count) or party.exceeds("max_turnover", euros)
                for count, euros in self.figures(party)
            )
            if must or (may and party not in self.blocked and self.ask_if_blocked(party)):
                self.blocked.add(party)

    def figures(self, party):
        """Executions and turnover, at least and at most."""
        return [
            (len({trade.execution for trade in trades}), sum(trade.euros for trade in trades))
            for trades in self._windows[party].bounds()
        ]

    def lift(self, party):
        if party in self.blocked:
            self.blocked.remove(party)
            self._windows[party].trades.clear()

    def _pauses(self, party, order):
        """Whether it is paused, in each course."""
        if order.kind != "quote" or "max_swept_lots" not in party.limits:
            return [False]
        return [self._model.now < end for _, end in self._courses[party, order.contract.underlying]]

    def bars(self, order, in_courses):
        """Whether it is to be cancelled, in `all` courses or in `any`."""
        shadow = self._model.shadow
        # A quote that follows a cancel stands alone, though the venue has yet to answer either.
        stands_alone = order.is_withdrawn and in_courses is all
        versions = order.versions[-1:] if stands_alone else order.versions
        return any(
            ("EXECUTION_THROTTLE" not in shadow and party in self.blocked)
            or ("QUOTE_PROTECTION" not in shadow and in_courses(self._pauses(party, order)))
            for terms in versions
            for party in terms.parties
        )

    def walk_edges(self, party, order):
        """The furthest price that each of the window's bounds allows, if any."""
        sign, percent = SIGN[order.side], party.limits.get("max_price_walk_percent")
        for trades in () if percent is None else self._windows[party].bounds():
            prices = [
                sign * trade.fill.price
                for trade in trades
                if trade.sets_a_price and trade.fill.order.contract is order.contract
                if trade.fill.order.side == order.side
            ]
            yield sign * (min(prices) + abs(min(prices)) * percent / 100) if prices else None

    def check(self, party, order, terms):
        contract, price = order.contract, terms.price
        findings = {"QUOTE_PROTECTION": self._pauses(party, order)}
        if not (order.is_block or contract.legs):
            if price is None and contract.waits(order.side, terms):
                price = terms.trigger
            price = price or contract.best[OPPOSITE[order.side]] or contract.last
            findings["PRICE_WALK"] = [
                edge is not None and SIGN[order.side] * (price - edge) > 0
                for edge in self.walk_edges(party, order)
            ]
        for reason, found in findings.items():
            if any(found) and (all(found) or self.heard(reason, contract)):
                yield reason


def _sweep_seconds(limits):
    return Decimal(limits.get("sweep_window_ms", 1000) * ("max_swept_lots" in limits)) / 1000
