"""Two nodes of a shard, etcd and the peers, with all that can go wrong between them."""

import datetime as dt
from collections import Counter
from functools import cache
from random import Random
from unittest.mock import patch

from msgspec.structs import replace

from gateway.cluster import primary, wire
from gateway.cluster.store import load_store
from gateway.config.schema import Cluster
from gateway.journal.files import journal_folder
from tests.simulation.pair import disk
from tests.simulation.pair.etcd import Etcd
from tests.simulation.pair.ledger import Ledger, check_same_state
from tests.simulation.pair.node import FAILOVER_MS, Node
from tests.simulation.pair.peers import Peers
from tests.simulation.setups import START, plain_setup

ROUNDS = 45
HEALING_ROUNDS = 100
ROUND_MS = FAILOVER_MS // 5
KILL_ROUNDS = 6000 // ROUND_MS  # a little more than timeouts.answer_seconds


@cache
def clustered_setup(mode, date, *, with_customers=False):
    setup = plain_setup(with_customers=with_customers)
    cluster = Cluster(etcd=("http://etcd:2379",), shard="a", node="a1")
    journal = replace(setup.config.journal, mode=mode)
    config = replace(setup.config, cluster=cluster, journal=journal)
    return replace(setup, config=config, trading_date=date)


class PairWorld:
    def __init__(self, seed, folder):
        self.random, self.seen = Random(seed), Counter()
        self.now_ms = self.partitioned_until = self._readings = 0
        self.date, self.is_faulty = START.date(), False
        self._mode = self.random.choice(("background", "background", "sync"))
        self.swap_loss = self.random.choice((0, 0.2, 0.6))
        self.loses_disks = self.random.random() < 0.6  # or else etcd's data, but never both
        config = self.setup_of(self.date).config
        self.settings, self._start_ns = config.journal, int(START.timestamp()) * 10**9
        self.etcd, self.ledger, self.peers = Etcd(self.seen), Ledger(self), Peers(self, config)
        self.nodes = {name: Node(self, name, folder / name) for name in ("a1", "a2")}

    @property
    def is_partitioned(self):
        return self.now_ms < self.partitioned_until

    def clock(self):
        self._readings += 1
        return self._start_ns + self.now_ms * 10**6 + self._readings

    def setup_of(self, date):
        return clustered_setup(self._mode, date, with_customers=True)

    def store_of(self, node):
        """None if it has no journal that it could answer for."""
        if node.role:
            return node.replica.store.id
        has_frames = disk.read_frames(node.data_dir)
        return load_store(journal_folder(node.data_dir), "").id if has_frames else None

    def release(self, node, position, output):
        self.ledger.note_release(node, position)
        for call, session, data, closes in output:
            self.ledger.note_messages(session, data)
            self.peers.deliver(call, data, closes)

    def run(self):
        """Small messages and windows stand for large frames and long journals."""
        chunk, window = self.random.choice(((1024, 2**13), (4096, 2**14), (2**18, 2**20)))
        with (
            patch.object(wire, "CHUNK_BYTES", chunk),
            patch.object(primary, "CATCH_UP_BYTES", window),
        ):
            if self.random.random() < 0.9:
                self.heal()
            self.suffer()
            self.heal()
            self.run_timers_for_kill()
            probes = {} if self.peers.have_left else self.peers.desk.probe()
            self.heal()
        (leader,) = (node for node in self.nodes.values() if node.is_primary)
        self.peers.desk.check_probes(probes, leader)
        self.peers.check(leader, is_one_day=self.date == START.date())

    def close(self):
        for node in self.nodes.values():
            node.crash()

    def suffer(self):
        """Each seed has its own mix, with some faults left out so that the others go deeper."""
        random, self.is_faulty = self.random, True
        faults = {
            self.cut_stream: 2, self.partition: 1.5, self.pause: 1.5, self.cut_off_etcd: 1.5,
            self.lose_etcd: 0.5, Node.crash: 1, Node.lose_power: 1.5, self.black_out: 0.7,
            self.switch_over: 1, self.new_day: 0.7, self.keep_journal: 3,
            self.peers.time_out: 0.5,
        }  # fmt: skip
        faults |= {Node.lose_disk: 0.6} if self.loses_disks else {self.lose_etcds_data: 1}
        mix = {fault: rate * random.choice((0, 1, 2)) for fault, rate in faults.items()}
        mix[None] = 50
        nodes = list(self.nodes.values())
        for fault in random.choices(list(mix), list(mix.values()), k=ROUNDS):
            if fault:
                fault(random.choice(nodes))
            if random.random() < 0.2:
                self.peers.trade()
            if random.random() < 0.1:
                self.etcd.land_late_swap(random)
            self.play_round()

    def play_round(self):
        random, nodes = self.random, list(self.nodes.values())
        self.now_ms += ROUND_MS
        for node in nodes if random.random() < 0.5 else nodes[::-1]:
            if not node.role and (not self.is_faulty or random.random() < 0.3):
                node.start()
            if node.is_awake:
                node.turn()
            if node.is_awake and node.is_primary:
                self.peers.talk_to(node)
                if self.is_faulty and random.random() < 0.15:
                    node.act()
                    self.peers.desk.act(node)
        if self.is_faulty and random.random() < 0.03:
            self.compare_states()

    def heal(self):
        self.is_faulty, self.partitioned_until, calm = False, 0, 0
        for node in self.nodes.values():
            node.asleep_until = node.without_etcd_until = 0
        for _ in range(HEALING_ROUNDS):
            self.etcd.land_late_swap(self.random)
            self.play_round()
            if self.needs_a_person():
                self.force()
            calm = calm + 1 if self.is_whole() else 0
            if calm == 2:
                assert self.compare_states()
                for node in self.nodes.values():
                    frames = disk.read_frames(node.data_dir)
                    assert frames == self.ledger.released, f"{node.name} has another journal"
                return
        raise AssertionError(f"no primary with a standby in sync emerges: {self.etcd.record}")

    def run_timers_for_kill(self):
        """A cancel that the venue has rejected is sent again on a timer, which no round runs."""
        (leader,) = (node for node in self.nodes.values() if node.is_primary)
        for _ in range(KILL_ROUNDS):
            if not self.peers.missed_by_kill:
                return
            leader.begin_frame().tick()
            leader.commit()
            self.play_round()

    def is_whole(self):
        leaders = [node.role for node in self.nodes.values() if node.is_primary]
        if len(leaders) != 1 or self.etcd.late or leaders[0].record != self.etcd.record:
            return False
        nodes = self.nodes.values()
        is_level = all(node.engine.position == leaders[0].released for node in nodes)
        is_heard = all(node.is_primary or node.role.hears_primary for node in nodes)
        return is_level and is_heard and leaders[0].standbys and self.peers.are_quiet

    def compare_states(self):
        leader, other = sorted(self.nodes.values(), key=lambda node: not node.is_primary)
        if not (leader.is_primary and other.role and not other.is_primary):
            return False
        subscription = other.role.subscription
        is_following = subscription and subscription.welcome
        if not is_following or other.engine.position != leader.engine.position:
            return False
        check_same_state(leader, other)
        self.seen["states compared"] += 1
        other.has_lost_tail = False
        return True

    def needs_a_person(self):
        """The record is lost, or a journal in sync is and no other node can know it has all."""
        record, nodes = self.etcd.record, self.nodes.values()
        if not record or self.etcd.late or any(node.is_primary for node in nodes):
            return False
        if not record.epoch:
            return True
        left = [node for node in nodes if record.has(node.name, node.replica.store.id)]
        is_any_gone = len(left) < len(record.in_sync)
        return is_any_gone and all(node.replica.store.may_lack_tail for node in left)

    def force(self):
        """As the manual says: the other node stays stopped until this one has reached etcd."""
        other, node = sorted(self.nodes.values(), key=lambda node: node.engine.position)
        if not self.etcd.record.epoch and other is self.ledger.last_primary:
            other, node = node, other
        other.stop()
        if other.end and load_store(journal_folder(other.data_dir), "").origin != (
            node.replica.store.origin
        ):
            other.lose_disk()  # it would log foreign_journal
        node.lead(node.role.as_primary(), is_forced=True)
        node.use_etcd()
        other.start()

    # Faults. Each is given a node, which it may ignore.

    def a_while(self):
        return self.now_ms + int(FAILOVER_MS * self.random.choice((0.5, 1, 1.5, 2.5, 4)))

    def cut_stream(self, node):
        for end in node.streams:
            self.seen["stream cut"] += 1
            end.cut(self.random)

    def partition(self, _):
        self.partitioned_until = self.a_while()

    def pause(self, node):
        node.asleep_until = self.a_while()
        if self.random.random() < 0.5:
            self.peers.time_out(node)

    def cut_off_etcd(self, node):
        node.without_etcd_until = self.a_while()

    def lose_etcd(self, _):
        for node in self.nodes.values():
            self.cut_off_etcd(node)

    def lose_etcds_data(self, _):
        """Once both have a journal on their disks. An empty node would begin the shard anew."""
        nodes = self.nodes.values()
        if all(node.is_awake for node in nodes):
            for node in nodes:
                node.flush()
        if all(node.engine.journal._flushed if node.role else node.flushed for node in nodes):
            self.etcd.lose_data()

    def black_out(self, _):
        for node in self.nodes.values():
            node.lose_power()

    def switch_over(self, node):
        if node.is_awake and (not node.is_primary or node.role.standbys):
            self.seen["switchover"] += node.is_primary
            node.step_down()

    def new_day(self, _):
        self.date += dt.timedelta(days=1)
        for node in self.nodes.values():
            if node.is_awake and node.is_primary and self.random.random() < 0.8:
                self.seen["new day"] += 1
                node.begin_day()

    def keep_journal(self, node):
        if node.is_awake:
            self.random.choice((node.flush, node.flush, node.snapshot))()
