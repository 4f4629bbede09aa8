"""Makes a venue recover by application sequence number, with each connection starting at 1."""

from tests.simulation.session import GAP_FILLED


class Replaying:
    def __init__(self, *arguments, **options):
        self.stream = []  # the day's messages, by ApplSeqNum less one
        super().__init__(*arguments, **options)

    def disconnect(self):
        super().disconnect()
        self.sent, self.next_in = [], 1

    def send(self, literal):
        if literal.partition("|")[0] not in (*GAP_FILLED, "35=3"):
            literal += f"|1180=P1|1181={len(self.stream) + 1}"
            self.stream.append(literal)
        if self.is_online:
            super().send(literal)

    def _take(self, message):
        assert message[35] != "2" and not {43, 141} & message.keys(), f"by MsgSeqNum: {message}"
        super()._take(message)

    def _take_logon(self, logon, seq_num):
        assert seq_num == 1, logon
        super()._take_logon(logon, seq_num)
        mark = int(logon.get(1181, 0))
        first = max(0, mark - self.random.choice((0, 0, 1, 20)))
        self.seen["replay from a mark"] += mark < len(self.stream)
        self.seen["replay from below a mark"] += first < mark
        for literal in self.stream[first:]:
            super().send(literal)
