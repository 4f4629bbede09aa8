"""A venue that refuses our logons, or leaves a gap unfilled, as the running service shows it."""

import subprocess
import sys

from tests.support.conversation import BUY
from tests.support.sockets import assert_logged, log_on_venue

STOPPED = 'gateway_venue_logons_stopped{venue="meff"} '


def test_calls_stop_after_refused_logons_until_a_person_asks(run_gateway, socket_venue):
    venue = socket_venue
    gateway = run_gateway(venue.port, venue="max_refused_logons = 2")
    for _ in range(2):
        venue.use(venue.listener.accept()[0]).receive("35=A")
        venue.send("35=5|58=wrong password")
        assert venue.receive() is None
        venue.close()
    assert_logged(gateway, "logon_rejected", "wrong password")
    assert_logged(gateway, "logons_stopped", "gateway ctl connect meff")
    assert STOPPED + "1" in gateway.get("/metrics")[1]
    assert gateway.admin("GET", "/v1/sessions")[1][0]["messages_out"] == 2
    assert gateway.admin("POST", "/v1/sessions/CLIENT1/connect")[0] == 404
    assert gateway.admin("POST", "/v1/sessions/meff/connect")[0] == 200
    assert log_on_venue(venue).has("34=3")
    assert STOPPED + "0" in gateway.get("/metrics")[1]


def test_a_stuck_gap_fails_readiness_and_its_refusals_replay(run_gateway, socket_venue, tmp_path):
    venue = socket_venue
    gateway = run_gateway(venue.port, top="timeouts.gap_seconds = 1")
    log_on_venue(venue)
    client = gateway.client()
    venue.send("35=0", seq=9)
    assert_logged(gateway, "gap_stuck", "MsgSeqNum")
    status, text = gateway.get("/readyz")
    assert status == 503 and "a gap is not being filled: meff" in text
    assert 'gateway_venue_gap_stuck{venue="meff"} 1' in gateway.get("/metrics")[1]
    client.send(f"35=D|11=1|{BUY}")
    assert client.receive("39=8").reason == "VENUE_UNAVAILABLE"
    gateway.kill()
    (config,) = tmp_path.rglob("*.toml")
    command = [sys.executable, "-m", "gateway", "replay", config]
    assert "0 of 1 verdicts differ" in subprocess.check_output(command, text=True)
