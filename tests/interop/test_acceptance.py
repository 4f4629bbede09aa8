"""QuickFIX's acceptance scripts, played against `gateway run`."""

import shutil
import subprocess
import sys
from contextlib import ExitStack

import pytest

from tests.support.needs import acceptance_dir
from tests.support.patience import NEVER_SECONDS
from tests.support.process import Gateway
from tests.support.sockets import unanswered_socket

GATEWAYS = 3  # the scripts mostly wait, and each needs the one session to itself


def copy_config(source, folder, venue_port):
    shutil.copytree(source / "dictionaries", folder / "dictionaries")
    shutil.copy(source / "instruments.csv", folder)
    text = (source / "gateway.toml").read_text()
    for usual, port in {9878: 0, 9464: 0, 9880: venue_port}.items():
        assert f':{usual}"' in text
        text = text.replace(f':{usual}"', f':{port}"')
    # A script's SendingTime of 121 seconds ahead is cut to a whole second, so with the usual 120
    # it could age into range on its way. tests/session/ checks the exact bound.
    (folder / "gateway.toml").write_text(f"timeouts.clock_skew_seconds = 60\n{text}")
    return folder / "gateway.toml"


def copy_script(script, folder):
    """Those that ask for a Heartbeat every 2 seconds would fail if one came."""
    patient = b"\x01108=%d\x01" % NEVER_SECONDS
    (folder / script.name).write_bytes(script.read_bytes().replace(b"\x01108=2\x01", patient))
    return folder / script.name


@pytest.mark.long
def test_all_59_scripts_pass(tmp_path):
    source = acceptance_dir()
    scripts = [copy_script(script, tmp_path) for script in sorted(source.glob("fix44/*.def"))]
    with ExitStack() as stack:
        venue_port = stack.enter_context(unanswered_socket()).getsockname()[1]
        configs = [copy_config(source, tmp_path / str(n), venue_port) for n in range(GATEWAYS)]
        gateways = [stack.enter_context(Gateway(config)) for config in configs]
        ports = [str(gateway.started().fix_port) for gateway in gateways]
        players = [
            subprocess.Popen(
                [sys.executable, source / "play.py", port, *scripts[number::GATEWAYS]],
                stdout=subprocess.PIPE,
                text=True,
            )
            for number, port in enumerate(ports)
        ]
        results = [player.communicate()[0] for player in players]
    assert [player.returncode for player in players] == [0] * GATEWAYS, "".join(results)
    assert sum(int(result.split()[0]) for result in results) == 59
