"""A peer whose machine has gone sends nothing, not even an acknowledgement or a reset."""

import ctypes
import socket
import struct

from tests.support.patience import eventually
from tests.support.process import SocketPeer
from tests.support.sockets import fill_order, log_on_venue, place_order, synchronise

SO_ATTACH_FILTER, BPF_RETURN = 26, 6
IMPATIENT = """
from gateway.net import connection
connection.IDLE_SECONDS = connection.PROBE_SECONDS = 1
connection.UNACKNOWLEDGED_SECONDS = 2
"""


def vanish(peer):
    """Its socket drops every packet from now on."""
    peer.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)  # for what it has had
    keep_nothing = ctypes.create_string_buffer(struct.pack("HBBI", BPF_RETURN, 0, 0, 0))
    program = struct.pack("HP", 1, ctypes.addressof(keep_nothing))
    peer.socket.setsockopt(socket.SOL_SOCKET, SO_ATTACH_FILTER, program)


def test_a_vanished_peer_loses_its_session_without_heartbeats(serve, socket_venue, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(IMPATIENT)
    gateway = serve(env={"PYTHONPATH": str(tmp_path)})
    client = SocketPeer("CLIENT1", "GATEWAY", "FIX.4.4").connect(gateway.fix_port)
    client.send("35=A|98=0|108=0")
    client.receive("35=A|108=0")
    order = place_order(client, socket_venue, "1")

    vanish(client)  # with a report unacknowledged, which stops keepalive
    fill_order(socket_venue, order)
    synchronise(socket_venue)
    vanish(socket_venue)  # with nothing on its way
    eventually(lambda: len(gateway.events("disconnect")) == 2)

    log_on_venue(socket_venue)
    client.connect(gateway.fix_port).send(client.logon())
    client.receive("35=A|34=3")
