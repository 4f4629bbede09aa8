"""Neither the log's reader, nor the web process, nor a client's text can disturb the service."""

import fcntl
import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

from tests.support.desk import MARKUP
from tests.support.patience import PATIENCE_SECONDS, eventually
from tests.support.process import TOKEN, SocketPeer, write_service_config
from tests.support.sockets import log_on_venue


def test_a_clients_text_stays_text_in_the_log_and_out_of_the_metrics(make_floor):
    floor = make_floor()
    forged = f'{MARKUP}"}}\n{{"event": "forged"}}'
    floor.refusal(f"11={MARKUP}|55={MARKUP}|54=1|38=1|40=1")
    floor.client.send(f"35=3|45=1|58={forged}")
    stranger = SocketPeer(forged, "GATEWAY", "FIX.4.4").connect(floor.gateway.fix_port)
    stranger.send(stranger.logon())
    eventually(lambda: floor.gateway.events("logon_refused"))

    assert eventually(lambda: floor.gateway.events("rejected_by_peer"))[0]["detail"] == forged
    for line in floor.gateway.log.split("\n")[:-1]:
        assert line.isprintable() and json.loads(line)["event"] != "forged" and TOKEN not in line
    assert floor.get("rejects")[0].items() >= {"id": MARKUP, "symbol": MARKUP}.items()
    assert "onerror" not in floor.gateway.get("/metrics")[1]


def test_the_web_process_is_started_again_while_orders_flow(make_floor):
    floor = make_floor()
    pid = floor.gateway.process.pid
    (web,) = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    os.kill(int(web), signal.SIGKILL)
    eventually(lambda: floor.gateway.events("web_process_died"))
    floor.rest()
    assert len(floor.get("orders")) == 1
    assert floor.gateway.get("/readyz")[0] == 200


def test_a_log_reader_that_stops_stops_neither_orders_nor_the_exit(tmp_path, socket_venue):
    config = write_service_config(tmp_path, socket_venue.port)
    command = [sys.executable, "-m", "gateway", "run", config]
    tokens = {"TEST_TOKEN": "a", "TEST_READER_TOKEN": "b"}
    with subprocess.Popen(command, stderr=subprocess.PIPE, env=os.environ | tokens) as process:
        try:
            fcntl.fcntl(process.stderr, fcntl.F_SETPIPE_SZ, 4096)
            log_on_venue(socket_venue)
            started = next(line for line in process.stderr if b'"started"' in line)
            port = int(re.search(rb"FIX on [\d.]+:(\d+)", started)[1])
            client = SocketPeer("CLIENT1", "GATEWAY", "FIX.4.4").connect(port)
            client.send(client.logon())
            client.receive("35=A")
            for id_ in range(2000):
                client.send(f"35=3|45=1|58={'x' * 200}")  # each is logged
                client.send(f"35=D|11={id_}|55=SAN|54=1|38=1|40=2|44=8|60=<NOW>")
                socket_venue.receive("35=D")
            client.close(), socket_venue.close()
            process.terminate()
            assert process.wait(PATIENCE_SECONDS) == 0
        finally:
            process.kill()
