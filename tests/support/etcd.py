"""Real etcd members on loopback."""

import base64
import json
import shutil
import socket
import subprocess
import urllib.request

from tests.support.needs import need
from tests.support.patience import eventually


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class EtcdMember:
    """A cluster of one."""

    def __init__(self, folder, flags=None, url=None):
        need(shutil.which("etcd"), "etcd, from Debian's etcd-server")
        self.folder, self._flags = folder, flags or {}
        self.url = url or f"http://127.0.0.1:{free_port()}"
        self._peer_url = f"http://127.0.0.1:{free_port()}"
        self.start()

    def start(self):
        flags = {
            "data-dir": self.folder / "etcd",
            **dict.fromkeys(("listen-client-urls", "advertise-client-urls"), self.url),
            **dict.fromkeys(("listen-peer-urls", "initial-advertise-peer-urls"), self._peer_url),
            "initial-cluster": f"default={self._peer_url}",
            "heartbeat-interval": 20,
            "election-timeout": 100,
            **self._flags,
        }
        with (self.folder / "etcd.log").open("ab") as log:
            arguments = [f"--{name}={value}" for name, value in flags.items()]
            self.process = subprocess.Popen(["etcd", *arguments], stderr=log)
        eventually(self._answers)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def get(self, key):
        """The JSON under that key, or None."""
        request = json.dumps({"key": base64.b64encode(key.encode()).decode()}).encode()
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(f"{self.url}/v3/kv/range", request) as response:
            pairs = json.load(response).get("kvs")
        return json.loads(base64.b64decode(pairs[0]["value"])) if pairs else None

    def _answers(self):
        assert self.process.poll() is None, (self.folder / "etcd.log").read_text()
        try:
            return self.get("any") is None
        except OSError:
            return False
