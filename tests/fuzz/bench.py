"""A loaded core with its journal in memory, quick enough to make anew for each input."""

import tempfile
from pathlib import Path

from msgspec.structs import replace

from gateway._core import Core, Dictionary, Loader
from gateway.engine.installer import Installer
from gateway.engine.names import Names
from gateway.engine.plan import make_plan
from gateway.loading import load_setup
from tests.support.config_files import write_config
from tests.support.fix import timestamp
from tests.support.rig import INSTRUMENTS, START

START_NS = int(START.timestamp()) * 10**9
NOW = timestamp(START_NS)
VALIDATED_CLIENT = "CLIENT4"
TABLES = """
[[venue]]
name = "other"
connect = "127.0.0.1:1"
sender = "GATEWAY"
target = "OTHER"
fix = "FIX.5.0SP2"
members = ["A002"]
next_expected_seq_num = true
book = "depth"
trading_status = { 100 = "halted", 5 = "unchanged" }
max_messages_per_second = 10

[[client]]
comp_id = "CLIENT2"
fix = "FIX.4.2"
member = "A001"
operators = ["OP1"]
cancel_on_disconnect = true

[[client]]
comp_id = "CLIENT3"
fix = "FIX.5.0SP2"
member = "A002"
operators = ["OP1"]
reset_on_logon = true

[[client]]
comp_id = "CLIENT4"
member = "A002"
operators = ["OP1", "OP2"]

[[client]]
comp_id = "COPY"
fix = "FIX.4.2"
member = "A002"
drop_copy = true

[member.A001]
own_accounts = ["OWN"]

[member.A001.limits]
max_order_value = 9_000_000
max_exposure = 40_000_000
max_position = 200
max_open_orders = 12
max_messages_per_second = 30
max_repeated_orders = 2
max_price_age_seconds = 100
block_collar_percent = 5
prevent_self_trade = true
restricted = ["FMIC"]
"""
TOP = """
shadow = ["POSITION_LIMIT"]
bounds = { max_message_bytes = 2048, max_fields = 64, max_gap_bytes = 1024, \
max_queued_bytes = 2048, max_live_orders = 16, max_ids = 40 }
"""


def _plan():
    with tempfile.TemporaryDirectory() as folder:
        venue = 'members = ["A001"]\n'
        path = write_config(
            Path(folder), top=TOP, venue=venue, tables=TABLES, instruments=INSTRUMENTS
        )
        return replace(make_plan(load_setup(path, START.date())), closed_at_ns=START_NS)


def _dictionary():
    """A field of each format, and a group within a group."""
    formats = {
        "text": (8, 9, 35, 49, 50, 56, 1, 11, 41, 55, 112, 117, 448, 523),
        "char": (40, 59, 447),
        "boolean": (43, 97, 123, 141),
        "integer": (98, 108, 452, 803),
        "count": (34, 7, 16, 36, 453, 802),
        "decimal": (38, 44, 132, 133, 134, 135),
        "timestamp": (52, 60, 122),
        "time": (273,),
        "date": (75,),
    }
    fields = {tag: (format_, ()) for format_, tags in formats.items() for tag in tags}
    fields |= {54: ("char", (b"1", b"2")), 18: ("words", (b"G", b"1"))}
    sub_ids, parties = {523: 0, 803: 0}, {448: 0, 447: 0, 452: 0, 802: 1}
    message = {tag: 0 for tag in fields if tag not in sub_ids | parties} | {453: 2}
    layouts = [(sub_ids, ()), (parties, (452,)), (message, (34, 49))]
    return Dictionary(fields, layouts, {bytes([type_]): 3 for type_ in b"01245ADFGS"})


PLAN, DICTIONARY = _plan(), _dictionary()
# In the order of their indexes.
PEERS = [(venue.target, venue.fix) for venue in PLAN.venues]
PEERS += [(client.comp_id, client.fix) for client in PLAN.clients]
_SEGMENT = memoryview(bytearray(2**26))


class Bench:
    def __init__(self):
        self.core = core = Core()
        self.loader = Loader(core)
        self.names = Names()
        core.attach(_SEGMENT)
        core.read_stored = lambda position, size: bytes(_SEGMENT[position : position + size])
        core.advance(START_NS, START_NS)
        self.install()
        self.loader.set_dictionary(self.names.find_session(VALIDATED_CLIENT), DICTIONARY)

    def install(self):
        installer = Installer(self.loader, self.names)
        installer.install(PLAN)
        self.names = installer.names

    def journal(self, start=0):
        """Valid until another bench commits."""
        return _SEGMENT[start : self.core.position]


def snapshot(core, *, opens_day=False):
    frames = []
    core.snapshot(frames.append, core.memos, opens_day)
    return b"".join(frames)
