"""`gateway demo --once`, from the checkout. `make install-test` does the same from a wheel."""

import re
import subprocess
import sys


def test_the_demo_shows_fills_and_refusals_with_their_reasons(tmp_path):
    command = [sys.executable, "-m", "gateway", "demo", "--once"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert (result.returncode, result.stderr) == (0, "")
    for verdict in ("filled: 2", "accepted", "PRICE_FILTER:", "DYNAMIC_RANGE:", "BLOCK_BELOW_LIS:"):
        assert verdict in result.stdout
    assert re.search(r"for CUST1 +(filled|accepted)", result.stdout)
    assert re.search(r"for CUST2 +refused: ORDER_SIZE: .*customer CUST2", result.stdout)
    assert re.search(r"5 SAN .* CUST3 +refused: EXECUTION_THROTTLE: customer CUST3", result.stdout)
    assert list(tmp_path.iterdir()) == []
