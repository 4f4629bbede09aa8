"""The primary's end of one standby's stream."""

import datetime as dt
import hmac

import msgspec

from gateway._core import FeedEnd, Gate
from gateway.cluster import wire
from gateway.cluster.record import Seat
from gateway.cluster.wire import Hello, Link, StreamError, Welcome
from gateway.engine.engine import Engine
from gateway.engine.memos import Term
from gateway.journal.files import VERSION as JOURNAL_VERSION

CATCH_UP_BYTES = 2**20  # in flight; little enough that reading it from the disk holds no order
LIVE_BYTES = 2**23


def common_position(ours: list[Term], our_end: int, theirs: list[Term], their_end: int) -> int:
    """Up to where two journals are the same. Within a term, one process wrote both."""

    def ends(terms: list[Term], end: int) -> dict[Term, int]:
        return dict(zip(terms, [*(term.position for term in terms[1:]), end], strict=False))

    first, second = ends(ours, our_end), ends(theirs, their_end)
    return max((min(first[term], second[term]) for term in first.keys() & second), default=0)


class Feed(FeedEnd):
    hello: Hello  # once it is welcome

    def __init__(
        self, link: Link, engine: Engine, gate: Gate, challenge: bytes, now_ms: int
    ) -> None:
        super().__init__(link, wire.MAX_GREETING_BYTES, gate, wire.CHUNK_BYTES, LIVE_BYTES)
        self._engine, self._challenge, self.opened_at_ms = engine, challenge, now_ms
        self._opening_offset = 0
        self._doubted_at = 0  # in bytes sent
        link.write(wire.message(wire.CHALLENGE, challenge))

    @property
    def has_answered(self) -> bool:
        """Whether the standby has taken something that was sent after `doubt`."""
        return self.bytes_taken > self._doubted_at

    def doubt(self) -> None:
        self._doubted_at = self.bytes_sent

    def beat(self, is_pausing: bool) -> None:
        payload = wire.POSITION.pack(self._engine.position) + wire.PAUSING * is_pausing
        self.bytes_sent += len(payload)
        self.link.write(wire.message(wire.BEAT, payload))

    def read_hello(self, payload: bytes, seat: Seat) -> Hello:
        hello = wire.decode(payload, Hello)
        who = f"node {hello.node} of shard {hello.shard} in fleet {hello.fleet}"
        expected = wire.prove(seat.token, wire.HELLO, self._challenge, hello.nonce)
        if not hmac.compare_digest(hello.proof, expected):
            raise StreamError(f"{who} has another token")
        if (hello.fleet, hello.shard) != (seat.fleet, seat.shard):
            raise StreamError(f"{who} has reached shard {seat.shard} in fleet {seat.fleet}")
        if hello.node == seat.node:
            raise StreamError(f"{who} has the primary's name")
        if hello.version != wire.VERSION:
            raise StreamError(f"{who} has stream version {hello.version}, not {wire.VERSION}")
        if hello.journal_version < JOURNAL_VERSION:
            raise StreamError(f"{who} cannot read journal version {JOURNAL_VERSION}: upgrade it")
        return hello

    def welcome(self, hello: Hello, token: bytes) -> None:
        """A standby that has something to cut does so, and comes back."""
        engine, first = self._engine, self._engine.journal.first_position()
        keep = common_position(engine.terms, engine.position, hello.terms, hello.position)
        keep = keep if keep >= first else 0
        proof = wire.prove(token, wire.WELCOME, self._challenge, hello.nonce)
        welcome = Welcome(proof=proof, keep=keep, position=engine.position)
        self.link.write(wire.message(wire.WELCOME, msgspec.msgpack.encode(welcome)))
        if keep == hello.position:
            self.hello, self.is_welcome = hello, True
            self.sent, self.acknowledged, self.date = max(keep, first), keep, hello.date

    def ship(self, window: int) -> None:
        self.ship_last_commit()
        journal, end = self._engine.journal, self._engine.position
        while self.sent < end and self.bytes_sent - self.bytes_taken < window:
            date, data = journal.read_frames(self.sent, wire.CHUNK_BYTES)
            kind, place = wire.FRAMES, wire.PLACE.pack(self.sent, date.toordinal())
            if date.toordinal() != self.date:
                kind, data = wire.OPENING, self._next_of_opening(date)
            else:
                self.sent += len(data)
            self.bytes_sent += len(place) + len(data)
            self.link.write(wire.message(kind, place + data))

    def _next_of_opening(self, date: dt.date) -> bytes:
        """An empty part ends it."""
        journal = self._engine.journal
        data = journal.read_opening(self.sent, date, self._opening_offset, wire.CHUNK_BYTES)
        self._opening_offset += len(data)
        if not data:
            self.date, self._opening_offset = date.toordinal(), 0
        return data
