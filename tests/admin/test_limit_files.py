"""`gateway ctl import-limits` and `export-limits` against a real gateway."""

import csv
import json

import openpyxl
import pytest

from tests.admin.test_ctl import run
from tests.support.desk import open_floor

PARTIES = """
[firm.limits]
max_exposure = 5_000_000_000
[member.A001.customer.PENA]
accounts = ["011"]
limits = { max_order_value = 1000, collar_percent = 1.125, prevent_self_trade = true }
[member.A001.customer."=SUM(A1)".limits]
products = [{ underlying = "IBX", max_position = 7 }]
[member.A001.account.07]
[member.A001.account.007]
[member.A001.algorithm.4711]
[member.A002.algorithm.4711]
"""


@pytest.fixture(scope="module")
def floor(tmp_path_factory):
    with open_floor(tmp_path_factory.mktemp("limits"), PARTIES) as floor:
        yield floor


def desk_values(floor):
    return {
        (row.get(row["party"]), each["symbol"], each["limit"]): each["value"]
        for row in floor.get("parties")
        for each in row["limits"]
        if each["source"] == "desk"
    }


@pytest.fixture
def ctl(floor):
    yield lambda words: run(f"http://127.0.0.1:{floor.gateway.admin_port}", words)
    rows = [
        {
            key: value
            for key, value in (row | each).items()
            if key not in ("party", "limits", "source")
        }
        | {"value": None}
        for row in floor.get("parties")
        for each in row["limits"]
    ]
    floor.ok("POST", "limits", {"reason": "tidy", "limits": rows})


@pytest.fixture
def load(ctl, tmp_path):
    def import_text(text, more="", encoding="utf-8"):
        (tmp_path / "limits.csv").write_text(text, encoding=encoding)
        return ctl(f"import-limits {tmp_path}/limits.csv --reason review {more}")

    return import_text


def test_a_spanish_spreadsheet_sets_limits_after_showing_the_differences(floor, load):
    text = (
        "Límites de clientes\n\nMiembro;Cliente;Cuenta;Contrato;max_order_value;Posición máxima;"
        "Notas\nA001;PENA;;;20.000,50 €;1.500;año\nA001;PENA;11;;;30\n;PENA;;FSAN;;4\nfirm;;;;;9\n"
    )
    dry = load(text, "--dry-run", "cp1252")
    assert "max_order_value for A001 customer PENA goes from 1,000 to 20,000.5" in dry.stdout
    assert "ignored columns: 'Notas'" in dry.stderr and "'11' was read as '011'" in dry.stderr
    assert desk_values(floor) == {}
    done = load(text).stdout.splitlines()
    assert done == [*dry.stdout.splitlines()[:-1], "5 limits changed"]
    assert {key: str(value) for key, value in desk_values(floor).items()} == {
        ("PENA", None, "max_order_value"): "20000.5",
        ("PENA", None, "max_position"): "1500",
        ("PENA", "FSAN", "max_position"): "4",
        ("011", None, "max_position"): "30",
        (True, None, "max_position"): "9",
    }
    back = load("customer,max_order_value,max_position,max_loss\nPENA,file,,file\n", "--json")
    assert json.loads(back.stdout) == {"changed": 1}
    assert [key[2] for key in desk_values(floor) if key[:2] == ("PENA", None)] == ["max_position"]


def test_an_export_holds_no_formula_and_importing_it_changes_nothing(floor, ctl, load):
    assert load("account,max_loss\n007,2500\n").exit_code == 0
    exported = ctl("export-limits").stdout
    rows = [{k: v for k, v in row.items() if v} for row in csv.DictReader(exported.splitlines())]
    assert rows[0] == {"firm": "yes", "max_exposure": "5000000000"}
    assert {"member": "A001", "account": "007", "max_loss": "2500"} in rows
    product = {"underlying": "IBX", "max_position": "7"}
    assert {"member": "A001", "customer": "'=SUM(A1)", **product} in rows
    assert load(exported).stdout.startswith("no limit changes")
    assert len(desk_values(floor)) == 1


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("customer,max_loss\nPENA,20.000", "2, column max_loss: '20.000' could be 20000 or 20"),
        ("customer;max_loss;collar_percent\nPENA;20.000;2.5", "'20.000' could be 20000 or 20"),
        (
            "customer,max_position\nPENA,1\nPEMA,2",
            "3, column customer: there is no customer 'PEMA'",
        ),
        ("account,max_position\n7,1", "2, column account: '7' could be 'A001 account 07' or"),
        ("algorithm,max_position\n4711,1", "could be 'A001 algorithm 4711' or 'A002 algorithm"),
        ("customer,max_position\nPENA,1\n,2", "3, column member: the row names no party"),
        ("customer,max_position\nPENA,1\nPENA,2", "3, column max_position: this limit is also on"),
        ("customer,max_position\nPENA,1.5", "2, column max_position: '1.5' is not a whole number"),
        ("customer,max_position\nPENA,none", "'none' is not a number; write file for"),
        ("customer,max_loss,max_positon\nPENA,1,1", "1, column 'max_positon': unknown; did you"),
        ("customer,max_loss,Límite diario\nPENA,1,1", "1, column 'límite_diario': is no limit"),
        ("operator,customer,max_loss\nOP1,PENA,1", "2, column customer: a row is one party's"),
        # Only the gateway can tell these.
        ("customer,symbol,max_position\nPENA,,1\nPENA,NO,1", "3, column symbol: no instrument"),
        ("customer,account,max_loss\nPENA,,1\n=SUM(A1),011,1", "3, column account: '011' is not"),
        ("customer,max_loss,max_position\nPENA,1,2000000000", "2, column max_position: must be"),
    ],
)
def test_a_bad_cell_is_named_and_nothing_changes(floor, load, text, problem):
    result = load(text)
    assert (result.exit_code, desk_values(floor)) == (2, {})
    assert problem in result.stderr


def test_the_option_settles_an_amount_with_two_readings(load):
    assert "to 20,000\n" in load("customer;max_loss\nPENA;20.000", "--decimal-separator ,").stdout


def test_a_workbook_has_dropped_the_zeros_and_may_hold_a_fraction_for_a_percentage(ctl, tmp_path):
    book = openpyxl.Workbook()
    for row in ["Límites"], ["Cuenta", "max_loss", "collar_percent"], [11, 1.125, 0.05, "note"]:
        book.active.append(row)
    book.save(tmp_path / "limits.xlsx")
    result = ctl(f"import-limits {tmp_path}/limits.xlsx --dry-run")
    assert "max_loss for A001 account 011 goes from not set to 1.125" in result.stdout
    assert "if the cell shows 5%, write 5" in result.stderr
    assert "column 4: has no title" in result.stderr
