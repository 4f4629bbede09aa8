"""The venue's side of one `[[venue]]`: it stands between that session and the matcher."""

from collections.abc import Mapping
from decimal import Decimal

from gateway.config.schema import Venue
from gateway.peer import Instant, Message
from gateway.peer.login import Login
from gateway.peer.message import Field
from gateway.peer.protocol import Protocol
from gateway.venue.reports import NO_SYMBOL
from gateway.venue.stream import Stream

Limits = tuple[Decimal, Decimal]  # low and high

LONG_ID_CHARACTERS = 30
_UNASKED = "UNASKED"  # the MDReqID of a feed that nobody subscribed to
_FOR_PRICES = frozenset("Ve3j")
# Prices go stale, and a reject names a MsgSeqNum that means nothing on another connection.
_NOT_RECOVERED = frozenset("WXYf3j")
_PARTY_TAGS = {"13": 115, "11": 50}  # by PartyRole (452), where the matcher looks for it
_REVERSED = {50: 57, 57: 50}  # a request's SenderSubID is its reply's TargetSubID
_OTHER, _UNSUPPORTED_MESSAGE_TYPE, _FIELD_MISSING = 0, 3, 5  # BusinessRejectReason (380)


def login_of(venue: Venue) -> Login:
    named = {} if venue.identity == "header" else {50: venue.sender_sub_id, 57: venue.target_sub_id}
    sub_ids = {tag: value for tag, value in named.items() if value}
    required = venue.header_fields | sub_ids
    protocol = Protocol(
        tuple(field for field in required.items() if field[0] not in venue.pass_header_tags),
        tuple((_REVERSED[tag], value) for tag, value in sub_ids.items()),
        venue.timestamp_decimals,
        venue.recovery == "resend",
        venue.resend_chunk,
    )
    return Login(
        venue.target, venue.sender, venue.fix, None, venue.name, venue.sender_sub_id, protocol
    )


def _reject(request: Message, reason: int, text: str) -> Message:
    return Message([(35, "j"), (45, request[34]), (372, request.type), (380, reason), (58, text)])


class Dialect:
    def __init__(self, venue: Venue, limits: Mapping[str, Limits], long_ids: bool) -> None:
        self._venue, self._limits, self._long_ids = venue, limits, long_ids
        self._stream = Stream() if venue.recovery == "application" else None
        self._registered = False

    def log_on(self, logon: Message, now: Instant) -> list[Message]:
        """Returns what the other side has missed."""
        self._registered = False
        return self._stream.after(logon, now) if self._stream else []

    def implied_subscription(self) -> Message | None:
        """The request that stands for a feed that is sent unasked."""
        if not self._venue.market_data or self._venue.subscribe != "none":
            return None
        wanted = f"265={int(self._venue.updates == 'incremental')}|269=0|269=1|269=2|269=4"
        return Message(f"35=V|262={_UNASKED}|263=1|{wanted}|55={NO_SYMBOL}|")

    def answer(self, request: Message) -> Message | None:
        """The answer to a request that is not for the matcher."""
        takes_registration = "o" in self._venue.pass_message_types
        if request.type == "o" and takes_registration:
            return self._register(request)
        if not self._venue.orders and request.type not in _FOR_PRICES:
            return _reject(request, _UNSUPPORTED_MESSAGE_TYPE, "this session is for prices alone")
        if request.type in ("S", "i") and takes_registration and not self._registered:
            return _reject(request, _OTHER, "send a registration (35=o) before quotes")
        return None

    def inbound(self, request: Message) -> Message:
        if self._venue.identity != "parties":
            return request
        named = {party.get(452): party[448] for party in request.group(448)}
        identity = [(tag, named.get(role)) for role, tag in _PARTY_TAGS.items()]
        return Message([*identity, *request.fields])

    def outbound(self, message: Message, now: Instant) -> Message:
        fields: list[Field] = [
            (tag, self._lengthen(value) if tag in (11, 41) else value)
            for tag, value in message.fields
            if (tag, value) != (262, _UNASKED)
        ]
        if message.type == "f" and self._venue.published_limits:
            fields += zip((1148, 1149), self._limits.get(message[55], ()), strict=False)
        if self._stream and message.type not in _NOT_RECOVERED:
            return self._stream.add(Message(fields), now)
        return Message(fields)

    def _lengthen(self, cl_ord_id: str) -> str:
        if not self._long_ids:
            return cl_ord_id
        room = max(LONG_ID_CHARACTERS - len(cl_ord_id), 0)
        prefix = self._venue.sender + (self._venue.sender_sub_id or "")
        return prefix.ljust(room, "0")[:room] + cl_ord_id

    def _register(self, request: Message) -> Message:
        """RegistrationInstructions (o), answered with its Response (p) as accepted."""
        if 513 not in request:
            return _reject(request, _FIELD_MISSING, "RegistID (513) is missing")
        self._registered = True
        repeated = [(tag, request.get(tag)) for tag in (513, 514, 508)]
        return Message([(35, "p"), *repeated, (506, "A")])
