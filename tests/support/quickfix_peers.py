"""A client and a venue on real QuickFIX C++, validating against its stock dictionaries."""

import datetime as dt
import fcntl
import functools
import subprocess
import threading
import uuid
from pathlib import Path

from tests.support.needs import acceptance_dir, need
from tests.support.patience import NEVER_SECONDS, PATIENCE_SECONDS

ROOT = Path(__file__).resolve().parents[2]
SOURCES = [ROOT / "tests/support/quickfix/peer.cpp", ROOT / "perf/baselines/loopback_only.cpp"]
COMPILER = ["g++", "-std=c++14", "-Wno-deprecated"]


def _has_quickfix():
    probe = [*COMPILER, "-E", "-x", "c++", "-include", "quickfix/Session.h", "/dev/null"]
    try:
        return subprocess.run(probe, capture_output=True).returncode == 0
    except FileNotFoundError:
        return False


@functools.cache
def _program():
    program = ROOT / "build/quickfix/peer"
    program.parent.mkdir(parents=True, exist_ok=True)
    with program.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        changed = max(source.stat().st_mtime for source in SOURCES)
        if not program.exists() or program.stat().st_mtime < changed:
            need(_has_quickfix(), "g++ and libquickfix-dev")
            command = [*COMPILER, "-o", program, *SOURCES, "-lquickfix", "-pthread"]
            subprocess.run(command, check=True)
    return program


def _version_settings(version):
    folder = acceptance_dir() / "dictionaries"
    dictionary = folder / f"{version.replace('.', '')}.xml"
    if version != "FIX.5.0SP2":
        return {"BeginString": version, "DataDictionary": dictionary}
    return {
        "BeginString": "FIXT.1.1",
        "DefaultApplVerID": version,
        "TransportDataDictionary": folder / "FIXT11.xml",
        "AppDataDictionary": dictionary,
    }


def _session_hours():
    """Around the present: QuickFIX ends a round-the-clock session at midnight."""
    now, margin = dt.datetime.now(dt.UTC), dt.timedelta(hours=6)
    return {"StartTime": f"{now - margin:%H:%M:%S}", "EndTime": f"{now + margin:%H:%M:%S}"}


def _fields(message):
    fields = (field.partition("=") for field in message.split("\x01") if field)
    return {int(tag): value for tag, _, value in fields}


class _Peer:
    """`version` is as in the gateway's configuration. Keywords are further QuickFIX settings.

    Sequence numbers are kept in `tmp`, so a second peer there carries on from the first.
    """

    def __init__(self, version, port, sender, target, tmp, **overrides):
        settings = {
            **_version_settings(version),
            **self._role_settings(port),
            "SenderCompID": sender,
            "TargetCompID": target,
            **_session_hours(),
            "LogonTimeout": NEVER_SECONDS,
            "LogoutTimeout": NEVER_SECONDS,
            "MaxLatency": NEVER_SECONDS,
            "UseDataDictionary": "Y",
            "SocketNodelay": "Y",
            "FileStorePath": tmp / "quickfix",
            **overrides,
        }
        # An initiator reads ReconnectInterval from the defaults only.
        lines = ["[DEFAULT]", *(f"{key}={value}" for key, value in settings.items()), "[SESSION]"]
        path = tmp / f"quickfix-{sender}-{target}.cfg"
        path.write_text("\n".join(lines) + "\n")
        self._command = [_program(), path]
        self._lines = []
        self._received = 0
        self._ended = False
        self._changed = threading.Condition()

    def __enter__(self):
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(self._command, stdin=pipe, stdout=pipe, bufsize=0)
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()
        self._wait("its start", lambda: self._printed("ready"))
        return self

    def __exit__(self, *_):
        """Drops the connection without a Logout."""
        self._process.stdin.close()
        self._process.wait(PATIENCE_SECONDS)
        self._reader.join()

    def wait_logon(self):
        self._wait("a Logon", self._logged_on)

    def wait_logout(self):
        """Until the session has ended, by a Logout or by a disconnection."""
        self._wait("the end of the session", lambda: not self._logged_on())

    def logout(self):
        self._write("logout")
        self.wait_logout()

    def send(self, literal):
        """Sends `35=D|11=1|...`. QuickFIX adds the header, and orders the fields its own way."""
        self._write(literal)

    def receive(self):
        """The next application message that passed validation. Of a repeated tag, the last."""
        self._wait("an application message", lambda: len(self._printed("app")) > self._received)
        self._received += 1
        return _fields(self._printed("app")[self._received - 1])

    @property
    def rejects(self):
        """Every session Reject, in either direction, of the messages exchanged so far."""
        if self._logged_on():
            self._round_trip()
        return [_fields(text) for text in self._printed("in", "out") if "\x0135=3\x01" in text]

    @property
    def transcript(self):
        """All that the program printed, with `|` between fields."""
        return "\n".join(f"{kind} {text}" for kind, text in self._lines).replace("\x01", "|")

    def _round_trip(self):
        """Once a TestRequest is answered, both ends have judged all that came before it."""
        field = f"112={uuid.uuid4().hex}"
        self.send(f"35=1|{field}|")
        self._wait(
            "a Heartbeat",
            lambda: not self._logged_on() or f"\x01{field}\x01" in "".join(self._printed("in")),
        )

    def _write(self, line):
        self._process.stdin.write(f"{line}\n".encode("latin-1"))

    def _read(self):
        with self._process.stdout as output:
            for line in output:
                kind, _, text = line.decode("latin-1").rstrip("\n").partition(" ")
                with self._changed:
                    self._lines.append((kind, text))
                    self._changed.notify()
        with self._changed:
            self._ended = True
            self._changed.notify()

    def _printed(self, *kinds):
        return [text for kind, text in self._lines if kind in kinds]

    def _logged_on(self):
        return [kind for kind, _ in self._lines if kind in ("logon", "logout")][-1:] == ["logon"]

    def _wait(self, what, condition):
        with self._changed:
            self._changed.wait_for(lambda: condition() or self._ended, PATIENCE_SECONDS)
            if not condition():
                raise AssertionError(f"QuickFIX waited in vain for {what}:\n{self.transcript}")


class QuickFixClient(_Peer):
    """Connects to `port`, and again each second while it is not connected."""

    def _role_settings(self, port):
        return {
            "ConnectionType": "initiator",
            "SocketConnectHost": "127.0.0.1",
            "SocketConnectPort": port,
            "HeartBtInt": NEVER_SECONDS,
            "ReconnectInterval": 1,
        }


class QuickFixVenue(_Peer):
    """Listens on `port`, on loopback, from when it is entered. It answers no order by itself."""

    def _role_settings(self, port):
        return {"ConnectionType": "acceptor", "SocketAcceptPort": port, "SocketReuseAddress": "Y"}
