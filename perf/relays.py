"""Starts the baselines."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

from perf.programs import BUILD, pinned
from perf.run import START_SECONDS, Result, Setting

QUICKFIX_SETTINGS = """\
[DEFAULT]
BeginString=FIX.4.4
SenderCompID=GATEWAY
StartTime=00:00:00
EndTime=00:00:00
FileStorePath={setting.folder}
UseDataDictionary=N
SocketNodelay=Y
SocketAcceptPort={setting.client_port}

[SESSION]
ConnectionType=acceptor
TargetCompID=CLIENT1

[SESSION]
ConnectionType=initiator
TargetCompID=VENUE
SocketConnectHost=127.0.0.1
SocketConnectPort={setting.venue_port}
HeartBtInt=30
"""


@contextmanager
def _relay(setting: Setting, program: str, *arguments: object) -> Iterator[Result]:
    with pinned(program, setting.cpu, setting.folder, BUILD / program, *arguments) as relay:
        relay.read_line(START_SECONDS)  # "ready"
        yield {}


@contextmanager
def bare_relay(setting: Setting, mode: Literal["busy", "wait"]) -> Iterator[Result]:
    with _relay(setting, "bare_relay", mode, setting.client_port, setting.venue_port):
        yield {}


@contextmanager
def quickfix_relay(setting: Setting) -> Iterator[Result]:
    settings = setting.folder / "quickfix.cfg"
    settings.write_text(QUICKFIX_SETTINGS.format(setting=setting))
    with _relay(setting, "quickfix_relay", settings):
        yield {}
