"""Kills `gateway run` under load, again and again, and then audits all that the peers saw."""

import time
from collections import Counter
from contextlib import closing
from random import Random

from tests.crash.sockets import Sockets
from tests.simulation import audit
from tests.simulation.client import Client
from tests.simulation.market import INSTRUMENTS, POSITIONS
from tests.simulation.setups import MORE_CLIENTS
from tests.simulation.venue import Venue
from tests.support.patience import PATIENCE_SECONDS
from tests.support.process import Gateway, write_service_config

CLIENTS = {"CLIENT1": "FIX.4.4", "CLIENT2": "FIX.4.2", "CLIENT3": "FIX.5.0SP2"}
LOTS = ("position", "working_buy", "working_sell")
JOURNAL = """\
journal.segment_bytes = 65536
journal.snapshot_bytes = 262144
journal.flush_interval_ms = 20
"""
# These peers answer heartbeats and status requests, whenever they come.
USUAL_TIMERS = ("timeouts.answer_seconds", "heartbeat_seconds")


class Trial:
    def __init__(self, folder, seed):
        self.random, self.seen = random, seen = Random(seed), Counter()
        self.venue = Venue(random, "VENUE", "FIX.4.4", time.time_ns, seen)
        self.clients = [Client(random, *named, time.time_ns, seen) for named in CLIENTS.items()]
        self.sockets, self.journal = Sockets(self.venue), folder / "var" / "journal"
        (folder / "positions.csv").write_text(POSITIONS)
        self.config = write_service_config(
            folder,
            self.sockets.venue_port,
            INSTRUMENTS,
            USUAL_TIMERS,
            top=JOURNAL + 'positions = "positions.csv"\n',
            tables=MORE_CLIENTS,
        )

    def close(self):
        self.sockets.close()

    def kill_under_load(self, *, awaits_snapshot):
        random, snapshots = self.random, self._snapshots()
        with Gateway(self.config) as gateway:
            self._log_on(gateway)
            for _ in range(random.randrange(30)):
                self._trade(random.randint(1, 40))
                self.sockets.exchange()
            while awaits_snapshot and self._snapshots() <= snapshots:
                self._trade(3)
                self._exchange_for(0.02)
                self._check_patience("no snapshot was made")
            # The peers are far slower than the gateway, so only a burst finds it at work.
            self._trade(100)
            self.sockets.write()
            time.sleep(random.uniform(0, 0.0005))
        self.sockets.drop(random)
        self.seen["kill -9"] += 1
        self.seen["restart from a snapshot"] += bool(self._snapshots())

    def recover_and_audit(self):
        with Gateway(self.config) as gateway:
            self._log_on(gateway)
            self._settle(gateway)
            for client in self.clients:  # these follow whatever might still be sent twice
                client.enter("SIBX")
            self._settle(gateway)
        self.seen["requests"] = sum(len(client.requests) for client in self.clients)
        self.seen["requests at the venue"] = len(self.venue.received)
        self.seen["fills"] = len(self.venue.fills)
        self.seen["segments"] = len(list(self.journal.glob("*.journal")))

    def _log_on(self, gateway):
        gateway.started()
        self._deadline = time.monotonic() + PATIENCE_SECONDS
        for client in self.clients:
            self.sockets.connect(client, gateway.fix_port)
        while not all(peer.is_online for peer in (self.venue, *self.clients)):
            self.sockets.exchange()
            self._check_patience("not everyone is logged on")

    def _trade(self, count):
        for _ in range(count):
            self.random.choice(self.clients).trade()
            self.venue.trade()
            if self.random.random() < 0.1:
                self.venue.cancel_unasked()
                self.venue.repeat_fill()

    def _settle(self, gateway):
        while True:
            self._exchange_for(0.1)
            try:
                return self._audit(gateway)
            except AssertionError as failure:
                self._check_patience(failure)

    def _audit(self, gateway):
        audit.check_nothing_doubled(self.venue)
        for client in self.clients:
            audit.check_nothing_lost(client, self.venue)
            audit.check_fills_arrive_once(client, self.venue)
        positions = {
            ((row["member"], row["operator"]), row["symbol"]): [row[key] for key in LOTS]
            for row in gateway.admin("GET", "/v1/positions")[1]
        }
        audit.check_positions(positions, self.venue)

    def _exchange_for(self, seconds):
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            self.sockets.exchange()

    def _check_patience(self, complaint):
        assert time.monotonic() < self._deadline, complaint

    def _snapshots(self):
        return set(self.journal.glob("*.snapshot"))


def run_rounds(folder, rounds, seed):
    """Returns how often each thing occurred."""
    with closing(Trial(folder, seed)) as trial:
        for number in range(rounds):
            trial.kill_under_load(awaits_snapshot=number % 5 == 1)
        trial.recover_and_audit()
    return +trial.seen
