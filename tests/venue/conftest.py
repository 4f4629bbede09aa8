import pytest

from gateway.venue.contracts import demo_instruments_csv
from tests.support.trading import MatcherRig

CONFIG = """
data_dir = "var"
instruments = "instruments.csv"
[[venue]]
name = "meff"
connect = "127.0.0.1:{port}"
fix = "FIX.5.0SP2"
sender = "FIRM"
target = "MEFF"
[[client]]
comp_id = "CLIENT1"
member = "A001"
operators = ["OP1"]
"""


@pytest.fixture
def venue():
    return MatcherRig()


@pytest.fixture
def demo_config(tmp_path):
    def write(today, port=1):
        (tmp_path / "instruments.csv").write_text(demo_instruments_csv(today))
        (tmp_path / "gateway.toml").write_text(CONFIG.format(port=port))
        return tmp_path / "gateway.toml"

    return write
