"""QuickFIX C++ on both sides of `gateway run`, validating against its stock dictionaries."""

import subprocess
import sys
from contextlib import ExitStack
from itertools import pairwise

import pytest

from tests.support.conversation import VERSIONS, execution, refusals, request
from tests.support.process import Gateway, write_service_config
from tests.support.quickfix_peers import QuickFixClient, QuickFixVenue
from tests.support.sockets import client_table, unanswered_socket

INSTRUMENTS = "symbol,kind,underlying,close,expiry,tick\nFIBX,future,IBX,15000,2045-12-15,1\n"
each_client = pytest.mark.parametrize("fix", VERSIONS)


def write_config(folder, venue_port, venue_fix):
    """Each client is named after its version."""
    return write_service_config(
        folder,
        venue_port,
        INSTRUMENTS,
        venue=f'fix = "{venue_fix}"\nmarket_data = true',
        tables="".join(client_table(fix, f'fix = "{fix}"') for fix in VERSIONS),
    )


def log_on_clients(stack, gateway, folder, versions=VERSIONS):
    clients = {
        fix: stack.enter_context(QuickFixClient(fix, gateway.fix_port, fix, "GATEWAY", folder))
        for fix in versions
    }
    for client in clients.values():
        client.wait_logon()
    return clients


def receive(peer, literal):
    message = peer.receive()
    expected = {int(field.split("=")[0]): field.split("=")[1] for field in literal.split("|")}
    assert message.items() >= expected.items(), peer.transcript
    return message


class QuickFixPeers:
    """A QuickFIX venue, and a QuickFIX client of each version."""

    def __init__(self, stack, folder, fix):
        port = stack.enter_context(unanswered_socket()).getsockname()[1]
        self.fix, self.executions = fix, 0
        self.venue = stack.enter_context(QuickFixVenue(fix, port, "VENUE", "GATEWAY", folder))
        gateway = stack.enter_context(Gateway(write_config(folder, port, fix))).started()
        self.subscription = receive(self.venue, "35=V|263=1|55=FIBX")
        receive(self.venue, "35=e|263=1|55=FIBX")
        self.clients = log_on_clients(stack, gateway, folder)

    def report(self, answered, kind, status, more):
        self.executions += 1
        ids = "".join(f"|{tag}={answered[tag]}" for tag in (11, 41) if tag in answered)
        self.venue.send(
            f"35=8|37=V1{ids}|17=E{self.executions}|{execution(self.fix, kind, status)}|"
            f"55=FIBX|54=1|6=14990|{more}"
        )


@pytest.fixture(scope="module", params=VERSIONS, ids="venue {}".format)
def peers(request, tmp_path_factory):
    with ExitStack() as stack:
        yield QuickFixPeers(stack, tmp_path_factory.mktemp("quickfix"), request.param)


@each_client
def test_a_client_trades_replaces_and_cancels(peers, fix):
    client, venue = peers.clients[fix], peers.venue
    client.send(request("D", "1"))
    order = receive(venue, "35=D|115=A001|50=OP1|38=3")
    peers.report(order, "0", "0", "151=3|14=0")
    receive(client, "35=8|11=1|" + execution(fix, "0", "0"))
    peers.report(order, "F", "1", "32=1|31=14990|151=2|14=1")
    receive(client, "35=8|11=1|32=1|" + execution(fix, "F", "1"))

    client.send(request("G", "2", "1"))
    peers.report(receive(venue, f"35=G|41={order[11]}|38=4"), "5", "1", "151=3|14=1")
    receive(client, "35=8|11=2|41=1|" + execution(fix, "5", "1"))
    client.send(request("H", None, "2"))
    peers.report(receive(venue, "35=H"), "I", "1", "151=3|14=1")
    receive(client, "35=8|11=2|" + execution(fix, "I", "1"))
    client.send(request("F", "3", "2"))
    peers.report(receive(venue, "35=F"), "4", "4", "151=0|14=1")
    receive(client, "35=8|11=3|41=2|" + execution(fix, "4", "4"))
    assert client.rejects == venue.rejects == []


@each_client
def test_a_client_takes_every_kind_of_refusal(peers, fix):
    client = peers.clients[fix]
    for literal, replies, code in refusals(fix):
        client.send(literal)
        for reply in replies:
            assert receive(client, reply)[58].startswith(code)
    assert client.rejects == peers.venue.rejects == []


def test_the_venue_s_market_data_moves_the_bands(peers):
    client, venue = peers.clients["FIX.4.4"], peers.venue
    subscription = f"262={peers.subscription[262]}"
    venue.send(f"35=W|{subscription}|55=FIBX|268=2|269=0|270=14000|269=2|270=14000")
    assert venue.rejects == []
    client.send(request("D", "too high"))
    assert "(last 14000," in receive(client, "35=8|39=8")[58]
    venue.send(f"35=X|{subscription}|268=1|279=0|269=2|55=FIBX|270=15000")
    assert venue.rejects == []
    client.send(request("D", "in the band"))
    peers.report(receive(venue, "35=D"), "4", "4", "151=0|14=0")
    receive(client, "11=in the band|39=4")


@pytest.fixture(params=list(pairwise([*VERSIONS, VERSIONS[0]])), ids=" to ".join)
def simulated(request, tmp_path):
    """A client's version, and the client, with `gateway venue` in another version behind it."""
    fix, venue_fix = request.param
    with ExitStack() as stack:
        config = write_config(tmp_path, 1, venue_fix)  # only read for its names and instruments
        command = [sys.executable, "-m", "gateway", "venue", config, "--listen", "127.0.0.1:0"]
        venue = stack.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
        stack.callback(venue.kill)
        port = int(venue.stdout.readline().rpartition(":")[2])
        gateway = stack.enter_context(Gateway(write_config(tmp_path, port, venue_fix))).ready()
        yield fix, log_on_clients(stack, gateway, tmp_path, [fix])[fix]


def test_a_client_trades_with_the_simulated_venue(simulated):
    fix, client = simulated
    client.send(request("D", "1").replace("44=14990", "44=14000"))
    receive(client, "35=8|11=1|" + execution(fix, "0", "0"))
    client.send(request("G", "2", "1").replace("44=14995", "44=14001"))
    receive(client, "35=8|11=2|41=1|150=5")
    client.send(request("F", "3", "2"))
    receive(client, "35=8|11=3|41=2|39=4")
    client.send(request("D", "4").replace("44=14990", "44=15070"))
    receive(client, "35=8|11=4|39=0")
    receive(client, "35=8|11=4|32=3|" + execution(fix, "F", "2"))
    client.send(request("S", "5").replace("132=14990|133=15010", "132=14500|133=15500"))
    receive(client, "117=5|297=0")
    client.send(request("Z", "6"))
    receive(client, "117=6|297=1")
    assert client.rejects == []
    client.logout()
