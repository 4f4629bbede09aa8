"""A journal that release cc8c8c4 wrote, and its audit trail. Never write these files again.

It has a snapshot part-way, live and ended orders, a break, published limits and a waiting report.
"""

import datetime as dt
import json
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from gateway._core import RECORD_LAYOUTS
from gateway.cli import main
from tests.support.rig import SECOND_CLIENT, START

STORED = Path(__file__).parent / "version2"


@pytest.fixture(params=[None, shutil.ignore_patterns("*.snapshot")], ids=["snapshot", "opening"])
def rig(request, make_rig):
    rig = make_rig(tables=SECOND_CLIENT, start=START + dt.timedelta(seconds=1), log_on=False)
    rig.stop()
    shutil.rmtree(rig.folder / "var")
    shutil.copytree(STORED, rig.folder / "var", ignore=request.param)
    rig.start()
    rig.venue.next_out, rig.client.next_out, rig.peers["CLIENT2"].next_out = 8, 6, 3
    for peer in rig.peers.values():
        peer.log_on()
    return rig


def test_it_opens_whole(rig):
    positions = {"FIBX": (1, 2, 0), "FMIX": (-2, 0, 0), "FIBX2": (0, 1, 0)}
    assert rig.positions() == positions
    assert rig.engine.breaks_open == 1
    rig.peers["CLIENT2"].one("35=8|11=away|150=F")
    rig.venue.send("35=8|37=V0A0PK00000|17=FIRST|150=F|39=1|55=FIBX|54=1|32=1|31=15000|14=1|151=2")
    assert rig.positions() == positions  # it had counted that one
    assert rig.verdict("11=refused|55=FIBX|54=1|38=1|40=1") == "DUPLICATE_ORDER"


def test_one_resend_spans_both_versions(rig):
    rig.venue.fill(rig.submit("11=new|55=FIBX|54=1|38=1|40=2|44=15000"))
    rig.client.take()
    rig.client.send("35=2|7=2|16=0")
    resent = [(m[11], m[150]) for m in rig.client.take() if m[35] == "8"]
    assert resent == [("part", "0"), ("part", "F"), ("done", "F"), ("refused", "8"), ("new", "F")]
    replayed = CliRunner().invoke(main, ["replay", str(rig.folder / "var")])
    assert replayed.stdout == "2025-09-01: 0 of 6 verdicts differ\n"


def test_its_audit_trail_says_what_it_said():
    then = (STORED / "audit.jsonl").read_text().splitlines()
    now = CliRunner().invoke(main, ["audit", str(STORED), "--format", "jsonl"]).stdout.splitlines()
    for was, is_now in zip(then, now, strict=True):
        assert json.loads(was).items() <= json.loads(is_now).items()


@pytest.mark.parametrize("kept", [0, 8, 24, 40])
def test_a_resend_gets_past_a_record_that_was_cut_short(rig, kept):
    """Its segment is before the snapshot, so nothing else reads it."""
    path = min(rig.engine.journal.folder.glob("*.journal"))
    content = path.read_bytes()
    body_at = content.rindex(b"115=A001\x0150=OP1\x0111=0A0PK00001")  # the last SENT to the venue
    path.write_bytes(content[: body_at - RECORD_LAYOUTS["SENT"].size + kept])
    rig.venue.take()
    rig.venue.send("35=2|7=3|16=5")
    assert [(m[35], m[34]) for m in rig.venue.take()] == [
        ("4", "3"),
        ("D", "5"),
    ]  # 4 has been filled
