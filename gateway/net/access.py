"""Who may log on, and with what. Everything here is read when the set-up is loaded."""

import hashlib
import hmac
import ipaddress
from contextlib import suppress
from typing import Any

from gateway._core import Dictionary
from gateway.config.dictionary import load_dictionary
from gateway.config.schema import AdminUser, Client, Config, Venue
from gateway.config.secrets import read_secret
from gateway.config.text import quote
from gateway.config.tls import Certificates
from gateway.errors import ConfigError
from gateway.results import Logon

_USERNAME, _PASSWORD, _RAW_DATA_LENGTH, _RAW_DATA = 553, 554, 95, 96


class DeniedError(Exception):
    """The cause is for the log. A stranger is told nothing, and moves no sequence number."""


def _digest(secret: bytes) -> bytes:
    """Digests have one length, so comparing them does not show the secret's."""
    return hashlib.sha256(secret).digest()


def _names_in(certificate: dict[str, Any]) -> set[str]:
    subject = (pair for part in certificate.get("subject", ()) for pair in part)
    pairs = (*subject, *certificate.get("subjectAltName", ()))
    return {value for key, value in pairs if key in ("commonName", "DNS")}


def _logon_fields(venue: Venue) -> dict[int, str]:
    fields = {_USERNAME: venue.username} if venue.username else {}
    if password := read_secret(venue.password_env, venue.password_file):
        as_raw_data = {_RAW_DATA_LENGTH: str(len(password.encode())), _RAW_DATA: password}
        fields |= as_raw_data if venue.fix == "FIX.4.2" else {_PASSWORD: password}
    return fields | venue.logon_fields


class Access:
    def __init__(self, config: Config) -> None:
        self._config = config
        self.clients = {client.comp_id: client for client in config.client}
        self._passwords = {
            client.comp_id: _digest(password.encode())
            for client in config.client
            if (password := read_secret(client.password_env, client.password_file))
        }
        self._users = []
        for user in config.admin.users if config.admin else ():
            # The files' users have been checked. One who is only kept as approved may have left.
            with suppress(ConfigError):
                if token := read_secret(user.token_env, user.token_file):
                    self._users.append((_digest(token.encode()), user))
        self.certificates = Certificates(config)
        self.logon_fields = {venue.name: _logon_fields(venue) for venue in config.venue}
        files = {client.dictionary for client in config.client if client.dictionary}
        compiled = {paths: load_dictionary(paths) for paths in files}
        self.dictionaries: dict[str, Dictionary | None] = {
            client.comp_id: compiled.get(client.dictionary) for client in config.client
        }

    def admit(self, logon: Logon, host: str, certificate: dict[str, Any] | None) -> Client:
        client, acceptor = self.clients.get(logon.sender), self._config.acceptor
        if client is None:
            raise DeniedError(f"SenderCompID {quote(logon.sender)} is not a client")
        if logon.target != acceptor.comp_id:
            raise DeniedError(f"TargetCompID {quote(logon.target)} is not {acceptor.comp_id}")
        if logon.begin_string != client.fix.replace("FIX.5.0SP2", "FIXT.1.1"):
            raise DeniedError(
                f"{client.comp_id} uses {client.fix}, not {quote(logon.begin_string)}"
            )
        if client.allow_from and not self._is_allowed(client, host):
            raise DeniedError(f"{host} is not in the allow_from of {client.comp_id}")
        name = client.certificate_name or client.comp_id
        if acceptor.tls and acceptor.tls.client_ca and name not in _names_in(certificate or {}):
            raise DeniedError(f"the certificate is not for {name}")
        expected = self._passwords.get(client.comp_id)
        if expected and not hmac.compare_digest(expected, _digest(logon.password)):
            raise DeniedError(f"the password of {client.comp_id} is wrong")
        return client

    def user_with(self, token: bytes) -> AdminUser | None:
        offered = _digest(token)
        matches = [user for known, user in self._users if hmac.compare_digest(known, offered)]
        return matches[0] if matches else None

    def terms_of(self, comp_id: str) -> object:
        """What a client logged on under. If a reload changes it, the client must log on again."""
        client = self.clients.get(comp_id)
        return client and (
            *(client.fix, client.member, client.drop_copy),
            *(client.allow_from, client.certificate_name, self._passwords.get(comp_id)),
        )

    @staticmethod
    def _is_allowed(client: Client, host: str) -> bool:
        address = ipaddress.ip_address(host)
        return any(address in ipaddress.ip_network(net, strict=False) for net in client.allow_from)
