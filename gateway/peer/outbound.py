"""The sending half of a session: headers, sequence numbers and resends."""

from collections.abc import Iterator
from typing import NamedTuple

from gateway.config.schema import FixVersion
from gateway.peer.clock import Instant
from gateway.peer.framing import decode, encode
from gateway.peer.message import Message
from gateway.peer.protocol import STANDARD, Protocol
from gateway.peer.recent import Recent

MAX_STORED_MESSAGES = 100_000
BEGIN_STRINGS: dict[FixVersion, str] = {
    "FIX.4.2": "FIX.4.2",
    "FIX.4.4": "FIX.4.4",
    "FIX.5.0SP2": "FIXT.1.1",
}
# Reject (3) is left out: like an application message, it is resent and the application sees it.
SESSION_TYPES = frozenset("01245A")
_MARKET_DATA_TYPES = frozenset("WXf")
_STAMPED_TAGS = frozenset({8, 9, 10, 34, 35, 49, 52, 56})
_OPTIONAL_HEADER_TAGS = frozenset({43, 50, 57, 97, 115, 116, 122, 128, 129, 142, 143, 1128})


class SessionId(NamedTuple):
    """Seen from this side: `sender` is our own CompID."""

    fix: FixVersion
    sender: str
    target: str
    login: str = ""  # its name, where several may share the CompIDs


class Outbound:
    def __init__(self, session_id: SessionId, protocol: Protocol = STANDARD) -> None:
        self._id, self._protocol = session_id, protocol
        self._stored: Recent[int, bytes] = Recent(MAX_STORED_MESSAGES)
        self._first_of_connection = 1
        self.next_seq_num = 1

    def reset(self) -> None:
        self._stored.clear()
        self.next_seq_num = self._first_of_connection = 1

    def start_connection(self) -> None:
        self._first_of_connection = self.next_seq_num

    def stamp(self, message: Message, now: Instant) -> bytes:
        frame = self._encode(message, self.next_seq_num, now)
        if message.type not in SESSION_TYPES:
            self._stored[self.next_seq_num] = frame
        self.next_seq_num += 1
        return frame

    def resend(self, begin: int, end: int, now: Instant) -> Iterator[bytes]:
        """Answers a ResendRequest. An `end` of 0 means everything."""
        stop = min(end + 1, self.next_seq_num) if end else self.next_seq_num
        position = max(begin, 1)
        for seq_num in [number for number in self._stored if position <= number < stop]:
            message = decode(self._stored[seq_num])
            if message.type in _MARKET_DATA_TYPES and seq_num < self._first_of_connection:
                continue  # prices from an earlier connection would mislead
            if position < seq_num:
                yield self._gap_fill(position, seq_num, now)
            body = [field for field in message.fields if field[0] not in (43, 122)]
            yield self._encode(Message([(43, "Y"), (122, message[52]), *body]), seq_num, now)
            position = seq_num + 1
        if position < stop:
            yield self._gap_fill(position, stop, now)

    def _gap_fill(self, seq_num: int, new_seq_num: int, now: Instant) -> bytes:
        sent_at = now.timestamp_with(self._protocol.timestamp_decimals)
        gap_fill = Message(f"35=4|43=Y|122={sent_at}|123=Y|36={new_seq_num}|")
        return self._encode(gap_fill, seq_num, now)

    def _encode(self, message: Message, seq_num: int, now: Instant) -> bytes:
        fix, sender, target, _ = self._id
        header = [(8, BEGIN_STRINGS[fix]), (35, message.type), (49, sender), (56, target)]
        header += [(34, str(seq_num)), (52, now.timestamp_with(self._protocol.timestamp_decimals))]
        header += [(tag, value) for tag, value in self._protocol.header if tag not in message]
        body = []
        for field in message.fields:
            if field[0] in _OPTIONAL_HEADER_TAGS:
                header.append(field)
            elif field[0] not in _STAMPED_TAGS:
                body.append(field)
        return encode(header + body)
