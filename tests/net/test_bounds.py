"""Input past each bound, with the process under a memory cap. Another client trades throughout."""

import itertools
import resource
import threading
import time
from contextlib import suppress

import pytest

from tests.support.conversation import BUY
from tests.support.fix import frame
from tests.support.patience import eventually
from tests.support.process import Gateway, SocketVenue, write_service_config
from tests.support.sockets import (
    assert_logged,
    client_table,
    log_on_venue,
    place_order,
    synchronise,
    trade,
)

MEMORY_BYTES = 256 * 2**20
BOUNDS = """\
bounds.max_message_bytes = 8192
bounds.max_fields = 100
bounds.max_gap_bytes = 1000000
bounds.max_queued_bytes = 1000000
bounds.max_live_orders = 5
bounds.max_ids = 200
"""
CLIENTS = ("SIZE", "FIELDS", "GAP", "DEAF", "ORDERS", "IDS", "NOISE", "FLOOD")


class Bounded:
    def __init__(self, gateway, venue):
        log_on_venue(venue)
        self.gateway, self.venue, self.client = gateway, venue, gateway.client
        self._bystander, self._ids = gateway.client(), itertools.count()

    def trade(self):
        trade(self._bystander, self.venue, next(self._ids))


def cap_memory():
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    venue, folder = SocketVenue(), tmp_path_factory.mktemp("bounds")
    config = write_service_config(
        folder,
        venue.port,
        top=BOUNDS,
        tables="".join(map(client_table, CLIENTS)),
    )
    with venue.listener, Gateway(config, preexec_fn=cap_memory) as gateway:
        yield Bounded(gateway.started(), venue)


@pytest.fixture
def bounded(running):
    running.trade()
    yield running
    running.trade()


def send_until_cut_off(client, literal):
    """Without a bound, this would take the gateway past its memory cap."""
    with pytest.raises(ConnectionError):
        for _ in range(2 * MEMORY_BYTES // len(literal)):
            client.send(literal)


def test_max_message_bytes(bounded):
    client = bounded.client("SIZE")
    client.socket.sendall(b"8=FIX.4.4\x019=8193\x01")
    assert "above the size limit" in client.receive("35=5")[58]
    assert client.receive() is None


def test_max_fields(bounded):
    client = bounded.client("FIELDS")
    client.send("35=1|112=a" + "|9001=1" * 91)  # with the header and trailer, 100
    client.receive("35=0|112=a")
    client.send("35=1|112=a" + "|9001=1" * 92)
    assert "bounds.max_fields" in client.receive("35=3")[58]


def test_max_gap_bytes(bounded):
    client = bounded.client("GAP")
    client.next_out += 1
    send_until_cut_off(client, f"35=D|11=1|{BUY}|58={'x' * 8000}")
    assert_logged(bounded.gateway, "disconnect", "bounds.max_gap_bytes")


def test_max_queued_bytes(bounded):
    send_until_cut_off(bounded.client("DEAF"), f"35=1|112={'x' * 8000}")
    assert_logged(bounded.gateway, "disconnect", "bounds.max_queued_bytes")


def test_max_live_orders(bounded):
    client = bounded.client("ORDERS")
    for number in range(5):
        place_order(client, bounded.venue, number)
    client.send(f"35=D|11=5|{BUY}")
    refusal = client.receive("35=8|39=8")
    assert refusal.reason == "GATEWAY_UNAVAILABLE" and "bounds.max_live_orders" in refusal[58]


def test_max_ids_still_lets_a_cancel_by(bounded):
    client = bounded.client("IDS")
    for number in range(198):
        client.send(f"35=D|11={number}|55=NONE|54=1|38=1|40=1")
        client.receive("35=8|103=1")
    trade(client, bounded.venue, "199th")
    place_order(client, bounded.venue, "200th")
    client.send(f"35=D|11=201st|{BUY}")
    refusal = client.receive("35=8|39=8")
    assert refusal.reason == "GATEWAY_UNAVAILABLE" and "bounds.max_ids" in refusal[58]
    client.send("35=F|11=cancel|41=200th|55=FIBX|54=1")
    bounded.venue.receive("35=F")


def test_noise_is_not_kept(bounded):
    client = bounded.client("NOISE")
    for _ in range(MEMORY_BYTES // 2**20 + 1):
        client.socket.sendall(b"x" * 2**20)
    synchronise(client)


def test_a_flood_does_not_stop_another_client(bounded):
    """The flood ends only when the other client has traded, so starving it would time out."""
    flooder, stop, sent = bounded.client("FLOOD"), threading.Event(), []
    header = "34=1|49=FLOOD|56=GATEWAY|52={0}|43=Y|122={0}"
    now = time.strftime("%Y%m%d-%H:%M:%S", time.gmtime())
    duplicates = frame(f"35=D|{header.format(now)}|11=1|{BUY}") * 10_000

    def flood():
        with suppress(OSError):
            while not stop.is_set():
                sent.append(flooder.socket.sendall(duplicates))

    thread = threading.Thread(target=flood)
    thread.start()
    try:
        eventually(lambda: len(sent) > 10)
        for _ in range(20):
            bounded.trade()
    finally:
        stop.set()
        thread.join()
    synchronise(flooder)
