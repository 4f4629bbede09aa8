"""Plays a table of steps on the rig. A row is `step | position working | what the client gets`.

D X 10 59=1           the client's order X, to buy 10 FIBX. F, G and H are its other requests
G Y,X 12              with ClOrdID and OrigClOrdID
8 X F 1 10 2 8 32=2   the venue's ExecType, OrdStatus, OrderQty, CumQty and LeavesQty; - omits one
9 Y,X 1               its OrderCancelReject, with OrdStatus
night                 a new trading day
phase halted          a change of FIBX's trading phase

Without the third column, a request must reach the venue, and a report the client under its own ids.
"""

from gateway.journal.snapshots import take_snapshot

LIMITS = "[member.A001]\nvolume = 'maximum'"


def carry_on(rig):
    pass


def restart_from_a_snapshot(rig):
    rig.restart()
    take_snapshot(rig.engine.journal.folder, rig.engine.journal.segment_position)
    rig.restart()


def join(fields):
    return "|".join(f"{tag}={value}" for tag, value in fields.items() if value != "-")


class Player:
    def __init__(self, rig):
        self.rig, self.sent = rig, {}

    def play(self, table, after_each=carry_on):
        for row in filter(str.strip, table.splitlines()):
            step, book, *answer = (column.split() for column in row.split("|"))
            self.rig.venue.take(), self.rig.client.take()
            expected = self.take_step(*step)
            if answer:
                expected = "|".join(answer[0]).removeprefix("nothing")
            got = self.rig.client.take()
            assert [m.has(expected) for m in got] == [True] * bool(expected), (row, got)
            after_each(self.rig)
            position, buys, sells = self.rig.positions().get("FIBX", (0, 0, 0))
            assert [position, buys, sells] == [*map(int, book), 0], row

    def breaks(self):
        return [row.kind for row in self.rig.engine.breaks()]

    def take_step(self, type_, ids="", *words):
        """Returns what the client is to get, unless the row says otherwise."""
        if type_ == "night":
            self.rig.wait(24 * 3600)
            self.rig.restart()
            return ""
        if type_ == "phase":
            self.rig.market("FIBX", phase=ids)
            return ""
        names = dict(zip(("11", "41"), ids.split(","), strict=False))
        values = [word for word in words if "=" not in word]
        more = dict(word.split("=") for word in words if "=" in word)
        return (self.report if type_ in "89" else self.request)(type_, names, values, more)

    def request(self, type_, names, values, more):
        rig, fields = self.rig, {"35": type_, **names, "55": "FIBX", "54": 1}
        if "97" in more:
            fields = {"35": type_, "97": more["97"]} | fields
        if type_ in "DG":
            fields |= {"38": values[0], "40": 2, "44": 15000}
        rig.client.send(join(fields | more | {"60": "-" if type_ == "H" else "<NOW>"}))
        forwarded = rig.venue.take()
        is_new = type_ == "H" or names["11"] not in self.sent
        assert [m[35] for m in forwarded] == [type_] * (is_new and not rig.client.inbox)
        for message in forwarded:
            self.sent.setdefault(names["11"], message)
            assert message.get(41) == (("41" in names and self.sent[names["41"]][11]) or None)
        return ""

    def report(self, type_, names, values, more):
        ids = {
            tag: self.sent[name][11] if name in self.sent else name for tag, name in names.items()
        }
        if type_ == "9":
            body = {"39": values[0], "434": 1 if self.sent[names["11"]][35] == "F" else 2}
        else:
            body = {"17": f"E{next(self.rig.ids)}", "55": "FIBX", "54": 1, "6": 0}
            body |= zip(("150", "39", "38", "14", "151"), values, strict=True)
            body |= {"31": 15000} if "32" in more else {}
        body = {"37": "V1"} | body | more
        self.rig.venue.send(join({"35": type_} | ids | body))
        return join({"35": type_} | body | names)
