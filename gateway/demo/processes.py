"""The processes of the pair's demo: etcd's members and the nodes, each in a folder of its own."""

import asyncio
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import aiohttp

from gateway.demo.files import HOST
from gateway.errors import GatewayError

WAIT_SECONDS = 60
POLL_SECONDS = 0.02


def reserve_ports(count: int, stack: ExitStack) -> list[int]:
    """Until `stack` closes, only a listener that asks for one by its number gets it."""
    holders = [stack.enter_context(socket.socket()) for _ in range(count)]
    for holder in holders:
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.bind((HOST, 0))
    return [holder.getsockname()[1] for holder in holders]


class Process:
    """It is killed when `stack` closes."""

    def __init__(self, folder: Path, command: list[str], stack: ExitStack) -> None:
        self.folder, self._log = folder, folder / "log"
        folder.mkdir(exist_ok=True)
        with self._log.open("wb") as log:
            self._child = subprocess.Popen(command, stdout=log, stderr=log)
        stack.callback(self.kill)

    def kill(self) -> None:
        self._child.kill()
        self._child.wait()

    async def logs(self, event: str) -> None:
        for _ in range(int(WAIT_SECONDS / POLL_SECONDS)):
            if f'"{event}"' in self._log.read_text():
                return
            await self._pause(event)
        raise self._failure(event)

    async def serves(self, url: str) -> None:
        async with aiohttp.ClientSession() as http:
            for _ in range(int(WAIT_SECONDS / POLL_SECONDS)):
                try:
                    async with http.get(url) as response:
                        if response.ok:
                            return
                except aiohttp.ClientError:
                    pass  # it is not listening yet
                await self._pause(url)
        raise self._failure(url)

    async def _pause(self, awaited: str) -> None:
        if self._child.poll() is not None:
            raise self._failure(awaited)
        await asyncio.sleep(POLL_SECONDS)

    def _failure(self, awaited: str) -> GatewayError:
        tail = "\n".join(self._log.read_text().splitlines()[-10:])
        return GatewayError(f"{self.folder.name} never got to {awaited}. Its log ends:\n{tail}")


async def start_etcd(folder: Path, ports: list[int], stack: ExitStack) -> list[str]:
    """A member for every two ports. Returns their URLs, once they have a leader."""
    urls = [f"http://{HOST}:{port}" for port in ports]
    peers = {f"etcd{n}": url for n, url in enumerate(urls[1::2], 1)}
    members = {}
    for (name, peer_url), url in zip(peers.items(), urls[::2], strict=True):
        flags = {
            "name": name,
            "data-dir": folder / name / "data",
            **dict.fromkeys(("listen-client-urls", "advertise-client-urls"), url),
            **dict.fromkeys(("listen-peer-urls", "initial-advertise-peer-urls"), peer_url),
            "initial-cluster": ",".join(map("=".join, peers.items())),
        }
        command = ["etcd", *(f"--{flag}={value}" for flag, value in flags.items())]
        members[url] = Process(folder / name, command, stack)
    for url, member in members.items():
        await member.serves(f"{url}/health")
    return list(members)


def start_node(config: Path, stack: ExitStack) -> Process:
    return Process(config.parent, [sys.executable, "-m", "gateway", "run", str(config)], stack)
