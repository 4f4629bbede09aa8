"""A venue that answers requests in any way that FIX allows. Its ledger is the truth."""

from dataclasses import replace

from tests.simulation.contrary.habits import Habit, Habits
from tests.simulation.contrary.ledger import Ledger, Order
from tests.simulation.contrary.post import Post
from tests.simulation.contrary.trading import Trading
from tests.simulation.contrary.whims import Whims
from tests.simulation.contrary.wording import Wording
from tests.simulation.market import BUY, SELL
from tests.simulation.session import Session


class ContraryVenue(Session):
    def __init__(self, random, *session, **options):
        super().__init__(*session, **options)
        self.random, self.reject_rate, self.is_quiet = random, 0, True
        self.habits, self.ledger = Habits(random, self.seen), Ledger()
        self.wording = Wording(random, self.habits, self.ledger)
        self.post = Post(random, self.habits, self.wording, self.send)
        self.trading = Trading(self)
        self.whims = Whims(self)
        self.received, self._by_id, self._quotes = [], {}, {}

    def trade(self):
        self.trading.trade()

    def handle(self, request):
        type_ = request[35]
        if type_ == "H":
            self._tell_status(request)
            return
        self.received.append(request)
        is_rejected = self.random.random() < self.reject_rate
        if is_rejected and self.random.random() < 0.3:
            self.post.send("j", {45: request[34], 372: type_, 380: 0})
        elif type_ == "D":
            self._enter(request, is_rejected)
        elif type_ in "SZ":
            self._quote(request, is_rejected)
        else:
            self._amend(request, is_rejected)

    def _enter(self, request, is_rejected):
        if is_rejected:
            self._tell_no_order(request, {150: "8", 103: 0})
            return
        order = self._by_id[request[11]] = self._book(request, 11, request[54], 44, 38)
        if self.habits.does(Habit.PENDING):
            self.post.tell(order, {150: "A", 39: "A", 37: "NONE"}, request)
        if self.habits.wants(Habit.LATE_ACK):
            self.post.hold(order, {150: "0"}, request)
        elif not self.habits.does(Habit.NO_ACK):
            self.post.tell(order, {150: "0"}, request)
        if request.get(59) == "3":
            self.trading.fill(order)
            if order.leaves:
                order.end("4")
                self.post.tell(order, {150: "4"})

    def _amend(self, request, is_rejected):
        order, is_cancel = self._by_id.get(request[41]), request[35] == "F"
        if order is None or not order.leaves:
            self._refuse(request, order, reason=1 if order is None else 0)
            return
        if self.habits.does(Habit.PENDING):
            pending = "6" if is_cancel else "E"
            self.post.tell(order, {150: pending, 39: pending}, request)
        is_too_small = not is_cancel and int(request[38]) <= order.filled
        if is_rejected or (is_too_small and Habit.AFRESH not in self.habits):
            self._refuse(request, order, reason=2)
        elif is_cancel:
            order.end("4")
            self.post.tell(order, {150: "4"}, request)
        else:
            self._replace(request, order)

    def _replace(self, request, order):
        does = self.habits.does
        self.post.catch_up(order)
        old = replace(order, leaves=0, ended_as="4")
        cancels_first = does(Habit.CANCEL_THEN_REPLACE)
        cancels_last = not cancels_first and does(Habit.REPLACE_THEN_CANCEL)
        if cancels_first or cancels_last or does(Habit.CHANGING_ORDER_ID):
            order.order_id = self.wording.new_order_id()
            order.secondary_order_id = self.wording.new_id("s")
        is_afresh = order.filled and does(Habit.AFRESH)
        if is_afresh:
            order.filled, order.trades = 0, []
        self._by_id[request[11]] = order
        order.id, order.price = request[11], int(request[44])
        order.set_leaves(int(request[38]) - order.filled)
        if cancels_first:
            self.post.tell(old, {150: "4"})
        self.post.tell(order, {150: "5"} | ({151: order.leaves} if is_afresh else {}), request)
        if cancels_last:
            self.post.tell(old, {150: "4"})

    def _refuse(self, request, order, reason):
        if order and order.leaves and self.habits.does(Habit.LIVE_REJECTION):
            self.post.tell(order, {150: "8", 103: 0}, self.random.choice((request, None)))
            return
        if order:
            self.post.catch_up(order)
        ids = {11: self.wording.echo(request[11]), 41: self.wording.echo(request[41])}
        state = {37: order.order_id, 39: order.status} if order else {37: "NONE", 39: "8"}
        self.post.send("9", ids | state | {434: 1 if request[35] == "F" else 2, 102: reason})

    def _quote(self, request, is_rejected):
        """A quote takes the place of the operator's last one, and a cancel leaves none."""
        names = {117: self.wording.echo(request[117]), 55: request[55]}
        if is_rejected:
            self.post.send("AI", names | {297: 5})
            return
        key = (request[115], request[50], request[55])
        for side in self._quotes.pop(key, ()):
            self.post.tell_untold(side)
            side.end("4")
        self._quotes[key] = [
            self._book(request, 117, side, price_tag, price_tag + 2)
            for side, price_tag in ((BUY, 132), (SELL, 133))
            if price_tag in request
        ]
        self.post.send("AI", names | {297: int(request[35] == "Z")})

    def _tell_status(self, request):
        if not self.is_quiet and self.habits.does(Habit.STATUS_REFUSED):
            self._tell_no_order(request, {150: "I", 103: 2})
        elif order := self._by_id.get(request[11]):
            self.post.tell(order, {150: "I"}, request)
        else:
            self._tell_no_order(request, {150: "I", 103: 5})

    def _tell_no_order(self, request, fields):
        names = {37: "NONE", 11: self.wording.echo(request[11]), 17: self.wording.new_id("e")}
        state = {39: "8", 55: request[55], 54: request[54], 151: 0, 14: 0, 6: 0}
        self.post.send("8", names | fields | state)

    def _book(self, request, id_tag, side, price_tag, lots_tag):
        ids = request[id_tag], self.wording.new_order_id(), self.wording.new_id("s")
        lots = int(request[lots_tag])
        order = Order(request, *ids, side, int(request[price_tag]), lots, leaves=lots)
        self.ledger.orders.append(order)
        return order
