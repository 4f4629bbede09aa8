"""A journal that release eee7df6 wrote and then crashed on. Never write these files again.

It has live orders, one unanswered, fills, a quote, a kill, an override and a waiting report.
"""

import datetime as dt
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from gateway.cli import main
from gateway.journal.files import HEADER_BYTES, JournalFile, Kind, list_files
from tests.support.rig import SECOND_CLIENT, START

STORED = Path(__file__).parent / "version1_released"


@pytest.fixture
def rig(make_rig):
    rig = make_rig(tables=SECOND_CLIENT, start=START + dt.timedelta(seconds=1), log_on=False)
    rig.stop()
    shutil.rmtree(rig.folder / "var")
    shutil.copytree(STORED, rig.folder / "var")
    rig.start()
    rig.venue.next_out, rig.client.next_out, rig.peers["CLIENT2"].next_out = 10, 10, 3
    return rig


def test_it_opens_whole(rig):
    positions = {"FIBX": (1, 2, 0), "FIBX2": (0, 1, 0), "FMIX": (-2, 1, 0), "FSAN": (0, 3, 4)}
    assert rig.positions() == positions
    assert rig.positions("A002") == {"FMIC": (1, 0, 0)}
    assert rig.usage() == (5, 468_904, 180_000)
    rig.venue.log_on()
    rig.client.log_on()
    rig.client.take()
    fill = "17=FIRST|150=F|39=1|55=FIBX|54=1|32=1|31=15000|151=2|14=1|6=15000"
    rig.venue.send(f"35=8|37=V0A0PK00000|11=0A0PK00000|{fill}")
    assert rig.positions() == positions  # it had counted that one
    assert rig.verdict("11=done|55=FIBX|54=1|38=1|40=1") == "DUPLICATE_ORDER"
    assert rig.verdict("55=SAN|54=1|38=1|40=2|44=8") == "KILL_SWITCH"
    assert rig.verdict("55=FIBX2|54=1|38=1|40=2|44=15250") == "ACCEPTED"  # by the override
    assert rig.submit("41=part|55=FIBX|54=1", type_="F")[41] == "0A0PK00000"


def test_it_resends_to_clients_and_to_the_venue(rig):
    rig.client.log_on()
    rig.client.send("35=2|7=2|16=5")
    resent = [(m[34], m[43], m.get(11) or m[117], m.get(150)) for m in rig.client.take()]
    assert resent == [
        ("2", "Y", "part", "0"),
        ("3", "Y", "part", "F"),
        ("4", "Y", "done", "F"),
        ("5", "Y", "quote", None),
    ]
    rig.peers["CLIENT2"].log_on()
    rig.peers["CLIENT2"].one("35=8|11=away|150=F")
    rig.venue.log_on()
    rig.venue.take()
    rig.venue.send("35=2|7=9|16=9")
    rig.venue.one("35=D|34=9|43=Y|11=0A0PK00007|44=14990")


def test_it_goes_on_in_the_latest_version_and_replays_as_one(rig):
    def replay(folder):
        return CliRunner().invoke(main, ["replay", str(folder)]).stdout

    assert replay(STORED) == "2025-09-01: 0 of 9 verdicts differ\n"
    rig.venue.log_on()
    rig.client.log_on()
    assert rig.verdict("55=FIBX|54=1|38=1|40=2|44=15000") == "ACCEPTED"
    files = list_files(rig.engine.journal.folder)
    assert [file.path.read_bytes()[8] for file in files] == [1, 1, 4]
    assert replay(rig.folder / "var") == "2025-09-01: 0 of 10 verdicts differ\n"


def test_a_segment_of_version_1_that_was_cut_off_as_it_began_is_empty(tmp_path):
    file = JournalFile(0, Kind.SEGMENT, START.date(), tmp_path)
    header = (STORED / "journal" / file.path.name).read_bytes()[:HEADER_BYTES]
    file.path.write_bytes(header[:20] + bytes(100))
    assert file.read() == b""
