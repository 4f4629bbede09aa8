"""Small configuration and instrument files, and the problems that loading them reports."""

from pathlib import Path

import pytest

from gateway.config.schema import Config
from gateway.errors import ConfigError
from gateway.instruments.load import load_instruments

SAMPLES = Path(__file__).parents[2] / "config"
VENUE = """
[[venue]]
name = "meff"
connect = "127.0.0.1:9880"
sender = "GATEWAY"
target = "VENUE"
"""
CLIENT = """
[[client]]
comp_id = "CLIENT1"
member = "A001"
operators = ["OP1"]
"""


def write_config(folder, *, top="", venue="", client="", tables="", instruments=None):
    """Each argument is TOML that is added at that place of a minimal configuration."""
    path = folder / "gateway.toml"
    required = 'data_dir = "var"\ninstruments = "instruments.csv"\n'
    path.write_text(f"{required}{top}{VENUE}{venue}{CLIENT}{client}\n{tables}", encoding="utf-8")
    rows = instruments or "symbol,kind,close\nSAN,share,8\n"
    (folder / "instruments.csv").write_text(rows, encoding="utf-8")
    return path


def read_instruments(folder, content, warnings=None, **settings):
    path = folder / "instruments.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    config = Config(data_dir=folder, instruments=path, **settings)
    return load_instruments(config, [] if warnings is None else warnings, {})


def problems(load, *args, **kwargs):
    with pytest.raises(ConfigError) as raised:
        load(*args, **kwargs)
    return raised.value.problems


def assert_problems(found, *fragments):
    """There is one problem for each fragment, in order."""
    assert len(found) == len(fragments), found
    for problem, fragment in zip(found, fragments, strict=True):
        assert fragment in problem
