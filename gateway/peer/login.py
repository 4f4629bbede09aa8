"""Who may log on to an acceptor, and on what terms."""

import hmac
from collections.abc import Sequence
from dataclasses import dataclass

from gateway.config.schema import FixVersion
from gateway.peer.message import Message
from gateway.peer.outbound import BEGIN_STRINGS, SessionId
from gateway.peer.protocol import STANDARD, Protocol, ProtocolError

VERSIONS = {begin_string: fix for fix, begin_string in BEGIN_STRINGS.items()}


@dataclass(frozen=True)
class Login:
    """None admits any."""

    comp_id: str
    initiator: str | None = None
    fix: FixVersion | None = None
    password: str | None = None
    name: str = ""
    sender_sub_id: str | None = None  # tells apart logins with the same CompIDs
    protocol: Protocol = STANDARD

    def faults(self, logon: Message) -> list[str | None]:
        """The outcome of each check, the most basic first."""
        given = (logon.get(554) or logon.get(96) or "").encode(errors="surrogateescape")
        authentic = not self.password or hmac.compare_digest(given, self.password.encode())
        checks = [
            (logon.type == "A", "the first message must be a Logon"),
            (logon[56] == self.comp_id, f"TargetCompID (56) must be {self.comp_id}"),
            (self.initiator in (None, logon[49]), "unknown SenderCompID (49)"),
            (self.fix in (None, VERSIONS[logon[8]]), f"the version must be {self.fix}"),
            (authentic, "wrong password"),
        ]
        return [*(None if ok else fault for ok, fault in checks), self.protocol.fault(logon)]


def session_id_of(logon: Message, name: str = "") -> SessionId:
    return SessionId(VERSIONS[logon[8]], logon[56], logon[49], name)


def admit(logins: Sequence[Login], logon: Message) -> Login:
    """The login that fits best. If even that one does not, its fault is raised."""

    def fit(login: Login) -> tuple[list[bool], bool, bool]:
        *basics, terms = (fault is None for fault in login.faults(logon))
        return basics, login.sender_sub_id == logon.get(50), terms

    login = max(logins, key=fit)
    if fault := next(filter(None, login.faults(logon)), None):
        raise ProtocolError(fault)
    return login
