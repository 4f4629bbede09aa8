"""`gateway run` as a real process, and blocking FIX peers on real sockets."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request

from tests.support.fix import Sender, unframe
from tests.support.forks import Forked
from tests.support.patience import NEVER_SECONDS, PATIENCE_SECONDS, eventually

TOKEN, READER_TOKEN = "desk-token", "reader-token"
INSTRUMENTS = """\
symbol,kind,underlying,close,expiry,eur_rate
FIBX,future,IBX,15000,2045-12-15,
FMIX,future,MIX,15000,2045-12-15,
FMIC,future,MIC,15000,2045-12-15,
FSAN,future,SAN,8,2045-12-15,
EURUSD,xrolling_fx,EURUSD,1.16,,0.86
SAN,share,SAN,8,,
"""
_CONFIG = """\
data_dir = "var"
instruments = "instruments.csv"
{top}
[metrics]
listen = "127.0.0.1:0"

[admin]
listen = "127.0.0.1:0"
users = [
    {{ name = "risk", token_env = "TEST_TOKEN" }},
    {{ name = "auditor", token_env = "TEST_READER_TOKEN", read_only = true }},
{users}]
{admin}
[acceptor]
listen = "127.0.0.1:0"
{acceptor}
[[venue]]
name = "meff"
connect = {connect}
sender = "GATEWAY"
target = "VENUE"
{venue}
[[client]]
comp_id = "CLIENT1"
member = "A001"
operators = ["OP1"]
{client}
{tables}
"""
_DEFAULTS = {
    "top": {
        "trading_date": "2025-09-01",  # so that midnight begins no new day
        "journal.segment_bytes": 4 * 2**20,
        "timeouts.answer_seconds": NEVER_SECONDS,
        "timeouts.resend_age_seconds": NEVER_SECONDS,
        "timeouts.clock_skew_seconds": NEVER_SECONDS,
    },
    "acceptor": {
        "logon_timeout_seconds": NEVER_SECONDS,
        "handshake_timeout_seconds": NEVER_SECONDS,
    },
    "venue": {"heartbeat_seconds": NEVER_SECONDS},
    "users": {},
    "admin": {},
    "client": {},
    "tables": {},
}


def write_service_config(folder, venue_port, instruments=INSTRUMENTS, unset=(), **parts):
    """`parts` are TOML for the places in `_DEFAULTS`, and their keys replace those there.

    The keys in `unset` are left to the gateway's own defaults.
    """
    ports = venue_port if isinstance(venue_port, list) else [venue_port]
    connect = json.dumps([f"127.0.0.1:{port}" for port in ports])
    for place, defaults in _DEFAULTS.items():
        given = parts.get(place, "")
        kept = (key for key in defaults if key not in given and key not in unset)
        parts[place] = "".join(f"{key} = {defaults[key]}\n" for key in kept) + given
    (folder / "instruments.csv").write_text(instruments)
    (folder / "gateway.toml").write_text(_CONFIG.format(connect=connect, **parts))
    return folder / "gateway.toml"


class Gateway:
    """Its listeners take any free port, which it logs: `fix_port`, `metrics_port`, `admin_port`."""

    prelude = ""

    def __init__(self, config, *arguments, env=None, preexec_fn=None):
        self.config, self._log = config, config.parent / f"{time.monotonic_ns()}.log"
        tokens = {"TEST_TOKEN": TOKEN, "TEST_READER_TOKEN": READER_TOKEN}
        arguments, env = ["run", config, *arguments], tokens | (env or {})
        with self._log.open("wb") as log:
            if preexec_fn or "PYTHONPATH" in env:  # these take effect only on a new interpreter
                command = [sys.executable, "-m", "gateway", *arguments]
                self.process = subprocess.Popen(
                    command, stderr=log, env=os.environ | env, preexec_fn=preexec_fn
                )
            else:
                self.process = Forked(
                    arguments, os.environ | env, log.fileno(), prelude=self.prelude
                )

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.kill()
        assert "Traceback" not in self.log, self.log

    @property
    def log(self):
        return self._log.read_text()

    def events(self, name):
        lines = (json.loads(line) for line in self.log.split("\n")[:-1] if line.startswith("{"))
        return [line for line in lines if line["event"] == name]

    def started(self):
        eventually(lambda: self.events("started") or self.process.poll() is not None)
        assert self.events("started"), self.log
        ports = [int(port) for port in re.findall(r":(\d+)", self.events("started")[0]["detail"])]
        self.fix_port, self.metrics_port, self.admin_port = [*ports, None][:3]
        return self

    def ready(self):
        self.started()
        eventually(lambda: self.get("/readyz")[0] == 200)
        return self

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        self.process.send_signal(signal.SIGTERM)
        return self.process.wait(PATIENCE_SECONDS)

    def get(self, path):
        """From the metrics listener: the status and the text."""
        return _http(urllib.request.Request(f"http://127.0.0.1:{self.metrics_port}{path}"))

    def admin(self, method, path, body=None, token=TOKEN):
        """The status and the decoded JSON."""
        data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        url = f"http://127.0.0.1:{self.admin_port}{path}"
        status, text = _http(urllib.request.Request(url, data, headers, method=method))
        return status, json.loads(text)

    def client(self, sender="CLIENT1", fix="FIX.4.4", more=""):
        """A client that is logged on."""
        peer = SocketPeer(sender, "GATEWAY", fix).connect(self.fix_port)
        peer.send(peer.logon(more))
        peer.receive("35=A")
        return peer


def _http(request):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with opener.open(request, timeout=PATIENCE_SECONDS) as response:
            return response.status, response.read().decode()
    except urllib.error.HTTPError as error:
        with error:
            return error.code, error.read().decode()


class SocketPeer(Sender):
    """It does only what the test says: no heartbeats, no resends."""

    def connect(self, port, wrap=lambda connection: connection):
        return self.use(wrap(socket.create_connection(("127.0.0.1", port), PATIENCE_SECONDS)))

    def use(self, connection):
        connection.settimeout(PATIENCE_SECONDS)
        self.socket, self._messages, self._rest = connection, [], b""
        return self

    def logon(self, more=""):
        return super().logon().replace("108=30", f"108={NEVER_SECONDS}") + more

    def send(self, literal, seq=None):
        self.socket.sendall(self.encode(literal, time.time_ns(), seq))

    def receive(self, expected=None):
        """The next message, which must have these fields. None once the connection has ended."""
        while not self._messages:
            try:
                data = self.socket.recv(2**16)
            except ConnectionResetError:
                data = b""
            if not data:
                assert not expected, f"disconnected instead of {expected}"
                return None
            messages, self._rest = unframe(self._rest + data)
            self._messages = messages[::-1]
        message = self._messages.pop()
        assert not expected or message.has(expected), message
        return message

    def close(self):
        self.socket.close()


class SocketVenue(SocketPeer):
    def __init__(self, fix="FIX.4.4"):
        super().__init__("VENUE", "GATEWAY", fix)
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.listener.settimeout(PATIENCE_SECONDS)
        self.port = self.listener.getsockname()[1]

    def receive(self, expected=None):
        """It passes over the status requests that follow a logon, when something else is due."""
        message = super().receive()
        while message and expected and message.has("35=H") and "35=H" not in expected:
            message = super().receive()
        assert not expected or (message and message.has(expected)), message or "disconnected"
        return message

    def accept(self, wrap=lambda connection: connection):
        """Returns the gateway's Logon, having answered it."""
        logon = self.use(wrap(self.listener.accept()[0])).receive("35=A")
        self.send(self.logon())
        return logon
