"""A pair, three etcd members and the peers, with the load and the audit."""

import time
from collections import Counter
from random import Random

from tests.crash.rounds import CLIENTS, LOTS
from tests.failover.desk import CHANGES, Desk
from tests.failover.lines import Lines
from tests.failover.network import Network
from tests.failover.processes import ETCD_PORTS, Member, Node
from tests.simulation import audit
from tests.simulation.client import Client
from tests.simulation.venue import Venue
from tests.support.patience import PATIENCE_SECONDS

BEAT_SECONDS = 0.025


class Trial:
    def __init__(self, folder, seed, program):
        self.network = Network()
        self.random, self.seen = random, seen = Random(seed), Counter()
        self.members = [Member(folder, port) for port in ETCD_PORTS]
        self.nodes = [Node(folder, number, program) for number in (1, 2)]
        self.venue = Venue(random, "VENUE", "FIX.4.4", time.time_ns, seen)
        self.clients = [Client(random, *named, time.time_ns, seen) for named in CLIENTS.items()]
        self.lines = Lines(self.venue, self.clients, [node.host for node in self.nodes])
        self.desk = Desk(random, self.nodes, seen)
        self._is_loaded, self._next_beat = True, 0

    def start(self):
        for process in (*self.members, *self.nodes):
            process.start()

    def close(self):
        for process in (*self.nodes, *self.members):
            process.kill()

    def record(self):
        return next(filter(None, (member.record() for member in self.members)), {})

    def in_sync(self):
        """The primary first."""
        record = self.record()
        nodes = [node for node in self.nodes if node.name in record.get("in_sync", ())]
        return sorted(nodes, key=lambda node: node.name != record["primary"])

    def pair(self):
        """Waits for both nodes to be in sync, and every peer to be logged on."""

        def whole():
            nodes, peers = self.in_sync(), (self.venue, *self.clients)
            return len(nodes) == 2 and all(peer.is_online for peer in peers) and nodes

        return self.until(whole, "the pair is not whole, with every peer logged on")

    def until(self, condition, complaint):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not (value := condition()):
            assert time.monotonic() < deadline, complaint
            self.run_for(2 * BEAT_SECONDS)
        return value

    def run_for(self, seconds):
        end = time.monotonic() + seconds
        while (now := time.monotonic()) < end:
            if now >= self._next_beat:
                self._next_beat = now + BEAT_SECONDS
                self._beat()
            self.lines.exchange()

    def burst(self):
        """So that a fault finds the gateway at work."""
        self.desk.work()
        self._trade(self.random.randint(5, 30))
        self.lines.write()
        time.sleep(self.random.uniform(0, 0.001))

    def audit(self):
        """The load pauses until the ledgers agree."""
        self._is_loaded = False
        self.until(self.desk.collect, "an admin call has no answer")
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            self.run_for(BEAT_SECONDS)
            listed = self.until(self._ask_primary, "no primary answers")
            self.desk.audit(listed)
            audit.check_nothing_doubled(self.venue)
            try:
                self._check_orders(listed["positions"])
                break
            except AssertionError:
                if time.monotonic() > deadline:
                    raise
        for node in self.nodes:
            assert "Traceback" not in node.log, f"{node.name} has logged a traceback"
        self._is_loaded = True

    def _ask_primary(self):
        for node in self.in_sync()[:1]:
            answers = {what: node.admin("GET", f"/v1/{what}") for what in (*CHANGES, "positions")}
            if all(status == 200 for status, _ in answers.values()):
                return {what: rows for what, (_, rows) in answers.items()}
        return None

    def _check_orders(self, rows):
        for client in self.clients:
            audit.check_nothing_lost(client, self.venue)
            audit.check_fills_arrive_once(client, self.venue)
        positions = {
            ((row["member"], row["operator"]), row["symbol"]): [row[key] for key in LOTS]
            for row in rows
        }
        audit.check_positions(positions, self.venue)

    def _beat(self):
        for process in (*self.members, *self.nodes):
            process.check_alive()
        self.lines.dial()
        if self._is_loaded:
            self._trade(1)
            if self.random.random() < 0.25:
                self.desk.work()

    def _trade(self, count):
        """The venue fills orders whether or not anyone is there to hear it."""
        for _ in range(count):
            if (client := self.random.choice(self.clients)).is_online:
                client.trade()
            self.venue.trade()
            if self.random.random() < 0.1:
                self.venue.cancel_unasked()
                self.venue.repeat_fill()
