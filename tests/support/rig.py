"""The real engine and journal, with a clock and peers that a test moves by hand.

rig = make_rig(tables="[member.A001]\\nvolume = 'maximum'")    # a fixture; everyone is logged on
assert rig.verdict("55=FIBX|54=1|38=1|40=2|44=15000") == "ACCEPTED"
"""

import datetime as dt
import itertools
from decimal import Decimal
from types import SimpleNamespace

from gateway._core import Pump
from gateway.config.parties import Party
from gateway.desk.desk import Desk
from gateway.desk.reloader import install_access
from gateway.desk.routes.market import MarketUpdate
from gateway.engine.engine import Engine
from gateway.loading import MADRID, load_setup
from gateway.net.access import Access
from tests.support.config_files import write_config
from tests.support.fix import Sender, unframe

START = dt.datetime(2025, 9, 1, 10, tzinfo=MADRID)
INSTRUMENTS = """\
symbol,kind,underlying,close,expiry,strike,style,put_call,legs,eur_rate,tick,security_id
FIBX,future,IBX,15000,2025-09-19,,,,,,1,ES0B00000001
FIBX2,future,IBX,15020,2025-12-19,,,,,,1,
FMIX,future,MIX,15000,2025-09-19,,,,,,,
FMIC,future,MIC,15000,2025-09-19,,,,,,,
FSAN,future,SAN,2.00,2025-12-19,,,,,,,
CSAN,option,SAN,0.40,2025-12-19,8,american,call,,,,
SIBX,time_spread,IBX,-20,,,,,FIBX:1|FIBX2:-1,,,
EURUSD,xrolling_fx,EURUSD,1.16,,,,,,0.86,,
SAN,share,SAN,8.00,,,,,,,,
"""
SECOND_CLIENT = '[[client]]\ncomp_id = "CLIENT2"\nmember = "A002"\noperators = ["OP2"]\n'


class Peer(Sender):
    """A client or a venue. `closed` is set when the gateway ends its connection."""

    def __init__(self, rig, name, sender, target, fix):
        super().__init__(sender, target, fix)
        self.rig, self.name, self.inbox, self.closed = rig, name, [], True

    @property
    def index(self):
        return self.rig.engine.names.find_session(self.name)

    def write(self, data):
        with self.rig as core:
            core.receive(self.index, data)

    def send(self, literal, seq=None):
        self.write(self.encode(literal, self.rig.wall_ns, seq))

    def take(self):
        """All that has arrived since the last time."""
        messages, self.inbox = self.inbox, []
        return messages

    def one(self, expected=None):
        """The one message that has arrived, which must have these fields."""
        messages = self.take()
        assert len(messages) == 1 and (not expected or messages[0].has(expected)), messages
        return messages[0]

    def connect(self):
        self.closed = False
        is_venue = self.rig.engine.names.sessions[self.index][0] == "venue"
        with self.rig as core:
            (core.initiate if is_venue else core.accept)(self.index)

    def log_on(self, more=""):
        """Leaves in the inbox whatever follows the gateway's Logon."""
        self.connect()
        self.send(self.logon(more))
        assert self.inbox.pop(0).has("35=A")

    def disconnect(self):
        self.closed = True
        with self.rig as core:
            core.disconnected(self.index)

    def report(self, request, fields):
        """As a venue, sends an ExecutionReport about a request that it received."""
        echoed = "".join(f"|{tag}={request[tag]}" for tag in (11, 41, 55, 54) if tag in request)
        exec_id = "" if "|17=" in f"|{fields}" else f"|17=E{next(self.rig.ids)}"
        self.send(f"35=8|37=V{request.get(41) or request[11]}{echoed}{exec_id}|{fields}")

    def ack(self, order):
        self.report(order, f"150=0|39=0|151={order[38]}|14=0|6=0")

    def fill(self, order, lots=None, price=None, more=""):
        """The order's first fill, whole unless `lots` is less."""
        lots, price = lots or int(order[38]), price or order[44]
        left = int(order[38]) - lots
        self.report(
            order,
            f"150=F|39={1 if left else 2}|32={lots}|31={price}|151={left}|14={lots}|6={price}"
            + more,
        )

    def cancel(self, request):
        """Confirms a cancel request, or cancels an order unasked."""
        self.report(request, "150=4|39=4|151=0|14=0|6=0")


class Rig:
    """`with rig as core:` is one frame of the journal, whose output is then delivered."""

    def __init__(self, folder, *, start=START, log_on=True, instruments=INSTRUMENTS, **parts):
        """`parts` are those of `write_config`."""
        self.folder, self.ids, self.notices = folder, itertools.count(1), []
        self.wall_ns = int(start.timestamp()) * 10**9
        self.peers = {}
        self.write_files(instruments=instruments, **parts)
        self.start()
        self.venue, self.client = self.peers["meff"], self.peers["CLIENT1"]
        for peer in self.peers.values() if log_on else ():
            peer.log_on()

    def __enter__(self):
        self.engine.advance(self.wall_ns, self.wall_ns)
        return self.engine

    def __exit__(self, *exception):
        core = self.engine
        while self.engine.journal.commit() and (output := core.take_output()):
            for index, data, closes in output:
                peer = self.peers[self.engine.names.sessions[index][1]]
                messages, rest = unframe(data)
                assert not rest
                peer.inbox += messages
                if closes:
                    peer.closed = True
                    core.disconnected(index)
        self.notices += [(event, text) for _, event, text in core.take_notices()]

    def write_files(self, instruments=INSTRUMENTS, top="", **parts):
        small = (
            ""
            if "journal" in top + parts.get("tables", "")
            else "journal.segment_bytes = 1048576\n"
        )
        self.path = write_config(
            self.folder, instruments=instruments, top=small + top + "\n", **parts
        )

    def start(self):
        setup = self._read_setup()
        self.engine = Engine(setup.config.data_dir, setup.config.journal)
        self.desk = Desk(self.engine)
        with self:
            self.engine.start(setup)
            install_access(self.engine, Access(setup.config))

    def stop(self):
        """As a crash does: no one is logged out."""
        self.engine.close()
        for peer in self.peers.values():
            peer.closed, peer.inbox = True, []

    def restart(self, *, log_on=True):
        self.stop()
        self.start()
        for peer in self.peers.values() if log_on else ():
            peer.log_on()

    def reload(self):
        """Also begins a new trading day, if the clock has reached one."""
        setup = self._read_setup()
        with self:
            self.engine.reload(self.engine.prepare(setup), "tester")
            install_access(self.engine, Access(setup.config))

    def wait(self, seconds, *, tick=False):
        """Without `tick` the time passes unnoticed until the next message."""
        self.wall_ns += int(Decimal(str(seconds)) * 10**9)
        is_busy = tick
        while is_busy:
            with self as core:
                is_busy = core.tick()

    def market(self, symbol, **changes):
        prices = {"last", "static", "bid", "ask", "delta", "vega"}
        values = {
            k: Decimal(str(v)) if k in prices and v is not None else v for k, v in changes.items()
        }
        with self:
            self.desk.do("market", [MarketUpdate(symbol=symbol, **values)], "tester")

    def open_break(self, kind="unknown_fill", member=None, symbol=None, text=b"", venue="meff"):
        with self as core:
            party = member and core.names.parties.index(Party(member))
            instrument = symbol and core.names.symbols.index(symbol)
            core.open_break(kind, core.names.find_session(venue), party, instrument, text)

    def submit(self, fields, client=None, type_="D"):
        """Sends a request with a new ClOrdID. Returns what the venue got, or else the refusal."""
        client = client or self.client
        self.venue.take(), client.take()
        id_ = "" if "|11=" in f"|{fields}" else f"11=C{next(self.ids)}|"
        client.send(f"35={type_}|{id_}{fields}|60=<NOW>")
        (outcome,) = self.venue.take() + client.take()
        return outcome

    def verdict(self, fields, client=None, type_="D"):
        """ACCEPTED, or the reason code."""
        outcome = self.submit(fields, client, type_)
        return "ACCEPTED" if outcome[35] == type_ else outcome.reason

    def usage(self, member="A001", operator=None):
        """Open orders, open value, filled value."""
        return self.engine.party(self.engine.names.parties.find(Party(member, operator)))[:3]

    def positions(self, member="A001", operator=None):
        """By symbol: position, working buys, working sells."""
        rows, _ = self.engine.positions(0, 10**6)
        return {row.symbol: row[3:6] for row in rows if row[:2] == (member, operator)}

    def _read_setup(self):
        today = dt.datetime.fromtimestamp(self.wall_ns // 10**9, MADRID).date()
        setup = load_setup(self.path, today)
        config = setup.config
        for name, *ids in (
            *((v.name, v.target, v.sender, v.fix) for v in config.venue),
            *((c.comp_id, c.comp_id, config.acceptor.comp_id, c.fix) for c in config.client),
        ):
            self.peers.setdefault(name, Peer(self, name, *ids))
        return setup

    def pump(self):
        """One that stores its frames here, and discards what it cannot write to a socket."""
        commit = self.engine.journal.commit
        owner = SimpleNamespace(commit=commit, write=lambda *output: None, prepare=lambda: 2**62)
        return Pump(self.engine, owner)
