"""What must hold of all that any primary has released."""

import struct

from gateway._core import RECORD_LAYOUTS, read_frame
from tests.simulation.pair import disk
from tests.support.fix import unframe

CHANGED_BY_A_RESEND = {9, 10, 43, 52, 122}
# The record of one that only the plan has brought about. A standby has installed no plan.
UNUSED_SESSION = 5, struct.pack("<QQ20xI", 1, 1, 1)
ORDER = RECORD_LAYOUTS["ORDER"].kind
# A byte that paces status requests, and is not journaled by itself.
TIMES_ASKED = RECORD_LAYOUTS["ORDER"].fields["times_asked"][0]


class Ledger:
    def __init__(self, world):
        self.world = world
        self.released = b""  # the journal, as far as anyone was told of it
        self.messages = {}  # by session and MsgSeqNum
        self.last_primary = self.leader = None  # and its frames
        self.lossy_epoch = 0  # the latest that began with a loss that the manual admits

    def note_release(self, node, position):
        frames = bytes(node.frames[:position])
        if node.role.record.epoch < self.lossy_epoch and not self.leader.startswith(frames):
            self.world.peers.leave()  # a part of that loss, which shows only now
            return
        assert self.leader.startswith(frames), f"lost: the leader lacks what {node.name} releases"
        self.released = max(self.released, frames, key=len)

    def note_messages(self, session, data):
        for message in () if self.world.peers.have_left else unframe(data)[0]:
            fields = {tag: v for tag, v in message.fields if tag not in CHANGED_BY_A_RESEND}
            if fields[35] != "4":
                first = self.messages.setdefault((session, fields[34]), fields)
                assert first == fields, f"one MsgSeqNum has two messages: {first}, {fields}"

    def check_leader(self, node, epoch, *, is_forced):
        world, self.leader = self.world, node.frames
        # Forcing the last primary is the manual's answer to the loss of etcd's data.
        keeps_all = node is self.last_primary and not (node.has_lost_tail or world.loses_disks)
        self.last_primary = node
        world.seen["forced" if is_forced else "promotion"] += 1
        if is_forced or node.has_lost_tail:
            self.lossy_epoch = epoch
        if node.frames.startswith(self.released):
            return
        kept = self._held_in(node.frames)
        lacks = f"lost: {node.name} leads with {kept} of {len(self.released)} released bytes"
        assert not keeps_all, lacks
        if not is_forced:
            assert node.has_lost_tail and world.settings.mode != "sync", lacks
            for name, store in world.etcd.in_sync_before.get(epoch, {}).items():
                other = world.nodes[name]
                if world.store_of(other) == store:
                    held = self._held_in(disk.read_frames(other.data_dir))
                    assert held <= kept, f"{lacks}, and {name} has {held}"
        world.seen["admitted loss"] += 1
        self.released = self.released[:kept]
        world.peers.leave()

    def _held_in(self, frames):
        if self.released.startswith(frames):
            return len(frames)
        pairs = enumerate(zip(self.released, frames, strict=False))
        return next((at for at, (ours, theirs) in pairs if ours != theirs), len(self.released))


def check_same_state(primary, standby):
    ours, theirs = _state(primary.engine), _state(standby.engine)
    assert ours == theirs, f"the states differ: {sorted(ours ^ theirs)}"
    assert primary.engine.memos == standby.engine.memos


def _state(engine):
    """The records of its snapshot, whose order depends on how its tables grew."""
    frames, records, offset = [], set(), 0
    engine.snapshot(frames.append, {}, False)
    content = b"".join(frames)
    while frame := read_frame(content, 0, offset):
        offset += frame[0]
        for kind, session, payload in frame[2]:
            if kind == ORDER:
                records.add((kind, session, payload[:TIMES_ASKED] + payload[TIMES_ASKED + 1 :]))
            elif (kind, payload) != UNUSED_SESSION:
                records.add((kind, session, payload))
    return records
