"""The notation of report cases. A row is `step | position buys [sells] | what the client gets`.

D X 10 59=1           the client's order X, to buy 10 FIBX. F, G, H and AB are its other requests
G Y,X 12              with ClOrdID and OrigClOrdID
S Q 132=14990 134=2   its quote. i is a mass quote, Z their cancel, and `block` a trade to report
8 X F 1 10 2 8 32=2   the venue's ExecType, OrdStatus, OrderQty, CumQty and LeavesQty
9 Y,X 1               its OrderCancelReject, with OrdStatus
AI Q 297=0            its word on a quote. b is on a mass quote, and AR and AE on a block trade
venue 35=F 41=$X      the one message that the venue has got since the client's last request
breaks overfill       all the open breaks, each of A001 in FIBX unless written kind,member,symbol
night, restart, snapshot, kill, wait 5, phase halted

A - omits a value or a field, $X is the gateway's id for X, and ; parts rows on one line.
A request must reach the venue, or be answered. In a row that gives the book and no third column,
the client must get a report as the venue wrote it, under its own ids, and nothing else. The third
column has the fields of its one message, or `nothing`, or `anything`.
"""

import re

from gateway.desk.routes.kills import KillRequest
from gateway.journal.snapshots import take_snapshot

LIMITS = "[member.A001]\nvolume = 'maximum'\n"
NEW = "D X 10; 8 X 0 0 - 0 10"
BLOCK = "block T 55=FIBX 32=40 31=15050 552=1 54=1 37=x"
QUOTE = "S Q 55=FIBX 132=14990 133=15010 134=10 135=10; AI Q 55=FIBX 297=0"
MASS_QUOTE = (
    "i M 296=1 302=S 295=2 299=a 55=FSAN 132=1.99 134=3 299=b 55=FIBX 132=14990 134=2; b M 297=0"
)
_HEADER = {"43", "57", "97", "115", "122", "128"}
_REQUESTS = {"D", "F", "G", "H", "AB", "S", "i", "Z", "block"}
_ID_TAGS = {
    **dict.fromkeys(("D", "F", "G", "H", "AB", "8", "9"), ("11", "41")),
    **dict.fromkeys(("S", "i", "Z", "AI", "b"), ("117",)),
    **dict.fromkeys(("block", "AR", "AE"), ("571", "572")),
}


def carry_on(rig):
    pass


def restart_from_a_snapshot(rig):
    rig.restart()
    take_snapshot(rig.engine.journal.folder, rig.engine.journal.segment_position)
    rig.restart()


def _fields(words):
    return [tuple(word.split("=")) for word in words if "=" in word]


def _literal(type_, usual, more):
    """`more` may repeat a tag, and takes the place of what is `usual`."""
    fields = [field for field in usual.items() if field[0] not in dict(more)] + more
    fields.sort(key=lambda field: field[0] not in _HEADER)
    return "|".join(f"{tag}={value}" for tag, value in [("35", type_), *fields] if value != "-")


class Player:
    def __init__(self, rig, usual=""):
        """`usual` is the venue's habit, as fields for each of its ExecutionReports."""
        self.rig, self.usual = rig, usual
        self.ids, self.types = {}, {}  # by the client's id for a request

    def play(self, table, after_each=carry_on):
        """Returns what the client got at the last step."""
        for row in filter(str.strip, re.split("[;\n]", table)):
            step, *columns = (column.split() for column in row.split("|"))
            self.rig.client.take()
            expected = self._take_step(*step)
            got = self.rig.client.take()
            after_each(self.rig)
            if columns:
                book, *answer = columns
                expected = "|".join(answer[0]).removeprefix("nothing") if answer else expected
                if expected != "anything":
                    assert [m.has(expected) for m in got] == [True] * bool(expected), (row, got)
                assert self.holds() == (*map(int, book), 0)[:3], (row, self.holds())
        return got

    def holds(self, symbol="FIBX", member="A001"):
        return self.rig.positions(member).get(symbol, (0, 0, 0))

    def breaks(self):
        return [row.kind for row in self.rig.engine.breaks()]

    def _take_step(self, type_, *words):
        """Returns what the client is to get, unless the row says otherwise."""
        words = self._with_ids(words)
        if type_ not in _ID_TAGS:
            return getattr(self, f"_do_{type_}")(*words)
        names = dict(zip(_ID_TAGS[type_], words[0].split(","), strict=False))
        values = [word for word in words[1:] if "=" not in word]
        send = self._request if type_ in _REQUESTS else self._report
        return send(type_, names, values, _fields(words))

    def _with_ids(self, words):
        return [re.sub(r"\$(\w+)", lambda name: self.ids[name[1]], word) for word in words]

    def _request(self, type_, names, values, more):
        rig, usual = self.rig, dict(names)
        (tag, name), *_ = names.items()
        if tag == "11":
            usual |= {"55": "FIBX", "54": 1, "60": "-" if type_ == "H" else "<NOW>"}
        if values:
            usual |= {"38": values[0], "40": 2, "44": 15000}
        type_ = type_.replace("block", "AE")
        rig.venue.take()
        rig.client.send(_literal(type_, usual, more))
        forwarded = rig.venue.take()
        is_new = type_ == "H" or name not in self.ids
        assert [m[35] for m in forwarded] == [type_] * (is_new and not rig.client.inbox)
        for message in forwarded:
            self.ids.setdefault(name, message[int(tag)])
            self.types.setdefault(name, type_)
            assert message.get(41) == self.ids.get(names.get("41"))

    def _report(self, type_, names, values, more):
        body = {}
        if type_ == "9":
            is_cancel = self.types.get(names["11"]) == "F"
            body = {"37": "V1", "39": values[0], "434": 1 if is_cancel else 2}
        elif type_ == "8":
            body = {"37": "V1", "17": f"E{next(self.rig.ids)}", "55": "FIBX", "54": 1, "6": 0}
            body |= zip(("150", "39", "38", "14", "151"), values, strict=True)
            body |= {"31": 15000} if "32" in dict(more) else {}
            body |= _fields(self._with_ids(self.usual.split()))
        ids = {tag: self.ids.get(name, name) for tag, name in names.items()}
        self.rig.venue.send(_literal(type_, ids | body, more))
        own = {id_: name for name, id_ in self.ids.items()}
        told = names | body | dict(more)
        return _literal(type_, {t: own.get(v, v) for t, v in told.items() if t not in _HEADER}, [])

    def _do_venue(self, *fields):
        self.rig.venue.one("|".join(fields))

    def _do_breaks(self, *expected):
        found = [f"{r.kind},{r.member or '-'},{r.symbol or '-'}" for r in self.rig.engine.breaks()]
        assert found == [each if "," in each else f"{each},A001,FIBX" for each in expected], found

    def _do_night(self):
        self.rig.wait(24 * 3600)
        self.rig.restart()

    def _do_restart(self):
        self.rig.restart()

    def _do_snapshot(self):
        restart_from_a_snapshot(self.rig)

    def _do_kill(self):
        with self.rig:
            self.rig.desk.do("kill", KillRequest(), "risk")

    def _do_wait(self, seconds):
        self.rig.wait(seconds, tick=True)

    def _do_phase(self, phase):
        self.rig.market("FIBX", phase=phase)
