import datetime as dt
from decimal import Decimal as D

import pytest
from click.testing import CliRunner

from gateway.cli import main
from gateway.rulebook.editions import PriceFilter, Range, RightsTier, Thresholds, Volume
from gateway.rulebook.load import load_rulebook
from tests.support.config_files import write_config

DATE = dt.date(2026, 3, 2)


@pytest.fixture
def run(tmp_path):
    def run(kind, text, *options):
        (tmp_path / "paste.txt").write_text(text, encoding="utf-8")
        arguments = ["import", kind, tmp_path / "paste.txt", "--number", "1/2026"]
        arguments += ["--effective", DATE, *options]
        return CliRunner().invoke(main, list(map(str, arguments)))

    return run


@pytest.fixture
def imported(run, tmp_path):
    def imported(kind, text):
        result = run(kind, text, "--output", tmp_path / "new.toml")
        assert result.exit_code == 0, result.output
        return getattr(load_rulebook([tmp_path / "new.toml"]).on(DATE), kind)

    return imported


def test_filters(imported):
    edition = imported(
        "filters",
        "1.1. Futures\nUnderlying\tFilter\tMinimum variation\n"
        "IBEX 35\t1,25%\t12\nTelefónica\t2%\t0,06\nGRENERGY (GRE)\t3%\tNo minimum\n"
        "2. Fluctuation limits\nFutures\t\nIBEX 35 (1st & 2nd Exp)\t1.300 points\n"
        "IBEX 35 (rest)\t800 points\nIBEX 35\t14 points\nAcciones\t0,20 euros\n"
        "Volume Filter\n| Stock Options | 300 | 6.000 |\n"
        "HFT Filter:\nIBEX 35 Futures: 120\n",
    )
    assert list(edition.futures) == ["IBX", "MIX", "MIC", "TEF", "GRE"]
    assert edition.futures["MIC"] == PriceFilter(percent=D("1.25"), minimum=12)
    assert edition.fluctuation.ibex_near == 1300
    assert edition.volume == {"stock_option": Volume(default=300, maximum=6000)}
    assert edition.hft == {"ibex_future": 120}
    assert edition.options == load_rulebook().on(DATE).filters.options


def test_ranges(imported):
    edition = imported(
        "ranges",
        "Code\tName\tStatic range\tDynamic range\nGRF.P\tA, S.A.\t7,50%\t3,00%\nPage footer\n"
        "Fixing market ranges\nLIB\tB\t9,00%\t-\n"
        "Subscription rights ranges\nP < 0,05€\t400%\n0,05€ ≤ P ≤ 0,20€\t90%\nP > 0,20\t30%\n",
    )
    assert edition.shares == {"GRF.P": Range(static=D("7.5"), dynamic=3)}
    assert edition.fixing == {"LIB": 9}
    assert edition.rights == (
        RightsTier(up_to=D("0.04999999"), static=400),
        RightsTier(up_to=D("0.2"), static=90),
        RightsTier(static=30),
    )


def test_blocks_with_shifted_columns(imported):
    edition = imported(
        "blocks",
        "| | | American | EU | Futures | American | EU | Futures |\n|---|---|\n"
        "| IBEX PLUS | IBX | | | 45 | | | 6,000,000 |\n"
        "| FERROVIAL | FRR | 50 | 6 | 6 | | 230,000 | 26,000 | 27,000 |\n"
        "| GAS NATURAL DIV | FGASD | | 16 | 1 | Π | | | 30,000 |\n",
    )
    assert edition.thresholds == {
        "IBX": Thresholds(future=6_000_000),
        "FER": Thresholds(american=230_000, european=26_000, future=27_000),
    }
    assert edition.dividend_futures == {"NTGY": 30_000}


def test_the_differences_are_shown(run):
    result = run("filters", "HFT Filter\nIBEX 35 Futures: 120\nMini IBEX 35 Futures: 300\n")
    shown = " ".join(result.stdout.split())
    assert "hft.ibex_future 100 120 hft.micro_ibex_future 500 none Nothing written" in shown
    assert "Kept from I-EX-DF-04/2022, to check by hand: futures," in shown


def test_the_users_own_edition_is_compared_and_never_overwritten(run, imported, tmp_path):
    imported("ranges", "SAN\tA\t9%\t3%")
    config = write_config(tmp_path, top='rules = "new.toml"')
    result = run("ranges", "SAN\tA\t9%\t4%", "--config", config, "--output", tmp_path / "new.toml")
    assert "shares.SAN.dynamic 3 4" in " ".join(result.stdout.split())
    assert result.exit_code == 2
    assert "File exists" in result.stderr


@pytest.mark.parametrize(
    ("kind", "text", "problem"),
    [
        ("filters", "Volume Filter\nIBEX 35 Futures\t50\t5", "line 2: the maximum, 5, is below"),
        ("filters", "Volume Filter\nStrategy Futures\t1\t10", "line 2: the thousands look lost"),
        ("filters", "Nominal Filter\nStock Options\t100.000", "the thousands look lost"),
        ("filters", "Volume Filter\nIBEX 35 Futures\t2,5\t50", "expected a whole number"),
        ("filters", "Futures\nREPSOLL\t1%\t0,1", "unknown name 'REPSOLL'; did you mean 'REPSOL'?"),
        ("filters", "Futures\nXYZZY\t1%\t0,1", "add its code"),
        ("filters", "Futures\nREPSOL\t\t", "the filter is blank"),
        ("filters", "Futures\nREPSOL\t1%\t1.200", "reads two ways"),
        ("filters", "Futures\nREPSOL 1% 0,1", "not separated by tabs or pipes"),
        ("filters", "REPSOL\t1%\t0,1", "needs a heading"),
        ("filters", "Only prose", "holds no rows"),
        ("ranges", "S\u0410N\tA\t6%\t2%", "look-alike letter, CYRILLIC CAPITAL LETTER A"),
        ("ranges", "SAN\tA\t6%\t", "the dynamic range is blank"),
        ("ranges", "SAN\tA\t\t", "the static range is blank"),
        ("ranges", "SAN\tA\t2%\t6%", "wider than the static"),
        ("ranges", "SAN\tA\t6%\t2%\nSAN\tA\t7%\t2%", "line 2: is a second row for SAN"),
        ("ranges", "Rights\nP < 0,05\t400%", "up_to must rise"),
        ("blocks", "A\tACS\t50\t5\t5\t282,000\t\t25,000", "the european nominal is blank"),
        ("blocks", "A\tACS\t50\t5\t5\t282,000\t25,000", "the future nominal is blank"),
        ("blocks", "A\tACS\t50\t5\t5\t282\t25,000\t25,000", "the thousands look lost"),
    ],
)
def test_what_looks_wrong_stops_the_import(run, tmp_path, kind, text, problem):
    result = run(kind, text, "--output", tmp_path / "new.toml")
    assert result.exit_code == 2
    assert problem in result.stderr
    assert not (tmp_path / "new.toml").exists()
