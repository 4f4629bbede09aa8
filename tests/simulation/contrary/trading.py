"""The venue's trades, and what it later makes of them. Each step returns whether it was taken."""

from decimal import Decimal

from tests.simulation.contrary.habits import Habit
from tests.simulation.contrary.truth import Order
from tests.simulation.market import BUY, CONTRACTS, OUTRIGHTS, SELL, legs_of
from tests.simulation.parties import ACCOUNT

FRACTIONS = (("0.5", "0.5"), ("0.4", "0.4", "0.2"), ("0.125", "0.875"), ("0.7", "0.2", "0.1"))
OPPOSITE = {BUY: SELL, SELL: BUY}


class Trading:
    def __init__(self, venue):
        self.random, self.habits, self.truth = venue.random, venue.habits, venue.truth
        self.wording, self.post = venue.wording, venue.post
        self.has_clearing_hold = venue.fix == "FIX.5.0SP2"

    def trade(self):
        if held := [trade for trade in self.truth.fills if trade.is_held]:
            trade = self.random.choice(held)
            trade.is_held = False
            self._tell(trade, "K", {32: trade.lots, 31: trade.price})
            self.truth.reported.get(trade, []).append(trade.exec_ids.get(trade.order.symbol))
        if order := self._tradable():
            self.fill(order)

    def fill(self, order):
        lots = self.random.randint(1, int(order.leaves))
        if order.kind == "block":
            self._fill_block(
                order, lots if self.habits.does(Habit.BLOCK_IN_PARTS) else order.leaves
            )
        elif self.habits.does(Habit.FRACTIONS):
            # They come to a whole lot, since the specification leaves the rounding open.
            for part in self.random.choice(FRACTIONS):
                self._fill(order, Decimal(part))
        else:
            self._fill(order, lots)

    def overfill(self):
        order = self._tradable()
        if order is None or order.kind != "order":
            return False
        trade = self._book(order, int(order.leaves) + self.random.randint(1, 3))
        self._tell(trade, "F", {32: trade.lots, 31: trade.price, 38: order.lots, 14: order.filled})
        order.break_due = "overfill"
        return True

    def phone_trade(self):
        random, member = self.random, self.random.choice(("A001", "A002"))
        symbol, side, ids = random.choice(list(CONTRACTS)), random.choice((BUY, SELL)), []
        ids.append(self.wording.new_order_id())
        request = {115: member} | random.choice(({}, {ACCOUNT: "011"}))
        order = Order(request, ids[0], symbol, side, 0, 5, 5, ids, break_due="unknown_fill")
        self.truth.add(order)
        for lots in 3, 2:
            trade = self._book(order, lots)
            self._tell(trade, "F", {32: lots, 31: trade.price})
        return True

    def fill_as_stranger(self):
        """It cannot be told from a phone trade, so the order's next CumQty counts it again."""
        order = self._tradable()
        if order is None or order.kind == "block":
            return False
        trade = self._book(order, 1)
        report = {128: order.request[115], 37: self.wording.new_order_id(), 55: order.symbol}
        report |= {54: order.side, 150: "F", 17: trade.link, 32: 1, 31: trade.price, 39: 2, 14: 1}
        self.post.send("8", report)
        self.post.withhold(order)
        self.truth.misled.add((order.request[115], order.symbol))
        return True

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
        orders = [order for order in self.truth.live if not order.is_waiting]
        orders = [o for o in orders if CONTRACTS[o.symbol].aggression(o.side, o.price) >= 0]
        return self.random.choice(orders) if orders else None

    def _book(self, order, lots):
        return self.truth.fill(order, lots, CONTRACTS[order.symbol].close, self.wording.new_id("t"))

    def _fill(self, order, lots):
        trade = self._book(order, lots)
        if self.habits.does(Habit.NO_FILL_REPORT):
            self.post.withhold(order)
            return
        trade.is_held = self.has_clearing_hold and self.habits.does(Habit.CLEARING_HOLD)
        self._tell(trade, "J" if trade.is_held else "F", {32: lots, 31: trade.price})
        exec_id = trade.exec_ids.get(order.symbol)
        if exec_id and exec_id.startswith("e-"):
            self.truth.reported[trade] = [exec_id]

    def _fill_block(self, order, lots):
        trade = self._book(order, lots)
        self._tell(trade, "F", {32: lots, 31: trade.price})

    def _tell(self, trade, exec_type, fields):
        """In each of the ways that this venue tells of a trade."""
        order, does = trade.order, self.habits.does
        if order.kind == "block" and not does(Habit.BLOCK_BY_EXECUTIONS):
            self._capture(trade, exec_type)
            if not does(Habit.BLOCK_TOLD_TWICE):
                return
        symbols = [order.symbol]
        if order.symbol not in OUTRIGHTS and does(Habit.LEGS_ALONE):
            symbols = list(legs_of(order.symbol))
        elif order.symbol not in OUTRIGHTS and does(Habit.LEGS):
            symbols += legs_of(order.symbol)
            symbols.reverse() if does(Habit.LEGS_FIRST) else None
        for symbol in symbols:
            report = {150: exec_type} | self._name(trade, symbol, exec_type) | fields
            if symbol != order.symbol:
                report |= self._leg(trade, symbol, report)
            elif len(symbols) > 1:
                report |= {442: 3, 527: trade.link}
            self.post.tell(order, report)

    def _leg(self, trade, symbol, report):
        order, is_bought = trade.order, legs_of(trade.order.symbol)[symbol] > 0
        leg = {442: 2, 527: trade.link, 55: symbol, 44: None}
        leg |= {54: order.side if is_bought else OPPOSITE[order.side]}
        if 31 in report:
            leg[31] = OUTRIGHTS["FIBX"].close - (0 if is_bought else trade.price)
        if Habit.LEGS in self.habits and self.habits.does(Habit.LEG_ORDER_IDS):
            own = {37: symbol + trade.link, 38: trade.lots, 14: trade.lots, 151: 0, 39: 2}
            leg |= own | self.wording.ours(order)
        return leg

    def _capture(self, trade, exec_type):
        order, earlier = trade.order, trade.exec_ids.get("AE")
        trade.exec_ids["AE"] = own = self.wording.new_exec_id(order) or "NONE"
        report = {571: own, 572: self.wording.echo(order.id), 17: trade.link, 150: exec_type}
        report |= {487: "FHG".index(exec_type), 55: order.symbol, 31: trade.price}
        if earlier:
            report |= {17: self.wording.new_id("t"), 19: trade.link}
        if trade.lots:
            report[32] = trade.lots
        self.post.post(order, "AE", report | {552: 1, 54: order.side})

    def _name(self, trade, symbol, exec_type):
        """Its ExecID, and that of the report which it follows up."""
        earlier, does = trade.exec_ids.get(symbol), self.habits.does
        if earlier and exec_type != "K" and does(Habit.SAME_EXEC_ID):
            return {17: earlier, 19: self.random.choice((None, earlier))}
        trade.exec_ids[symbol] = own = self.wording.new_exec_id(trade.order)
        return {17: own, 19: None if earlier and does(Habit.NO_EXEC_REF) else earlier}

    def _amend(self, exec_type, choose_lots):
        trades = [t for t in self.truth.fills if t.lots and t.lots % 1 == 0 and not t.is_held]
        trades = [t for t in trades if t.exec_ids and not t.order.is_forgotten]
        if not trades:
            return False
        trade = self.random.choice(trades)
        order, lots = trade.order, choose_lots(trade)
        if exec_type == "H":
            fields = self.random.choice(({}, {32: trade.lots, 31: trade.price}))
        elif lots == trade.lots:
            trade.price += self.random.choice((-1, 1))
            fields = {31: trade.price} | self.random.choice(({}, {32: lots}))
        else:
            fields = {32: lots} | self.random.choice(({}, {31: trade.price}))
        if trade in order.trades:
            self._free(order, trade.lots - lots)
        trade.lots = lots
        self._tell(trade, exec_type, fields | {151: order.leaves})
        return True

    def _free(self, order, lots):
        """Fewer than none if a correction has raised the trade."""
        order.filled -= lots
        may_work = order.kind == "order" and (order.leaves or order.ended_as == "2")
        if lots < 0 or (lots and may_work and self.habits.does(Habit.RESTORE)):
            order.set_leaves(order.leaves + lots)
        elif order.leaves:
            order.set_leaves(order.leaves)
        elif lots:
            order.end("4")
