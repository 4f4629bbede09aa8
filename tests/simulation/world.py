"""The gateway, its peers and the links between them, with all that can go wrong there."""

from collections import Counter
from dataclasses import dataclass, field
from random import Random

from tests.simulation.client import Client
from tests.simulation.host import Host
from tests.simulation.replaying import Replaying
from tests.simulation.risk import RiskDesk
from tests.simulation.session import Session
from tests.simulation.setups import START, choose_setup, has_customers

MILLISECOND, SECOND = 10**6, 10**9


@dataclass
class Link:
    """A connection. What is in flight toward the gateway is in the peer's outbox."""

    peer: Session
    index: int
    is_up: bool = False
    is_congested: bool = False
    to_peer: bytearray = field(default_factory=bytearray)


class World:
    """A subclass gives `venue_kind`, `venue_faults` and `run`."""

    client_kind = Client

    def __init__(self, seed, data_dir):
        self.random, self.seen = random, seen = Random(seed), Counter()
        self.now_ns = int(START.timestamp()) * SECOND
        setup = self.choose_setup()
        self.host = Host(data_dir, setup, self.clock, Random(random.random()), seen)
        self.host.start()
        self.desk = RiskDesk(self.host, random)

        def peer(kind, name, fix, offers):
            return kind(random, name, fix, self.clock, seen, offers_next_expected=offers)

        (venue,) = setup.config.venue
        kind = self.venue_kind
        if venue.recovery == "application":
            kind = type(kind.__name__, (Replaying, kind), {})
        self.venue = peer(kind, venue.target, venue.fix, venue.next_expected_seq_num)
        self.venue.resend_chunk, self.venue.decimals = venue.resend_chunk, venue.timestamp_decimals
        self.clients = [
            peer(self.client_kind, client.comp_id, client.fix, random.random() < 0.3)
            for client in setup.config.client
        ]
        for each in self.venue, *self.clients:
            each.has_customers = has_customers(setup)
        find = self.host.engine.names.find_session
        self.links = [Link(self.venue, find(venue.name))]
        self.links += [Link(client, find(client.name)) for client in self.clients]

    def choose_setup(self):
        return choose_setup(self.random)

    def check_midway(self):
        """What must hold while messages are in flight."""

    def clock(self):
        return self.now_ns

    def suffer(self, steps):
        """Each seed has its own mix, with some faults left out so that the others go deeper."""
        random, venue = self.random, self.venue
        traffic = {
            self.trade: 26,
            self.read_at_gateway: 26,
            self.read_at_peer: 26,
            venue.trade: 8,
            self.tick: 3,
            self.reconnect: 8,
            self.desk.lift: 1.5,
        }
        faults = {
            self.cut_link: 1.5,
            self.congest: 1,
            self.jump: 0.7,
            self.crash: 0.4,
            self.desk.move_price: 1,
            self.desk.make_close_only: 0.1,
            self.host.snapshot: 0.3,
            **self.venue_faults(),
        }
        mix = traffic | {fault: rate * random.choice((0, 1, 2)) for fault, rate in faults.items()}
        venue.reject_rate = random.choice((0, 0.05, 0.25))
        for step in random.choices(list(mix), list(mix.values()), k=steps):
            self.now_ns += random.randrange(20) * MILLISECOND
            step()
            self.flush()
            if step in (self.read_at_gateway, self.desk.move_price):
                self.check_midway()
        venue.reject_rate = 0

    def heal(self):
        """Until nothing moves, even after the time in which the gateway asks again."""
        for _ in range(20):
            self.reconnect(self.links)
            for link in self.links:
                self.set_congested(link, False)
            self.drain()
            reports = len(self.venue.sent)
            self.now_ns += 6 * SECOND
            self.tick()
            self.drain()
            if len(self.venue.sent) == reports and all(link.is_up for link in self.links):
                return
        raise AssertionError(f"it never settles: {self.venue.sent[-3:]}")

    def drain(self):
        for _ in range(200):
            self.flush()
            if not any(link.to_peer or link.peer.outbox for link in self.links):
                return
            for link in self.links:
                link.peer.receive(self.take(link.to_peer, may_split=False))
                if data := self.take(link.peer.outbox, may_split=False):
                    self.host.begin_frame().receive(link.index, data)
        raise AssertionError(f"the messages never stop: {self.venue.sent[-3:]}")

    # Traffic

    def trade(self):
        client = self.random.choice(self.clients)
        if client.is_online:
            client.trade()

    def read_at_gateway(self):
        if links := [link for link in self.links if link.peer.outbox]:
            link = self.random.choice(links)
            self.host.begin_frame().receive(link.index, self.take(link.peer.outbox))

    def read_at_peer(self):
        if links := [link for link in self.links if link.to_peer and not link.is_congested]:
            link = self.random.choice(links)
            link.peer.receive(self.take(link.to_peer))

    def take(self, in_flight, *, may_split=True):
        size = len(in_flight)
        if may_split and self.random.random() < 0.3:
            size = self.random.randint(1, size)
            self.seen["split read"] += size < len(in_flight)
        data = bytes(in_flight[:size])
        del in_flight[:size]
        return data

    def tick(self):
        while self.host.begin_frame().tick():
            self.flush()

    def flush(self):
        for index, data, closes in self.host.take_output():
            link = next(link for link in self.links if link.index == index)
            link.to_peer += data
            if closes:
                self.disconnect(link)

    def reconnect(self, links=None):
        for link in links or (self.links[0], self.random.choice(self.links)):
            if link.is_congested:
                self.set_congested(link, self.random.random() < 0.7)
            if link.is_up:
                continue
            link.is_up = True
            if link.peer is self.venue:
                self.host.begin_frame().initiate(link.index)
            else:
                self.host.begin_frame().accept(link.index)
                link.peer.log_on()

    # Faults

    def cut_link(self):
        self.disconnect(self.random.choice((self.links[0], *self.links)))

    def disconnect(self, link):
        self.drop(link)
        self.host.begin_frame().disconnected(link.index)

    def drop(self, link):
        self.seen["bytes lost to the gateway"] += len(link.peer.outbox) > 0
        self.seen["bytes lost to a peer"] += len(link.to_peer) > 0
        link.peer.disconnect()
        link.to_peer.clear()
        link.is_up = link.is_congested = False

    def congest(self):
        link = self.random.choice(self.links)
        self.seen["congestion"] += link.is_up
        self.set_congested(link, link.is_up)

    def set_congested(self, link, is_congested):
        link.is_congested = is_congested
        self.host.begin_frame().set_congested(link.index, is_congested)

    def jump(self):
        if self.random.random() < 0.5:
            self.cut_link()
        self.now_ns += self.random.choice((6, 29, 31, 45)) * SECOND

    def crash(self):
        """In the middle of its work, and perhaps again as it starts."""
        for _ in range(self.random.randrange(4)):
            self.read_at_gateway()
            if self.random.random() < 0.3:
                self.host.rotate()
            self.host.commit()
        for link in self.links:
            if self.random.random() < 0.5:  # what was already written may still arrive
                link.peer.receive(bytes(link.to_peer))
                link.to_peer.clear()
            self.drop(link)
        for _ in range(self.random.choice((1, 1, 1, 2))):
            self.host.crash()
            self.now_ns += self.random.choice((0, 1, 1, 40)) * SECOND
            self.host.start()
            self.check_midway()
