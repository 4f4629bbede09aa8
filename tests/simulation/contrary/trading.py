"""The venue's trades, and what it later makes of them. Each step returns whether it was taken."""

from decimal import Decimal

from tests.simulation.contrary.habits import Habit
from tests.simulation.contrary.ledger import Order
from tests.simulation.market import BUY, CONTRACTS, SELL

FRACTIONS = (("0.5", "0.5"), ("0.4", "0.4", "0.2"), ("0.125", "0.875"), ("0.7", "0.2", "0.1"))
SPREAD_LEGS = {BUY: (("FIBX", BUY), ("FIBX2", SELL)), SELL: (("FIBX", SELL), ("FIBX2", BUY))}


class PhoneOrder(Order):
    """No operator entered it."""

    @property
    def parties(self):
        return ((self.request[115], None),)


class Trading:
    def __init__(self, venue):
        self.random, self.habits, self.ledger = venue.random, venue.habits, venue.ledger
        self.wording, self.post = venue.wording, venue.post
        self.has_clearing_hold = venue.fix == "FIX.5.0SP2"

    def trade(self):
        if held := [trade for trade in self.ledger.fills if trade.is_held]:
            self._release(self.random.choice(held))
        if order := self._tradable():
            self.fill(order)

    def fill(self, order):
        if self.habits.does(Habit.FRACTIONS):
            # They come to a whole lot, since the specification leaves the rounding open.
            for part in self.random.choice(FRACTIONS):
                self._fill(order, Decimal(part)).is_amendable = False
        else:
            self._fill(order, self.random.randint(1, int(order.leaves)))

    def overfill(self):
        order = self._tradable()
        if order is None or order.is_quote:
            return False
        self.post.catch_up(order)
        trade = self._book(order, int(order.leaves) + self.random.randint(1, 3))
        self.post.tell(order, self._fields(trade, "F") | {38: order.lots, 14: order.filled})
        self.ledger.owe_break("overfill", order)
        for each in order.trades:
            each.is_amendable = False
        return True

    def phone_trade(self):
        random, member = self.random, self.random.choice(("A001", "A002"))
        request, lots = {35: "D", 115: member, 55: random.choice(list(CONTRACTS))}, 3
        order = PhoneOrder(request, "", "", "", random.choice((BUY, SELL)), 0, lots, lots)
        parties = {453: 1, 448: member, 447: "D", 452: random.choice((1, 13))}
        self._tell_unplaceable(self._book(order, lots), random.choice(({128: member}, parties)))
        return True

    def fill_as_stranger(self):
        """It cannot be told from a phone trade, so the order's next CumQty counts it again."""
        if order := self._tradable():
            self.post.catch_up(order)
            self._tell_unplaceable(self._book(order, 1), {128: order.request[115]})
            self.ledger.unknowable.add((order.request[115], order.symbol))
        return bool(order)

    def bust(self):
        return self._amend("H", lambda trade: 0)

    def correct_lots(self):
        def other_lots(trade):
            most = int(trade.lots) + (trade.order.leaves > 0 and trade in trade.order.trades)
            return self.random.choice([n for n in range(1, most + 1) if n != trade.lots] or [1])

        return self._amend("G", other_lots)

    def correct_price(self):
        return self._amend("G", lambda trade: trade.lots)

    def _tradable(self):
        orders = self.ledger.live
        orders = [o for o in orders if CONTRACTS[o.symbol].aggression(o.side, o.price) >= 0]
        return self.random.choice(orders) if orders else None

    def _book(self, order, lots):
        return self.ledger.fill(
            self.wording.new_id("t"), order, lots, CONTRACTS[order.symbol].close
        )

    def _fields(self, trade, exec_type):
        return {150: exec_type, 17: trade.exec_id, 32: trade.lots, 31: trade.price}

    def _fill(self, order, lots):
        if self.habits.does(Habit.NO_FILL_REPORT):
            self.post.withhold(order)
            trade = self._book(order, lots)
            trade.is_amendable = False
            return trade
        trade = self._book(order, lots)
        self.ledger.reported.append((order, trade.exec_id))
        if self.has_clearing_hold and self.habits.does(Habit.CLEARING_HOLD):
            trade.is_held = True
            self.post.tell(order, self._fields(trade, "J"))
        elif self.habits.wants(Habit.LATE_FILL):
            self.post.hold(order, self._fields(trade, "F"))
        elif order.symbol == "SIBX" and self.habits.does(Habit.LEGS):
            self.post.tell(order, self._fields(trade, "F") | {442: 3})
            self._tell_legs(trade)
        else:
            self.post.tell(order, self._fields(trade, "F"))
        return trade

    def _tell_legs(self, trade):
        for symbol, side in SPREAD_LEGS[trade.order.side]:
            leg = {17: self.wording.new_id("leg"), 442: 2, 55: symbol, 54: side, 39: "2", 151: 0}
            leg |= {31: 15000, 44: 15000, 38: trade.lots, 14: trade.lots}
            self.post.tell(trade.order, self._fields(trade, "F") | leg)

    def _release(self, trade):
        trade.is_held = False
        ids = {17: self.wording.new_id("t"), 19: trade.exec_id}
        self.post.tell(trade.order, self._fields(trade, "K") | ids)

    def _tell_unplaceable(self, trade, member):
        order, trade.is_amendable = trade.order, False
        report = member | {37: self.wording.new_order_id(), 55: order.symbol, 54: order.side}
        report |= self._fields(trade, "F") | {39: 2, 38: trade.lots, 14: trade.lots, 151: 0, 6: 0}
        self.post.send("8", report)
        if self.habits.does(Habit.REPEAT):
            self.post.send("8", {97: "Y"} | report)
        self.ledger.owe_break("unknown_fill", order)

    def _amend(self, exec_type, choose_lots):
        trades = [t for t in self.ledger.fills if t.lots and t.is_amendable and not t.is_held]
        if not trades:
            return False
        trade = self.random.choice(trades)
        order, lots = trade.order, choose_lots(trade)
        self.post.catch_up(order)
        fields = {150: exec_type} | self._refer_to(trade, exec_type)
        if exec_type == "H":
            fields |= self.random.choice(({}, {32: trade.lots, 31: trade.price}))
        elif lots == trade.lots:
            trade.price += self.random.choice((-1, 1))
            fields |= {31: trade.price} | self.random.choice(({}, {32: lots}))
        else:
            fields |= {32: lots} | self.random.choice(({}, {31: trade.price}))
        if trade in order.trades:
            self._free(order, trade.lots - lots)
        trade.lots, trade.was_amended = lots, True
        self.post.tell(order, fields | {151: order.leaves})
        return True

    def _refer_to(self, trade, exec_type):
        if not trade.was_amended and self.habits.does(Habit.SAME_EXEC_ID):
            trade.is_amendable = False  # a second would look like a repeat
            return {17: trade.exec_id} | self.random.choice(({}, {19: trade.exec_id}))
        earlier, trade.exec_id = trade.exec_id, self.wording.new_id("t")
        is_latest = trade.order.trades[-1:] == [trade]
        if exec_type == "H" and is_latest and self.habits.does(Habit.NO_EXEC_REF):
            order = trade.order
            if any(t.order is order and t not in order.trades for t in self.ledger.fills):
                # It could mean a fill from before the quantity started afresh.
                self.ledger.unknowable.add((order.request[115], order.symbol))
            return {17: trade.exec_id}
        return {17: trade.exec_id, 19: earlier}

    def _free(self, order, lots):
        """Fewer than none if a correction has raised the trade."""
        order.filled -= lots
        may_work = not order.is_quote and (order.leaves or order.ended_as == "2")
        if lots < 0 or (lots and may_work and self.habits.does(Habit.RESTORE)):
            order.set_leaves(order.leaves + lots)
        elif order.leaves:
            order.set_leaves(order.leaves)
        elif lots:
            order.end("4")
