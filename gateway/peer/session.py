"""The FIX session protocol, for either side, with no sockets and no clock.

Sequence numbers and sent messages outlive a connection. What is sent while logged off is numbered
and stored, and reaches the other side when it asks for the gap. A garbled message ends the
connection with a Logout that names the fault: ignoring it would hide a bug in the other engine.
"""

from collections.abc import Iterable, Iterator

from gateway.peer.clock import SECOND_NS, Instant
from gateway.peer.framing import Framer, GarbledError
from gateway.peer.message import Field, Message
from gateway.peer.outbound import BEGIN_STRINGS, Outbound, SessionId
from gateway.peer.protocol import STANDARD, Protocol, ProtocolError, read_number

__all__ = ["Session", "SessionId"]

MAX_HELD_MESSAGES = 10_000
_FIX50SP2 = "9"  # DefaultApplVerID (1137)


class Session:
    def __init__(self, session_id: SessionId, protocol: Protocol = STANDARD) -> None:
        self.id, self._protocol = session_id, protocol
        self.outbound = Outbound(session_id, protocol)
        self.next_expected = 1
        self._last_sent_ns = self._last_received_ns = self._heartbeat_ns = 0
        self.disconnected()

    def disconnected(self) -> None:
        """Forgets the connection, so that the next one can log on."""
        self.logged_on = False
        self.ended: str | None = None  # why the connection is to be closed
        self._framer = Framer()
        self._output: list[bytes] = []
        self._held: dict[int, Message] = {}
        self._requested_up_to = 0
        self._logon_sent = self._logout_sent = self._test_request_sent = False

    def take_output(self) -> bytes:
        output, self._output = self._output, []
        return b"".join(output)

    def log_on(
        self,
        now: Instant,
        heartbeat_seconds: int = 30,
        reset: bool = False,
        fields: Iterable[Field] = (),
    ) -> None:
        """An initiator's first step. An acceptor just starts to `receive`."""
        if reset or not self._protocol.resends:
            self.outbound.reset()
            self.next_expected = 1
        self.outbound.start_connection()
        self._heartbeat_ns = heartbeat_seconds * SECOND_NS
        self._logon_sent = True
        logon: list[Field] = [(35, "A"), (98, 0), (108, heartbeat_seconds)]
        logon += [(141, "Y" if reset else None), *fields]
        logon += [(1137, _FIX50SP2 if self.id.fix == "FIX.5.0SP2" else None)]
        self._write(Message(logon), now)

    def log_out(self, now: Instant, text: str | None = None) -> None:
        if not self._logout_sent:
            self._logout_sent = True
            self._write(Message([(35, "5"), (58, text)]), now)

    def send(self, message: Message, now: Instant) -> None:
        if self.logged_on and not self._logout_sent:
            self._write(message, now)
        else:
            self.outbound.stamp(message, now)

    def tick(self, now: Instant) -> None:
        if not (self.logged_on and self._heartbeat_ns):
            return
        silence_ns = now.monotonic_ns - self._last_received_ns
        patience_ns = self._heartbeat_ns * 6 // 5
        if silence_ns >= 2 * patience_ns:
            self._end("no answer to a TestRequest", now)
        elif silence_ns >= patience_ns and not self._test_request_sent:
            self._test_request_sent = True
            self._write(Message(f"35=1|112={now.timestamp}|"), now)
        elif now.monotonic_ns - self._last_sent_ns >= self._heartbeat_ns:
            self._write(Message("35=0|"), now)

    def receive(self, data: bytes, now: Instant) -> Iterator[Message]:
        """Yields each message once and in order, session messages included."""
        self._last_received_ns, self._test_request_sent = now.monotonic_ns, False
        try:
            for message in self._framer.feed(data):
                if self.ended:
                    return
                yield from self._on_message(message, now)
        except (GarbledError, ProtocolError) as error:
            self._end(str(error), now)

    def _on_message(self, message: Message, now: Instant) -> Iterator[Message]:
        if message.type == "5":
            self._on_logout(message, now)
            return
        fix, sender, target, _ = self.id
        if (message[8], message.get(49), message.get(56)) != (BEGIN_STRINGS[fix], target, sender):
            raise ProtocolError(f"expected {BEGIN_STRINGS[fix]} from {target} to {sender}")
        if fault := self._protocol.fault(message):
            raise ProtocolError(fault)
        seq_num = read_number(message, 34)
        if message.type == "A":
            self._on_logon(message, seq_num, now)
        elif not self.logged_on:
            raise ProtocolError("the first message must be a Logon")
        elif message.type == "4" and message.get(123) != "Y":
            seq_num = self.next_expected  # a reset applies whatever its own number

        if seq_num < self.next_expected:
            if message.get(43) != "Y":
                raise self._too_low(seq_num)
            return
        if message.type == "2":  # at once, since both sides may be waiting on a gap
            self._output += self.outbound.resend(*self._protocol.resend_range(message), now)
        if seq_num == self.next_expected or len(self._held) < MAX_HELD_MESSAGES:
            self._held[seq_num] = message
        yield from self._release(now)
        if self._held and not self._protocol.resends:
            raise ProtocolError(f"MsgSeqNum too high, expecting {self.next_expected}")
        if self._held and self.next_expected > self._requested_up_to:
            self._requested_up_to = max(self._held)
            self._write(Message(f"35=2|7={self.next_expected}|16=0|"), now)

    def _release(self, now: Instant) -> Iterator[Message]:
        while message := self._held.pop(self.next_expected, None):
            due = [message]
            if message.type == "4":
                due += self._skip_to(read_number(message, 36))
            else:
                self.next_expected += 1
            for message in due:
                if message.type == "1":
                    self._write(Message([(35, "0"), (112, message.get(112))]), now)
                yield message

    def _skip_to(self, new_seq_num: int) -> list[Message]:
        """Returns the held TestRequests and Heartbeats it passes, as someone may await them."""
        if new_seq_num < self.next_expected:
            raise ProtocolError(f"NewSeqNo (36) is below {self.next_expected}")
        self.next_expected = new_seq_num
        skipped = [self._held.pop(number) for number in sorted(self._held) if number < new_seq_num]
        return [message for message in skipped if message.type in ("0", "1")]

    def _on_logon(self, logon: Message, seq_num: int, now: Instant) -> None:
        reset = logon.get(141) == "Y"
        if self.logged_on and not reset:
            raise ProtocolError("already logged on")
        if reset or not self._protocol.resends:
            self.next_expected, self._requested_up_to = 1, 0
            self._held.clear()
        if seq_num < self.next_expected:
            raise self._too_low(seq_num)
        if self.logged_on or not self._logon_sent:
            self.log_on(now, read_number(logon, 108), reset)
        self.logged_on = True

    def _on_logout(self, logout: Message, now: Instant) -> None:
        # A refusal of our Logon is read whatever its header says, for the sake of its text.
        if self.logged_on:
            if read_number(logout, 34) == self.next_expected:
                self.next_expected += 1
            self.log_out(now)
        self.logged_on, self.ended = False, logout.get(58) or "logged out"

    def _too_low(self, seq_num: int) -> ProtocolError:
        expected = self.next_expected
        return ProtocolError(f"MsgSeqNum too low, expecting {expected} but received {seq_num}")

    def _end(self, reason: str, now: Instant) -> None:
        self.log_out(now, reason)
        self.logged_on, self.ended = False, self.ended or reason

    def _write(self, message: Message, now: Instant) -> None:
        self._output.append(self.outbound.stamp(message, now))
        self._last_sent_ns = now.monotonic_ns
