"""The two ends of a journal stream, with real journals and no sockets."""

from gateway._core import StreamEnd
from gateway.cluster import wire
from gateway.cluster.primary import Primary
from gateway.cluster.record import Record, Seat
from gateway.cluster.replica import Replica
from gateway.cluster.standby import Standby
from tests.simulation.pair.link import End
from tests.simulation.pair.world import clustered_setup
from tests.simulation.setups import START

SETUP = clustered_setup("background", START.date())
NOW_NS = int(START.timestamp()) * 10**9
FIRST = Seat("madrid", "a", "a1", "a1:9881", b"token", 100)
SECOND = FIRST._replace(node="a2", address="a2:9881")
CHALLENGE, NONCE = b"c" * 32, b"n" * 32


def open_replica(data_dir, boot="boot"):
    return Replica(data_dir, SETUP.config.journal, boot, None)


def start_engine(replica, setup=SETUP):
    now_ns = max(NOW_NS, replica.engine.wall_ns + 1)
    replica.engine.advance(now_ns, now_ns)
    replica.engine.start(setup)
    assert replica.engine.journal.commit()


def primary_on(replica):
    store = replica.store.id
    record = Record(
        epoch=1, primary="a1", in_sync=("a1",), stores={"a1": store}, address=FIRST.address,
        origin=store,
    )  # fmt: skip
    return Primary(FIRST, replica.engine, record, 0)


def standby_on(replica, record, seat=SECOND):
    standby = Standby(seat, replica, 0)
    standby.observe(record, is_new=True)
    return standby


def messages(data):
    end = StreamEnd(None, wire.PLACE.size + wire.CHUNK_BYTES)
    end.receive(bytes(data))
    return list(wire.messages(end))


class Stream:
    def __init__(self, primary, standby):
        self.primary, self.standby = primary, standby
        self.at_standby = End()
        self.at_primary = self.at_standby.other
        self.feed = primary.connected(self.at_primary, CHALLENGE)
        self.subscription = standby.connected(self.at_standby, FIRST.address, NONCE)

    def to_standby(self, data=None):
        self.standby.received(self.subscription, self.at_standby.read() if data is None else data)

    def to_primary(self, data=None):
        self.primary.received(self.feed, self.at_primary.read() if data is None else data)

    def flow(self):
        while self.at_standby.incoming or self.at_primary.incoming:
            self.to_standby()
            self.to_primary()
