"""A journal that release 43eb763 wrote, and its audit trail. Never write these files again.

Each order's OrderID is its name. The snapshot comes after the desk's actions, and before P2.

part    buy 10 FIBX: P1 for 2, P2 for 3
again   buy 10 FIBX2: A1 for 4, replaced with CumQty 0, A3 for 3
done    sell 2 FMIX: D1 for 2
bust    buy 10 FMIC: B1 for 4, B2 for 2, B3 cancels B1
quote   10 SAN on each side: Q1 buys 4
phone   made elsewhere, to buy 5 CSAN: T1 for 3
gap     buy 10 FSAN: G2 for 2, with CumQty 5
spread  A002 buys 5 SIBX: S1 for 2, and its legs S2 and S3
"""

import datetime as dt
import json
import shutil
from decimal import Decimal
from pathlib import Path

import pytest
from click.testing import CliRunner

from gateway.cli import main
from gateway.desk.approvals import Approvals
from tests.support.rig import SECOND_CLIENT, START

STORED = Path(__file__).parent / "version3"
ORDERS = {
    "part": "11=0A0PK00000|55=FIBX|54=1",
    "again": "11=0A0PK00002|55=FIBX2|54=1",
    "done": "11=0A0PK00003|55=FMIX|54=2",
    "bust": "11=0A0PK00004|55=FMIC|54=1",
    "quote": "11=0A0PK00005|55=SAN|54=1",
    "phone": "128=A001|55=CSAN|54=1",
    "gap": "11=0A0PKG0007|55=FSAN|54=1",
    "spread": "11=0A0PKG0008|54=1",
}
POSITIONS = {
    "FIBX": (5, 5, 0),
    "FIBX2": (7, 7, 0),
    "FMIX": (-2, 0, 0),
    "FMIC": (2, 8, 0),
    "SAN": (4, 6, 10),
    "CSAN": (3, 0, 0),
    "FSAN": (5, 5, 0),
}
SPREAD = {"SIBX": (2, 3, 0), "FIBX": (2, 3, 0), "FIBX2": (-2, 0, 3)}


@pytest.fixture(params=[None, shutil.ignore_patterns("*.snapshot")], ids=["snapshot", "opening"])
def rig(request, make_rig):
    tables = SECOND_CLIENT + "[member.A001]\nvolume = 'maximum'"
    rig = make_rig(tables=tables, start=START + dt.timedelta(seconds=1), log_on=False)
    rig.stop()
    shutil.rmtree(rig.folder / "var")
    shutil.copytree(STORED, rig.folder / "var", ignore=request.param)
    rig.start()
    rig.venue.next_out, rig.client.next_out, rig.peers["CLIENT2"].next_out = 19, 10, 4
    for peer in rig.peers.values():
        peer.log_on()
    return rig


def report(rig, name, fields, header=""):
    rig.venue.send(f"35=8|{header}{ORDERS[name]}|37={name}|{fields}")


def test_it_opens_whole(rig):
    assert (rig.positions(), rig.positions("A002")) == (POSITIONS, SPREAD)
    assert rig.usage() == (6, Decimal("1814598.1"), 1837862)
    assert [(row.kind, row.symbol) for row in rig.engine.breaks()] == [("unknown_fill", "CSAN")]
    assert [m[37] for m in rig.venue.take()] == ["part", "again", "bust", "gap", "spread"]
    assert [each.limit for each in rig.engine.overrides.active] == ["max_order_value"]
    assert rig.verdict("55=FIBX|54=1|38=7|40=2|44=15000") == "ORDER_VALUE"
    assert rig.verdict("55=EURUSD|54=1|38=1|40=2|44=1.16") == "KILL_SWITCH"
    (waiting,) = Approvals(rig.engine).waiting
    assert (waiting.action, waiting.user, waiting.detail) == ("lift_kill", "ana", {"id": 1})


@pytest.mark.parametrize("header", ["", "97=Y|"])
def test_what_it_had_counted_is_not_counted_again(rig, header):
    for name, fields in [
        ("part", "17=P1|150=F|39=1|32=2|31=15000|14=2|151=8"),
        ("part", "17=P2|150=F|39=1|32=3|31=15000|14=5|151=5"),
        ("again", "17=A3|150=F|39=1|32=3|31=15021|14=3|151=7"),
        ("done", "17=D1|150=F|39=2|32=2|31=15000|14=2|151=0"),
        ("bust", "17=B1|150=F|39=1|32=4|31=15000|14=4|151=6"),
        ("bust", "17=B2|150=F|39=1|32=2|31=15000|14=6|151=4"),
        ("bust", "17=B3|19=B1|150=H|39=1|32=4|31=15000|14=2|151=8"),
        ("quote", "17=Q1|150=F|39=1|32=4|31=7.99|14=4|151=6"),
        ("phone", "17=T1|150=F|39=1|38=5|32=3|31=0.4|14=3|151=2"),
        ("gap", "17=G2|150=F|39=1|32=2|31=2|14=5|151=5"),
        ("spread", "55=SIBX|17=S1|442=3|527=L|150=F|39=1|32=2|31=-20|14=2|151=3"),
        ("spread", "55=FIBX|17=S2|442=2|527=L|150=F|39=1|32=2|31=15000|14=2|151=3"),
    ]:
        report(rig, name, fields, header)
        assert (rig.positions(), rig.positions("A002")) == (POSITIONS, SPREAD), fields
        assert not rig.client.take(), fields


def test_a_fill_from_before_the_replace_is_not_counted_again(rig):
    old = "11=0A0PK00001|37=again|55=FIBX2|54=1|17=A1|150=F|39=1|32=4|31=15020|14=4|151=6"
    rig.venue.send(f"35=8|97=Y|{old}")
    assert rig.positions() == POSITIONS
    assert not rig.client.take()


@pytest.mark.parametrize(
    ("name", "fields", "symbol", "after"),
    [
        ("part", "150=F|39=2|32=5|31=15000|14=10|151=0", "FIBX", (10, 0, 0)),
        ("part", "19=P1|150=H|39=1|32=2|31=15000|14=3|151=7", "FIBX", (3, 7, 0)),
        ("part", "19=P2|150=G|39=1|32=1|31=15000|14=3|151=7", "FIBX", (3, 7, 0)),
        ("again", "150=F|39=1|32=2|31=15021|14=5|151=5", "FIBX2", (9, 5, 0)),
        ("again", "150=I|39=1|38=10|14=3|151=7", "FIBX2", (7, 7, 0)),
        ("again", "150=I|39=1|38=10|14=6|151=4", "FIBX2", (10, 4, 0)),
        ("again", "19=A3|150=H|39=0|32=3|31=15021|14=0|151=10", "FIBX2", (4, 10, 0)),
        ("again", "19=A1|150=H|39=1|32=4|31=15020|14=3|151=7", "FIBX2", (3, 7, 0)),
        ("done", "19=D1|150=G|39=4|32=1|31=15000|14=1|151=0", "FMIX", (-1, 0, 0)),
        ("done", "19=D1|150=H|39=0|32=2|31=15000|14=0|151=2", "FMIX", (0, 0, 2)),
        ("bust", "150=F|39=1|32=3|31=15000|14=5|151=5", "FMIC", (5, 5, 0)),
        ("bust", "19=B2|150=H|39=0|32=2|31=15000|14=0|151=10", "FMIC", (0, 10, 0)),
        ("quote", "150=F|39=2|32=6|31=7.99|14=10|151=0", "SAN", (10, 0, 10)),
        ("phone", "150=F|39=2|38=5|32=2|31=0.4|14=5|151=0", "CSAN", (5, 0, 0)),
        ("phone", "19=T1|150=G|39=1|38=5|32=1|31=0.4|14=1|151=4", "CSAN", (1, 0, 0)),
        ("gap", "150=F|39=1|32=3|31=2|14=3|151=7", "FSAN", (5, 5, 0)),
        ("gap", "150=F|39=1|32=1|31=2|14=6|151=4", "FSAN", (6, 4, 0)),
    ],
)
def test_a_later_report_goes_on_from_there(rig, name, fields, symbol, after):
    report(rig, name, f"17=NEW|{fields}")
    for _ in range(2):
        assert rig.positions() == POSITIONS | {symbol: after}
        assert {row.symbol for row in rig.engine.breaks()} == {"CSAN"}
        rig.restart()


def test_a_spreads_next_fill_and_its_legs_count_once(rig):
    fill = "442=2|527=M|150=F|39=1|32=1|14=3|151=2"
    report(rig, "spread", f"55=FIBX|17=S4|31=15000|{fill}")
    rig.venue.send(f"35=8|11=0A0PKG0008|37=spread|55=FIBX2|54=2|17=S5|31=15020|{fill}")
    report(rig, "spread", "55=SIBX|17=S6|442=3|527=M|150=F|39=1|32=1|31=-20|14=3|151=2")
    assert rig.positions("A002")["FIBX"] == (3, 2, 0)


def test_a_replay_of_both_versions_finds_no_difference(rig):
    rig.venue.fill(rig.submit("55=FIBX|54=1|38=1|40=2|44=15000"))
    assert rig.verdict("41=part|55=FIBX|54=1|38=9|40=2|44=15000", type_="G") == "ACCEPTED"
    replayed = CliRunner().invoke(main, ["replay", str(rig.folder / "var")])
    assert replayed.stdout == "2025-09-01: 0 of 10 verdicts differ\n"


def test_its_audit_trail_says_what_it_said():
    then = (STORED / "audit.jsonl").read_text().splitlines()
    now = CliRunner().invoke(main, ["audit", str(STORED), "--format", "jsonl"]).stdout.splitlines()
    for was, is_now in zip(then, now, strict=True):
        assert json.loads(was).items() <= json.loads(is_now).items()
