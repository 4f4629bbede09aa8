"""etcd's JSON API, version 3: as much of it as the gateway uses."""

import asyncio
import base64
import ssl
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import aiohttp

from gateway.config.schema import Cluster
from gateway.config.secrets import read_secret
from gateway.errors import GatewayError

MIN_ANSWER_SECONDS = 0.5
MAX_OPERATIONS = 128  # in one swap, by etcd's default
_STALE_TOKEN = ("etcdserver: invalid auth token", "etcdserver: revision of auth store is old")


class EtcdError(GatewayError):
    """No member answered. A change may or may not have been made."""


class Entry(NamedTuple):
    value: bytes
    revision: int  # at which it was last written


def _text(value: str | bytes) -> str:
    return base64.b64encode(value.encode() if isinstance(value, str) else value).decode()


class Etcd:
    """Keys are relative to the fleet's prefix."""

    def __init__(self, settings: Cluster, tls: Callable[[], ssl.SSLContext | None]) -> None:
        self._urls = [url.rstrip("/") for url in settings.etcd]
        self._prefix = f"/order-gateway/{settings.name}/"
        password = read_secret(settings.etcd_password_env, settings.etcd_password_file)
        self._login = {"name": settings.etcd_user, "password": password} if password else None
        self._token: str | None = None
        self._seconds = max(MIN_ANSWER_SECONDS, settings.failover_ms / 2000)
        self._tls = tls
        self._server_name = settings.etcd_tls.server_name if settings.etcd_tls else None
        self._http = aiohttp.ClientSession()
        self.is_reachable = False

    async def read(self, prefix: str) -> dict[str, Entry]:
        """Every key that begins so. The answer is never a stale one."""
        return self._entries(await self.call("kv/range", self._range(prefix)))

    async def mark(self, prefix: str) -> tuple[object, ...]:
        """A short answer that differs once a key that begins so is written or deleted."""
        latest = {"sort_target": "MOD", "sort_order": "DESCEND", "limit": 1, "keys_only": True}
        answer = await self.call("kv/range", self._range(prefix) | latest)
        return answer.get("count"), *self._entries(answer).items()

    async def get(self, key: str) -> Entry | None:
        return self._entries(await self.call("kv/range", {"key": self._key(key)})).get(key)

    async def swap(
        self, expected: Mapping[str, int], changes: Mapping[str, bytes | None], lease: int = 0
    ) -> bool:
        """Makes the changes if each key is at its revision, or 0 for absent. None deletes."""
        compare = [
            {"key": self._key(key), "target": "MOD", "mod_revision": revision}
            for key, revision in expected.items()
        ]
        success = [
            {"request_delete_range": {"key": self._key(key)}}
            if value is None
            else {"request_put": {"key": self._key(key), "value": _text(value), "lease": lease}}
            for key, value in changes.items()
        ]
        answer = await self.call("kv/txn", {"compare": compare, "success": success})
        return bool(answer.get("succeeded"))

    async def call(self, method: str, request: Mapping[str, object]) -> dict[str, Any]:
        """Tries each member in turn, from the one that last answered."""
        causes = []
        for url in tuple(self._urls):
            try:
                async with asyncio.timeout(self._seconds):
                    answer = await self._ask(url, method, request)
            except (aiohttp.ClientError, OSError, ValueError) as error:
                causes.append(f"{url}: {str(error) or 'timed out'}")
                self._urls.remove(url)
                self._urls.append(url)
            else:
                self.is_reachable = True
                return answer
        self.is_reachable = False
        raise EtcdError(f"etcd is out of reach: {'; '.join(sorted(causes))}")

    async def close(self) -> None:
        await self._http.close()

    async def _ask(self, url: str, method: str, request: Mapping[str, object]) -> dict[str, Any]:
        if self._token:
            try:
                return await self._post(url, method, request)
            except ValueError as error:
                if str(error) not in _STALE_TOKEN:
                    raise
                self._token = None
        if self._login:
            self._token = (await self._post(url, "auth/authenticate", self._login)).get("token")
        return await self._post(url, method, request)

    async def _post(self, url: str, method: str, request: Mapping[str, object]) -> dict[str, Any]:
        headers = {"Authorization": self._token} if self._token else {}
        async with self._http.post(
            f"{url}/v3/{method}",
            json=request,
            headers=headers,
            ssl=self._tls() or True,
            server_hostname=self._server_name,
        ) as response:
            answer = await response.json(content_type=None)
        if not isinstance(answer, dict):
            raise ValueError("this is not etcd")
        if not response.ok or not {"header", "result"} & answer.keys():
            raise ValueError(answer.get("message") or "this is not etcd")
        return answer

    def _key(self, key: str) -> str:
        return _text(self._prefix + key)

    def _range(self, prefix: str) -> dict[str, str]:
        return {"key": self._key(prefix), "range_end": _text(f"{self._prefix}{prefix}\x7f")}

    def _entries(self, answer: Mapping[str, Any]) -> dict[str, Entry]:
        entries = {}
        for pair in answer.get("kvs", ()):
            key = base64.b64decode(pair["key"]).decode(errors="replace").removeprefix(self._prefix)
            entries[key] = Entry(base64.b64decode(pair.get("value", "")), int(pair["mod_revision"]))
        return entries
