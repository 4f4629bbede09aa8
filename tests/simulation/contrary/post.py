"""When a report goes out: at once, late, twice or never."""

from tests.simulation.contrary.habits import Habit


class Post:
    def __init__(self, random, habits, wording, send):
        self.random, self.habits, self.wording, self._send = random, habits, wording, send
        self._held = {}  # by order: a report that a later one may overtake, and its CumQty
        self._untold = {}  # the orders with a fill that no CumQty has shown, as keys
        self._repeatable = []

    def send(self, type_, fields):
        self._send("|".join([f"35={type_}", *(f"{tag}={text}" for tag, text in fields.items())]))

    def tell(self, order, fields, request=None):
        report = self._word(order, fields, request)
        held, filled = self._held.pop(order, (None, None))
        if held and self._may_overtake(report, held, order.filled > filled):
            self.habits.note(Habit.LATE_ACK if held[150] == "0" else Habit.LATE_FILL)
            reports = [report, held]
        else:
            reports = [held, report] if held else [report]
        for each in reports:
            self._deliver(order, each)

    def hold(self, order, fields, request=None):
        self._release(order)
        self._held[order] = self._word(order, fields | {14: order.filled}, request), order.filled

    def withhold(self, order):
        self._release(order)
        self._untold[order] = None

    def catch_up(self, order):
        """Before CumQty falls, after which it could no longer place a fill."""
        self._release(order)
        self.tell_untold(order)

    def tell_untold(self, order):
        if order in self._untold:
            self.tell(order, {150: "I"})

    def catch_up_all(self):
        for order in [*self._held, *self._untold]:
            self.catch_up(order)

    def repeat(self, header):
        if self._repeatable:
            recent = self._repeatable[-self.random.choice((1, 5, 1000)) :]
            self.send("8", header | self.random.choice(recent))
        return bool(self._repeatable)

    def _word(self, order, fields, request):
        if order in self._untold or order in self._held:
            fields = fields | {14: order.filled}
        self._untold.pop(order, None)
        return self.wording.report(order, fields, request)

    def _may_overtake(self, report, held, has_traded_since):
        """Only where CumQty tells which came first."""
        if report[150] == "F":
            return has_traded_since
        return held[150] == "F" and report[150] in "4C"

    def _release(self, order):
        if order in self._held:
            self._deliver(order, self._held.pop(order)[0])

    def _deliver(self, order, report):
        if report[37] == order.order_id:
            order.told_order_id = order.order_id
        if report[17] != "0":
            self._repeatable.append(report)
        self.send("8", ({97: "Y"} if self.habits.does(Habit.POSS_RESEND) else {}) | report)
