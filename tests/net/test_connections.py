"""Connections that come and go, and the signals."""

import signal

from tests.support.conversation import BUY
from tests.support.patience import eventually
from tests.support.process import SocketVenue
from tests.support.sockets import (
    assert_logged,
    client_table,
    fill_order,
    log_on_venue,
    outrun_the_reader,
    place_order,
    trade,
    unanswered_socket,
)

LOGON_FIELDS = """\
username = "firm"
password_env = "SECRET"
sender_sub_id = "DESK"
target_sub_id = "M3"
heartbeat_seconds = 2700
logon_fields = { 1408 = "M5.15", 21500 = "x" }
"""


def test_a_venue_gets_its_logon_fields_and_is_reconnected(run_gateway, socket_venue):
    venue = socket_venue
    gateway = run_gateway(venue.port, {"SECRET": "s3cret"}, venue=LOGON_FIELDS)
    fields = "50=DESK|57=M3|108=2700|553=firm|554=s3cret|1408=M5.15|21500=x"
    assert log_on_venue(venue).has(f"34=1|{fields}")
    client = gateway.client()
    order = place_order(client, venue, "1")
    assert order.has("115=A001|50=OP1|57=M3")
    fill_order(venue, order, 1)
    client.receive("150=F")

    venue.close()
    assert_logged(gateway, "disconnect", "the connection was lost")
    client.send(f"35=D|11=2|{BUY}")
    assert client.receive("35=8|39=8").reason == "VENUE_UNAVAILABLE"
    assert log_on_venue(venue).has(f"34=4|{fields}")
    trade(client, venue, "3")


def test_backup_addresses_are_tried_in_turn(run_gateway, socket_venue):
    last = SocketVenue()
    with unanswered_socket() as first, last.listener:
        gateway = run_gateway([first.getsockname()[1], socket_venue.port, last.port])
        log_on_venue(socket_venue)
        assert_logged(gateway, "connect_failed", "refused")
        last.next_out = socket_venue.next_out
        socket_venue.close()
        assert log_on_venue(last).has("34=3")
        trade(gateway.client(), last)


def test_cancel_on_disconnect_takes_only_that_client_s_orders(serve, socket_venue):
    gateway = serve(client="cancel_on_disconnect = true", tables=client_table("CLIENT2"))
    client, other = gateway.client(), gateway.client("CLIENT2")
    place_order(other, socket_venue, "1")
    order = place_order(client, socket_venue, "1")
    other.close(), client.close()
    cancel = socket_venue.receive(f"35=F|41={order[11]}")
    socket_venue.send(f"35=8|37=V|11={cancel[11]}|41={order[11]}|17=1|150=4|39=4|151=0|14=0")
    socket_venue.send("35=1|112=no more")
    socket_venue.receive("35=0|112=no more")
    client.connect(gateway.fix_port).send(client.logon())
    client.receive("35=A")
    client.receive("35=8|11=1|150=4")


def test_a_slow_reader_gets_everything_in_order(serve):
    outrun_the_reader(serve().client())


def test_sigterm_logs_everyone_out_and_exits_0(serve, socket_venue):
    gateway = serve(client="cancel_on_disconnect = true")
    client = gateway.client()
    order = place_order(client, socket_venue, "1")
    gateway.process.send_signal(signal.SIGTERM)
    client.receive("35=5|58=the gateway is stopping")
    client.send("35=5")
    socket_venue.receive(f"35=F|41={order[11]}")
    socket_venue.receive("35=5")  # and it is not answered
    assert gateway.process.wait() == 0
    assert client.receive() is socket_venue.receive() is None


def test_sighup_reloads_all_or_nothing_and_disconnects_no_one(serve, socket_venue):
    gateway = serve()
    client, config = gateway.client(), gateway.config.read_text()
    tighter = config + client_table("CLIENT2") + "[member.A001]\nlimits.max_position = 3\n"
    gateway.config.write_text(tighter + "limits.max_positon = 1\n")
    gateway.process.send_signal(signal.SIGHUP)
    assert_logged(gateway, "reload_failed", "max_positon")
    trade(client, socket_venue, "1")
    trade(client, socket_venue, "2")

    gateway.config.write_text(tighter)
    gateway.process.send_signal(signal.SIGHUP)
    eventually(lambda: gateway.events("reloaded"))
    for peer in (client, gateway.client("CLIENT2")):
        peer.send(f"35=D|11=3|{BUY}")
        assert peer.receive("35=8|39=8").reason == "POSITION_LIMIT"
