"""One session's reports of the day, numbered by ApplID (1180) and ApplSeqNum (1181)."""

import secrets
from collections import deque

from gateway.peer import Instant, Message
from gateway.peer.outbound import MAX_STORED_MESSAGES
from gateway.venue.fields import end_of_today_ns


class Stream:
    def __init__(self) -> None:
        self._messages: deque[Message] = deque(maxlen=MAX_STORED_MESSAGES)
        self._appl_id, self._last, self._ends_ns = "", 0, 0

    def add(self, message: Message, now: Instant) -> Message:
        self._keep_to_today(now)
        self._last += 1
        msg_type, *body = message.fields
        self._messages.append(Message([msg_type, (1180, self._appl_id), (1181, self._last), *body]))
        return self._messages[-1]

    def after(self, logon: Message, now: Instant) -> list[Message]:
        """What follows the Logon's mark. Without one for this ApplID, the whole day."""
        self._keep_to_today(now)
        marks = (mark for mark in logon.group(1180) if mark[1180] == self._appl_id)
        seen = max((int(mark.get(1181) or 0) for mark in marks), default=0)
        return [message for message in self._messages if int(message[1181]) > seen]

    def _keep_to_today(self, now: Instant) -> None:
        if now.utc_ns >= self._ends_ns:
            # A gateway that outlives this venue must not take the next one's numbers for repeats.
            self._appl_id, self._last = secrets.token_hex(4), 0
            self._ends_ns = end_of_today_ns(now)
            self._messages.clear()
