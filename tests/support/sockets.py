"""Sockets, and short exchanges with a running gateway."""

import socket
import ssl
from contextlib import suppress

from tests.support.conversation import BUY
from tests.support.patience import eventually
from tests.support.process import SocketPeer


def unanswered_socket():
    """Its port refuses connections, and only a listener that asks for it by number gets it."""
    holder = socket.socket()
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind(("127.0.0.1", 0))
    return holder


def client_table(comp_id, more=""):
    return f'[[client]]\ncomp_id = "{comp_id}"\nmember = "A001"\noperators = ["OP1"]\n{more}\n'


def synchronise(peer):
    """Returns once the gateway has acted on all that the peer sent, and has sent it nothing."""
    peer.send("35=1|112=sync")
    peer.receive("35=0|112=sync")


def log_on_venue(venue, **arguments):
    logon = venue.accept(**arguments)
    synchronise(venue)
    return logon


def place_order(client, venue, id_):
    client.send(f"35=D|11={id_}|{BUY}")
    return venue.receive("35=D")


def fill_order(venue, order, lots=2):
    venue.send(
        f"35=8|37=V|11={order[11]}|17=E{venue.next_out}|150=F|39={lots}|55=FIBX|54=1|32={lots}|"
        f"31=14990|151={2 - lots}|14={lots}|6=14990"
    )


def trade(client, venue, id_="1"):
    fill_order(venue, place_order(client, venue, id_))
    client.receive(f"35=8|11={id_}|150=F")


def outrun_the_reader(client):
    """More reports, and then more resent ones, than the sockets between can hold."""
    first, numbers = client.next_out, range(1000)
    for number in numbers:
        client.send(f"35=D|11=slow{number}|1={'x' * 10_000}|55=NONE|54=1|38=1|40=1")
    for number in numbers:
        client.receive(f"35=8|34={first + number}|11=slow{number}")
    client.send(f"35=2|7={first}|16=0")
    for number in numbers:
        client.receive(f"35=8|34={first + number}|43=Y|11=slow{number}")


def assert_logged(gateway, event, text):
    eventually(lambda: any(text in line.get("detail", "") for line in gateway.events(event)))


def assert_turned_away(gateway, why, more="", peer=None):
    """The Logon gets no answer at all, and the log says why."""
    peer = peer or SocketPeer("CLIENT1", "GATEWAY", "FIX.4.4").connect(gateway.fix_port)
    with peer.socket, suppress(ConnectionError, ssl.SSLEOFError):
        peer.send(peer.logon(more))
        assert peer.receive() is None
    assert_logged(gateway, "logon_refused", why)
