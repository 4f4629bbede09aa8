"""However a file was saved, it gives the same instruments or says what to settle."""

import datetime as dt
import io
import re
import zipfile
from decimal import Decimal

import openpyxl
import pytest

from gateway.loading import load_setup
from tests.support.config_files import assert_problems, problems, read_instruments, write_config

CLEAN = """symbol,kind,underlying,close,expiry,strike,style,put_call
Opción 1,option,MIX,1200.5,2025-12-05,15000,european,call
SAN,share,SAN,0.3,,,,
"""
SPANISH = """Cierres del día;;;;;;;;

Put/Call;STYLE;Strike;Expiry;Close;Underlying;Kind;Symbol;Notas
CALL;European;15.000;05/12/2025;1.200,50 €;mix;Option; Opción 1 ;"a;b"
;;;;;;;;
;;;;0,30;SAN;SHARE;SAN;
""".replace("\n", "\r\n")
ROWS = [
    ["Closes"],
    CLEAN.splitlines()[0].split(","),
    ["Opción 1", "option", "MIX", "1.200,5", dt.date(2025, 12, 5), 15000, "european", "call"],
    [],
    ["SAN", "share", "SAN", 0.1 + 0.2],
]


def workbook(*sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


SAME = {
    "spanish": SPANISH.encode("cp1252"),
    "spanish words": "Símbolo;Tipo;Subyacente;Cierre (€);Fecha de vencimiento;Precio de ejercicio;"
    "Estilo;Tipo de opcion\nOpción 1;OPCIÓN;MIX;1.200,5;05/12/2025;15000;Europea;Compra\n"
    "SAN;accion;SAN;0,3",
    "english before spanish": CLEAN.replace("\n", ",x,y\n").replace("x,y", "Contrato,Tipo", 1),
    "bom": CLEAN.encode("utf-8-sig"),
    "unicode text": CLEAN.replace(",", "\t").encode("utf-16"),
    "no-break space": CLEAN.replace(" ", "\u00a0"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "separator line": "sep=,\n" + CLEAN,
    "quoted thousands": CLEAN.replace("1200.5", '"1,200.50"'),
    "trailing delimiters": CLEAN.replace("\n", ",\n"),
    "workbook": workbook(ROWS),
}


@pytest.mark.parametrize("name", SAME)
def test_the_same_instruments(tmp_path, name):
    assert read_instruments(tmp_path, SAME[name]) == read_instruments(tmp_path, CLEAN)


def first_close(tmp_path, closes, **settings):
    rows = "".join(f"S{n};share;{close}\n" for n, close in enumerate(closes))
    return read_instruments(tmp_path, f"symbol;kind;close\n{rows}", **settings)["S0"].close


@pytest.mark.parametrize(
    ("closes", "value"),
    [
        (["1.200", "8,5"], "1200"),
        (["1.200", "8.5"], "1.2"),
        (["1,200", "1.000.000"], "1.2"),
        (["1,200", "0.125"], "1200"),
        (["1\u00a0200,5"], "1200.5"),
        (["1,52E+01"], "15.2"),
        (["8.050000000000001"], "8.05"),
        (["123456789.12345678"], "123456789.12345678"),
    ],
)
def test_numbers(tmp_path, closes, value):
    assert first_close(tmp_path, closes) == Decimal(value)


def test_a_number_with_two_readings_needs_the_setting(tmp_path):
    assert_problems(
        problems(first_close, tmp_path, ["1.200", "15"]),
        "line 2, column close: '1.200' could be 1200 or 1.2; set decimal_separator",
    )
    assert first_close(tmp_path, ["1.200"], decimal_separator=",") == 1200
    assert first_close(tmp_path, ["1.200"], decimal_separator=".") == Decimal("1.2")


def test_commas_between_cells_mean_a_decimal_point(tmp_path):
    instruments = read_instruments(tmp_path, "symbol,kind,close\nS,share,4.125")
    assert instruments["S"].close == Decimal("4.125")


def first_expiry(tmp_path, expiries, delimiter=",", **settings):
    rows = "".join(f"F{n},future,IBX,{expiry}\n" for n, expiry in enumerate(expiries))
    content = f"symbol,kind,underlying,expiry\n{rows}".replace(",", delimiter)
    return read_instruments(tmp_path, content, **settings)["F0"].expiry


@pytest.mark.parametrize(
    "expiries",
    [
        ["20251205"],
        ["2025-12-05 00:00:00"],
        ["5-dic-25"],
        ["5 December 2025"],
        ["5/12/25", "19/9/25"],
        ["05.12.2025", "19.09.2025"],
        ["12/05/2025", "09/19/2025"],
    ],
)
def test_dates(tmp_path, expiries):
    assert first_expiry(tmp_path, expiries) == dt.date(2025, 12, 5)


def test_a_date_with_two_readings_needs_the_setting_or_a_spanish_file(tmp_path):
    assert_problems(problems(first_expiry, tmp_path, ["05/12/2025"]), "set date_order")
    assert first_expiry(tmp_path, ["05/12/2025"], date_order="mdy") == dt.date(2025, 5, 12)
    assert first_expiry(tmp_path, ["05/12/2025"], ";") == dt.date(2025, 12, 5)
    mixed = problems(first_expiry, tmp_path, ["19/09/2025", "09/19/2025"])
    assert_problems(mixed, "line 3, column expiry: '09/19/2025' is not in the calendar as day/")


REFUSED = {
    "line 1: no header row": "",
    "has a header but no instruments": "symbol,kind\n",
    "line 1, column 'multipler': unknown; did you mean multiplier?": "symbol,kind,multipler\n",
    "column close: appears more than once": "symbol,kind,close,Close\n",
    "line 2, column 4: is past the header's end": "symbol,kind,close\nA,share,8,50\n",
    "line 3, column 5: is past": "symbol,kind,close,tick\nA,share,8,\nB,share,8,50,\n",
    "line 2: a quote is out of place": 'symbol,kind\n"A,share\nB,share\n',
    "'1,200' could be": 'symbol,kind,close\nA,share,"1,200"\n',
    "'1.200' could be": "symbol;kind;close;tick\nA;share;1.200;0.01\nB;share;8,5;\n",
    "'15.00' does not fit": "symbol;kind;close\nA;share;8,5\nB;share;9,5\nC;share;15.00\n",
    "is not text": b"\x89PNG\r\n\x1a\n\0\0",
    "save it as UTF-8": CLEAN.encode() + b"\xeb",
    "or Windows-1252": CLEAN.replace("Opción", "Опцион").encode("cp1251"),
    "save it as .xlsx or CSV": b"\xd0\xcf\x11\xe0\xa1\xb1",
    "is not a readable .xlsx": workbook(ROWS)[:500],
    "2 sheets have the header": workbook(ROWS, ROWS),
    "line 6, column close: '=1+1'": workbook([*ROWS, ["TEF", "share", "TEF", "=1+1"]]),
    "line 6, column close: '#N/A'": workbook([*ROWS, ["TEF", "share", "TEF", "#N/A"]]),
    "line 4, column close: 'x'": workbook(
        [[], [], [None, "symbol", "kind", "close"], [None, "A", "share", "x"]]
    ),
}


@pytest.mark.parametrize("problem", REFUSED)
def test_refusals(tmp_path, problem):
    assert_problems(problems(read_instruments, tmp_path, REFUSED[problem]), problem)


def warnings_of(tmp_path, content, **settings):
    read_instruments(tmp_path, content, warnings := [], **settings)
    return warnings


@pytest.mark.parametrize(
    ("content", "warnings"),
    [
        ("symbol,kind,close,Notas\nA,share,4.125,x", ["ignored columns: 'Notas'"]),
        ("symbol;kind;close\nA;share;8.125\nB;share;8,5", ["'8.125' was read as 8125, not 8.125"]),
        ("symbol,kind,multiplier\nA,share,1.000", ["'1.000' was read as 1, not 1000"]),
        ("symbol,kind,multiplier,Contract size\nA,share,1,5", ["is 5; 1 was read"]),
        (CLEAN.replace("15000", "15.000"), ["column strike: '15.000' was read as 15, not 15000"]),
        (workbook([*ROWS, ["F", "future", "IBX", 15, "2025-12-05"]]), ["no level of IBX"]),
        (CLEAN, []),
    ],
    ids=range(7),
)
def test_warnings(tmp_path, content, warnings):
    assert_problems(warnings_of(tmp_path, content), *warnings)


@pytest.mark.parametrize("title", ["Contract size", "Tamaño del contrato", "multiplicador"])
def test_the_contract_size_is_the_multiplier(tmp_path, title):
    assert read_instruments(tmp_path, f"symbol,kind,{title}\nA,share,102")["A"].multiplier == 102


def test_a_workbook_too_large_for_memory_is_refused(tmp_path):
    book, config = openpyxl.Workbook(), write_config(tmp_path)
    book.active["A1"] = book.active["XFD1048576"] = "x"
    book.save(tmp_path / "instruments.csv")
    assert_problems(problems(load_setup, config), "instruments.csv: is too large for the memory")


def test_margin_can_fail_a_file_only_while_it_is_limited(tmp_path):
    def load(margin, tables=""):
        rows = f"symbol,kind,underlying,expiry,margin\nF,future,IBX,2035-09-21,{margin}"
        return load_setup(write_config(tmp_path, instruments=rows, tables=tables))

    limit = "[member.A001]\nlimits.max_margin = 1"
    assert load("15%").instruments["F"].margin is None
    assert load("13000").instruments["F"].margin == 13000  # for an override
    assert_problems(problems(load, "15%", limit), "column margin: '15%' is not a number")
    assert "no margin, so max_margin refuses orders as NO_RULE: 'F'" in load("", limit).warnings
    assert "'13.000' was read as 13," in load("13.000", limit).warnings[0]


@pytest.mark.parametrize(
    ("cell", "close"),
    [
        (b'<c r="C2"><f>4+4</f><v>8.050000000000001</v></c>', Decimal("8.05")),
        (b'<c r="C2"><f t="shared" si="0"/><v>8</v></c>', 8),
        (b'<c r="C2" t="str"><f>""</f><v></v></c>', None),
    ],
)
def test_a_formula_gives_its_saved_result(tmp_path, cell, close):
    plain, saved = workbook([["symbol", "kind", "close"], ["A", "share", 1]]), io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(plain)) as source, zipfile.ZipFile(saved, "w") as copy:
        for name in source.namelist():
            copy.writestr(name, re.sub(b'<c r="C2".*?</c>', cell, source.read(name)))
    assert read_instruments(tmp_path, saved.getvalue())["A"].close == close
