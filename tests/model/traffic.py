"""One seed's traffic, sent to the core and to the model, whose verdicts must be the same."""

from collections import Counter
from decimal import Decimal
from functools import partial
from random import Random

from gateway.journal.snapshots import take_snapshot
from tests.checks.listing import cross, number, outcome, reason, trade_report
from tests.model.desk import Desk
from tests.model.exchange import BUY, SELL, Contract, Terms
from tests.model.firm import Order
from tests.model.parties import TAGGING_CLIENTS, Claim
from tests.model.terms import (
    block_terms,
    choose_claim,
    market_price,
    order_lots,
    order_price,
    order_terms,
)
from tests.model.totals import (
    compare_cancels,
    compare_positions,
    compare_usage,
    counted_parties,
    has_run_away,
)
from tests.model.venue import Venue
from tests.model.world import ALGORITHM_TAG, CLIENTS, WITHDRAWING_CLIENT, configuration, make_model
from tests.support.rig import Rig

_UNLISTED = Contract("NONE", "unlisted", "NONE", Decimal(1))
_PAUSES = ["0.001", "0.05", "0.05", "0.1", "0.099999999", "0.000000001", "0.5", "1"]


def claim_fields(client, claim):
    algorithm = f"|453=1|448={claim.algorithm}|447=P|452=12|2376=22"
    if client in TAGGING_CLIENTS:
        algorithm = f"|{ALGORITHM_TAG}={claim.algorithm}"
    return algorithm * bool(claim.algorithm) + f"|1={claim.account}" * bool(claim.account)


def order_fields(order, terms):
    has_price, has_trigger = terms.price is not None, terms.trigger is not None
    return (
        f"55={order.contract.symbol}|54={order.side}|38={terms.lots}|59={terms.time_in_force}"
        f"|40={1 + has_price + 2 * has_trigger}|60=<NOW>"
        + (f"|44={number(terms.price)}" if has_price else "")
        + (f"|99={number(terms.trigger)}" if has_trigger else "")
        + claim_fields(order.client, terms.claim)
    )


class Traffic:
    def __init__(self, folder, seed):
        self.random = random = Random(seed)
        self.model = make_model(random)
        self.parties = self.model.parties
        self.rig = Rig(folder, **configuration(self.model))
        self.model.guards.ask_if_blocked = partial(has_run_away, self.rig)
        self.model.watch_risk()
        self.venue = Venue(self.rig, self.model, random)
        listed = list(self.model.contracts.values())
        # A few take most of the traffic, so that totals build up to their limits.
        busy = [*random.sample(listed[:3], 1), *random.sample(listed, 2)]
        busy.append(self.model.contracts[random.choice(["CSAN", "PSAN", "COVERED"])])
        self.contracts = listed + [c for c in busy if not c.has_expired] * 12
        self.desk = Desk(self.rig, self.model, self.venue, random, self.contracts)
        self.seen = Counter()
        self._sent, self._names, self._quotes, self._used_ids = [], {}, {}, []

    def step(self):
        desk = self.desk
        actions = {
            self.new_order: 30, self.repeat: 6, self.replace: 12, self.cancel: 2, self.quote: 8,
            self.block: 4, self.venue.act: 45, self.move_market: 10, self.wait: 8, desk.kill: 0.7,
            desk.lift: 2, desk.override: 1, desk.lift_override: 2, desk.book_trade: 2,
            desk.write_off: 1, desk.reload: 0.3, self.lose_venue: 0.2, self.restart: 0.2,
            self.begin_day: 0.2, desk.set_limits: 0.7, self.venue.cancel_trade: 1,
            desk.post_greek: 1,
        }  # fmt: skip
        self.random.choices(list(actions), actions.values())[0]()
        self.model.watch_risk()

    def aim(self):
        """At what seldom comes by chance: a customer's margin, and the vega of a block trade."""
        self.desk.lift()
        for customer in self.parties["A001"].all_of("customer"):
            self.desk.override(customer, {}, "max_margin", 5000)
        for _ in range(6):
            self.model.watch_risk()
            self.new_order()
        self.desk.override(self.parties["A001"], {"underlying": "SAN"}, "max_vega", 2)
        self.contracts = [self.model.contracts[name] for name in ("CSAN", "PSAN")]
        for _ in range(6):
            self.model.watch_risk()
            self.block()

    def compare(self, *, in_full):
        parties = counted_parties(self.model)
        moving = {
            p for o in self.model.orders if o.versions[1:] for t in o.versions for p in t.parties
        }
        compare_usage(self.rig, self.model, [p for p in parties if in_full or p in moving])
        if in_full:
            compare_positions(self.rig, self.model, parties)
        stay, go = compare_cancels(self.rig, self.model, self.venue.ids)
        self.seen += {("close-only", "stays"): stay, ("close-only", "goes"): go}

    def send(self, kind, client, message, *request):
        answer = outcome(self.rig, message, self.rig.peers[client])
        self.model.guards.heard = lambda why, _: reason(answer) == why
        judges = {"replace": self.model.replace, "cancel": self.model.cancel_again}
        expected = judges.get(kind, self.model.propose)(*request)
        assert reason(answer) == expected, f"the model says {expected} to {message}: {answer}"
        self.seen[kind, expected] += 1
        if len(objectors := self.model.objectors.get(expected, ())) == 1:
            (party,) = objectors
            self.seen[party.kind, expected] += 1
            if expected not in ("KILL_SWITCH", "NO_REFERENCE_PRICE", "PRICE_FILTER", "NO_RULE"):
                assert party.name in answer[58], f"only {party} objects, but: {answer[58]}"
        return answer if expected == "ACCEPTED" else None

    def draft(self, kind):
        client = self.random.choice(["CLIENT1", *CLIENTS])
        contract, side = self.random.choice(self.contracts), self.random.choice([BUY, SELL])
        return Order(kind, client, self.parties[CLIENTS[client]], contract, side)

    def new_order(self):
        order, chance = self.draft("order"), self.random.random()
        if chance < 0.01:
            order.operator = None
        elif chance < 0.02:
            order.contract = _UNLISTED
        claim = choose_claim(self.random, order)
        self._send_order(order, order_terms(self.random, order, claim, self.model))

    def repeat(self):
        for _ in range(self.random.randint(1, 3) if self._sent else 0):
            order, lots, rest = self._sent[-1]
            copy = Order("order", order.client, order.operator, order.contract, order.side)
            self._send_order(copy, Terms(lots, *rest))

    def _send_order(self, order, terms):
        used = [id_ for client, id_ in self._used_ids[-5:] if client == order.client]
        is_duplicate = bool(used) and self.random.random() < 0.02
        id_ = used[0] if is_duplicate else f"C{next(self.rig.ids)}"
        self._used_ids.append((order.client, id_))
        operator = order.operator.name if order.operator else "NOBODY"
        message = f"35=D|50={operator}|11={id_}|{order_fields(order, terms)}"
        if forwarded := self.send("order", order.client, message, [(order, terms)], is_duplicate):
            self._sent.append((order, terms.lots, (*terms.but_for_lots, terms.claim)))
            self._names[order], self.venue.ids[terms] = id_, forwarded[11]

    def _earlier_order(self):
        recent = [order for order, *_ in self._sent[-30:] if len(order.versions) < 4]
        live = [order for order in recent if order.versions]
        choices = live if live and self.random.random() < 0.9 else recent
        return self.random.choice(choices) if choices else None

    def replace(self):
        if not (order := self._earlier_order()):
            return
        claim = self.random.choice([Claim(), choose_claim(self.random, order)])
        if order.versions and self.random.random() < 0.5:
            claim = order.versions[-1].claim
        terms = order_terms(self.random, order, claim, self.model)
        if order.versions and self.random.random() < 0.5:
            before = order.versions[-1]
            lots = before.lots + self.random.choice([-2, -1, 0, 1])
            terms = Terms(lots, *before.but_for_lots, claim)
        ids = f"11=C{next(self.rig.ids)}|41={self._names[order]}"
        message = f"35=G|{ids}|{order_fields(order, terms)}"
        if forwarded := self.send("replace", order.client, message, order, terms):
            self.venue.ids[terms] = forwarded[11]

    def cancel(self):
        if order := self._earlier_order():
            ids = f"11=C{next(self.rig.ids)}|41={self._names[order]}"
            message = f"35=F|{ids}|55={order.contract.symbol}|54={order.side}"
            if self.send("cancel", order.client, message, order):
                order.is_cancel_asked = True

    def quote(self):
        client = self.random.choice(["CLIENT1", "CLIENT3", "CLIENT4"])
        contracts = dict.fromkeys(self.random.choices(self.contracts, k=self.random.randint(1, 2)))
        proposals, entries, operator = [], [], self.parties[CLIENTS[client]]
        claim = choose_claim(self.random, Order("quote", client, operator, None, BUY))
        for contract in contracts:
            prices = sorted(order_price(self.random, contract) for _ in range(2))
            if prices[0] == prices[1] or not contract.is_valid(Terms(1, *prices)):
                return
            entries.append(f"55={contract.symbol}")
            for side in self.random.choice([(BUY, SELL), (BUY, SELL), (BUY,), (SELL,)]):
                draft = Order("quote", client, operator, contract, side)
                order, price = (
                    self._quotes.setdefault((client, contract, side), draft),
                    prices[side - 1],
                )
                if len(order.versions) > 5:
                    return
                lots = order_lots(self.random, order, price, claim, self.model)
                proposals.append((order, Terms(lots, price, claim=claim)))
                entries[-1] += f"|{131 + side}={number(price)}|{133 + side}={lots}"
        is_mass = len(entries) > 1
        head = f"117=Q{claim_fields(client, claim)}"
        message = f"35=S|{head}|{entries[0]}"
        if is_mass:
            message = f"35=i|{head}|296=1|302=1|295=2|299=a|{entries[0]}|299=b|{entries[1]}"
        if client == WITHDRAWING_CLIENT:
            forwarded, proposals = self._send_apart(message, contracts, proposals)
            contracts = dict.fromkeys(order.contract for order, _ in proposals)
        else:
            forwarded = self.send("quote", client, message, proposals)
        if forwarded:
            ids = [value for tag, value in forwarded.fields if tag == (299 if is_mass else 117)]
            for order, terms in proposals:
                order.is_withdrawn &= len(order.versions) > 1
                self.venue.ids[terms] = ids[list(contracts).index(order.contract)]
            self.venue.quotes.append(
                (f"35={'b' if is_mass else 'AI'}|117={forwarded[117]}", proposals)
            )

    def _send_apart(self, message, contracts, proposals):
        """Returns what was forwarded, and its proposals."""
        rig, client = self.rig, self.rig.peers[WITHDRAWING_CLIENT]
        entries = [[each for each in proposals if each[0].contract is c] for c in contracts]
        rig.venue.take(), client.take()
        client.send(message)
        forwarded, told = [each for each in rig.venue.take() if each[35] != "Z"], client.take()
        self.model.guards.heard = lambda why, contract: any(
            f"{why}: entry {contract.symbol}:" in each[58] if entries[1:] else reason(each) == why
            for each in told
        )
        verdict, good, bad = self.model.propose_apart(entries)
        assert reason((forwarded or told)[0]) == verdict, f"the model says {verdict}: {told}"
        if len(entries) > 1:
            listed = [value for each in told for tag, value in each.fields if tag == 55]
            assert listed == [contract.symbol for contract in bad], f"{bad}, but: {told}"
            assert all(f"{why}: entry {c.symbol}:" in told[0][58] for c, why in bad.items())
            self.seen["withdraw", verdict] += bool(bad)
        rows = rig.engine.orders(0, 10**6, None, None, None)[0]
        cancelling = {row.gateway_id for row in rows if row.state == "cancelling"}
        for (owner, contract, _), order in self._quotes.items():
            if owner == WITHDRAWING_CLIENT and contract in bad and order.versions:
                assert self.venue.ids[order.versions[-1]] in cancelling, f"still live: {order}"
                order.is_withdrawn = True
        return forwarded[0] if forwarded else None, good

    def block(self):
        draft = self.draft(self.random.choice(["report", "cross"]))
        if self.random.random() < 0.6:
            draft.contract = self.random.choice([c for c in self.contracts if c.block_nominal])
        terms, is_cross = block_terms(self.random, draft.contract), draft.kind == "cross"
        proposals = [
            (
                Order(draft.kind, draft.client, draft.operator, draft.contract, side),
                Terms(terms.lots, terms.price, claim=choose_claim(self.random, draft)),
            )
            for side in (BUY, SELL)[: 1 + is_cross]
        ]
        message = (cross if is_cross else trade_report)(
            draft.contract.symbol, terms.price, terms.lots
        )
        for order, own in proposals:  # after the field that follows its Side
            at = message.find("|", message.index(f"|54={order.side}|") + 6)
            at = at if is_cross else len(message)
            message = message[:at] + claim_fields(order.client, own.claim) + message[at:]
        if forwarded := self.send("block", draft.client, message, proposals):
            ids = [value for tag, value in forwarded.fields if tag == (11 if is_cross else 571)]
            self.venue.ids.update(zip([terms for _, terms in proposals], ids, strict=True))

    def move_market(self):
        contract = self.random.choice(self.contracts)
        price, other = (market_price(self.random, contract) for _ in range(2))
        what = self.random.choice(["last", "last", "static", "best", "best", "phase"])
        if what == "phase":
            contract.phase = self.random.choice(
                ["continuous"] * 6 + ["auction"] * 2 + ["halted", "closed"]
            )
            self.rig.market(contract.symbol, phase=contract.phase)
        elif what == "best":
            bid, ask = (self.random.choice([p, p, p, None]) for p in sorted([price, other]))
            contract.best = {BUY: bid, SELL: ask}
            self.rig.market(contract.symbol, bid=bid, ask=ask)
        else:
            setattr(contract, "traded" if what == "last" else "auction", price)
            contract.priced_at = self.model.now
            self.rig.market(contract.symbol, **{what: price})

    def wait(self, seconds=None):
        seconds = Decimal(seconds or self.random.choice(_PAUSES))
        self.model.now += seconds
        self.rig.wait(seconds)

    def lose_venue(self):
        self.rig.venue.disconnect()
        self.model.has_venue = False
        for request in self.new_order, self.replace, self.cancel, self.quote, self.block:
            request()
        self.rig.venue.log_on()
        self.model.has_venue = True

    def restart(self):
        self.wait(1)
        if self.random.random() < 0.5:
            journal = self.rig.engine.journal
            assert journal.begin_segment(self.rig.engine.day.date)
            take_snapshot(journal.folder, journal.segment_position)
        self.rig.restart()

    def begin_day(self):
        """Yesterday's quotes are withdrawn, once they and its reported trades are answered."""
        while self.venue.quotes:
            self.venue.answer_quote(*self.venue.quotes.pop(0))
        for order in self.model.orders:
            order.is_withdrawn |= order.kind == "quote"
            if order.kind == "report" and order.versions:
                self.venue.answer_report(order)
                self.model.watch_risk()
        self.wait(86400)
        self.model.begin_day()
        self.rig.write_files(**configuration(self.model))
        self._used_ids.clear()
        self._sent = [sent for sent in self._sent if sent[0].versions]
        self.random.choice([self.rig.reload, self.rig.restart])()
