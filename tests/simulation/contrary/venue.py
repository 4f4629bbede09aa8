"""A venue that answers requests in any way that FIX allows. Its record is the truth."""

from copy import copy

from tests.simulation.contrary.habits import Habit, Habits
from tests.simulation.contrary.post import Post
from tests.simulation.contrary.trading import Trading
from tests.simulation.contrary.truth import Order, Truth
from tests.simulation.contrary.whims import Whims, is_good_till
from tests.simulation.contrary.wording import Wording
from tests.simulation.market import BUY, SELL
from tests.simulation.parties import ACCOUNT, ALGORITHM, claim_in
from tests.simulation.session import Session


def entries(request, delimiter):
    """Each entry of a group, with the fields that come before the group."""
    found = [{}]
    for tag, value in request.fields:
        if tag == delimiter:
            found.append(dict(found[0]))
        found[-1][tag] = value
    return found[1:]


class ContraryVenue(Session):
    def __init__(self, random, *session, **options):
        super().__init__(*session, **options)
        self.random, self.reject_rate, self.is_quiet = random, 0, True
        self.habits, self.truth = Habits(random, self.seen), Truth()
        self.received, self._by_id, self.quotes = [], {}, {}
        self.wording = Wording(random, self.habits, self.truth)
        self.post = Post(random, self.habits, self.wording, self.send)
        self.trading = Trading(self)
        self.whims = Whims(self)

    def trade(self):
        self.trading.trade()

    def forget_book(self):
        self.post.catch_up_all()
        self.post.forget()
        for order in self.truth.orders:
            order.end(order.ended_as if not order.leaves else "4")
            order.is_forgotten = True
        for trade in self.truth.fills:
            trade.is_held = False
        self._by_id.clear()
        self.quotes.clear()

    def end_day(self):
        """Only good-till orders outlast it. Of the others it may say nothing."""
        self.complete_blocks()
        self.quotes.clear()
        for order in self.truth.live:
            if not is_good_till(order):
                order.end("C")
                if self.random.random() < 0.5:
                    self.post.tell(order, {150: "C"})
        self.post.catch_up_all()
        self.post.forget()

    def complete_blocks(self):
        """A kill cannot reach a reported trade."""
        while blocks := [order for order in self.truth.live if order.kind == "block"]:
            self.trading.fill(blocks[0])

    def handle(self, request):
        type_ = request[35]
        if type_ in ("H", "AF"):
            (self._tell_status if type_ == "H" else self._tell_mass_status)(request)
            return
        self.received.append(request)
        is_rejected = self.random.random() < self.reject_rate
        if is_rejected and (type_ == "s" or self.random.random() < 0.3):
            self.post.send("j", {45: request[34], 372: type_, 380: 0})
        elif type_ == "D":
            self._enter(request, is_rejected)
        elif type_ in "SiZ":
            self._quote(request, is_rejected)
        elif type_ == "AE":
            self._report_block(request, is_rejected)
        elif type_ == "s":
            for side in entries(request, 54):
                own = {tag: side[tag] for tag in (11, 54, 38)} | claim_in(side)
                shared = {tag: request[tag] for tag in request.keys() - {ACCOUNT, ALGORITHM}}
                self._enter(shared | own, False)
        else:
            self._amend(request, is_rejected)

    def _enter(self, request, is_rejected):
        if is_rejected:
            self._tell_no_order(request, {150: "8", 103: 0})
            return
        order = self._by_id[request[11]] = self._book(request, 11, request[54], 44, 38)
        order.is_waiting = 99 in request
        if self.habits.does(Habit.PENDING):
            self.post.tell(order, {150: "A", 39: "A", 37: "NONE"}, request)
        if not self.habits.does(Habit.NO_ACK):
            self.post.tell(order, {150: "0"}, request)
        if request.get(59) == "3":
            self.trading.fill(order)
            if order.leaves:
                order.end("4")
                self.post.tell(order, {150: "4"})

    def _report_block(self, request, is_rejected):
        names = {571: self.wording.echo(request[571]), 55: request[55]}
        if is_rejected:
            self.post.send("AR", names | {150: "8", 939: 1})
            return
        order = self._book(request, 571, request[54], 31, 32)
        if Habit.BLOCK_IN_PARTS in self.habits:
            self.post.post(order, "AR", names | {150: "A"})
        else:
            self.post.post(order, "AR", names | {150: "F", 939: 0})
            self.trading.fill(order)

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
        self.post.tell_untold(order)
        old = copy(order)
        old.order_ids = [order.order_id]
        old.end("4")
        cancels_first = does(Habit.CANCEL_THEN_REPLACE)
        cancels_last = not cancels_first and does(Habit.REPLACE_THEN_CANCEL)
        if cancels_first or cancels_last or does(Habit.CHANGING_ORDER_ID):
            order.order_ids.append(self.wording.new_order_id())
            order.secondary_order_id = self.wording.new_id("s")
        if order.filled and does(Habit.AFRESH):
            order.start_afresh()
        self._by_id[request[11]] = order
        order.claim = claim_in(request, old.claim)
        order.has_moved |= order.claim != old.claim
        order.id, order.price, order.is_waiting = request[11], int(request[44]), 99 in request
        order.set_leaves(int(request[38]) - order.filled)
        if cancels_first:
            self.post.post(order, "8", self.wording.report(old, {150: "4"}))
        self.post.tell(order, {150: "5"}, request)
        if cancels_last:
            self.post.post(order, "8", self.wording.report(old, {150: "4"}))

    def _refuse(self, request, order, reason):
        if order and order.leaves and self.habits.does(Habit.LIVE_REJECTION):
            self.post.tell(order, {150: "8", 103: 0}, self.random.choice((request, None)))
            return
        report = {11: self.wording.echo(request[11]), 41: self.wording.echo(request[41])}
        report |= {434: 1 if request[35] == "F" else 2, 102: reason}
        if order:
            self.post.post(order, "9", report | {37: order.order_id, 39: order.status})
        else:
            self.post.send("9", report | {37: "NONE", 39: "8"})

    def _quote(self, request, is_rejected):
        """A quote takes the place of the operator's last one, and a cancel leaves none."""
        type_, id_tag = request[35], 299 if request[35] == "i" else 117
        answer = "b" if type_ == "i" else "AI"
        names = {117: self.wording.echo(request[117])} | ({} if type_ == "i" else {55: request[55]})
        if is_rejected:
            if type_ == "S" and self.fix == "FIX.5.0SP2" and self.habits.does(Habit.QUOTE_ACK):
                self.post.send("CW", {117: names[117], 1865: 2, 300: 8})
            else:
                self.post.send(answer, names | {297: 5})
            return
        for quote in entries(request, 299) or [request]:
            key = (request[115], request[50], quote[55])
            before = {side.side: side for side in self.quotes.pop(key, ())}
            for side in before.values():
                self.post.tell_untold(side)
                side.end("4")
            self.quotes[key] = [
                self._book_side(quote, id_tag, side, price_tag, before.get(side))
                for side, price_tag in ((BUY, 132), (SELL, 133))
                if price_tag in quote
            ]
        self.post.send(answer, names | {297: int(type_ == "Z")})

    def _book_side(self, quote, id_tag, side, price_tag, before):
        order = self._book(quote, id_tag, side, price_tag, price_tag + 2)
        if before and self.habits.does(Habit.RUNNING_QUOTE):
            order.order_ids, order.filled = before.order_ids, before.filled
            order.set_leaves(order.leaves)
        return order

    def _tell_status(self, request):
        if not self.is_quiet and self.habits.does(Habit.STATUS_REFUSED):
            self._tell_no_order(request, {150: "I", 103: 2})
        elif order := self._by_id.get(request[11]):
            self.post.tell(order, {150: "I"}, request)
        else:
            self._tell_no_order(request, {150: "I", 103: 5})

    def _tell_mass_status(self, request):
        orders = [order for order in self.truth.live if order.kind in ("order", "cross")]
        names = {584: request[584], 911: len(orders)}
        for order in orders:
            self.post.tell(order, {150: "I", 912: "NY"[order is orders[-1]]} | names)
        if not orders:
            self.post.send("8", names | {37: "NONE", 17: 0, 150: "I", 39: 8, 912: "Y"})

    def _tell_no_order(self, request, fields):
        names = {37: "NONE", 11: self.wording.echo(request[11]), 17: self.wording.new_id("e")}
        state = {39: "8", 55: request[55], 54: request[54], 151: 0, 14: 0, 6: 0}
        self.post.send("8", names | fields | state)

    def _book(self, request, id_tag, side, price_tag, lots_tag):
        lots, price = int(request[lots_tag]), int(request[price_tag])
        ids = [self.wording.new_order_id()], self.wording.new_id("s")
        order = Order(request, request[id_tag], request[55], side, price, lots, lots, *ids)
        self.truth.add(order)
        return order
