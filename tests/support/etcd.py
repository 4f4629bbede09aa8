"""Real etcd members on loopback."""

import base64
import json
import select
import shutil
import socket
import subprocess
import threading
import time
import urllib.request
from contextlib import ExitStack, suppress

from tests.support.needs import need
from tests.support.patience import eventually
from tests.support.sockets import unanswered_socket


class EtcdMember:
    """A cluster of one. Its ports are its own until `close`, even while it is down."""

    def __init__(self, folder, flags=None):
        need(shutil.which("etcd"), "etcd, from Debian's etcd-server")
        self.folder, self._flags = folder, flags or {}
        self._ports = ExitStack()
        self.url, self._peer_url = self._reserve("http"), self._reserve("http")
        self.https = self._reserve("https") if "cert-file" in self._flags else None
        self.start()

    def start(self):
        flags = {
            "data-dir": self.folder / "etcd",
            "listen-client-urls": ",".join(filter(None, (self.url, self.https))),
            "advertise-client-urls": self.url,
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

    def close(self):
        self.kill()
        self._ports.close()

    def get(self, key):
        """The JSON under that key, or None."""
        request = json.dumps({"key": base64.b64encode(key.encode()).decode()}).encode()
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(f"{self.url}/v3/kv/range", request) as response:
            pairs = json.load(response).get("kvs")
        return json.loads(base64.b64decode(pairs[0]["value"])) if pairs else None

    def _reserve(self, scheme):
        holder = self._ports.enter_context(unanswered_socket())
        return f"{scheme}://127.0.0.1:{holder.getsockname()[1]}"

    def _answers(self):
        assert self.process.poll() is None, (self.folder / "etcd.log").read_text()
        try:
            return self.get("any") is None
        except OSError:
            return False


class FarAway:
    """A member as a distant node sees it: it acts at once, and its answers come late."""

    def __init__(self, member, seconds):
        self._port, self._seconds = int(member.url.rpartition(":")[2]), seconds
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self):
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self):
        with suppress(OSError):
            while near := self._listener.accept()[0]:
                threading.Thread(target=self._serve, args=[near], daemon=True).start()

    def _serve(self, near):
        with near, socket.create_connection(("127.0.0.1", self._port)) as far, suppress(OSError):
            while data := (source := select.select([near, far], [], [])[0][0]).recv(2**16):
                time.sleep(self._seconds if source is far else 0)
                (near if source is far else far).sendall(data)
