"""`make cluster`: a primary is lost with its disk, and a client carries on with the standby."""

import asyncio
import datetime as dt
import json
import secrets
import shutil
import signal
import sys
import tempfile
import time
from contextlib import ExitStack
from decimal import Decimal
from pathlib import Path

import click

from gateway.demo.files import HOST
from gateway.demo.processes import WAIT_SECONDS, Process, reserve_ports, start_etcd, start_node
from gateway.errors import GatewayError
from gateway.loading import MADRID
from gateway.peer import Client
from gateway.peer.describe import describe_report
from gateway.venue import SimulatedVenue
from gateway.venue.contracts import demo_instruments, demo_instruments_csv

_NO_ETCD = "this needs etcd 3.4 or later on the PATH. On Debian: sudo apt install etcd-server"
_CONFIG = """\
data_dir = "var"
instruments = "../instruments.csv"
acceptor.listen = "{host}:{fix}"
metrics.listen = "{host}:{metrics}"
venue = [{{ name = "simulated", connect = "{host}:{venue}", sender = "GATEWAY", target = "VENUE" }}]
client = [{{ comp_id = "CLIENT1", member = "A001", operators = ["OP1"] }}]

[cluster]
etcd = {etcd}
shard = "a"
node = "{node}"
listen = "{host}:0"
token_file = "../token"
"""


class Pair:
    def __init__(self, folder: Path, etcd: list[str], venue_port: int, stack: ExitStack) -> None:
        self._folder, self._stack = folder, stack
        self._shared = {"host": HOST, "venue": venue_port, "etcd": json.dumps(etcd)}
        self._ports: dict[str, list[int]] = {}
        self.nodes: dict[str, Process] = {}

    def start(self, node: str) -> None:
        fix, metrics = self._ports[node] = reserve_ports(2, self._stack)
        config = self._folder / node / "gateway.toml"
        config.parent.mkdir()
        config.write_text(_CONFIG.format(node=node, fix=fix, metrics=metrics, **self._shared))
        self.nodes[node] = start_node(config, self._stack)

    async def log_on(self, client: Client, node: str) -> None:
        fix, metrics = self._ports[node]
        await self.nodes[node].serves(f"http://{HOST}:{metrics}/readyz")
        await client.connect(HOST, fix)

    def lose(self, node: str) -> None:
        self.nodes[node].kill()
        shutil.rmtree(self._folder / node)


def _step(text: str) -> None:
    click.secho(f"\n{text}", bold=True)


async def _show(client: Client, words: str, reports: int = 1) -> None:
    """The last of that many reports, with its sequence number."""
    *_, last = [await client.receive(WAIT_SECONDS) for _ in range(reports)]
    outcome = describe_report(last).partition(" ")[2]
    click.echo(f"  {words:<36} MsgSeqNum {last[34]:<3} {outcome}")


async def _buy(client: Client, order: str, price: str, reports: int = 1) -> None:
    client.send(f"35=D|11={order}|55=SAN|54=1|38=100|40=2|44={price}|60={_now()}")
    await _show(client, f"order {order}: buy 100 SAN at {price}", reports)


def _now() -> str:
    return f"{dt.datetime.now(dt.UTC):%Y%m%d-%H:%M:%S}"


async def _play(pair: Pair, venue: SimulatedVenue, client: Client) -> None:
    _step("Starting two nodes. etcd records which is the primary.")
    pair.start("a1")
    await pair.nodes["a1"].logs("primary")
    click.echo("  a1 is the primary")
    pair.start("a2")
    await pair.nodes["a1"].logs("standby_in_sync")
    click.echo("  a2 is the standby: a1 now sends nothing until a2 has journaled it")

    _step("A client logs on to a1, and trades.")
    await pair.log_on(client, "a1")
    venue.add_house_order("SAN", "sell", 100, Decimal("7.01"))
    await _buy(client, "A", "7.01", reports=2)
    await _buy(client, "B", "6.99")
    await _buy(client, "C", "6.98")

    _step("Killing a1 with SIGKILL, and deleting its disk. Meanwhile the venue fills order B.")
    pair.lose("a1")
    lost_at = time.monotonic()
    venue.add_house_order("SAN", "sell", 100, Decimal("6.99"))
    await pair.log_on(client, "a2")
    seconds = time.monotonic() - lost_at
    click.echo(f"  {seconds:.1f} s later a2 is the primary, with the venue and the client back")

    _step("The same client carries on with a2. Nobody has reset a sequence number.")
    await _show(client, "order B, filled during the failover")
    client.send(f"35=F|11=X|41=C|55=SAN|54=1|60={_now()}")
    await _show(client, "cancel order C, placed through a1")
    await _buy(client, "D", "6.97")


async def _run(folder: Path, stack: ExitStack) -> None:
    if task := asyncio.current_task():
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            asyncio.get_running_loop().add_signal_handler(number, task.cancel)
    today = dt.datetime.now(MADRID).date()
    (folder / "instruments.csv").write_text(demo_instruments_csv(today))
    (folder / "token").write_text(secrets.token_hex())
    _step("Starting three etcd members and the simulated venue, on loopback.")
    etcd = await start_etcd(folder, reserve_ports(6, stack), stack)
    click.echo(f"  etcd is at {', '.join(etcd)}")
    venue = SimulatedVenue(demo_instruments(today))
    try:
        pair = Pair(folder, etcd, await venue.listen(HOST, 0), stack)
        async with Client() as client:
            await _play(pair, venue, client)
    finally:
        await venue.close()


def main() -> None:
    try:
        if not shutil.which("etcd"):
            raise GatewayError(_NO_ETCD)
        with tempfile.TemporaryDirectory(prefix="gateway-pair-") as folder, ExitStack() as stack:
            asyncio.run(_run(Path(folder), stack))
    except GatewayError as error:
        sys.exit(f"error: {error}")
    except asyncio.CancelledError:
        sys.exit("Interrupted. Everything is stopped and deleted.")
    _step("Everything is stopped and deleted. To run a pair of your own, see docs/cluster.md.")


if __name__ == "__main__":
    main()
