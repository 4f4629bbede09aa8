import datetime as dt
from typing import get_args

import pytest
from click.testing import CliRunner

from gateway.cli import main
from gateway.instruments.model import Kind
from gateway.instruments.positions import Position
from gateway.loading import load_setup
from tests.support.config_files import SAMPLES, assert_problems, problems, write_config

TODAY = dt.date(2025, 7, 10)
SAMPLE = str(SAMPLES / "gateway.toml")


def test_the_sample_has_every_kind_and_no_gap():
    setup = load_setup(SAMPLES / "gateway.toml", TODAY)
    assert {row.kind for row in setup.instruments.values()} == set(get_args(Kind))
    assert setup.warnings == []
    assert list(setup.quoting) == ["EURUSD"]


def test_the_configured_trading_date_wins(tmp_path):
    assert load_setup(write_config(tmp_path), TODAY).trading_date == TODAY
    setup = load_setup(write_config(tmp_path, top="trading_date = 2022-10-03"), TODAY)
    assert setup.editions == {"filters": "I-EX-DF-04/2022", "blocks": "I-EX-DF-03/2022"}


@pytest.mark.parametrize(
    ("volume", "lots"),
    [('"default"', (5, 30)), ('"maximum"', (50, 200)), ("{ ibex_future = 50 }", (50, 30))],
)
def test_member_volumes(tmp_path, volume, lots):
    path = write_config(tmp_path, tables=f"[member.A001]\nvolume = {volume}")
    volumes = load_setup(path, TODAY).volumes["A001"]
    assert (volumes["ibex_future"], volumes["mini_ibex_future"]) == lots


def test_the_problems_of_all_files_come_together(tmp_path):
    path = write_config(
        tmp_path,
        top="cpus = 1",
        tables="[member.A001]\nvolume = { ibex_future = 51, ibex_futures = 1 }",
        instruments="symbol,kind\nSAN,stock\n",
    )
    assert_problems(
        problems(load_setup, path, TODAY),
        "gateway.toml: cpus: unknown key",
        "instruments.csv: line 2, column kind",
        "volume.ibex_future: 51 is above the maximum, 50 (I-EX-DF-04/2022)",
        "volume.ibex_futures: unknown family; did you mean 'ibex_future'?",
    )


def test_gaps_are_summarised(tmp_path):
    unknown = "".join(f"X{n},share,,1,\n" for n in range(1000))
    path = write_config(
        tmp_path,
        venue='markets = ["sibe"]',
        tables='[member.A001.limits]\nrestricted = ["IBX", "NONE"]',
        instruments=f"symbol,kind,underlying,close,expiry\nOLD,future,IBX,,2025-07-09\n{unknown}",
    )
    assert_problems(
        load_setup(path, TODAY).warnings,
        *(f"has no range for the share X{n}" for n in range(5)),
        "and 990 more",
        "no close, so orders are refused until a price arrives: 'OLD'",
        "expired before 2025-07-10",
        "no venue has market_data",
        "no venue takes the meff orders of 'A001'",
        "restricted: no symbol or underlying matches 'NONE'",
    )


def test_lists_may_use_any_code_of_an_underlying(tmp_path):
    path = write_config(
        tmp_path,
        tables='[member.A001]\nlimits.restricted = ["FRR"]\noperator.OP1.limits.permitted = []',
        instruments="symbol,kind,underlying\nFerrovial,share,FER\n",
    )
    member = load_setup(path, TODAY).config.member["A001"]
    assert (member.limits.restricted, member.limits.permitted) == (("FER",), None)
    assert member.operator["OP1"].limits.permitted == ()


def load_positions(tmp_path, rows):
    (tmp_path / "positions.csv").write_text(f"Member;Operator;Symbol;Position\n{rows}")
    return load_setup(write_config(tmp_path, top='positions = "positions.csv"'), TODAY).positions


def test_positions(tmp_path):
    assert load_positions(tmp_path, "A001;;SAN;-1.200,00\nA001;OP1;SAN;7\n") == [
        Position(member="A001", operator=None, symbol="SAN", position=-1200),
        Position(member="A001", operator="OP1", symbol="SAN", position=7),
    ]


def test_bad_positions(tmp_path):
    rows = "A002;;SAN;1\nA001;OP2;SAN;1\nA001;;TEF;1\nA001;;SAN;1,5\nA001;;SAN;\n"
    assert_problems(
        problems(load_positions, tmp_path, rows + "A001;;SAN;1\n" * 2),
        "line 2, column member",
        "line 3, column operator",
        "line 4, column symbol",
        "line 5, column position: '1,5' is not a whole number",
        "line 6, column position: is required",
        "line 8, column symbol: this position is also on line 7",
    )


def test_check_exits_with_2_on_errors_only(tmp_path):
    warned = CliRunner().invoke(main, ["check", str(write_config(tmp_path))])
    assert warned.exit_code == 0
    assert "warning: no venue has market_data" in warned.stderr
    failed = CliRunner().invoke(main, ["check", str(write_config(tmp_path, top="cpus = 1"))])
    assert failed.exit_code == 2
    assert "cpus: unknown key" in failed.stderr


@pytest.mark.parametrize(
    ("symbol", "shown"),
    [
        ("FIBXU35", "14850 to 15150 at the close I-EX-DF-04/2022"),
        ("FIBXU35", "5 lots for member A001"),
        ("SIBXU35Z35", "-30 to -10 at the close"),
        ("SAN", "DYNAMIC_RANGE last +/- 2%: 7.84 to 8.16 at the close 31/2023"),
        ("SAN.D", "100%: 0 to 0.16 at the close 31/2023 STATIC_RANGE up to 0.5, static +/- 50% 31"),
        ("EURUSD", "spread 0.00006 I-EX-DF-19/2024"),
    ],
)
def test_rules(symbol, shown):
    assert shown in " ".join(CliRunner().invoke(main, ["rules", SAMPLE, symbol]).stdout.split())


def test_rules_suggests_a_symbol():
    result = CliRunner().invoke(main, ["rules", SAMPLE, "fibxu35"])
    assert result.exit_code == 2
    assert "did you mean 'FIBXU35'?" in result.stderr


def test_check_tries_to_write_in_the_data_folder(tmp_path):
    (tmp_path / "var").symlink_to("/proc")  # which not even root can write in
    result = CliRunner().invoke(main, ["check", str(write_config(tmp_path))])
    assert result.exit_code == 2
    assert "var cannot be written" in result.stderr
