"""One client must not hurt another, over real sockets.

The queue's bound is a sixteenth of its default, and an order's Account is long, so that a few
thousand messages do what 200,000 would.
"""

import re
import socket
import time

import pytest

from gateway._core import TICK_SECONDS
from tests.net.test_tls import certificates, log_on  # noqa: F401
from tests.support.floods import Listener, encode_all, send_all
from tests.support.patience import eventually
from tests.support.sockets import client_table, log_on_venue, place_order

BOUND = "bounds.max_queued_bytes = 1048576\n"
BYSTANDER = client_table("CLIENT2").replace("OP1", "OP2")
ORDERS = 8000
PADDING = f"58={'x' * 1000}"
PARTIES = "453=8" + "".join(f"|448={'p' * 100}{n}|447=D|452=7" for n in range(8))
TERMS = "55=FSAN|54=1|40=2|44=8"


def metric(gateway, name):
    return float(re.search(rf"^{name} (\S+)", gateway.get("/metrics")[1], re.M)[1])


class Trading:
    """CLIENT1 has ORDERS live orders, and the venue has paused."""

    def __init__(self, gateway, venue):
        self.gateway, self.client = gateway, gateway.client()
        self.bystander, self.at_client = gateway.client("CLIENT2"), Listener(self.client)
        self.at_venue, self._ids = Listener(venue), 0
        for start in range(0, ORDERS, 200):
            orders = (f"35=D|11={n}|{PARTIES}|{TERMS}|38=2" for n in range(start, start + 200))
            self.client.socket.sendall(encode_all(self.client, orders))
            self.at_venue.await_count("35=D", start + 200)
        self.at_venue.reads.clear()

    def trade_until_the_gateway_rests(self):
        """The bystander gets no refusal. At rest, the journal grows by its order alone."""

        def rests():
            before, self._ids = metric(self.gateway, "gateway_journal_bytes_total"), self._ids + 1
            send_all(self.bystander, [f"35=D|11={self._ids}|{TERMS}|38=1", "35=1|112=sync"])
            self.bystander.receive("35=0|112=sync")
            return metric(self.gateway, "gateway_journal_bytes_total") - before < 4000

        for _ in range(10):  # so that several of its ticks pass
            eventually(rests)
            time.sleep(TICK_SECONDS)

    def resume(self, fields, count):
        self.at_venue.reads.set()
        self.at_venue.await_count(fields, count)
        assert not self.gateway.events("disconnect")


@pytest.fixture
def trading(serve, socket_venue):
    def start(venue=""):
        passed = 'pass_message_types = ["U1"]\n'
        return Trading(serve(top=BOUND, tables=BYSTANDER, venue=passed + venue), socket_venue)

    return start


def test_a_repeated_cancel_is_answered_while_the_venue_pauses(trading):
    floor = trading()
    repeats = [f"35=F|11=c{n}|41=0|55=FSAN|54=1|{PADDING}" for n in range(ORDERS)]
    send_all(floor.client, [*repeats, "35=F|11=real|41=1|55=FSAN|54=1|58=real", "35=1|112=end"])
    floor.trade_until_the_gateway_rests()
    floor.at_client.await_count("102=3")
    floor.resume("58=real", 1)
    floor.at_client.await_count("112=end")
    assert floor.at_client.count("102=3") + floor.at_venue.count("35=F") == ORDERS + 1


@pytest.mark.parametrize(
    "literal",
    [
        "35=F|11=c{0}|41={0}|55=FSAN|54=1",
        f"35=G|11=r{{0}}|41={{0}}|{PARTIES}|{TERMS}|38=1",
        "35=H|11={0}|55=FSAN|54=1",
        "35=S|117={0}|55=FSAN",
        "35=U1|5001={0}",
    ],
    ids=lambda literal: literal.partition("|")[0],
)
def test_what_is_never_refused_waits_in_its_clients_socket(trading, literal):
    floor = trading()
    padding = "" if literal.startswith("35=G") else f"|{PADDING}"
    send_all(floor.client, (literal.format(n) + padding for n in range(ORDERS)))
    floor.trade_until_the_gateway_rests()
    floor.resume(literal.partition("|")[0], ORDERS)
    assert not floor.at_client.data


@pytest.mark.parametrize("limit", ["", "max_messages_per_second = 100000\n"])
def test_a_kill_leaves_room_for_others(trading, limit):
    floor = trading(limit)
    kill = {"member": "A001", "operator": "OP1", "reason": "test"}
    assert floor.gateway.admin("POST", "/v1/kills", kill)[0] == 200
    floor.trade_until_the_gateway_rests()
    floor.resume("35=F", ORDERS)


def test_a_mass_cancel_leaves_room_for_others(trading):
    floor = trading()
    send_all(floor.client, (f"35=q|11=m{n}|530=7" for n in range(100)))
    floor.trade_until_the_gateway_rests()
    floor.resume("35=F", ORDERS)


def test_the_questions_after_a_logon_leave_room_for_others(trading, socket_venue):
    floor = trading()
    socket_venue.socket.shutdown(socket.SHUT_RDWR)
    socket_venue.close()
    socket_venue.accept()
    eventually(lambda: floor.gateway.get("/readyz")[0] == 200)
    floor.trade_until_the_gateway_rests()
    Listener(socket_venue).await_count("35=H", ORDERS)


@pytest.mark.parametrize("tls", [False, True])
def test_a_venue_that_orders_have_congested_takes_them_again(
    run_gateway,
    socket_venue,
    certificates,  # noqa: F811
    tls,
):
    setting = certificates.setting("gateway", "ca", ', server_name = "venue.test"')
    gateway = run_gateway(socket_venue.port, top=BOUND, venue=setting if tls else "")
    log_on_venue(socket_venue, **({"wrap": certificates.as_venue("venue")} if tls else {}))
    client = gateway.client()

    def is_refused():
        order = f"35=D|11={client.next_out}|{TERMS}|38=1|58={'x' * 20_000}"
        client.socket.sendall(encode_all(client, [order, "35=1|112=sync"]))
        if (answer := client.receive()).has("35=0"):
            return False
        return client.receive("35=0") and answer.reason == "VENUE_UNAVAILABLE"

    for _ in range(2):
        accepted = next(count for count in range(5000) if is_refused())
        assert accepted * 20_000 > 2**19
        for _ in range(accepted):
            socket_venue.receive("35=D")
    place_order(client, socket_venue, "last")


@pytest.mark.parametrize("tls", [False, True])
def test_a_throttled_flood_is_read_slowly_and_answered_in_full(
    serve,
    socket_venue,
    certificates,  # noqa: F811
    tls,
):
    """A slow machine can only make it slower."""
    throttle = "[member.A001.limits]\nmax_messages_per_second = 1\n"
    gateway = serve(tables=throttle, acceptor=certificates.setting("gateway") if tls else "")
    client = log_on(certificates.connect(gateway)) if tls else gateway.client()
    place_order(client, socket_venue, "first")
    flood = [f"35=D|11={n}|{TERMS}|38=1|58={'x' * 10_000}" for n in range(300)]
    data = encode_all(client, [*flood, "35=F|11=c|41=first|55=FIBX|54=1", "35=1|112=end"])
    began, before = time.monotonic(), metric(gateway, "gateway_journal_bytes_total")
    client.socket.sendall(data)
    refused = len(list(iter(lambda: client.receive().has("35=8|39=8"), False)))
    journaled = metric(gateway, "gateway_journal_bytes_total") - before
    assert 3e6 < journaled <= 2e6 * (time.monotonic() - began)
    accepted = len(list(iter(lambda: socket_venue.receive()[35], "F")))
    assert refused + accepted == len(flood)
