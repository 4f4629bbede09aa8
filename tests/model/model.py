"""The verdict on a request: every check is run, and the earliest reason wins."""

from decimal import Decimal

from tests.model.exchange import BUY, SELL
from tests.model.firm import Book, Fill, still_attacks

_REASONS = """
DUPLICATE_ORDER UNKNOWN_ORDER UNKNOWN_OPERATOR KILL_SWITCH THROTTLE UNKNOWN_INSTRUMENT RESTRICTED
MARKET_CLOSED INVALID_ORDER TICK_SIZE NO_RULE NO_REFERENCE_PRICE PRICE_FILTER FLUCTUATION_LIMIT
STATIC_RANGE DYNAMIC_RANGE PRICE_COLLAR VOLUME_FILTER NOMINAL_FILTER BLOCK_BELOW_LIS HFT_FILTER
ORDER_SIZE ORDER_VALUE OPEN_ORDERS POSITION_LIMIT EXPOSURE_LIMIT MARGIN_LIMIT LOSS_LIMIT
REPEATED_ORDER SELF_TRADE VENUE_UNAVAILABLE GATEWAY_UNAVAILABLE ACCEPTED
"""
VERDICTS = _REASONS.split()


class Model(Book):
    def __init__(self, contracts, parties, both_sides, shadow, max_live_orders):
        super().__init__()
        self.contracts, self.parties = contracts, parties
        self.both_sides, self.shadow, self.max_live_orders = both_sides, shadow, max_live_orders
        self.now, self.has_venue = Decimal(0), True
        self.kills = {}  # by id: the scope, as the admin API takes it, and if close-only

    def propose(self, proposals, is_duplicate=False):
        """Each proposal is an order, live or not, and new terms. They pass or fail together."""
        order, terms = proposals[0]
        operator = order.operator
        if operator is None:
            return "DUPLICATE_ORDER" if is_duplicate else "UNKNOWN_OPERATOR"
        is_new_order = order.kind == "order" and not order.versions
        reasons = {"DUPLICATE_ORDER"} if is_duplicate else set()
        for party in operator.and_member:
            recent = sum(self.now - time < 1 for time in party.message_times)
            if party.exceeds("max_messages_per_second", recent + 1):
                reasons.add("THROTTLE")
            if is_new_order and self._repeats_too_often(party, order, terms):
                reasons.add("REPEATED_ORDER")
        self.orders = [live for live in self.orders if live.versions]
        self.orders += [new for new, _ in proposals if not new.versions]
        for proposal in proposals:
            reasons.update(self._hold_and_check(*proposal))

        verdict = self._conclude(operator, reasons)
        if verdict != "ACCEPTED":
            for refused, _ in proposals:
                refused.versions.pop()
        for party in operator.and_member if is_new_order else ():
            key = order.contract, order.side
            if verdict == "ACCEPTED":
                party.repeats[key] = party.repeats_with(order, terms, self.now)
            elif verdict == "REPEATED_ORDER" and self._repeats_too_often(party, order, terms):
                party.is_blocked = True
                del party.repeats[key]
        return verdict

    def replace(self, order, terms):
        if not order.versions:
            return "UNKNOWN_ORDER"
        before = order.versions[-1]
        only_lowers = all(
            terms.but_for_lots == each.but_for_lots and terms.lots < each.lots
            for each in order.versions
        )
        if not (only_lowers and order.contract.is_valid(terms)):
            return self.propose([(order, terms)])
        terms.lot_value, terms.attacks = before.lot_value, still_attacks(before, self.now)
        if (verdict := self.cancel(order)) == "ACCEPTED":
            order.versions.append(terms)
        return verdict

    def cancel(self, order):
        return self._conclude(order.operator, set()) if order.versions else "UNKNOWN_ORDER"

    def acknowledge(self, order, terms):
        del order.versions[: order.versions.index(terms)]
        terms.acknowledged_at = self.now

    def fill(self, order, lots, price, attacked):
        """`attacked` is the venue's word, or None."""
        terms, contract = order.versions[0], order.contract
        if attacked is None:
            attacked = order.reserved(self.now) > 0
        attacked = attacked and contract.hft_lots and not order.is_block
        value = lots * max(terms.lot_value, contract.nominal(price))
        self.fills.append(Fill(order, lots, price, value, self.now, attacked))
        if order.kind == "quote":
            terms.lots -= lots
        else:
            order.filled += lots
        if not order.left(terms):
            order.versions.remove(terms)
        if not order.is_block:
            contract.traded, contract.priced_at = price, self.now

    def book_trade(self, order, lots, price):
        price = order.contract.last if price is None else price
        self.fills.append(Fill(order, lots, price, lots * order.contract.nominal(price)))

    def watch_losses(self):
        for party in self.parties.values():
            if "max_loss" in party.limits:
                party.has_lost |= party.exceeds("max_loss", self.positions(party).loss())

    def begin_day(self):
        self.fills = [Fill(fill.order, fill.lots, None) for fill in self.fills]
        for contract in self.contracts.values():
            contract.close = contract.last
            contract.traded = contract.auction = None
            contract.best, contract.priced_at = {BUY: None, SELL: None}, self.now
            if contract.phase != "halted":
                contract.phase = "continuous"

    def is_killed(self, order):
        return any(not close_only for _, close_only in self._kills_of(order))

    def closing(self, order):
        """The parties whose positions it may only reduce."""
        parties = order.operator.and_member if "LOSS_LIMIT" not in self.shadow else ()
        return self._closing_by_kill(order) | {party for party in parties if party.has_lost}

    def _closing_by_kill(self, order):
        scopes = (scope for scope, close_only in self._kills_of(order) if close_only)
        return {order.operator if "operator" in s else order.operator.member for s in scopes}

    def _kills_of(self, order):
        return [
            (scope, close_only)
            for scope, close_only in self.kills.values()
            if any(scope.items() <= each.items() for each in order.scopes())
        ]

    def _repeats_too_often(self, party, order, terms):
        return party.exceeds("max_repeated_orders", party.repeats_with(order, terms, self.now)[2])

    def _conclude(self, operator, reasons):
        reasons.add("ACCEPTED" if self.has_venue else "VENUE_UNAVAILABLE")
        verdict = min(reasons.difference(self.shadow), key=VERDICTS.index)
        if VERDICTS.index(verdict) > VERDICTS.index("THROTTLE"):
            for party in operator.and_member:
                party.message_times.append(self.now)
        return verdict

    def _hold_and_check(self, order, terms):
        contract, operator, side = order.contract, order.operator, order.side
        before = order.lots(), order.value()
        margins = {
            party: self.positions(party).margin()
            for party in operator.and_member
            if "max_margin" in party.limits
        }
        order.versions.append(terms)
        yield from self._check_access(order)
        if contract.kind == "unlisted":
            yield "UNKNOWN_INSTRUMENT"
            return
        if not contract.is_valid(terms):
            yield "INVALID_ORDER"
            return
        if order.is_block:
            if not contract.block_nominal:
                yield "NO_RULE"
                return
            yield from contract.check_block(terms)
        else:
            yield from contract.check_ticks(terms)
            if gap := contract.gap():
                yield gap
                return
            yield from contract.check_bands(side, terms, self.both_sides)
            yield from contract.check_size(side, terms, operator.member.volume)
            terms.attacks = contract.is_attacked_by(side, terms)
            terms.adds_up = order.kind == "quote" and (
                contract.is_marketable(side, terms)
                or any(party.limits.get("sum_unanswered_quotes") for party in operator.and_member)
            )
        if terms.attacks and self.attacking(operator, contract, side, self.now) > contract.hft_lots:
            yield "HFT_FILTER"
        for party in operator.and_member:
            yield from self.check_limits(party, order, before, self.now)
            if party.has_lost and self.positions(party).worst(order) > 0:
                yield "LOSS_LIMIT"
        for party, margin in margins.items():
            yield from self._check_margin(party, contract, margin)
        if any(self.positions(party).worst(order) > 0 for party in self._closing_by_kill(order)):
            yield "KILL_SWITCH"
        live = [other for other in self.orders if other.versions and other.client == order.client]
        if len(order.versions) == 1 and len(live) > self.max_live_orders:
            yield "GATEWAY_UNAVAILABLE"

    def _check_margin(self, party, contract, before):
        if any(leg.margin is None for leg in contract.outrights):
            yield "MARGIN_LIMIT" if "MARGIN_LIMIT" in self.shadow else "NO_RULE"
        elif self.positions(party).margin() > max(before, party.limits["max_margin"]):
            yield "MARGIN_LIMIT"

    def _check_access(self, order):
        contract, operator = order.contract, order.operator
        if self.is_killed(order):
            yield "KILL_SWITCH"
        for party in operator.and_member:
            if not party.may_trade(contract):
                yield "RESTRICTED"
            if party.is_blocked:
                yield "REPEATED_ORDER"
        if contract.has_expired or contract.phase in ("halted", "closed"):
            yield "MARKET_CLOSED"
