"""A peer's FIX session, with no I/O and nothing from the product."""

from functools import lru_cache

from tests.support.fix import frame, timestamp, unframe

GAP_FILLED = ("35=0", "35=1", "35=2", "35=4", "35=5", "35=A")
stamp = lru_cache(maxsize=64)(timestamp)


class Fields(dict):
    """By tag, and in `fields` all in their order."""

    def __init__(self, fields):
        super().__init__(fields)
        self.fields = fields


class Session:
    """Subclasses get each application message once and in order, as a dict, in `handle`."""

    resend_chunk = decimals = None  # what the gateway must keep to, where that is checked

    def __init__(self, name, fix, clock, seen, *, offers_next_expected=False):
        self.name, self.fix, self.clock, self.seen = name, fix, clock, seen
        self.offers_next_expected = offers_next_expected
        self.sent = []  # (type, fields, SendingTime), by MsgSeqNum less one
        self.next_in, self.resets_on_logon = 1, False
        self.disconnect()

    def disconnect(self):
        self.outbox = bytearray()
        self.is_online = self._has_sent_logon = False
        self._unframed, self._early, self._gap_end = b"", {}, 0

    def log_on(self):
        more = "|1137=9" * (self.fix == "FIX.5.0SP2")
        if self.offers_next_expected:
            more += f"|789={self.next_in}"
        more += "|141=Y" * self.resets_on_logon
        self._has_sent_logon = True
        self.send(f"35=A|98=0|108=30{more}")

    def send(self, literal):
        """Without a connection it only takes a number, and waits to be asked for."""
        type_, _, fields = literal.partition("|")
        self.sent.append((type_, fields, stamp(self.clock())))
        if self._has_sent_logon:
            self._write(type_, len(self.sent), fields)

    def receive(self, data):
        messages, self._unframed = unframe(self._unframed + data)
        for message in messages:
            self._take(Fields(message.fields))

    def _write(self, type_, seq_num, fields):
        header = f"34={seq_num}|49={self.name}|56=GATEWAY|52={stamp(self.clock())}"
        self.outbox += frame(f"{type_}|{header}|{fields}", self.fix)

    def _take(self, message):
        seq_num = int(message[34])
        for time in (message[tag] for tag in (52, 122) if tag in message):
            assert self.decimals in (None, len(time.partition(".")[2])), f"decimals: {message}"
        if self.resets_on_logon and message[35] == "A":
            self.sent, self.next_in, seq_num = [], 1, 1
            message.pop(789, None)
        else:
            self.resets_on_logon = False
        if seq_num < self.next_in:
            assert message.get(43) == "Y", f"{self.name} got a number twice: {message}"
            return
        assert message[35] not in "3j", f"the gateway rejected {self.name}'s message: {message}"
        if message[35] == "A":
            self._take_logon(message, seq_num)
        elif message[35] == "2":
            first, last = int(message[7]), int(message[16])
            if self.resend_chunk:
                assert 0 <= last - first < self.resend_chunk, f"no chunk: {message}"
                self.seen["resend of a chunk"] += 1
            self._resend(first, last)
        if seq_num >= self.next_in:
            self._early.setdefault(seq_num, message)
        while due := self._early.pop(self.next_in, None):
            self._take_in_turn(due)
        if self._early and self.next_in > self._gap_end:
            self._gap_end = min(self._early) - 1
            self.send(f"35=2|7={self.next_in}|16=0")

    def _take_logon(self, logon, seq_num):
        self.is_online = True
        self.next_in += seq_num == self.next_in
        last_sent = len(self.sent)
        if not self._has_sent_logon:
            self.log_on()
        if 789 in logon and self.offers_next_expected:
            self._gap_end = seq_num - 1
            if int(logon[789]) <= last_sent:
                self._resend(int(logon[789]))

    def _take_in_turn(self, message):
        self.next_in += 1
        if message[35] == "4":
            self.next_in = int(message[36])
            self._early = {n: early for n, early in self._early.items() if n >= self.next_in}
        elif message[35] == "1":
            self.send(f"35=0|112={message[112]}")
        elif message[35] not in "025A":
            self.seen[f"resend to {type(self).__name__.lower()}"] += 43 in message
            self.handle(message)

    def _resend(self, first, last=0):
        unfilled, last = first, last or len(self.sent)
        for seq_num, (type_, fields, sent_at) in enumerate(self.sent[first - 1 : last], first):
            if type_ not in GAP_FILLED:
                self._fill_gap(unfilled, seq_num)
                self._write(type_, seq_num, f"43=Y|122={sent_at}|{fields}")
                self.seen[f"resend by {type(self).__name__.lower()}"] += 1
                unfilled = seq_num + 1
        self._fill_gap(unfilled, last + 1)

    def _fill_gap(self, first, end):
        if first < end:
            self._write("35=4", first, f"43=Y|122={stamp(self.clock())}|123=Y|36={end}")
