"""The verdict on a request: every check is run, and the earliest reason wins."""

from decimal import Decimal

from tests.model.exchange import BUY, SELL
from tests.model.firm import Book, Fill, still_attacks
from tests.model.greeks import GREEKS, limited_greeks, worst_greek
from tests.model.guards import Guards
from tests.model.parties import KINDS, TAGGING_CLIENTS
from tests.model.positions import is_in

_REASONS = """
DUPLICATE_ORDER UNKNOWN_ORDER UNKNOWN_OPERATOR UNKNOWN_ACCOUNT KILL_SWITCH THROTTLE
UNKNOWN_INSTRUMENT RESTRICTED
MARKET_CLOSED INVALID_ORDER TICK_SIZE NO_RULE NO_REFERENCE_PRICE PRICE_FILTER FLUCTUATION_LIMIT
STATIC_RANGE DYNAMIC_RANGE PRICE_COLLAR PRICE_WALK
VOLUME_FILTER NOMINAL_FILTER BLOCK_BELOW_LIS HFT_FILTER
ORDER_SIZE ORDER_VALUE OPEN_ORDERS POSITION_LIMIT EXPOSURE_LIMIT DELTA_LIMIT VEGA_LIMIT
MARGIN_LIMIT LOSS_LIMIT EXECUTION_THROTTLE QUOTE_PROTECTION
REPEATED_ORDER SELF_TRADE VENUE_UNAVAILABLE GATEWAY_UNAVAILABLE ACCEPTED
"""
VERDICTS = _REASONS.split()


def keeps_claim(order, terms, before):
    """What a replace leaves out stays, but a private tag is a term like any other."""
    if order.client in TAGGING_CLIENTS and terms.claim.algorithm != before.claim.algorithm:
        return False
    return all(new in (None, old) for new, old in zip(terms.claim, before.meant, strict=True))


def is_ambiguous(order, terms):
    """Whether what a replace leaves out would depend on the answer to an earlier one."""
    return order.kind == "order" and any(
        len({frozenset(p for p in t.parties if p.kind == kind) for t in order.versions}) > 1
        for kind, name in terms.claim._asdict().items()
        if name is None
    )


class Model(Book):
    def __init__(self, contracts, parties, both_sides, shadow, max_live_orders):
        super().__init__()
        self.contracts, self.parties = contracts, parties
        self.both_sides, self.shadow, self.max_live_orders = both_sides, shadow, max_live_orders
        self.now, self.has_venue = Decimal(0), True
        self.kills = {}  # by id: the scope, as the admin API takes it, and if close-only
        self.objectors = {}  # to the last request: the parties that had each reason
        self.guards = Guards(self)

    def assign(self, order, terms):
        """Gives the terms their parties. Returns whether the account may be used."""
        claim, operator = terms.claim, order.operator
        if order.kind == "order" and order.versions:
            before = order.versions[-1].meant
            claim = claim._replace(
                account=claim.account or before.account,
                algorithm=claim.algorithm or before.algorithm,
            )
        owners, is_allowed = operator.member.owners(order.client, claim)
        terms.meant = claim
        terms.parties = self.parties["firm"], operator.member, operator, *owners
        return is_allowed and not is_ambiguous(order, terms)

    def propose(self, proposals, is_duplicate=False):
        """Each proposal is an order, live or not, and new terms. They pass or fail together."""
        order, terms = proposals[0]
        self.objectors = {}
        if order.operator is None:
            return "DUPLICATE_ORDER" if is_duplicate else "UNKNOWN_OPERATOR"
        is_new_order = order.kind == "order" and not order.versions
        reasons = {"DUPLICATE_ORDER"} if is_duplicate else set()
        reasons.update("UNKNOWN_ACCOUNT" for each in proposals if not self.assign(*each))
        parties = {party for _, each in proposals for party in each.parties}
        for party in parties:
            if self._is_throttled(party):
                reasons.update(self._by(party, ["THROTTLE"]))
            if is_new_order and self._repeats_too_often(party, order, terms):
                reasons.update(self._by(party, ["REPEATED_ORDER"]))
        self.orders = [live for live in self.orders if live.versions]
        self.orders += [new for new, _ in proposals if not new.versions]
        for proposal in proposals:
            reasons.update(self._hold_and_check(*proposal))

        verdict = self._conclude(parties, reasons)
        if verdict != "ACCEPTED":
            for refused, _ in proposals:
                refused.versions.pop()
        for party in parties if is_new_order else ():
            key = order.contract, order.side
            if verdict == "ACCEPTED":
                party.repeats[key] = party.repeats_with(order, terms, self.now)
            elif verdict == "REPEATED_ORDER" and self._repeats_too_often(party, order, terms):
                party.is_blocked = True
                del party.repeats[key]
        return verdict

    def propose_apart(self, entries):
        """Under "withdraw". Returns the verdict, the good proposals, and the bad entries."""
        good, bad = [], {}
        self.orders = [live for live in self.orders if live.versions]
        faults = {"UNKNOWN_ACCOUNT" for entry in entries for p in entry if not self.assign(*p)}
        for entry in entries:
            self.orders += [new for new, _ in entry if not new.versions]
            reasons = {reason for each in entry for reason in self._hold_and_check(*each)}
            reason = min({*reasons, "ACCEPTED"}.difference(self.shadow), key=VERDICTS.index)
            general = "ACCEPTED", "EXECUTION_THROTTLE", "REPEATED_ORDER", "GATEWAY_UNAVAILABLE"
            is_general = reason in general or any(
                not closes and not scope.keys() & {"symbol", "underlying"}
                for scope, closes in self._kills_of(*entry[0])
            )
            if is_general:
                good += entry
                continue
            bad[entry[0][0].contract] = reason
            for order, _ in entry:
                order.versions.pop()
        for order, _ in good:
            order.versions.pop()
        if good:
            verdict = self.propose(good)
            return verdict, good, bad if verdict == "ACCEPTED" else {}
        self.objectors, parties = {}, entries[0][0][1].parties
        faults.update("THROTTLE" for party in parties if self._is_throttled(party))
        faults.difference_update(self.shadow)
        verdict = self._conclude(parties, {*faults} or {next(iter(bad.values()))})
        return verdict, [], {} if faults else bad

    def replace(self, order, terms):
        if not order.versions:
            return "UNKNOWN_ORDER"
        before = order.versions[-1]
        only_lowers = all(
            terms.but_for_lots == each.but_for_lots
            and terms.lots < each.lots
            and keeps_claim(order, terms, each)
            for each in order.versions
        )
        if not (only_lowers and order.contract.is_valid(terms)) or is_ambiguous(order, terms):
            return self.propose([(order, terms)])
        terms.lot_value, terms.attacks = before.lot_value, still_attacks(before, self.now)
        terms.meant, terms.parties = before.meant, before.parties
        if (verdict := self.cancel(order)) == "ACCEPTED":
            order.versions.append(terms)
        return verdict

    def cancel(self, order):
        if not order.versions:
            return "UNKNOWN_ORDER"
        return self._conclude(order.versions[-1].parties, set())

    def cancel_again(self, order):
        """The gateway may answer a repeat itself, if its client has been past a throttle."""
        can_throttle = any("max_messages_per_second" in p.limits for p in self.parties.values())
        if order.versions and order.is_cancel_asked and can_throttle:
            return "THROTTLE" if self.guards.heard("THROTTLE", None) else self.cancel(order)
        return self.cancel(order)

    def acknowledge(self, order, terms):
        del order.versions[: order.versions.index(terms)]
        terms.acknowledged_at = self.now

    def fill(self, order, lots, price, attacked, exec_id=None):
        """`attacked` is the venue's word, or None."""
        terms, contract = order.versions[0], order.contract
        if attacked is None:
            attacked = order.reserved(self.now) > 0
        attacked = attacked and contract.hft_lots and not order.is_block
        value = lots * max(terms.lot_value, contract.nominal(price))
        self.fills.append(
            Fill(order, terms.parties, lots, price, value, self.now, attacked, exec_id)
        )
        self.guards.note(self.fills[-1], terms)
        if order.kind == "quote":
            terms.lots -= lots
        else:
            order.filled += lots
        if not order.left(terms):
            order.versions.remove(terms)
        if not order.is_block:
            contract.traded, contract.priced_at = price, self.now

    def cancel_trade(self, fill):
        self.fills.remove(fill)
        fill.order.filled -= fill.lots

    def book_trade(self, order, parties, lots, price):
        price = order.contract.last if price is None else price
        self.fills.append(Fill(order, parties, lots, price, lots * order.contract.nominal(price)))

    def watch_risk(self):
        self.guards.watch()
        for party in self.parties.values():
            if "max_loss" in party.limits:
                party.has_lost |= party.exceeds("max_loss", self.positions(party).loss())

    def begin_day(self):
        self.guards.begin_day()
        self.fills = [Fill(fill.order, fill.parties, fill.lots, None) for fill in self.fills]
        for contract in self.contracts.values():
            contract.close = contract.last
            contract.traded = contract.auction = None
            contract.posted = {}
            contract.best, contract.priced_at = {BUY: None, SELL: None}, self.now
            if contract.phase != "halted":
                contract.phase = "continuous"

    def is_killed(self, order, versions):
        return any(not closes for terms in versions for _, closes in self._kills_of(order, terms))

    def closing(self, order, versions):
        """The parties whose positions it may only reduce."""
        closing = {party for terms in versions for party in self._closing_by_kill(order, terms)}
        if "LOSS_LIMIT" not in self.shadow:
            closing |= {party for terms in versions for party in terms.parties if party.has_lost}
        return closing

    def _closing_by_kill(self, order, terms):
        """Of each kill, the narrowest party that it names, or else the member."""
        by_kind = {party.kind: party for party in terms.parties}
        for scope, close_only in self._kills_of(order, terms):
            named = scope.keys() & set(KINDS)
            if "client" in scope and order.operator.member.customer_at(order.client):
                named.add("customer")
            if close_only:
                yield by_kind[max(named, key=KINDS.index, default="member")]

    def _kills_of(self, order, terms):
        return [
            (scope, close_only)
            for scope, close_only in self.kills.values()
            if any(scope.items() <= each.items() for each in order.scopes(terms))
        ]

    def _by(self, party, reasons):
        for reason in reasons:
            self.objectors.setdefault(reason, set()).add(party)
            yield reason

    def _is_throttled(self, party):
        recent = sum(self.now - time < 1 for time in party.message_times)
        return party.exceeds("max_messages_per_second", recent + 1)

    def _repeats_too_often(self, party, order, terms):
        return party.exceeds("max_repeated_orders", party.repeats_with(order, terms, self.now)[2])

    def _conclude(self, parties, reasons):
        reasons.add("ACCEPTED" if self.has_venue else "VENUE_UNAVAILABLE")
        verdict = min(reasons.difference(self.shadow), key=VERDICTS.index)
        if VERDICTS.index(verdict) > VERDICTS.index("THROTTLE"):
            for party in parties:
                party.message_times.append(self.now)
        return verdict

    def _hold_and_check(self, order, terms):
        contract, operator, side = order.contract, order.operator, order.side
        parts = {party: order.part_of(party) for party in terms.parties}
        before = {party: (part.lots(), part.value()) for party, part in parts.items()}
        margins = {
            party: self.positions(party).margin()
            for party in terms.parties
            if "max_margin" in party.limits
        }
        greeks = [
            (party, product, name, worst_greek(self.positions(party), product, name))
            for party in terms.parties
            for product, name in limited_greeks(party)
        ]
        order.versions.append(terms)
        yield from self._check_access(order, terms)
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
                or any(party.limits.get("sum_unanswered_quotes") for party in terms.parties)
            )
        if terms.attacks and self.attacking(operator, contract, side, self.now) > contract.hft_lots:
            yield "HFT_FILTER"
        for party in terms.parties:
            yield from self._by(party, self.check_limits(party, order, before[party], self.now))
            yield from self._by(party, self.guards.check(party, order, terms))
            if party.has_lost and self.positions(party).worst(order) > 0:
                yield from self._by(party, ["LOSS_LIMIT"])
        for party, *figure in greeks:
            yield from self._by(party, self._check_greek(party, contract, *figure))
        for party, margin in margins.items():
            yield from self._by(party, self._check_margin(party, contract, margin))
        for party in self._closing_by_kill(order, terms):
            if self.positions(party).worst(order) > 0:
                yield from self._by(party, ["KILL_SWITCH"])
        live = [other for other in self.orders if other.versions and other.client == order.client]
        if len(order.versions) == 1 and len(live) > self.max_live_orders:
            yield "GATEWAY_UNAVAILABLE"

    def _check_greek(self, party, contract, product, name, before):
        legs = [leg for leg in contract.outrights if is_in(product, leg)]
        if name == "vega" and any(leg.lacks_vega for leg in legs):
            yield "VEGA_LIMIT" if "VEGA_LIMIT" in self.shadow else "NO_RULE"
        elif worst_greek(self.positions(party), product, name) > max(
            before, product[f"max_{name}"]
        ):
            yield GREEKS[name]

    def _check_margin(self, party, contract, before):
        if any(leg.margin is None for leg in contract.outrights):
            yield "MARGIN_LIMIT" if "MARGIN_LIMIT" in self.shadow else "NO_RULE"
        elif self.positions(party).margin() > max(before, party.limits["max_margin"]):
            yield "MARGIN_LIMIT"

    def _check_access(self, order, terms):
        contract = order.contract
        if self.is_killed(order, [terms]):
            yield "KILL_SWITCH"
        for party in terms.parties:
            if not party.may_trade(contract):
                yield from self._by(party, ["RESTRICTED"])
            if party in self.guards.blocked:
                yield from self._by(party, ["EXECUTION_THROTTLE"])
            if party.is_blocked:
                yield from self._by(party, ["REPEATED_ORDER"])
        if contract.has_expired or contract.phase in ("halted", "closed"):
            yield "MARKET_CLOSED"
