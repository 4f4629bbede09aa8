"""`gateway positions`, and its CSV as the next day's positions file."""

import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from gateway.cli import main
from gateway.config.parties import narrowest
from gateway.errors import ConfigError
from tests.checks.listing import BUY, SECOND_OPERATOR, SELL, limit
from tests.support.rig import INSTRUMENTS, SECOND_CLIENT, START

JOURNALS = Path(__file__).parents[1] / "journal"
DAY = 86_400
WITH_FILE = 'positions = "positions.csv"'


def export(rig, *more):
    result = CliRunner().invoke(main, ["positions", str(rig.path), "--format", "csv", *more])
    assert result.exit_code == 0, result.output
    return result


def held(rig):
    rows, _ = rig.engine.positions(0, 10**6)
    return {row[:3]: row.position for row in rows if row.position and not row.is_strategy}


def load_next_day(rig, text, tables=SECOND_OPERATOR, **parts):
    (rig.folder / "positions.csv").write_text(text)
    rig.write_files(top=WITH_FILE, tables=tables, **parts)
    rig.wait(DAY)
    rig.reload()


@pytest.fixture
def rig(make_rig):
    rig = make_rig(tables=SECOND_OPERATOR)
    rig.venue.fill(rig.submit(limit("FSAN", BUY, 2, 10)))
    rig.venue.fill(rig.submit(limit("FSAN", SELL, 2, 4), rig.peers["CLIENT2"]))
    rig.venue.fill(rig.submit(limit("SIBX", BUY, -20, 3)))
    rig.venue.ack(rig.submit(limit("FMIX", BUY, 15000)))
    rig.venue.send("35=8|128=A001|37=X|17=X|150=F|39=2|55=FSAN|54=2|32=6|31=2|14=6|151=0")
    return rig


def test_it_lists_legs_and_what_belongs_to_no_operator(rig):
    assert export(rig).stdout.splitlines() == [
        "member,operator,symbol,position,as_of",
        "A001,,FSAN,-6,2025-09-01",  # although the member's total is 0
        "A001,OP1,FIBX,3,2025-09-01",
        "A001,OP1,FIBX2,-3,2025-09-01",
        "A001,OP1,FSAN,10,2025-09-01",
        "A001,OP2,FSAN,-4,2025-09-01",
    ]


@pytest.mark.parametrize("has_the_journal", [True, False])
def test_the_csv_gives_the_same_positions_on_the_next_day(rig, make_rig, has_the_journal):
    closing, text = held(rig), export(rig).stdout
    other = rig if has_the_journal else make_rig(tables=SECOND_OPERATOR)
    load_next_day(other, text)
    assert held(other) == closing
    assert export(other).stdout == text.replace("2025-09-01", "2025-09-02")
    assert export(rig, "--date", "2025-09-01").stdout == text


def test_a_position_that_was_carried_in_and_closed_has_a_zero(rig, make_rig):
    standby = make_rig(tables=SECOND_OPERATOR)
    load_next_day(standby, export(rig).stdout)
    rig.wait(DAY)
    rig.reload()
    rig.venue.fill(rig.submit(limit("FIBX", SELL, 15000, 3)))
    assert "A001,OP1,FIBX,0,2025-09-02\n" in export(rig).stdout
    load_next_day(standby, export(rig).stdout)
    assert held(standby) == held(rig)


def test_what_a_former_operator_held_stays_with_the_member(rig, make_rig):
    rig.write_files()
    rig.restart(log_on=False)
    fresh = make_rig()
    load_next_day(fresh, export(rig).stdout, tables="")
    assert "FSAN" not in fresh.positions() and fresh.positions("A001", "OP1")["FSAN"][0] == 10


def test_an_expired_contract_is_named_but_left_out_of_the_csv(make_rig, gateway):
    rig = make_rig(start=START.replace(day=19))
    rig.venue.fill(rig.submit(limit("FMIX", BUY, 15000, 2)))
    rig.venue.fill(rig.submit(limit("SAN", BUY, 8, 3000)))
    rows = gateway("positions", rig.path, "--format", "jsonl")
    assert [row["symbol"] for row in rows] == ["FMIX", "SAN"]
    result = export(rig)
    assert result.stderr == "warning: 2 FMIX of A001/OP1 is left out: it expired on 2025-09-19\n"

    remaining = "".join(row for row in INSTRUMENTS.splitlines(True) if "FMIX" not in row)
    load_next_day(rig, result.stdout, tables="", instruments=remaining)
    assert rig.positions()["SAN"] == (3000, 0, 0)
    assert "2 FMIX of A001/OP1 is left out: it is no longer in" in export(rig).stderr


def test_a_day_without_positions_gives_a_file_that_loads(make_rig):
    rig = make_rig()
    load_next_day(rig, export(rig).stdout, tables="")
    assert rig.positions() == {}


@pytest.mark.parametrize(
    ("journal", "expected"),
    [
        ("version1", [("A001", "FIBX", -1), ("A001", "FIBX2", 3)]),
        ("version1_released", [("A001", "FIBX", 1), ("A001", "FMIX", -2), ("A002", "FMIC", 1)]),
    ],
)
def test_it_reads_journals_of_version_1(gateway, journal, expected):
    rows = gateway("positions", JOURNALS / journal, "--format", "jsonl")
    assert [(row["member"], row["symbol"], row["position"]) for row in rows] == expected


CUSTOMERS = f"""{SECOND_OPERATOR}
[member.A001.customer.PENA]
accounts = ["011", "012"]
[member.A001.customer.RUIZ]
accounts = ["021"]
[member.A001.account.099]
[member.A001.algorithm.4711]
[firm.limits]
max_position = 1000
"""


def by_party(rig):
    rows, _ = rig.engine.positions(0, 10**6)
    return {narrowest(row).name: row.position for row in rows if row.position}


def test_the_output_loads_again_to_the_same_position_for_every_party(make_rig):
    rig = make_rig(tables=CUSTOMERS)
    algorithm = "|453=1|448=4711|447=P|452=12|2376=22"
    for side, lots, more, client in (
        (BUY, 10, "|1=011", "CLIENT1"),
        (SELL, 3, f"|1=012{algorithm}", "CLIENT2"),
        (SELL, 5, "|1=021", "CLIENT1"),
        (BUY, 20, "|1=099", "CLIENT2"),
        (BUY, 1, "", "CLIENT1"),
    ):
        rig.venue.fill(rig.submit(limit("FSAN", side, 2, lots) + more, rig.peers[client]))
    before, text = by_party(rig), export(rig).stdout
    assert (before["PENA"], before["4711"], before["the firm"], len(before)) == (7, -3, 23, 11)
    assert text.startswith("member,operator,symbol,position,as_of,customer,account,algorithm\n")
    rig.stop()
    shutil.rmtree(rig.folder / "var")
    rig.start()
    assert by_party(rig) == {}
    load_next_day(rig, text, CUSTOMERS)
    assert by_party(rig) == before


def test_an_account_counts_for_its_customer_and_those_omitted_keep_their_lots(make_rig):
    rig = make_rig(tables=CUSTOMERS)
    head = "Miembro;Cliente;Cuenta;Contrato;Posición\n"
    rows = "A001;;11;FSAN;4\nA001;PENA;012;FSAN;2\nA001;RUIZ;;FSAN;-1\nA001;RUIZ;777;FSAN;-2\n"
    load_next_day(rig, head + rows, CUSTOMERS)
    kept = {"012": 2, "RUIZ": -3}
    assert by_party(rig) == {"011": 4, "PENA": 6, "A001": 3, "the firm": 3} | kept
    assert "does not declare '777'" in "".join(rig.engine.setup.warnings)
    load_next_day(rig, f"{head}A001;;011;FSAN;9\n", CUSTOMERS)
    assert by_party(rig) == {"011": 9, "PENA": 11, "A001": 8, "the firm": 8} | kept
    with pytest.raises(ConfigError, match=r"2, column customer: A001 has no customer 'PEMA'"):
        load_next_day(rig, f"{head}A001;PEMA;;FSAN;9\n", CUSTOMERS)
    with pytest.raises(ConfigError, match=r"2, column account: '011' is PENA's, but"):
        load_next_day(rig, f"{head}A001;RUIZ;011;FSAN;9\n", CUSTOMERS)


def test_the_columns_are_ignored_for_a_member_that_declares_no_customer(make_rig):
    tables = f"{SECOND_CLIENT}[member.A001.customer.PENA]\n"
    rig = make_rig(tables=tables)
    load_next_day(rig, "member,customer,account,symbol,position\nA002,X,1,FSAN,4\n", tables)
    assert by_party(rig) == {"A002": 4}


def test_a_listing_of_every_party_holds_totals(make_rig):
    rig = make_rig(tables=CUSTOMERS)
    head = "member,operator,customer,account,symbol,position,is_strategy\n"
    rows = ("-,-,-,-,FSAN,9", "A001,-,-,-,FSAN,9", "A001,OP1,-,-,FSAN,8", "A001,-,PENA,-,FSAN,5")
    text = "".join(f"{row},no\n" for row in (*rows, "A001,-,-,011,FSAN,3"))
    load_next_day(rig, head + text, CUSTOMERS)
    assert by_party(rig) == {"the firm": 9, "A001": 9, "OP1": 8, "PENA": 5, "011": 3}
