"""What the venue does to orders and quotes unasked. Each step returns whether it was taken."""

from tests.simulation.contrary.habits import Habit
from tests.simulation.market import CONTRACTS


class Whims:
    def __init__(self, venue):
        self.random, self.habits, self.ledger = venue.random, venue.habits, venue.ledger
        self.wording, self.post, trading = venue.wording, venue.post, venue.trading
        steps = {
            Habit.RESTATE: self.restate,
            Habit.REPRICE: self.reprice,
            Habit.CANCEL: self.cancel,
            Habit.REINSTATE: self.reinstate,
            Habit.SUSPEND: self.suspend,
            Habit.DONE_FOR_DAY: self.close_day,
            Habit.PULL_QUOTE: self.pull_quote,
            Habit.PULL_SIDE: self.pull_side,
            Habit.BUST: trading.bust,
            Habit.CORRECT_LOTS: trading.correct_lots,
            Habit.CORRECT_PRICE: trading.correct_price,
            Habit.PHONE_TRADE: trading.phone_trade,
            Habit.OVERFILL: trading.overfill,
            Habit.STRANGER: trading.fill_as_stranger,
            Habit.REPEAT: lambda: self.post.repeat({97: "Y"}),
            Habit.SILENT_REPEAT: lambda: self.post.repeat({}),
        }
        self._steps = [(habit, step) for habit, step in steps.items() if habit in self.habits]

    def indulge(self):
        if self._steps:
            habit, step = self.random.choice(self._steps)
            if self.habits.wants(habit) and step():
                self.habits.note(habit)

    def restate(self):
        if order := self._live_order():
            order.set_leaves(self.random.randint(1, 30))
            shown = self.random.choice(({38: order.lots}, {151: order.leaves}))
            self.post.tell(order, {150: "D", 378: 5} | shown)
        return bool(order)

    def reprice(self):
        if order := self._live_order():
            order.price = CONTRACTS[order.symbol].close + self.random.randint(-4, 4)
            self.post.tell(order, {150: "D", 378: 3, 44: order.price})
        return bool(order)

    def cancel(self):
        if order := self._live_order():
            order.end(self.random.choice("4C"))
            self.post.tell(order, {150: order.status})
        return bool(order)

    def reinstate(self):
        ended = [o for o in self.ledger.orders if o.status in "4C" and o.lots > o.filled]
        if order := self._one_of([order for order in ended if not order.is_quote]):
            order.set_leaves(order.lots - order.filled)
            self.post.tell(order, {150: "D", 378: 1, 151: order.leaves})
        return bool(order)

    def suspend(self):
        """It can trade again at any time, so it still counts as working."""
        if order := self._live_order():
            self.post.tell(order, {150: "9", 39: "9"})
        return bool(order)

    def close_day(self):
        """A client's replace has no TimeInForce, which makes it a day order."""
        good_till = [order for order in self.ledger.live if order.request.get(59) == "1"]
        if order := self._one_of([o for o in good_till if o.id == o.request[11]]):
            self.post.tell(order, {150: "3", 39: "3", 151: 0})
        return bool(order)

    def pull_quote(self):
        if side := self._live_side():
            for each in self.ledger.live:
                if each.request is side.request:
                    self.post.catch_up(each)
                    each.end("4")
            own = {128: side.request[115], 57: side.request[50], 117: self.wording.new_id("pull")}
            names = self.random.choice((own, {117: self.wording.echo(side.id)}))
            self.post.send("AI", names | {55: side.symbol, 297: self.random.choice((1, 6, 7))})
        return bool(side)

    def pull_side(self):
        if side := self._live_side():
            side.end("4")
            self.post.tell(side, {150: "4"})
        return bool(side)

    def _live_order(self):
        return self._one_of([order for order in self.ledger.live if not order.is_quote])

    def _live_side(self):
        return self._one_of([order for order in self.ledger.live if order.is_quote])

    def _one_of(self, orders):
        return self.random.choice(orders) if orders else None
