"""A positions file gives the positions that its author meant, on the day that they meant."""

import csv
import datetime as dt
import io

import pytest
from tabulate import tabulate

from gateway.loading import load_setup
from gateway.tables import write_rows
from tests.checks.listing import BUY, SECOND_OPERATOR, limit
from tests.support.config_files import assert_problems, problems, write_config

HEADER = "member,operator,symbol,position,as_of\n"
DAY = dt.timedelta(1)


def load(tmp_path, content):
    (tmp_path / "positions.csv").write_text(content, encoding="utf-8")
    return load_setup(write_config(tmp_path, top='positions = "positions.csv"'))


def one_row(tmp_path, titles, cells):
    return load(tmp_path, f"Miembro,Contrato,{titles}\nA001,SAN,{cells}\n")


@pytest.mark.parametrize(
    ("titles", "cells", "lots"),
    [
        ("Posición", "-12", -12),
        ("side,position", "short,12", -12),
        ("side,position", "Sell,-12", -12),
        ("side,position", ",-12", -12),
        ("Sentido,Nº de títulos", "Compra,12", 12),
        ("C/V,Cantidad", "C,12", 12),
        ("Largo/Corto,Cantidad", "C,12", -12),
        ("Tipo,Posicion", "Venta,12", -12),
        ("Tipo,Posicion", "Acción,12", 12),
        ("Posición,Contratos", "Corta,12", -12),
        ("Compra,Venta", "5,12", -7),
        ("Posición larga,Posición corta", ",-12", -12),
        ("position,short", ",12", -12),
        ("position,Compra", "12,8.05", 12),
        ("position,Exposure type", "12,Short", -12),
        ("position", "(12)", -12),
        ("position", "12-", -12),
    ],
)
def test_the_side(tmp_path, titles, cells, lots):
    assert [row.position for row in one_row(tmp_path, titles, cells).positions] == [lots]


@pytest.mark.parametrize(
    ("titles", "cells", "problem"),
    [
        ("side,position", "long,-12", "-12 is not long"),
        ("side,position", "C,12", "could be compra or corto"),
        ("side,position", "both,12", "is not one of long"),
        ("position", "(-12)", "is not a number"),
        ("long,short", "-12,", "-12 is negative"),
        ("long,short", ",", "is required"),
        ("position,short", "12,12", "long less short is -12"),
    ],
)
def test_a_side_that_makes_no_sense(tmp_path, titles, cells, problem):
    assert_problems(problems(one_row, tmp_path, titles, cells), problem)


@pytest.mark.parametrize(
    ("titles", "cells", "warning"),
    [
        ("position", "3.000", "'3.000' was read as 3, not 3000"),
        ("position,Cuenta", "3,x", "ignored columns: 'Cuenta'"),
        ("position,long", "3,1", "was read as 3, though long less short is 1"),
        ("position,contract size", "3,100", "count at the instrument file's 1"),
        ("position,as_of", "3,2020-01-01", "as of 2020-01-01 are old"),
        ("position,as_of", "3,2099-01-01", "as of 2099-01-01 wait"),
        ("position,operator", "3,\nA001,SAN,3,OP1", "if the row is their total"),
    ],
)
def test_warnings(tmp_path, titles, cells, warning):
    assert warning in one_row(tmp_path, titles, cells).warnings[0]


def test_an_accent_matches_however_it_is_composed(tmp_path):
    (tmp_path / "positions.csv").write_bytes(
        "member,symbol,posicio\u0301n\nA001,O\u0301,1".encode()
    )
    config = write_config(
        tmp_path, top='positions = "positions.csv"', instruments="symbol,kind,underlying\nÓ,share,O"
    )
    assert load_setup(config).positions[0].symbol == "Ó"


@pytest.fixture
def file(tmp_path):
    (path := tmp_path / "positions.csv").write_text(HEADER)
    return path


@pytest.fixture
def rig(make_rig, file):
    """With 10 SAN bought by OP1, and 5 by OP2."""
    rig = make_rig(top=f'positions = "{file}"', tables=SECOND_OPERATOR)
    rig.venue.fill(rig.submit(limit("SAN", BUY, 8, 10)))
    rig.venue.fill(rig.submit(limit("SAN", BUY, 8, 5), rig.peers["CLIENT2"]))
    return rig


def held(rig, operator=None):
    return {symbol: row[0] for symbol, row in rig.positions(operator=operator).items()}


def next_day(rig):
    rig.wait(86_400)
    rig.restart()


def test_other_operators_stay_in_the_total(rig, file):
    file.write_text(f"{HEADER}A001,OP1,SAN,12,")
    next_day(rig)
    assert (held(rig), held(rig, "OP1"), held(rig, "OP2")) == ({"SAN": 17}, {"SAN": 12}, {"SAN": 5})


def test_a_dated_row_waits_for_its_day_and_applies_once(rig, file, caplog):
    file.write_text(f"{HEADER}A001,OP1,SAN,12,{rig.engine.day.date}")
    for event in rig.reload, rig.restart:
        event()
        assert held(rig) == {"SAN": 15}
    next_day(rig)
    rig.venue.fill(rig.submit(limit("SAN", BUY, 8, 1)))
    for event in rig.reload, rig.restart, lambda: next_day(rig), lambda: next_day(rig):
        event()
        assert held(rig) == {"SAN": 18}
    assert "positions_stale" in caplog.messages


def test_a_dated_row_that_comes_after_days_without_trades_applies(rig, file):
    as_of = rig.engine.day.date
    for _ in range(3):
        next_day(rig)
    file.write_text(f"{HEADER}A001,,SAN,40,{as_of - DAY}")
    rig.reload()
    assert held(rig) == {"SAN": 15}
    file.write_text(f"{HEADER}A001,,SAN,40,{as_of}")
    rig.reload()
    assert held(rig) == {"SAN": 40}


def test_a_spread_expands_into_its_legs(rig, file):
    near, far = (leg.symbol for leg in rig.engine.setup.instruments["SIBX"].legs)
    rig.venue.fill(rig.submit(limit("SIBX", BUY, -20, 4)))
    file.write_text(f"{HEADER}A001,OP1,SIBX,4,\nA001,OP1,{near},1,")
    for _ in range(2):
        next_day(rig)
        assert held(rig) == {"SAN": 15, near: 5, far: -4}


@pytest.mark.parametrize("form", ["csv", "table", "unmarked"])
def test_a_listing_does_not_load_as_double(rig, file, form):
    rig.venue.fill(rig.submit(limit("SIBX", BUY, -20, 4)))
    rows = [row._asdict() for row in rig.engine.positions(0, 1000)[0]]
    with file.open("w") as out:
        if form == "table":
            out.write(tabulate(rows, "keys", missingval="-"))
        else:
            write_rows(rows, list(rows[0])[: 6 if form == "unmarked" else None], "csv", out)
    before = [held(rig, operator) for operator in (None, "OP1", "OP2")]
    next_day(rig)
    for lots, operator in zip(before, (None, "OP1", "OP2"), strict=True):
        lots.pop("SIBX", None)
        assert held(rig, operator) == lots


@pytest.mark.parametrize("name", ["a;=1+1", "=1", 'a; "+1', "a;@b;-c", "-A"])
def test_csv_output_has_no_formula_however_it_is_split_and_loads_again(tmp_path, name):
    out, row = io.StringIO(), {"member": "A001", "symbol": name, "position": -1}
    write_rows([row], list(row), "csv", out)
    for delimiter in ",;":
        cells = list(csv.reader(out.getvalue().splitlines(), delimiter=delimiter))[1]
        assert not [c for c in cells if c != "-1" and c.lstrip(' "').startswith(tuple("=+-@"))]
    (tmp_path / "positions.csv").write_text(out.getvalue())
    instruments = f"symbol\tkind\n{name}\tshare"
    config = write_config(tmp_path, top='positions = "positions.csv"', instruments=instruments)
    assert load_setup(config).positions[0].symbol == name
