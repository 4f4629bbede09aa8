"""Drives the simulated venue's matcher with literals, on a clock that the test moves."""

import datetime as dt
from decimal import Decimal

from gateway.peer import Instant, Message, SessionId
from gateway.venue import Matcher
from gateway.venue.contracts import demo_instruments

NOON = dt.datetime(2026, 10, 1, 10, tzinfo=dt.UTC)  # in Madrid
INSTRUMENTS = demo_instruments(NOON.date())


def assert_messages(messages, *literals):
    assert len(messages) == len(literals), messages
    for message, literal in zip(messages, literals, strict=True):
        assert message.matches(literal), f"{message} lacks {literal}"


class MatcherRig:
    def __init__(self, fix="FIX.4.4"):
        self.matcher = Matcher(INSTRUMENTS)
        self.session = SessionId(fix, "VENUE", "GATEWAY")
        self.now = Instant(0, int(NOON.timestamp()) * 10**9)
        self.sent = []

    def output(self):
        messages = [message for _, message in self.matcher.take_output()]
        self.sent += messages
        return messages

    def send(self, literal):
        self.matcher.receive(self.session, Message(literal), self.now)
        return self.output()

    def order(self, literal):
        """A limit order on the IBEX future, unless the literal says otherwise."""
        return self.send(f"35=D|{literal}|55=FIBXZ6|40=2|")

    def house(self, side, lots, price):
        self.matcher.add_house_order("FIBXZ6", side, lots, Decimal(price), self.now)
        return self.output()

    def phase(self, phase, fast_market=False):
        self.matcher.set_phase("FIBXZ6", phase, self.now, fast_market)
        return self.output()

    def wait(self, seconds):
        self.now = Instant(*(ns + seconds * 10**9 for ns in self.now))
        self.matcher.advance(self.now)
        return self.output()

    def live(self):
        return [(order.cl_ord_id, order.side, order.leaves) for order in self.matcher.live_orders()]
