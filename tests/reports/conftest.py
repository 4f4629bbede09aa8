import pytest

from tests.support.rig import SECOND_CLIENT


class Floor:
    """Orders in FSAN at 2, and a venue that says whatever a test has it say."""

    def __init__(self, rig):
        self.rig, self.ids = rig, {}

    def send(self, id_, fields="54=1|38=10|40=2|44=2", type_="D"):
        self.ids[id_] = self.rig.submit(f"11={id_}|55=FSAN|{fields}", type_=type_)[11]

    def rest(self, id_="a", more=""):
        self.send(id_, f"54=1|38=10|40=2|44=2{more}")
        self.say(f"37=O{id_}|11={{{id_}}}|150=0|39=0|14=0|151=10")

    def say(self, fields, type_="8"):
        """`{a}` is the gateway's id for a. Returns what the client got."""
        usual = {"17": f"E{next(self.rig.ids)}", "55": "FSAN", "54": "1"} if type_ == "8" else {}
        more = "".join(f"|{tag}={usual[tag]}" for tag in usual if f"|{tag}=" not in f"|{fields}")
        self.rig.venue.send(f"35={type_}|{fields.format(**self.ids)}{more}")
        return self.rig.client.take()

    def holds(self, symbol="FSAN", member="A001"):
        return self.rig.positions(member).get(symbol, (0, 0, 0))

    def breaks(self):
        return [(row.kind, row.member, row.symbol) for row in self.rig.engine.breaks()]

    def next_day(self):
        self.rig.wait(24 * 3600)
        self.rig.restart()


@pytest.fixture
def make_floor(make_rig):
    return lambda tables="", **parts: Floor(make_rig(tables=SECOND_CLIENT + tables, **parts))


@pytest.fixture
def floor(make_floor):
    return make_floor()
