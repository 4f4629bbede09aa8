"""etcd's members and the gateway's nodes. The namespace is theirs, so the ports are fixed."""

import base64
import json
import os
import shutil
import signal
import subprocess
import sys
import urllib.error
import urllib.request
from contextlib import suppress
from http.client import HTTPException

from tests.failover.network import STREAM_PORT
from tests.simulation.market import INSTRUMENTS, POSITIONS
from tests.simulation.setups import MORE_CLIENTS
from tests.support.patience import PATIENCE_SECONDS
from tests.support.process import READER_TOKEN, TOKEN, write_service_config

FAILOVER_SECONDS = 0.5
FIX_PORT, ADMIN_PORT, METRICS_PORT, VENUE_PORT = 9001, 9002, 9003, 9004
ETCD_PORTS = 2371, 2372, 2373
_JOURNAL = "journal.segment_bytes = 1048576\njournal.snapshot_bytes = 4194304\n"
_OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def call(method, url, body=None, headers=None, seconds=PATIENCE_SECONDS):
    """The status and the decoded JSON, or two Nones if no answer came."""
    data = None if body is None else json.dumps(body).encode()
    request = urllib.request.Request(url, data, headers or {}, method=method)
    try:
        try:
            response = _OPENER.open(request, timeout=seconds)
        except urllib.error.HTTPError as error:
            response = error
        with response:
            return response.status, json.load(response)
    except (OSError, HTTPException, ValueError):
        return None, None


class Process:
    """With its children, as on a machine of its own."""

    def __init__(self, folder, command, env=None):
        self.name, self.folder, self._command, self._env = folder.name, folder, command, env or {}
        self._process = None
        folder.mkdir()

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def start(self):
        with (self.folder / "log").open("ab") as log:
            self._process = subprocess.Popen(
                self._command,
                stdout=log,
                stderr=log,
                env=os.environ | self._env,
                start_new_session=True,
            )

    def signal(self, number):
        os.killpg(self._process.pid, number)

    def kill(self):
        if self._process:
            with suppress(ProcessLookupError):
                self.signal(signal.SIGKILL)
            self._process.wait()
            self._process = None

    def check_alive(self):
        has_exited = self._process and self._process.poll() is not None
        assert not has_exited, f"{self.name} has exited: {self.log[-2000:]}"


class Member(Process):
    def __init__(self, folder, port):
        peers = {each: f"http://127.0.0.1:{each + 10}" for each in ETCD_PORTS}
        self._url = f"http://127.0.0.1:{port}"
        options = {
            "name": port,
            "data-dir": folder / f"etcd{port}" / "data",
            "listen-client-urls": f"http://0.0.0.0:{port}",
            "advertise-client-urls": self._url,
            "listen-peer-urls": peers[port],
            "initial-advertise-peer-urls": peers[port],
            "initial-cluster": ",".join(f"{name}={url}" for name, url in peers.items()),
            "heartbeat-interval": 50,
            "election-timeout": 500,
        }
        command = ["etcd", *(f"--{key}={value}" for key, value in options.items())]
        super().__init__(folder / f"etcd{port}", command)

    def is_leader(self):
        status = self._ask("maintenance/status", {})
        return bool(status) and status.get("leader") == status["header"]["member_id"]

    def record(self):
        """The shard's, or None if this member cannot say."""
        key = base64.b64encode(b"/order-gateway/gateway/shards/a").decode()
        pairs = self._ask("kv/range", {"key": key}).get("kvs")
        return pairs and json.loads(base64.b64decode(pairs[0]["value"]))

    def _ask(self, method, request):
        status, answer = call("POST", f"{self._url}/v3/{method}", request, seconds=0.5)
        return answer if status == 200 else {}


class Node(Process):
    def __init__(self, folder, number, program):
        folder /= f"a{number}"
        tokens = {"TEST_TOKEN": TOKEN, "TEST_READER_TOKEN": READER_TOKEN, "CLUSTER_TOKEN": "pair"}
        command = [sys.executable, "-m", *program, "run", folder / "gateway.toml"]
        super().__init__(folder, command, tokens)
        self.host, self.etcd_host = f"127.0.{number}.1", f"127.0.{number}.2"
        cluster = (
            f"[cluster]\netcd = {[f'http://{self.etcd_host}:{port}' for port in ETCD_PORTS]}\n"
            f'shard = "a"\nnode = "{self.name}"\nlisten = "{self.host}:{STREAM_PORT}"\n'
            f'token_env = "CLUSTER_TOKEN"\nfailover_ms = {int(FAILOVER_SECONDS * 1000)}\n'
        )
        config = write_service_config(
            folder,
            VENUE_PORT,
            INSTRUMENTS,
            ("timeouts.answer_seconds", "heartbeat_seconds"),
            top=_JOURNAL + 'positions = "positions.csv"\n',
            tables=MORE_CLIENTS + cluster,
        )
        (folder / "positions.csv").write_text(POSITIONS)
        text = config.read_text()
        for port in (METRICS_PORT, ADMIN_PORT, FIX_PORT):
            text = text.replace("127.0.0.1:0", f"{self.host}:{port}", 1)
        config.write_text(text)

    def lose_disk(self):
        shutil.rmtree(self.folder / "var")

    def admin(self, method, path, body=None):
        url = f"http://{self.host}:{ADMIN_PORT}{path}"
        return call(method, url, body, {"Authorization": f"Bearer {TOKEN}"})
