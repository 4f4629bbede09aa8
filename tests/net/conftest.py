import pytest

from tests.support.sockets import log_on_venue


@pytest.fixture
def serve(run_gateway, socket_venue):
    """Starts a gateway, and returns it once `socket_venue` is logged on."""

    def start(**parts):
        gateway = run_gateway(socket_venue.port, **parts)
        log_on_venue(socket_venue)
        return gateway

    return start
