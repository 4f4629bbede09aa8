"""QuickFIX C++ on both sides of a pair, with real etcd. Neither peer is told of the failover."""

import signal
from contextlib import ExitStack

import pytest

from tests.cluster.conftest import Fleet, Node
from tests.support.conversation import request
from tests.support.etcd import EtcdMember
from tests.support.patience import NEVER_SECONDS, eventually
from tests.support.quickfix_peers import QuickFixClient, QuickFixVenue
from tests.support.sockets import unanswered_socket

FIX = "FIX.4.4"


class Pair:
    def __init__(self, stack, folder, heartbeat_seconds):
        venue_port, first_port, second_port = (
            stack.enter_context(unanswered_socket()).getsockname()[1] for _ in range(3)
        )
        etcd = EtcdMember(folder)
        stack.callback(etcd.close)
        fleet = Fleet(folder, etcd, venue_port, stack)
        self.venue = stack.enter_context(QuickFixVenue(FIX, venue_port, "VENUE", "GATEWAY", folder))

        def start(node, port):
            config = fleet.configure(node, venue=f"heartbeat_seconds = {heartbeat_seconds}")
            acceptor = '[acceptor]\nlisten = "127.0.0.1:{}"'.format
            config.write_text(config.read_text().replace(acceptor(0), acceptor(port)))
            return stack.enter_context(Node(config, env={"CLUSTER_TOKEN": "cluster-token"}))

        self.primary = start("a1", first_port).listening()
        self.primary.admin("POST", "/v1/cluster/force-primary")  # or an empty node would wait
        eventually(fleet.record)
        start("a2", second_port)
        fleet.wait_in_sync("a1", "a2")
        self.primary.ready()
        second = {"SocketConnectHost1": "127.0.0.1", "SocketConnectPort1": second_port}
        self.client = stack.enter_context(
            QuickFixClient(FIX, first_port, "CLIENT1", "GATEWAY", folder, **second)
        )
        self.client.wait_logon()

    def place(self, id_):
        self.client.send(request("D", id_))
        order = receive(self.venue, {35: "D"})
        self.report(order, "new", "150=0|39=0|151=3|14=0|6=0")
        receive(self.client, {11: id_, 150: "0"})
        return order

    def fill(self, order):
        self.report(order, "fill", "150=F|39=2|32=3|31=14990|151=0|14=3|6=14990")

    def report(self, order, name, fields):
        id_ = order[11]
        self.venue.send(f"35=8|37=V{id_}|11={id_}|17={name}{id_}|55=FIBX|54=1|{fields}")

    def check_sessions(self):
        """Both went on from their numbers, and nothing was refused."""
        for peer in self.client, self.venue:
            assert peer.rejects == []
            assert peer.transcript.count("|34=1|") == 2, peer.transcript
            assert "|141=Y|" not in peer.transcript


def receive(peer, expected):
    while (message := peer.receive())[35] == "H":  # after a logon, about each live order
        pass
    assert message.items() >= expected.items(), peer.transcript
    return message


def wait_for_second_logon(peer):
    eventually(lambda: peer.transcript.count("\nlogon") > 1)


@pytest.fixture
def start_pair(tmp_path):
    with ExitStack() as stack:
        yield lambda heartbeat_seconds: Pair(stack, tmp_path, heartbeat_seconds)


def test_a_client_with_two_addresses_trades_through_a_failover(start_pair):
    pair = start_pair(NEVER_SECONDS)
    client, venue = pair.client, pair.venue
    filled, resting = pair.place("filled"), pair.place("resting")
    pair.primary.kill()
    pair.fill(filled)

    receive(client, {11: "filled", 150: "F", 14: "3"})
    client.send(request("F", "cancel", "resting"))
    cancel = receive(venue, {35: "F", 41: resting[11]})
    venue.send(
        f"35=8|37=V{resting[11]}|11={cancel[11]}|41={resting[11]}|17=cancel|55=FIBX|54=1|"
        "150=4|39=4|151=0|14=0|6=0"
    )
    receive(client, {11: "cancel", 41: "resting", 150: "4"})
    pair.fill(pair.place("new"))
    receive(client, {11: "new", 150: "F"})
    pair.check_sessions()


def test_a_venue_takes_the_new_primary_once_it_has_timed_out_the_frozen_one(start_pair):
    pair = start_pair(2)
    order = pair.place("1")
    pair.primary.process.send_signal(signal.SIGSTOP)
    pair.fill(order)  # into the frozen one's socket

    wait_for_second_logon(pair.venue)
    held, timed_out, _ = pair.venue.transcript.partition("Timed out waiting for heartbeat")
    assert timed_out and held.count("|35=A|") > 2 and held.count("\nlogon") == 1, held
    pair.primary.process.send_signal(signal.SIGCONT)  # it lets go of the client
    receive(pair.client, {11: "1", 150: "F", 14: "3"})
    pair.place("2")
    pair.check_sessions()
