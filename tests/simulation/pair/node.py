"""A node with a real engine and journal, driven as `gateway.cluster.node` and its Registrar do."""

import shutil
from collections import defaultdict, deque
from functools import partial
from itertools import permutations

from gateway.cluster.primary import PATIENCE, Primary
from gateway.cluster.record import Seat
from gateway.cluster.replica import Replica
from gateway.cluster.standby import Standby
from gateway.engine.memos import Action
from gateway.journal.snapshots import take_snapshot
from tests.simulation.pair import disk
from tests.simulation.pair.link import End

FAILOVER_MS = 100
JOBS = "read_streams", "tick", "use_etcd", "call"
TURNS = [*permutations(JOBS), *permutations(JOBS), *permutations(JOBS, 3)]


class Node:
    def __init__(self, world, name, data_dir):
        self.world, self.random, self.seen = world, world.random, world.seen
        self.name, self.data_dir = name, data_dir
        self.seat = Seat("fleet", "a", name, name, b"token", FAILOVER_MS)
        self.role = self.replica = None  # while it is down
        self.boots = self.flushed = self.end = 0  # the positions are as it went down
        self.is_primary = self.has_lost_tail = False
        self.asleep_until = self.without_etcd_until = 0
        self.date = world.date  # of the files that it has read
        self.streams = {}  # a feed or the subscription, by its end of the link
        self.callers = []  # ends that it has yet to accept

    @property
    def is_awake(self):
        return self.role is not None and self.world.now_ms >= self.asleep_until

    @property
    def engine(self):
        return self.replica.engine

    def start(self, last_known=None):
        self.replica = Replica(self.data_dir, self.world.settings, f"boot {self.boots}", None)
        self.standby = Standby(self.seat, self.replica, self.world.now_ms, last_known)
        self._become(self.standby)

    def turn(self):
        for job in self.random.choice(TURNS) if self.world.is_faulty else JOBS:
            getattr(self, job)()
            if self.is_primary and self.role.ended:
                self.seen["primary deposed"] += 1
                self.step_down()
            elif not self.is_primary and self.role.won:
                if self.world.is_faulty and self.random.random() < 0.2:
                    self.stop()  # it cannot start
                    return
                self.lead(self.role.won)

    def tick(self):
        self.role.tick(self.world.now_ms)

    # The stream

    def call(self):
        if self.is_primary or self.world.is_partitioned:
            return
        standby, now_ms = self.role, self.world.now_ms
        if subscription := standby.subscription:
            if not subscription.welcome and now_ms - self.called_at_ms > PATIENCE * FAILOVER_MS:
                standby.drop()
        elif (address := standby.address) and self.world.nodes[address].role:
            end, self.called_at_ms = End(), now_ms
            self.world.nodes[address].callers.append(end.other)
            self.streams[end] = standby.connected(end, address, self.random.randbytes(32))

    def read_streams(self):
        role, world = self.role, self.world
        while self.is_primary and self.callers:
            end = self.callers.pop(0)
            self.streams[end] = role.connected(end, self.random.randbytes(32))
        for end, stream in list(self.streams.items()):
            if end.incoming and not end.is_closed and not world.is_partitioned:
                is_split = world.is_faulty and self.random.random() < 0.2
                most = self.random.randint(1, len(end.incoming)) if is_split else None
                role.received(stream, end.read(most))
            if end.is_over:
                del self.streams[end]
                if self.is_primary:
                    role.drop(stream)
                elif stream is role.subscription:
                    role.drop()

    # etcd

    def use_etcd(self):
        """An answer may be on its way for a while, and the record change meanwhile."""
        while not next(self._polling) and not (self.world.is_faulty and self.random.random() < 0.2):
            pass

    def _poll(self):
        """Yields True after each step, as the Registrar then waits."""
        etcd = self.world.etcd
        while True:
            if (yield from self._read()) and (proposal := self.role.proposal()):
                yield False
                if self._is_lost():
                    self.seen["swap with no answer"] += 1
                    fate = self.random.choice(("lost", "made", "late", "late"))
                    if fate == "made":
                        etcd.swap(self._revision, proposal)
                    elif fate == "late":
                        etcd.late.append((self._revision, proposal))
                else:
                    etcd.swap(self._revision, proposal)
                    yield False
                    yield from self._read()
            yield True

    def _read(self):
        if self.world.now_ms < self.without_etcd_until:
            return False
        record, revision = self.world.etcd.record, self.world.etcd.revision
        yield False
        before, self._revision = self._revision, revision
        self.role.observe(record, is_new=before != revision)
        self.tick()
        return True

    def _is_lost(self):
        world = self.world
        is_unlucky = world.is_faulty and self.random.random() < world.swap_loss
        return is_unlucky or world.now_ms < self.without_etcd_until

    # As the primary

    def lead(self, record, *, is_forced=False):
        world, engine = self.world, self.engine
        self.role.leave()
        self.frames = disk.read_frames(self.data_dir)
        world.ledger.check_leader(self, record.epoch, is_forced=is_forced)
        self.has_lost_tail = False
        self._become(Primary(self.seat, engine, record, world.now_ms, is_recorded=not is_forced))
        self.role.gate.deliver, self._at_gate = self._deliver, defaultdict(deque)
        self.date = max(self.replica.date, self.random.choice((self.date, world.date)))
        self.seen["day begun at a start"] += engine.position > 0 and self.date > self.replica.date
        self.begin_frame().start(world.setup_of(self.date))
        self.commit()
        self.replica.join(record.origin)
        self.replica.trust_tail()

    def give_way(self):
        etcd, way_back = self.world.etcd, self.standby.way_back()
        if way_back and etcd.record == way_back[0]:
            if self._is_lost():
                etcd.late.append((etcd.revision, way_back[1]))
            else:
                self.seen["gave way"] += etcd.swap(etcd.revision, way_back[1])

    def begin_frame(self):
        self.engine.advance(self.world.clock(), self.world.clock())
        return self.engine

    def commit(self):
        """What HeldConnections does. An admin's answer is held like any output."""
        engine, primary = self.engine, self.role
        assert engine.journal.commit()
        if self.world.settings.mode == "sync":
            engine.journal.flush()
        while len(self.frames) < engine.position:
            self.frames += engine.journal.read_frames(len(self.frames), 2**20)[1]
        primary.ship()
        last_outputs = []
        for call, session, data, closes in self.world.peers.address(self, engine.take_output()):
            if closes:
                last_outputs.append((call, session, self._withdraw(session) + data, closes))
            elif data:
                self._at_gate[session].append((engine.position, call, len(data)))
                primary.gate.hold(session, data)
        primary.hold(partial(self.world.release, self, engine.position, last_outputs))

    def disconnected(self, session):
        self._withdraw(session)
        self.begin_frame().disconnected(session)
        self.commit()

    def _withdraw(self, session):
        self._at_gate[session].clear()
        return self.role.gate.withdraw(session)

    def _deliver(self, session, data):
        """The ledger is told the position behind each part by this node, and not by the gate."""
        while data:
            position, call, size = self._at_gate[session].popleft()
            assert size <= len(data)
            self.world.release(self, position, [(call, session, data[:size], False)])
            data = data[size:]

    def act(self):
        self.begin_frame().record(Action("note", "desk", self.random.random()))
        self.commit()

    def begin_day(self):
        self.date, engine = self.world.date, self.begin_frame()
        engine.reload(engine.prepare(self.world.setup_of(self.date)), "desk")
        self.commit()

    def step_down(self):
        last_known = self.role.record
        self.stop()
        self.start(last_known)

    # What a flusher does

    def flush(self):
        self.engine.journal.flush()

    def snapshot(self):
        journal = self.engine.journal
        if journal.segment_position:
            self.seen["snapshot"] += 1
            assert journal.begin_segment(self.date if self.is_primary else self.replica.date)
            take_snapshot(journal.folder, journal.segment_position)

    # Going down

    def stop(self):
        if self.is_primary:
            self.role.resign()
        else:
            self.role.leave()
        self.give_way()
        self.replica.close()
        self.flushed = self.end = self.engine.position
        self._go_down()

    def crash(self):
        if self.role:
            self.flushed, self.end = self.engine.journal._flushed, self.engine.position
            self.engine.journal.close()
            for end in self.streams:
                end.cut(self.random)
            self._go_down()

    def lose_power(self):
        self.crash()
        self.boots += 1
        if disk.lose_tail(self.data_dir, self.flushed, self.end, self.random):
            self.seen["tail lost"] += 1
            self.has_lost_tail = True
        self.end = 0

    def lose_disk(self):
        self.crash()
        shutil.rmtree(self.data_dir, ignore_errors=True)
        self.end, self.has_lost_tail = 0, False

    def _go_down(self):
        for end in (*self.streams, *self.callers):
            end.close()
        self.world.peers.hang_up_on(self)
        self.engine.clear()
        self.role = self.replica = None
        self.streams, self.callers, self.is_primary = {}, [], False

    def _become(self, role):
        self.role, self.streams, self.is_primary = role, {}, isinstance(role, Primary)
        self._revision, self._polling = -1, self._poll()
