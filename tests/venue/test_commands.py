"""`gateway order` against `gateway venue`."""

import datetime as dt
import re
import subprocess
import sys
from contextlib import contextmanager

import pytest
from click.testing import CliRunner

from gateway.cli import main
from gateway.cli.order import QUIET_SECONDS
from tests.support.patience import PATIENCE_SECONDS, PatientClient


@contextmanager
def venue_process(*arguments):
    command = [sys.executable, "-m", "gateway", "venue", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield next(line for line in process.stdout if "listening" in line).split()[-1]
        finally:
            process.terminate()
    assert process.returncode == 0


@pytest.fixture(scope="module")
def address():
    with venue_process("--listen", "127.0.0.1:0") as address:
        yield address


def order(address, arguments):
    options = ["--connect", address, "--target", "VENUE"]
    return CliRunner().invoke(main, ["order", *options, *arguments.split()])


@pytest.fixture(autouse=True)
def patient_command(monkeypatch):
    monkeypatch.setattr("gateway.cli.order.Client", PatientClient)
    monkeypatch.setattr("gateway.cli.order.ANSWER_SECONDS", PATIENCE_SECONDS)
    monkeypatch.setattr("gateway.cli.order.QUIET_SECONDS", PATIENCE_SECONDS)


@pytest.mark.parametrize(
    ("arguments", "exit_code", "last_line"),
    [
        # The offer wanders, as time passes, over these five prices.
        ("buy 2 BBVAI", 0, r"filled: 2 at (14\.99|15(\.0[0-3])?)(?![.\d])"),
        ("SELL 2 BBVAI --price 14 --fix FIX.4.2", 0, "filled: 2 at 1"),
        ("buy 2 BBVAI --price 14 --tif ioc --operator OP1", 0, "cancelled"),
        ("buy 2 NOPE", 1, "refused: unknown symbol NOPE"),
        ("buy 2 SAN --target GATEWAY", 1, r"TargetCompID \(56\) must be VENUE"),
        ("buy 2 SAN --password-env NO_SUCH_VARIABLE", 1, "is empty or not set"),
        ("buy 2 SAN --price 7,25", 2, "is not a price"),
        ("buy 2 S\x01AN", 2, "control character"),
        ("buy 2 SAN --connect nowhere", 2, "is not host:port"),
    ],
)
def test_order(address, arguments, exit_code, last_line):
    result = order(address, arguments)
    assert re.search(last_line, result.output.splitlines()[-1])
    assert result.exit_code == exit_code


def test_an_order_that_rests_is_watched_only_for_a_while(address, monkeypatch):
    monkeypatch.setattr("gateway.cli.order.QUIET_SECONDS", QUIET_SECONDS)
    result = order(address, "buy 2 BBVAI --stop 16")
    assert "accepted: 2 open" in result.output.splitlines()[-1]
    assert result.exit_code == 0


def test_order_with_nobody_listening(free_port):
    result = order(f"127.0.0.1:{free_port}", "buy 1 SAN")
    assert (result.exit_code, "Connection refused" in result.output) == (1, True)


def test_venue_on_a_port_in_use(address):
    command = [sys.executable, "-m", "gateway", "venue", "--listen", address]
    result = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE_SECONDS)
    assert result.stderr == f"error: cannot listen on {address}: Address already in use\n"


def test_venue_plays_the_configured_one(demo_config, free_port):
    with venue_process(demo_config(dt.date(2040, 1, 1), free_port)):
        names = "buy 1 FIBXH0 --sender FIRM --target MEFF"
        assert "must be FIX.5.0SP2" in order(f"127.0.0.1:{free_port}", names).output
        assert "filled" in order(f"127.0.0.1:{free_port}", f"{names} --fix FIX.5.0SP2").output
