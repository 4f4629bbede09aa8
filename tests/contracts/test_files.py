"""Finding and reading the daily files."""

import csv
import zipfile

import pytest
from click.testing import CliRunner

from gateway.cli import main
from gateway.contracts import sources
from tests.support.config_files import write_config
from tests.support.daily_files import (
    CONTRACTS,
    EXPECTED,
    FILES,
    PRICES,
    SUBGROUPS,
    TYPES,
    contract,
    write_day,
    zipped,
)
from tests.support.needs import meff_files_dir


def test_the_output_is_an_instrument_file(run, tmp_path):
    config = write_config(tmp_path)
    result = run(write_day(tmp_path), "--output", tmp_path / "instruments.csv")
    assert result.stderr == "Closes of 2035-03-01: 4 placed, 0 of them with no close; 0 left out\n"
    assert (tmp_path / "instruments.csv").read_text() == EXPECTED
    assert "is valid: 4 instruments" in CliRunner().invoke(main, ["check", str(config)]).stdout


def test_samples_that_are_not_ours(run):
    folder = meff_files_dir()
    expected = list(csv.DictReader((folder / "expected.csv").read_text().splitlines()))
    assert list(csv.DictReader(run(folder).stdout.splitlines())) == expected


def test_the_zip_as_downloaded(run, tmp_path):
    others = {"CCONTRTYP.C7": "energy", "__MACOSX/._CCONTRTYP.C2": "?", "CCONTRACTSX.C2": "?"}
    (tmp_path / "RV350301.zip").write_bytes(zipped({"today_rv.zip": zipped(FILES | others)}))
    assert run(tmp_path / "RV350301.zip").stdout == EXPECTED
    write_day(tmp_path)
    assert run(tmp_path).stdout == EXPECTED


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252", "cp850"])
def test_a_vendors_copy(run, tmp_path, encoding):
    files = {}
    for name, text in FILES.items():
        header = "SessionDate;ContractGroup" + ";Descripción" * 22 + "\n"
        longer = text.replace("\r\n", ';"new";1\n').replace("GRUPO", "ÉNERGÍA; Ñ")
        files[f"{name.replace('.', '_').lower()}_20350301.TXT"] = f"{header}{longer}\n"
    assert run(write_day(tmp_path, files, encoding)).stdout == EXPECTED


def test_the_clearing_file_stands_in_for_the_trading_one(run, tmp_path):
    rows = contract("FIBXH5", "21", "0300", bought="FIE") + contract("FIE", "21", "0240")
    files = FILES | {"CCONTRACTS.C2": rows.replace("M3", "C2").replace("\r", ";;;;\r")}
    del files[CONTRACTS]
    result = run(write_day(tmp_path, files))
    assert result.stdout.splitlines()[1:] == [EXPECTED.splitlines()[2]]
    assert "time spreads and new series are missing" in result.stderr
    assert "0 left out" in result.stderr


def test_the_contracts_may_bear_the_next_sessions_date(run, tmp_path):
    files = FILES | {CONTRACTS: FILES[CONTRACTS].replace("20350301", "20350305")}
    assert run(write_day(tmp_path, files)).stdout == EXPECTED


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (PRICES, "15020", "15.020", "line 2: field 8, SettlPrice: '15.020' is not a number"),
        (PRICES, "0,125", "0,123456789", "line 3: field 8, SettlPrice: '0,123456789' has more"),
        (PRICES, "15020;;", "15020;", "line 2: has 17 of the 18 fields"),
        (PRICES, "FIBXM5", "FIBXH5", "line 2: 'FIBXH5' has other values on line 1"),
        (PRICES, "15020", "15\0", "line 2: holds a zero byte"),
        (PRICES, '1";"C2";"P', '2";"C2";"P', "line 3: is of 2035-03-02, but line 1"),
        (PRICES, '"20350301"', "x", "line 1: field 1, SessionDate"),
        (PRICES, FILES[PRICES], "", "line 1: has no rows"),
        (CONTRACTS, "20350615", "20350631", "line 3: field 7, MaturityDate: '20350631' is not in"),
        (CONTRACTS, '410H35"', "410H35", "line 4: a quote is out of place"),
        (CONTRACTS, "PTEF", "PTÉF", "line 4: field 3, ContractCode"),
        (CONTRACTS, "20350301", "20350228", "line 1: is of 2035-02-28, but"),
        (TYPES, "20350301", "20350302", "line 1: is of 2035-03-02, but"),
        (TYPES, '"0300"', "300", "line 1: field 4, ContractTypeCode: '300' has lost its leading"),
        (TYPES, "C2", "C7", "line 1: is of the group 'C7'"),
        (SUBGROUPS, '"TEF"\r\n', '"TE', "line 2: a quote is out of place"),
        (SUBGROUPS, '"GRUPO";"FIE', '"GRU\nPO";"FIE', "line 1: a quote is not closed"),
        (SUBGROUPS, FILES[SUBGROUPS], "a;b;c;ContractSubgroupCode;e", "line 1: the header does"),
    ],
)
def test_damage_is_named_by_file_and_line(run, tmp_path, name, old, new, message):
    folder = write_day(tmp_path, FILES | {name: FILES[name].replace(old, new)}, "utf-8")
    (tmp_path / "kept.csv").write_text("yesterday")
    result = run(folder, "--output", tmp_path / "kept.csv", exit_code=2)
    assert f"{folder / name}: {message}" in result.stderr
    assert (tmp_path / "kept.csv").read_text() == "yesterday"


def nested(depth):
    return zipped({"in.zip": nested(depth - 1)} if depth > 1 else FILES)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (zipped(FILES)[:-30], "is not a folder or a whole zip"),
        (zipped(FILES, zipfile.ZIP_STORED).replace(b"15020", b"15021"), f"{PRICES}: is damaged"),
        (zipped(FILES, zipfile.ZIP_BZIP2), "unpack it first"),
        (zipped({name: FILES[name] for name in FILES if name != PRICES}), f"has no {PRICES}"),
        (zipped(FILES | {f"old/{PRICES}": "other"}), "give one day's files alone"),
        (nested(5), "more than 4 folders or zips deep"),
    ],
    ids=["cut", "altered", "bzip2", "incomplete", "two days", "deep"],
)
def test_a_zip_that_cannot_be_used(run, tmp_path, data, message):
    (tmp_path / "day.zip").write_bytes(data)
    assert message in run(tmp_path / "day.zip", exit_code=2).stderr


@pytest.mark.parametrize(
    ("bound", "message"),
    [
        ("MAX_ENTRIES", "has more than 3 files"),
        ("MAX_FILE_BYTES", "is larger than"),
        ("MAX_TOTAL_BYTES", "takes the files past"),
    ],
)
def test_the_search_is_bounded(run, tmp_path, monkeypatch, bound, message):
    monkeypatch.setattr(sources, bound, 3)
    (tmp_path / "day.zip").write_bytes(zipped(FILES))
    assert message in run(tmp_path / "day.zip", exit_code=2).stderr
