"""Where an acceptor's session protocol departs from the standard."""

from typing import NamedTuple

from gateway.peer.message import Message


class ProtocolError(Exception):
    """The other side broke the session's rules."""


def _is_number(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) <= 18


def read_number(message: Message, tag: int) -> int:
    text = message.get(tag) or ""
    if not _is_number(text):
        raise ProtocolError(f"tag {tag} must be a whole number")
    return int(text)


class Protocol(NamedTuple):
    required: tuple[tuple[int, str], ...] = ()  # on every message received
    header: tuple[tuple[int, str], ...] = ()  # on every message sent
    timestamp_decimals: int = 3
    resends: bool = True  # or else each connection starts at 1, unannounced
    resend_chunk: int | None = None

    def fault(self, message: Message) -> str | None:
        for tag, value in self.required:
            if message.get(tag) != value:
                return f"tag {tag} must be {value}"
        if self.resends:
            return None
        if message.type == "A" and (message.get(34) != "1" or 141 in message):
            return "each connection starts at 1, without ResetSeqNumFlag (141)"
        if message.type == "A" and not all(map(_is_number, message.values(1181))):
            return "tag 1181 must be a whole number"
        return "ResendRequest is not supported" if message.type == "2" else None

    def resend_range(self, request: Message) -> tuple[int, int]:
        begin, end = read_number(request, 7), read_number(request, 16)
        if self.resend_chunk and not 0 <= end - begin < self.resend_chunk:
            raise ProtocolError(f"a ResendRequest may ask for {self.resend_chunk} messages at most")
        return begin, end


STANDARD = Protocol()
