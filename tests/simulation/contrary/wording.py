"""How a report is put: which ids name its order, and which fields are left out."""

import itertools

from tests.simulation.contrary.habits import Habit

PREFIX = "250901A0010010000001"


class Wording:
    def __init__(self, random, habits, ledger):
        self.random, self.habits, self.ledger = random, habits, ledger
        self._numbers = itertools.count(1)

    def new_id(self, letter):
        return f"{letter}-{next(self._numbers)}"

    def new_order_id(self):
        """Long ones differ only at their end."""
        size = self.random.choice((25, 36, 128)) if self.habits.does(Habit.LONG_ORDER_ID) else 0
        return self.new_id("v").rjust(size, "x")

    def echo(self, id_):
        return PREFIX + id_ if self.habits.does(Habit.PREFIX) else id_

    def report(self, order, fields, request=None):
        """The order's whole state, less what habit omits. What is in `fields` always stays."""
        state = {17: self.new_id("e"), 39: order.status, 55: order.symbol, 54: order.side}
        state |= {38: order.lots, 44: order.price, 151: order.leaves, 14: order.filled, 6: 0}
        does, is_fill = self.habits.does, fields[150] == "F"
        if is_fill and not order.leaves and 151 not in fields and does(Habit.NEVER_FILLED):
            state[39] = "1"
        elif does(Habit.NO_LEAVES):
            del state[151]
        if does(Habit.NO_TERMS):
            del state[38], state[44]
        if not order.is_quote and does(Habit.NO_INSTRUMENT):
            del state[55], state[54]
        if is_fill and 14 not in fields and does(Habit.NO_CUM):
            del state[14]
        if fields[150] == "I" and does(Habit.NO_STATUS_EXEC_ID):
            state[17] = "0"
        if does(Habit.DATA_FIELD):
            fields = fields | {2351: 3, 2352: "a|b"}
        return self._names(order, request) | state | fields

    def _names(self, order, request):
        does = self.habits.does
        names = {37: order.order_id}
        if Habit.SECONDARY_ORDER_ID in self.habits:
            names[198] = order.secondary_order_id
        is_known = request is None and order.told_order_id == order.order_id
        if is_known and (without_ours := self._names_without_ours(names)):
            return without_ours
        tag, id_ = 117 if order.is_quote else 11, request[11] if request else order.id
        if not order.is_quote and id_ != order.request[11] and does(Habit.FIRST_ID):
            return names | {11: self.echo(order.request[11])}
        if request is None and does(Habit.SECONDARY_ID):
            return names | {526: self.echo(id_)}
        if request is None and not order.is_quote and does(Habit.ORIG_ID_ALONE):
            return names | {11: self.new_id("desk"), 41: self.echo(id_)}
        if request and 41 in request and not does(Habit.NO_ORIG_ID):
            names[41] = self.echo(request[41])
        return names | {tag: self.echo(id_)}

    def _names_without_ours(self, names):
        does = self.habits.does
        if does(Habit.PLACEHOLDER):
            return names | {11: self.random.choice(("NONE", "0", "N/A", "", self.new_id("desk")))}
        if does(Habit.ORDER_ID_ALONE):
            return names
        if does(Habit.MISLEADING_SECONDARY_ID):
            return names | {526: self.random.choice(self.ledger.orders).id}
        if does(Habit.SECONDARY_ORDER_ID):
            return names | {37: "NONE"}
        return None
