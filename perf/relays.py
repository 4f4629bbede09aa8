"""Starts the baselines."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Literal

from perf.driving import Setting
from perf.programs import BUILD, START_SECONDS, build, pinned
from perf.rig import Running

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
def _relay(setting: Setting, program: str, *arguments: object) -> Iterator[Running]:
    build(program)
    with pinned(
        program, setting.cpus.subject, setting.folder, BUILD / program, *arguments
    ) as relay:
        relay.read_line(START_SECONDS)  # "ready"
        yield Running([relay])


def bare_relay(setting: Setting, mode: Literal["busy", "wait"]) -> AbstractContextManager[Running]:
    return _relay(setting, "bare_relay", mode, setting.client_port, setting.venue_port)


def quickfix_relay(setting: Setting) -> AbstractContextManager[Running]:
    settings = setting.folder / "quickfix.cfg"
    settings.write_text(QUICKFIX_SETTINGS.format(setting=setting))
    return _relay(setting, "quickfix_relay", settings)
