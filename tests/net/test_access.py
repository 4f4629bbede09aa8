"""Who gets as far as a session."""

import datetime as dt
import socket

import pytest

from tests.support.conversation import BUY
from tests.support.patience import PATIENCE_SECONDS
from tests.support.process import Gateway, SocketPeer, write_service_config
from tests.support.sockets import (
    assert_logged,
    assert_turned_away,
    client_table,
    log_on_venue,
    synchronise,
    trade,
    unanswered_socket,
)

SECRET, VENUE_SECRET = "correct-horse", "battery-staple"
OTHER_DAY = f"{dt.datetime.now(dt.UTC) + dt.timedelta(days=3):%a}".lower()
CLIENTS = (
    client_table("OLD", 'fix = "FIX.4.2"\npassword_env = "SECRET"')
    + client_table("NEAR", 'allow_from = ["127.0.0.2", "127.0.0.8/30"]')
    + client_table("LATER", f'schedule.days = ["{OTHER_DAY}"]')
    + client_table("TWICE")
)


@pytest.fixture(scope="module")
def gateway(tmp_path_factory):
    with unanswered_socket() as venue:
        folder = tmp_path_factory.mktemp("access")
        config = write_service_config(folder, venue.getsockname()[1], tables=CLIENTS)
        with Gateway(config, env={"SECRET": SECRET}) as gateway:
            yield gateway.started()


def connect(gateway, sender="CLIENT1", target="GATEWAY", fix="FIX.4.4", host="127.0.0.1"):
    connection = socket.create_connection(
        ("127.0.0.1", gateway.fix_port), PATIENCE_SECONDS, (host, 0)
    )
    return SocketPeer(sender, target, fix).use(connection)


@pytest.mark.parametrize(
    ("identity", "why"),
    [
        ({"sender": "STRANGER"}, "is not a client"),
        ({"target": "OTHER"}, "is not GATEWAY"),
        ({"fix": "FIX.4.2"}, "CLIENT1 uses FIX.4.4"),
        ({"sender": "LATER"}, "LATER is outside its hours"),
        ({"sender": "NEAR"}, "127.0.0.1 is not in the allow_from of NEAR"),
        ({"sender": "NEAR", "host": "127.0.0.12"}, "127.0.0.12 is not in the allow_from"),
    ],
)
def test_a_stranger_is_told_nothing(gateway, identity, why):
    assert_turned_away(gateway, why, peer=connect(gateway, **identity))


def test_allow_from_takes_addresses_and_networks(gateway):
    for host in ("127.0.0.2", "127.0.0.11"):
        peer = connect(gateway, "NEAR", host=host)
        peer.send(peer.logon("|141=Y"))
        peer.receive("35=A")
        peer.send("35=5")
        peer.receive("35=5")


def test_the_first_message_must_be_a_logon(gateway):
    peer = connect(gateway)
    peer.send(f"35=D|11=1|{BUY}")
    assert peer.receive() is None
    assert_logged(gateway, "logon_refused", "the first message is not a Logon")


def test_a_second_connection_leaves_the_first_alone(gateway):
    first = gateway.client("TWICE")
    assert_turned_away(gateway, "TWICE is already connected", "|141=Y", connect(gateway, "TWICE"))
    first.send("35=1|112=a")
    first.receive("35=0|34=2")


def test_fix_4_2_gives_its_password_as_raw_data(gateway):
    peer = connect(gateway, "OLD", fix="FIX.4.2")
    assert_turned_away(gateway, "the password of OLD is wrong", "|95=1|96=x", peer)
    synchronise(gateway.client("OLD", "FIX.4.2", f"|95={len(SECRET)}|96={SECRET}"))


def test_a_wrong_password_moves_no_number_and_no_password_is_kept(run_gateway, socket_venue):
    gateway = run_gateway(
        socket_venue.port,
        env={"SECRET": SECRET, "VENUE_SECRET": VENUE_SECRET},
        venue='password_env = "VENUE_SECRET"',
        client='password_env = "SECRET"',
    )
    assert log_on_venue(socket_venue)[554] == VENUE_SECRET
    client = gateway.client(more=f"|554={SECRET}")
    trade(client, socket_venue)
    client.send(f"35=BE|923=1|924=3|553=CLIENT1|554={SECRET}|925={SECRET}2")
    client.receive("35=j")
    client.send("35=5")
    client.receive("35=5|34=4")
    for password in ("", f"|554={SECRET[:-1]}", f"|554={SECRET}!"):
        assert_turned_away(gateway, "the password of CLIENT1 is wrong", f"|141=Y{password}")
    client.connect(gateway.fix_port).send(client.logon(f"|554={SECRET}"))
    assert 554 not in client.receive("35=A|34=5")
    synchronise(client)
    client.close(), socket_venue.close()
    assert gateway.stop() == 0
    kept = b"".join(
        path.read_bytes() for path in gateway.config.parent.rglob("*") if path.is_file()
    )
    assert b"35=BE" in kept and b"logon_refused" in kept
    assert SECRET[:-1].encode() not in kept and VENUE_SECRET.encode() not in kept


def test_a_connection_must_log_on_in_time(serve):
    gateway = serve(acceptor="logon_timeout_seconds = 1")
    silent, slow = connect(gateway), connect(gateway)
    slow.socket.sendall(b"8=FIX.4.4\x019=70\x0135=A\x01")
    assert silent.receive() is slow.receive() is None
    assert_logged(gateway, "logon_refused", "acceptor.logon_timeout_seconds")


def test_idle_connections_are_capped_and_lock_no_client_out(serve, socket_venue):
    gateway = serve(acceptor="max_pending_connections = 3")
    idle = [connect(gateway) for _ in range(20)]
    trade(gateway.client(), socket_venue)
    assert [peer.receive() for peer in idle[:18]] == [None] * 18
    assert_logged(gateway, "logon_refused", "acceptor.max_pending_connections")
