import compileall
import gc
import itertools
import os
from contextlib import ExitStack

import pytest

from gateway._core import IS_OPTIMISED
from tests.support.process import Gateway, SocketVenue, write_service_config
from tests.support.rig import Rig
from tests.support.sockets import unanswered_socket


def pytest_configure(config):
    """Hundreds of processes are started, so each is spared what it would do again."""
    os.environ["SSL_CERT_FILE"] = os.devnull  # aiohttp loads the system's authorities on import
    config.addinivalue_line("markers", "long: takes ten seconds or more, so it starts early")
    if not hasattr(config, "workerinput"):
        compileall.compile_dir(config.rootpath / "gateway", quiet=2)  # where Python keeps none


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    """Each worker is given an even run of the list, so the long tests go at the head of each run.

    Otherwise one of them starts last, and the other workers have nothing to do meanwhile.
    """
    workers = getattr(config, "workerinput", {}).get("workercount", 1)
    long = [item for item in items if item.get_closest_marker("long")]
    rest = [item for item in items if not item.get_closest_marker("long")]
    for worker in range(workers):
        start = worker * len(items) // workers
        rest[start:start] = long[worker::workers]
    items[:] = rest


def pytest_collection_finish():
    gc.freeze()  # or each full collection walks every test that was collected


def pytest_report_header():
    return f"core: {'optimised' if IS_OPTIMISED else 'unoptimised, from `make dev`'}"


@pytest.fixture
def make_rig(tmp_path):
    numbers = itertools.count()
    with ExitStack() as stack:

        def make(**arguments):
            folder = tmp_path / f"rig{next(numbers)}"
            folder.mkdir()
            rig = Rig(folder, **arguments)
            stack.callback(rig.stop)
            return rig

        yield make


@pytest.fixture
def rig(make_rig):
    return make_rig()


@pytest.fixture
def run_gateway(tmp_path):
    """Starts `gateway run` toward a venue's port, with the parts of `write_service_config`."""
    with ExitStack() as stack:

        def run(venue_port, env=None, **parts):
            config = write_service_config(tmp_path, venue_port, **parts)
            return stack.enter_context(Gateway(config, env=env)).started()

        yield run


@pytest.fixture
def free_port():
    with unanswered_socket() as holder:
        yield holder.getsockname()[1]


@pytest.fixture
def socket_venue():
    venue = SocketVenue()
    with venue.listener:
        yield venue
