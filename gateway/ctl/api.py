"""A client of the admin API. It uses no proxy and follows no redirect, so the token stays put."""

import json
import re
import ssl
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from gateway.config.secrets import read_secret
from gateway.config.text import quote
from gateway.errors import ConfigError, GatewayError, NotFoundError
from gateway.tables import printable

TOKEN_VARIABLE = "GATEWAY_TOKEN"
ANSWER_SECONDS = 70  # longer than the gateway waits for its own service
_ERRORS: dict[int, type[GatewayError]] = {400: ConfigError, 404: NotFoundError}
_URL = re.compile(
    r"(?P<scheme>https?)://(?P<host>([\w.-]+|\[[\da-fA-F:]+\])(:(?P<port>\d{1,5}))?)"
    r"(?P<prefix>(/[\w.~%-]+)*)/?",
    re.ASCII,
)


class WaitingError(Exception):
    """The request was taken, but has changed nothing yet."""

    def __init__(self, approval: dict[str, Any]) -> None:
        self.approval = approval


def given(fields: dict[str, Any]) -> dict[str, Any]:
    """An empty string is kept: dropping it would widen the scope that it was meant to narrow."""
    return {key: value for key, value in fields.items() if value is not None}


@dataclass
class Api:
    url: str
    token_file: Path | None
    ca: Path | None
    certificate: Path | None

    def call(self, method: str, path: str, body: object = None) -> Any:
        return self._request(method, path, body)[0]

    def check_dry_runs(self) -> None:
        """Version 0.1.0 would carry some of them out. It has no description of itself."""
        try:
            self.call("GET", "/v1/openapi.json")
        except NotFoundError:
            raise GatewayError("this gateway is older than 0.2.0, and has no dry runs") from None

    def rows(self, route: str, query: dict[str, Any]) -> list[Any]:
        """Those of every page."""
        rows = []
        path: str | None = f"{route}?{urlencode(given(query), errors='replace')}"
        while path:
            page, path = self._request("GET", path)
            rows += page
        return rows

    def _request(self, method: str, path: str, body: object = None) -> tuple[Any, str | None]:
        """The answer, and the path of its next page."""
        headers = {"Authorization": self._authorization, "Content-Type": b"application/json"}
        data = None if body is None else json.dumps(body)
        with closing(self._connect()) as connection:
            try:
                connection.request(method, self._address["prefix"] + path, data, headers)
                response = connection.getresponse()
                content = response.read()
            except (OSError, HTTPException) as error:
                doubt = "" if method == "GET" else "; the change may or may not be in force"
                cause = printable(f"{self.url} gave no answer: {error}{doubt}")
                raise GatewayError(cause) from None
        following = re.fullmatch(r'<(/.*)>; rel="next"', response.getheader("Link", ""))
        return self._decode(response.status, content), following[1] if following else None

    def _decode(self, status: int, content: bytes) -> Any:
        try:
            answer = json.loads(content)
            if status == HTTPStatus.OK:
                return answer
            if status == HTTPStatus.ACCEPTED and {"id", "expires"} <= answer.keys():
                raise WaitingError(answer)
            problems = map(printable, answer["error"].split("\n"))
        except (ValueError, LookupError, TypeError, AttributeError):
            raise GatewayError(f"{quote(self.url)} is not an admin API: HTTP {status}") from None
        raise _ERRORS.get(status, GatewayError)(*problems)

    @cached_property
    def _authorization(self) -> bytes:
        token = read_secret(None if self.token_file else TOKEN_VARIABLE, self.token_file)
        return f"Bearer {token}".encode()

    def _connect(self) -> HTTPConnection:
        address = self._address
        host, seconds = address["host"], ANSWER_SECONDS
        if address["scheme"] == "https":
            connection: HTTPConnection = HTTPSConnection(host, timeout=seconds, context=self._tls)
        elif self.ca or self.certificate:
            raise ConfigError("--ca and --cert need an https:// address")
        else:
            connection = HTTPConnection(host, timeout=seconds)
        try:
            connection.connect()
        except (OSError, UnicodeError) as error:
            connection.close()
            raise GatewayError(printable(f"cannot connect to {self.url}: {error}")) from None
        return connection

    @cached_property
    def _address(self) -> re.Match[str]:
        address = _URL.fullmatch(self.url)
        if not address or int(address["port"] or 0) > 65535:
            raise ConfigError(f"{quote(self.url)} is not an address like http://host:9879")
        return address

    @cached_property
    def _tls(self) -> ssl.SSLContext:
        try:
            context = ssl.create_default_context(cafile=self.ca)
        except OSError:
            raise ConfigError(f"{self.ca} holds no PEM certificate") from None
        try:
            if self.certificate:
                context.load_cert_chain(self.certificate)
        except OSError:
            raise ConfigError(f"{self.certificate} holds no PEM certificate and key") from None
        return context
