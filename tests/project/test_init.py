"""`gateway init`. The page on it, which test_examples.py runs, goes on to trade."""

import calendar
import datetime as dt
import re

import pytest
from click.testing import CliRunner

from gateway.cli import main
from gateway.demo.starter import write_starter
from gateway.loading import load_setup

FILES = ("gateway.toml", "instruments.csv", "risk.token", "chief.token")


def run(*arguments):
    return CliRunner().invoke(main, [str(each) for each in arguments], catch_exceptions=False)


def test_what_it_writes_is_valid_and_it_says_what_comes_next(tmp_path):
    folder = tmp_path / "new" / "my desk"
    said = run("init", folder).stdout
    assert f"cd '{folder}'" in said
    checked = run("check", folder / "gateway.toml")
    assert (checked.exit_code, checked.stderr) == (0, "")
    symbol = re.search(r"gateway order buy 1 (\S+)", said)[1]
    assert symbol in load_setup(folder / "gateway.toml").instruments


@pytest.mark.parametrize("today", ["2025-09-19", "2026-12-31", "2029-11-25", "2032-02-29"])
def test_the_expiries_are_third_fridays_to_come(tmp_path, today):
    today = dt.date.fromisoformat(today)
    write_starter(tmp_path, today)
    rows = load_setup(tmp_path / "gateway.toml", today).instruments.values()
    expiries = {row.expiry for row in rows if row.expiry}
    assert len(expiries) == 2
    for expiry in expiries:
        assert expiry.weekday() == calendar.FRIDAY and 15 <= expiry.day <= 21
        assert 0 < (expiry - today).days < 220


def test_every_setting_that_is_commented_out_works(tmp_path):
    run("init", tmp_path)
    path = tmp_path / "gateway.toml"
    text, count = re.subn(r"(?m)^# (\w+ = |\[)", r"\1", path.read_text())
    assert count > 5
    path.write_text(text)
    (tmp_path / "positions.csv").write_text("member,symbol,position\nA001,SAN,1\n")
    result = CliRunner().invoke(main, ["check", str(path)], env={"CLIENT1_PASSWORD": "secret"})
    assert result.exit_code == 0, result.output


def test_each_token_is_new_and_private(tmp_path):
    tokens = set()
    for name in "ab":
        said = run("init", tmp_path / name).output
        for path in (tmp_path / name).glob("*.token"):
            assert path.stat().st_mode & 0o777 == 0o600 and path.read_text().strip() not in said
            tokens.add(path.read_text())
    assert len(tokens) == 4


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("is_link", [False, True])
def test_it_overwrites_nothing(tmp_path, name, is_link):
    taken = tmp_path / name
    taken.symlink_to("nowhere") if is_link else taken.write_text("mine")
    result = run("init", tmp_path)
    assert result.exit_code == 2 and f"{taken} already exists" in result.stderr
    assert list(tmp_path.iterdir()) == [taken]
    assert is_link or taken.read_text() == "mine"
