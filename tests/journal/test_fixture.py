"""A journal of format version 1, which every release must open. Never write these files again.

They hold two days. The second has a snapshot part-way, and every kind of record is in them.
"""

import datetime as dt
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from gateway._core import read_frame
from gateway.cli import main
from gateway.journal.files import list_files
from tests.support.rig import SECOND_CLIENT, START

STORED = Path(__file__).parent / "version1"


def test_it_has_every_kind_of_record():
    kinds = set()
    for file in list_files(STORED / "journal"):
        frames, offset = file.read(), 0
        while frame := read_frame(frames, file.position if file.kind == 2 else 0, offset):
            offset += frame[0]
            kinds |= {kind for kind, _, _ in frame[2]}
    assert kinds == set(range(1, 18))


@pytest.mark.parametrize("with_snapshot", [True, False])
def test_it_opens_whole(make_rig, with_snapshot):
    start = START + dt.timedelta(days=1, minutes=1)
    rig = make_rig(tables=SECOND_CLIENT, start=start, log_on=False)
    rig.stop()
    shutil.rmtree(rig.folder / "var")
    ignore = None if with_snapshot else shutil.ignore_patterns("*.snapshot")
    shutil.copytree(STORED, rig.folder / "var", ignore=ignore)
    rig.start()

    assert rig.positions() == {"FIBX2": (3, 2, 0), "FIBX": (-1, 0, 0), "FSAN": (0, 3, 2)}
    assert rig.usage() == (3, 301_402, 150_000)
    assert [(kill.symbol, kill.user) for kill in rig.engine.kills.active] == [("SAN", "risk")]
    assert [override.limit for override in rig.engine.overrides.active] == ["max_nominal"]
    assert rig.engine.prices(rig.engine.names.symbols.find("FMIX"))[:2] == (15100, 15000)

    rig.client.next_out, rig.venue.next_out = 7, 7
    rig.client.log_on()
    rig.client.one("35=8|11=sell|150=G|32=1")  # it had been waiting
    rig.client.send("35=2|7=2|16=2")
    rig.client.one("34=2|43=Y|11=gtc|150=F")  # from the day before
    rig.venue.log_on()
    assert rig.verdict("11=refused|55=FIBX|54=1|38=1|40=1") == "DUPLICATE_ORDER"
    cancel = rig.submit("41=gtc2|55=FIBX2|54=1", type_="F")
    rig.venue.send(f"35=8|37=V|11={cancel[41]}|17=FIRST|150=F|39=1|55=FIBX2|54=1|32=3|31=15020")
    assert rig.client.take() == []  # a fill that it had counted


@pytest.mark.parametrize(("date", "count"), [("2025-09-01", 1), ("2025-09-02", 4)])
def test_it_can_be_audited_and_replayed(date, count):
    def run(*arguments):
        result = CliRunner().invoke(main, [*arguments, str(STORED), "--date", date])
        assert result.exit_code == 0, result.output
        return result.stdout

    assert run("replay") == f"{date}: 0 of {count} verdicts differ\n"
    assert len(run("audit", "--kind", "request", "--format", "jsonl").splitlines()) == count
