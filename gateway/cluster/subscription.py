"""The standby's end of the stream."""

import datetime as dt
import hmac

import msgspec

from gateway._core import SubscriptionEnd
from gateway.cluster import wire
from gateway.cluster.record import Seat
from gateway.cluster.replica import Replica
from gateway.cluster.wire import Hello, Link, StreamError, Welcome
from gateway.journal.files import VERSION as JOURNAL_VERSION

MAX_FRAME_BYTES = 2**30  # the largest segment


class Subscription(SubscriptionEnd):
    def __init__(self, link: Link, seat: Seat, replica: Replica, epoch: int, nonce: bytes) -> None:
        super().__init__(link, wire.MAX_GREETING_BYTES, replica)
        self._seat, self._replica, self._epoch, self._nonce = seat, replica, epoch, nonce
        self._challenge: bytes | None = None
        self._unfinished = bytearray()  # a frame that is cut between messages
        self.welcome: Welcome | None = None
        self.is_leaving = self.is_pausing = False  # the primary is

    def received(self, data: bytes) -> None:
        """Frames are journaled, then acknowledged, and only then applied."""
        self.receive(data)
        taken = self.bytes_taken
        try:
            for kind, payload in wire.messages(self):
                self._take(kind, payload)
            if self.bytes_taken > taken:
                self.acknowledge()
        finally:
            self._replica.apply()
        self.date = self._replica.date.toordinal() if self._is_level() else 0

    def acknowledge(self) -> None:
        if self.welcome:
            self.send_ack()

    def _is_level(self) -> bool:
        """It has caught up, and is in the middle of neither a frame nor a change of day."""
        replica = self._replica
        if not self.welcome or replica.position < self.welcome.position or self._unfinished:
            return False
        return replica.goes_on_at(replica.position, replica.date)

    def _take(self, kind: int, payload: bytes) -> None:
        if kind == wire.REFUSAL:
            raise StreamError(f"refused: {payload[:500].decode(errors='replace')}")
        if self.welcome is None:
            self._greet(kind, payload)
        elif kind in (wire.FRAMES, wire.OPENING):
            position, day = wire.unpack(wire.PLACE, payload)
            if not (0 < day <= dt.date.max.toordinal() and position < 2**62):
                raise StreamError("a message has no such place in a journal")
            take = self._take_frames if kind == wire.FRAMES else self._take_opening
            take(position, dt.date.fromordinal(day), payload[wire.PLACE.size :])
            self.bytes_taken += len(payload)
        elif kind == wire.BEAT:
            wire.unpack(wire.POSITION, payload)  # it raises if the beat is too short
            self.is_pausing = payload.startswith(wire.PAUSING, wire.POSITION.size)
            self.bytes_taken += len(payload)
        elif kind == wire.LEAVING:
            self.is_leaving = True
        else:
            raise StreamError(f"the primary sent a message of kind {kind}")

    def _greet(self, kind: int, payload: bytes) -> None:
        seat, replica = self._seat, self._replica
        if kind != (wire.CHALLENGE if self._challenge is None else wire.WELCOME):
            raise StreamError("this is not a journal stream")
        if self._challenge is None:
            self._challenge = payload
            hello = Hello(
                nonce=self._nonce,
                proof=wire.prove(seat.token, wire.HELLO, payload, self._nonce),
                version=wire.VERSION,
                journal_version=JOURNAL_VERSION,
                fleet=seat.fleet,
                shard=seat.shard,
                node=seat.node,
                store=replica.store.id,
                epoch=self._epoch,
                position=replica.position,
                date=replica.date.toordinal(),
                terms=replica.engine.terms,
            )
            self.link.write(wire.message(wire.HELLO, msgspec.msgpack.encode(hello)))
            return
        welcome = wire.decode(payload, Welcome)
        expected = wire.prove(seat.token, wire.WELCOME, self._challenge, self._nonce)
        if not hmac.compare_digest(welcome.proof, expected):
            raise StreamError("the primary has another token")
        if welcome.keep < replica.position:
            replica.cut(welcome.keep)
            raise StreamError("it has cut what the primary lacks, and calls again")
        self.welcome = welcome
        self.most_bytes = wire.PLACE.size + wire.CHUNK_BYTES
        replica.forget_opening()

    def _take_opening(self, position: int, date: dt.date, part: bytes) -> None:
        replica = self._replica
        if self._unfinished or date <= replica.date or replica.position not in (0, position):
            raise StreamError(f"the day {date} cannot begin at position {position}")
        replica.take_opening(position, date, part)

    def _take_frames(self, position: int, date: dt.date, data: bytes) -> None:
        replica, unfinished = self._replica, self._unfinished
        if not replica.goes_on_at(position - len(unfinished), date):
            raise StreamError(f"frames of {date} at {position} do not follow {replica.position}")
        if unfinished:
            unfinished += data
            if len(unfinished) < _size_of_frame(unfinished):
                return
            data = bytes(unfinished)
        unfinished[:] = data[replica.journal(data) :]
        if unfinished and not len(unfinished) < _size_of_frame(unfinished) <= MAX_FRAME_BYTES:
            raise StreamError(f"the frame at position {replica.position} fails its checksum")


def _size_of_frame(start: bytearray) -> int:
    return int.from_bytes(start[4:8], "little") if len(start) >= 8 else 8
