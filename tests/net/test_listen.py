"""Whom a listener can be reached by, and ports that are taken."""

import socket
import time

import pytest

from gateway.config.schema import Address
from gateway.errors import GatewayError
from gateway.net.listen import address_of, listen
from tests.support.needs import need
from tests.support.patience import PATIENCE_SECONDS
from tests.support.process import Gateway, SocketPeer, write_service_config
from tests.support.sockets import assert_turned_away, client_table


@pytest.fixture
def ipv6():
    need(socket.has_dualstack_ipv6(), "IPv6")


def test_every_address_includes_ipv4_and_allow_from_tells_them_apart(ipv6, tmp_path, socket_venue):
    config = write_service_config(
        tmp_path,
        socket_venue.port,
        client='allow_from = ["::/0"]',
        tables=client_table("CLIENT2", 'allow_from = ["127.0.0.1"]'),
    )
    config.write_text(config.read_text().replace('listen = "127.0.0.1:0"', 'listen = "[::]:0"'))
    with Gateway(config) as gateway:
        assert gateway.started().get("/healthz")[0] == 200
        assert gateway.admin("GET", "/v1/sessions")[0] == 200
        gateway.client("CLIENT2")
        assert_turned_away(gateway, "127.0.0.1 is not in the allow_from of CLIENT1")
        assert gateway.events("logon_refused")[0]["peer"] == "127.0.0.1"
        client = SocketPeer("CLIENT1", "GATEWAY", "FIX.4.4")
        client.use(socket.create_connection(("::1", gateway.fix_port), PATIENCE_SECONDS))
        client.send(client.logon())
        client.receive("35=A")


def test_any_other_ipv6_address_takes_no_ipv4(ipv6):
    with listen(Address("[::1]:0"), "key") as listener:
        assert listener.getsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY)


def test_ipv4_is_left_to_a_program_that_has_the_port(ipv6, caplog, monkeypatch):
    monkeypatch.setattr(time, "sleep", lambda _: None)
    with socket.create_server(("127.0.0.1", 0)) as other:
        address = Address(f"[::]:{address_of(other).port}")
        with listen(address, "key") as listener:
            assert address_of(listener) == address
    assert "IPv6 only" in caplog.records[0].detail


def test_a_port_is_waited_for_but_not_for_ever(monkeypatch, free_port):
    with socket.create_server(("127.0.0.1", free_port)) as dying:
        address = address_of(dying)
        monkeypatch.setattr(time, "sleep", lambda _: None)
        with pytest.raises(GatewayError, match=r"key: cannot listen on .*: Address already in use"):
            listen(address, "key")
        monkeypatch.setattr(time, "sleep", lambda _: dying.close())
        with listen(address, "key") as listener:
            assert address_of(listener) == address
