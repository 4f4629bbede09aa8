import pytest

from tests.support.sockets import PATIENT, log_on_venue


@pytest.fixture
def serve(run_gateway, socket_venue):
    """Starts a gateway, and returns it once `socket_venue` is logged on."""

    def start(top="", **parts):
        gateway = run_gateway(socket_venue.port, top=PATIENT + top, **parts)
        log_on_venue(socket_venue)
        return gateway

    return start
