"""How a report is put: which ids name its order, and which fields are left out."""

import itertools

from tests.simulation.contrary.habits import Habit

PREFIX = "250901A0010010000001"
ID_TAGS = {"S": 117, "i": 299, "AE": 571}


class Wording:
    def __init__(self, random, habits, truth):
        self.random, self.habits, self.truth = random, habits, truth
        self._numbers = itertools.count(1)

    def new_id(self, letter):
        return f"{letter}-{next(self._numbers)}z"

    def new_order_id(self):
        """Long ones differ only at their end."""
        size = self.random.choice((25, 36, 128)) if self.habits.does(Habit.LONG_ORDER_ID) else 0
        return self.new_id("v").rjust(size, "x")

    def new_exec_id(self, order):
        """None to leave it out."""
        if self.habits.does(Habit.NO_EXEC_ID):
            return None
        return f"of{order.first_id}" if self.habits.does(Habit.ONE_EXEC_ID) else self.new_id("e")

    def echo(self, id_):
        return PREFIX + id_ if self.habits.does(Habit.PREFIX) else id_

    def report(self, order, fields, request=None):
        """The order's whole state, less what habit omits. What is in `fields` always stays."""
        state = {17: self.new_exec_id(order), 39: order.status, 55: order.symbol, 54: order.side}
        state |= {38: order.lots, 44: order.price, 151: order.leaves, 14: order.filled, 6: 0}
        does, is_fill, is_status = self.habits.does, fields[150] == "F", fields[150] == "I"
        if is_fill and not order.leaves and 151 not in fields and does(Habit.NEVER_FILLED):
            state[39] = "1"
        elif not is_status and does(Habit.NO_LEAVES):
            del state[151]
        if does(Habit.NO_TERMS):
            del state[38], state[44]
        if order.kind == "order" and does(Habit.NO_INSTRUMENT):
            del state[55], state[54]
        if not is_status and does(Habit.NO_CUM):
            del state[14]
        if is_status and does(Habit.NO_STATUS_EXEC_ID):
            state[17] = "0"
        if does(Habit.DATA_FIELD):
            fields = fields | {2351: 3, 2352: "a|b"}
        report = {128: order.request[115]} | self._names(order, fields, request) | state | fields
        if 55 in report and does(Habit.PRODUCT_GROUP):
            report |= {55: "90", 107: report[55]}
        return {tag: value for tag, value in report.items() if value is not None}

    def _names(self, order, fields, request):
        does = self.habits.does
        names = {37: order.order_id}
        if order.kind == "phone":
            return names | order.claim
        if Habit.SECONDARY_ORDER_ID in self.habits:
            names[198] = order.secondary_order_id
        is_shared = order.kind == "quote" and Habit.RUNNING_QUOTE in self.habits
        is_known = order.told_order_id == order.order_id and not is_shared
        if request is None and is_known and (without_ours := self._without_ours(names)):
            return without_ours
        is_early = fields[150] == "F" and order.kind == "order" and not is_known
        if is_early and does(Habit.EARLY_ORDER_ID):
            self.truth.misled.add((order.request[115], order.symbol))
            return names
        return names | self.ours(order, request)

    def ours(self, order, request=None):
        does, is_order = self.habits.does, order.kind == "order"
        id_ = request[11] if request else order.id
        if is_order and id_ != order.first_id and does(Habit.FIRST_ID):
            return {11: self.echo(order.first_id)}
        if request is None and does(Habit.SECONDARY_ID):
            return {526: self.echo(id_)}
        if request is None and is_order and does(Habit.ORIG_ID_ALONE):
            return {11: self.new_id("desk"), 41: self.echo(id_)}
        names = {ID_TAGS.get(order.request.get(35), 11): self.echo(id_)}
        if request and 41 in request and not does(Habit.NO_ORIG_ID):
            names[41] = self.echo(request[41])
        return names

    def _without_ours(self, names):
        does = self.habits.does
        if does(Habit.PLACEHOLDER):
            return names | {11: self.random.choice(("NONE", "0", "N/A", "", self.new_id("desk")))}
        if does(Habit.ORDER_ID_ALONE):
            return names
        if does(Habit.MISLEADING_SECONDARY_ID):
            return names | {526: self.random.choice(self.truth.orders).id}
        if does(Habit.SECONDARY_ORDER_ID):
            return names | {37: "NONE"}
        return None
