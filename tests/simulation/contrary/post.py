"""When a report goes out: at once, late, twice or never.

Any report of an order may be overtaken by the next few, with two exceptions. Trade cancels and
corrections keep their order, since no field could tell two corrections of one trade apart. And the
venue does not deny an order while it still has something to say of it.
"""

from collections import defaultdict

from tests.simulation.contrary.habits import Habit

LATENESS = {"0": Habit.LATE_ACK, "5": Habit.LATE_REPLACED, "F": Habit.LATE_FILL}


def is_amendment(report):
    return report.get(150) in ("G", "H")


class Post:
    def __init__(self, random, habits, wording, send):
        self.random, self.habits, self.wording, self._send = random, habits, wording, send
        self._held = defaultdict(list)  # by order: how many may still overtake it, and a report
        self._untold = {}  # the orders with a fill that no CumQty has shown, as keys
        self._repeatable = []

    def send(self, type_, fields):
        self._send("|".join([f"35={type_}", *(f"{tag}={text}" for tag, text in fields.items())]))

    def tell(self, order, fields, request=None):
        if order in self._untold and fields.get(442) != 2:
            del self._untold[order]
            fields = {14: order.filled} | fields
        self.post(order, "8", self.wording.report(order, fields, request))

    def post(self, order, type_, report):
        held = self._held[order]
        if is_amendment(report):
            for each in held:
                each[0] *= not is_amendment(each[2])
            self._release(order)
        habit = LATENESS.get(report.get(150)) if type_ == "8" else None
        if self.habits.does(habit) or self.habits.does(Habit.LATE_ANYTHING):
            held.append([self.random.randint(1, 3), type_, report])
            return
        self._deliver(order, type_, report)
        for each in held:
            each[0] -= 1
        self._release(order)

    def withhold(self, order):
        self._untold[order] = None

    def tell_untold(self, order):
        """Before its CumQty is gone, or the fill would leave no trace at all."""
        if order in self._untold:
            self.tell(order, {150: "I"})

    def catch_up(self, order):
        self.tell_untold(order)
        for _, *held in self._held.pop(order, ()):
            self._deliver(order, *held)

    def catch_up_all(self):
        for order in [*self._held, *self._untold]:
            self.catch_up(order)

    def repeat(self, header):
        if self._repeatable:
            recent = self._repeatable[-self.random.choice((1, 5, 1000)) :]
            type_, report = self.random.choice(recent)
            self.send(type_, header | report)
        return bool(self._repeatable)

    def forget(self):
        self._repeatable.clear()

    def _release(self, order):
        held = self._held[order]
        for _, *report in [each for each in held if each[0] <= 0]:
            self._deliver(order, *report)
        held[:] = [each for each in held if each[0] > 0]

    def _deliver(self, order, type_, report):
        if report.get(37) == order.order_id and report.keys() & {11, 117, 299, 571}:
            order.told_order_id = order.order_id
        if report.get(150) != "I":
            self._repeatable.append((type_, report))
        self.send(type_, ({97: "Y"} if self.habits.does(Habit.POSS_RESEND) else {}) | report)
