"""`gateway order` against `gateway venue`."""

import datetime as dt
import socket
import subprocess
import sys
from contextlib import contextmanager

import pytest
from click.testing import CliRunner

from gateway.cli import main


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


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


@pytest.mark.parametrize(
    ("arguments", "exit_code", "last_line"),
    [
        ("buy 2 BBVAI", 0, "filled: 2 at 15.0"),
        ("SELL 2 BBVAI --price 14 --fix FIX.4.2", 0, "filled: 2 at 1"),
        ("buy 2 BBVAI --price 14 --tif ioc --operator OP1", 0, "cancelled"),
        ("buy 2 BBVAI --stop 16", 0, "accepted: 2 open"),
        ("buy 2 NOPE", 1, "refused: unknown symbol NOPE"),
        ("buy 2 SAN --target GATEWAY", 1, "TargetCompID (56) must be VENUE"),
        ("buy 2 SAN --password-env NO_SUCH_VARIABLE", 1, "is empty or not set"),
        ("buy 2 SAN --price 7,25", 2, "is not a price"),
        ("buy 2 S\x01AN", 2, "control character"),
        ("buy 2 SAN --connect nowhere", 2, "is not host:port"),
    ],
)
def test_order(address, arguments, exit_code, last_line):
    result = order(address, arguments)
    assert last_line in result.output.splitlines()[-1]
    assert result.exit_code == exit_code


def test_order_with_nobody_listening():
    result = order(f"127.0.0.1:{free_port()}", "buy 1 SAN")
    assert (result.exit_code, "Connection refused" in result.output) == (1, True)


def test_venue_on_a_port_in_use(address):
    command = [sys.executable, "-m", "gateway", "venue", "--listen", address]
    result = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert result.stderr == f"error: cannot listen on {address}: Address already in use\n"


def test_venue_plays_the_configured_one(demo_config):
    port = free_port()
    with venue_process(demo_config(dt.date(2040, 1, 1), port)):
        names = "buy 1 FIBXH0 --sender FIRM --target MEFF"
        assert "must be FIX.5.0SP2" in order(f"127.0.0.1:{port}", names).output
        assert "filled" in order(f"127.0.0.1:{port}", f"{names} --fix FIX.5.0SP2").output
