"""Fuzzes sessions and all behind them. The journal that they write must restore to the same state.

An input is a script. Each line is a verb of `VERBS`, a digit that chooses the peer, and a text.
Messages get their header and framing here, and @ stands for the start of the gateway's ids.
"""

from gateway._core import Core, Loader
from gateway.engine.installer import Installer, KillScope
from tests.fuzz.bench import PEERS, PLAN, START_NS, Bench, snapshot
from tests.fuzz.scripts import scripts as seeds
from tests.fuzz.start import exact
from tests.support.compaction import compact, restore
from tests.support.fix import frame, timestamp, unframe

__all__ = ["run", "seeds"]

ID_PREFIX = "0A0PK0000"
SUPERSCRIPTS = bytes.maketrans(b"\xb2\xb3\xb9", b"231")  # which `unframe` takes for digits


class Script(Bench):
    def __init__(self, data):
        super().__init__()
        self.core.resume()
        self.opening, self.opened_at, self.now = b"", 0, timestamp(START_NS)
        for venue in range(len(PLAN.venues)):
            self.log_on(venue)
        for line in data.translate(SUPERSCRIPTS).decode("latin-1").split("\n"):
            if len(line) >= 2:
                verb = VERBS.get(line[0], Script.send)
                verb(self, (ord(line[1]) - ord("0")) % len(PEERS), line[2:])
                self.deliver()

    def deliver(self):
        core = self.core
        while core.commit() and (output := core.take_output()):
            for peer, data, closes in output:
                assert not unframe(data)[1], f"the gateway garbled {data}"
                if closes:
                    core.disconnected(peer)
        core.take_notices()

    def write(self, peer, text):
        self.core.receive(peer, exact(text.replace("|", "\x01").encode("latin-1")))

    def send(self, peer, text, ahead=0):
        if self.core.session(peer).state == "offline":
            self.log_on(peer)
        name, fix = PEERS[peer]
        type_, _, fields = text.replace("@", ID_PREFIX).partition("|")
        seq_num = self.core.session(peer).next_in + ahead
        header = f"34={seq_num}|49={name}|56=GATEWAY|52={self.now}"
        self.core.receive(peer, exact(frame(f"{type_}|{header}|{fields}", fix)))

    def log_on(self, peer, text=None):
        self.core.disconnected(peer)
        (self.core.initiate if peer < len(PLAN.venues) else self.core.accept)(peer)
        is_fixt = PEERS[peer][1] == "FIX.5.0SP2"
        if is_fixt and peer >= len(PLAN.venues):
            self.core.reset_sequence(peer)  # as its Logon is about to
        self.send(peer, text or "35=A|98=0|108=30" + "|1137=9" * is_fixt)
        self.deliver()

    def wait(self, peer, text):
        now_ns = self.core.wall_ns + len(text) * 10**9 + 10**8
        self.now = timestamp(now_ns)
        self.core.advance(now_ns, now_ns)
        self.core.tick()

    def kill(self, peer, text):
        self.loader.set_kills([] if text else [KillScope(1, client=peer, close_only=peer % 2 == 0)])
        self.core.cancel_killed()

    def open_day(self, peer, text):
        core = self.core
        self.opening, self.opened_at = snapshot(core, opens_day=True), core.position
        core.forget_day()
        assert core.restore(self.opening, 0, True, False) == len(self.opening)
        self.install()
        core.reconcile_day_orders()


VERBS = {
    "m": Script.send,
    "+": lambda script, peer, text: script.send(peer, text, ahead=2),
    "*": lambda script, peer, text: script.send(peer, text, ahead=4),
    "-": lambda script, peer, text: script.send(peer, text, ahead=-1),
    "r": Script.write,
    "l": Script.log_on,
    "o": lambda script, peer, text: script.core.log_out(peer, "closing"),
    "d": lambda script, peer, text: script.core.disconnected(peer),
    "c": lambda script, peer, text: script.core.set_congested(peer, not text),
    "s": lambda script, peer, text: script.core.set_space(not text, 2000),
    "g": lambda script, peer, text: script.loader.delist(1000),  # grows the book past its cache
    "t": Script.wait,
    "k": Script.kill,
    "n": Script.open_day,
}


def lasting_state(core, parties):
    return (
        [core.party(party)[:3] for party in range(parties)],
        sorted(core.positions(0, 10**6)[0], key=repr),
        sorted(core.orders(0, 10**6, None, None, None)[0], key=repr),
        core.blocked(),
        [core.prices(index)[:6] for index in range(len(PLAN.instruments))],
    )


def run(data):
    script, restored, from_snapshot = Script(data), Core(), Core()
    script.core.set_space(False, 0)  # on a full disk the feed is not journaled
    script.core.commit()
    journal, frames = script.journal(script.opened_at), snapshot(script.core)
    restored.restore(script.opening, 0, True)
    assert restored.restore(journal, script.opened_at, False) == len(journal)
    assert from_snapshot.restore(frames, 0, True) == len(frames)
    compacted = restore(Core(), compact(script.opening, journal, script.opened_at, slots=3))
    parties = len(script.names.parties.names)
    state = lasting_state(script.core, parties)
    for core in restored, from_snapshot, compacted:
        Installer(Loader(core), script.names).install(PLAN)  # names are not in the records
        assert lasting_state(core, parties) == state, (lasting_state(core, parties), state)
