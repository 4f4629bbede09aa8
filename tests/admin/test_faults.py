"""Mistakes around the admin API, and faults of the system, that must stay small."""

import os
import socket

import pytest

from gateway.errors import JournalError
from tests.support.patience import PATIENCE_SECONDS, eventually
from tests.support.process import TOKEN


def test_a_kill_whose_scope_is_null_stops_nothing(run_gateway, socket_venue):
    gateway = run_gateway(socket_venue.port)
    assert gateway.admin("POST", "/v1/kills", {"member": None})[0] == 400
    assert gateway.admin("GET", "/v1/kills") == (200, [])
    assert gateway.admin("POST", "/v1/kills", {"member": None, "symbol": "SAN"})[0] == 200


def test_a_malformed_request_does_not_put_its_token_in_the_log(run_gateway, socket_venue):
    gateway = run_gateway(socket_venue.port)
    address = ("127.0.0.1", gateway.admin_port)
    with socket.create_connection(address, PATIENCE_SECONDS) as connection:
        connection.sendall(
            f"GET /v1/me HTTP/1.1\r\nAuthorization : Bearer {TOKEN}\r\n\r\n".encode()
        )
        assert b" 400 " in connection.recv(1000)
    eventually(lambda: gateway.events("bad_http_request"))
    assert TOKEN not in gateway.log


def test_a_flush_that_failed_is_never_taken_for_done(rig, monkeypatch):
    def fail(descriptor):
        raise OSError(5, "Input/output error")

    with monkeypatch.context() as patched:
        patched.setattr(os, "fdatasync", fail)
        with pytest.raises(JournalError, match="Input/output error"):
            rig.engine.journal.flush()
    with pytest.raises(JournalError, match="a flush has failed"):
        rig.engine.journal.flush()
    rig.wait(1, tick=True)
    assert rig.verdict("55=FIBX|54=1|38=1|40=1") == "GATEWAY_UNAVAILABLE"
    rig.engine.journal.has_failed = False  # so that the rig can stop


def test_a_clients_flood_does_not_crowd_out_the_venues_logon(make_rig):
    rig = make_rig(log_on=False)
    rig.client.log_on()
    rig.venue.connect()
    with rig as core:
        flood = (rig.client.encode("35=D|11=1|38=1e9", rig.wall_ns) for _ in range(1000))
        core.receive(rig.client.index, b"".join(flood))
        core.receive(rig.venue.index, rig.venue.encode(rig.venue.logon(), rig.wall_ns))
    assert len(rig.notices) < 1000 and rig.notices[-1] == ("logon", "")
