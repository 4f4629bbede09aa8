"""What the venue does to orders and quotes unasked. Each step returns whether it was taken."""

from tests.simulation.contrary.habits import Habit
from tests.simulation.market import BUY, CONTRACTS


class Whims:
    def __init__(self, venue):
        self.random, self.habits, self.truth = venue.random, venue.habits, venue.truth
        self.wording, self.post, trading = venue.wording, venue.post, venue.trading
        self.quotes = venue.quotes
        steps = {
            Habit.RESTATE: self.restate,
            Habit.REPRICE: self.reprice,
            Habit.TRIGGER: self.trigger,
            Habit.CANCEL: self.cancel,
            Habit.REINSTATE: self.reinstate,
            Habit.SUSPEND: self.suspend,
            Habit.DONE_FOR_DAY: self.close_day,
            Habit.PULL_QUOTE: self.pull_quote,
            Habit.PULL_SIDE: self.pull_side,
            Habit.REPLENISH: self.replenish,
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
        if order := self._live("order"):
            self._restate(order, self.random.randint(1, 30), 5)
        return bool(order)

    def reprice(self):
        if order := self._live("order"):
            order.price = CONTRACTS[order.symbol].close + self.random.randint(-4, 4)
            self.post.tell(order, {150: "D", 378: 3, 44: order.price})
        return bool(order)

    def trigger(self):
        if order := self._one_of([order for order in self.truth.live if order.is_waiting]):
            order.is_waiting = False
            self.post.tell(order, {150: self.random.choice("L0"), 636: "Y"})
        return bool(order)

    def cancel(self):
        if order := self._live("order"):
            order.end(self.random.choice("4C"))
            self.post.tell(order, {150: order.status})
        return bool(order)

    def reinstate(self):
        ended = [o for o in self.truth.orders if o.status in "4C" and o.lots > o.filled]
        if order := self._one_of([o for o in ended if o.kind == "order" and not o.is_forgotten]):
            self._restate(order, order.lots - order.filled, 1)
        return bool(order)

    def suspend(self):
        """It can trade again at any time, so it still counts as working."""
        if order := self._live("order"):
            self.post.tell(order, {150: "9", 39: "9"})
        return bool(order)

    def close_day(self):
        """A client's replace has no TimeInForce, which makes it a day order."""
        if order := self._one_of([order for order in self.truth.live if is_good_till(order)]):
            self.post.tell(order, {150: "3", 39: "3", 151: 0})
        return bool(order)

    def pull_quote(self):
        if side := self._live("quote"):
            for each in self.truth.live:
                if each.id == side.id:
                    self.post.tell_untold(each)
                    each.end("4")
            own = {128: side.request[115], 57: side.request[50], 117: self.wording.new_id("pull")}
            names = self.random.choice((own, {117: self.wording.echo(side.id)}))
            self.post.send("AI", names | {55: side.symbol, 297: self.random.choice((1, 6, 7, 23))})
        return bool(side)

    def pull_side(self):
        if side := self._live("quote"):
            side.end("4")
            self.post.tell(side, {150: "4"})
        return bool(side)

    def replenish(self):
        sides = [side for sides in self.quotes.values() for side in sides]
        if side := self._one_of([side for side in sides if side.status == "2"]):
            if Habit.RUNNING_QUOTE not in self.habits:
                self.post.tell_untold(side)
                side.start_afresh()
            side.set_leaves(self.random.randint(1, 6))
            tag = 132 if side.side == BUY else 133
            names = {117: self.wording.echo(side.id), 55: side.symbol, 297: 18}
            self.post.send("AI", names | {tag: side.price, tag + 2: side.leaves})
        return bool(side)

    def _restate(self, order, leaves, reason):
        if order.filled and self.habits.does(Habit.RESTATE_AFRESH):
            self.post.tell_untold(order)
            order.start_afresh()
        order.set_leaves(leaves)
        shown = self.random.choice(({38: order.lots}, {151: order.leaves}))
        self.post.tell(order, {150: "D", 378: reason} | shown)

    def _live(self, kind):
        return self._one_of([order for order in self.truth.live if order.kind == kind])

    def _one_of(self, orders):
        return self.random.choice(orders) if orders else None


def is_good_till(order):
    return order.request.get(59) == "1" and order.id == order.first_id
