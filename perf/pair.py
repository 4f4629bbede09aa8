"""A primary, its standby and etcd: a load, and then the primary's death."""

import base64
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import msgspec

from gateway.cluster.record import Record
from perf.gateway_config import Http, write_config
from perf.programs import BUILD, BenchError, Program, free_ports, pinned
from perf.run import START_SECONDS, Result, Setting, drive, driving
from perf.scenarios import Scenario
from perf.service import connect, new_http, post_market, started

FAILOVER_MS = 1000
RECORD_KEY = b"/order-gateway/gateway/shards/a"
CLUSTER = """
[cluster]
etcd = ["http://127.0.0.1:{etcd_port}"]
shard = "a"
node = "{node}"
listen = "127.0.0.1:0"
token_file = "../token"
failover_ms = {failover_ms}
"""


@contextmanager
def _etcd(folder: Path, cpu: int) -> Iterator[int]:
    """One member, and its port."""
    ports = free_ports(2)
    url, peer_url = (f"http://127.0.0.1:{port}" for port in ports)
    flags = (
        f"--data-dir={folder / 'etcd'}",
        *(f"--listen-client-urls={url}", f"--advertise-client-urls={url}"),
        *(f"--listen-peer-urls={peer_url}", f"--initial-advertise-peer-urls={peer_url}"),
        f"--initial-cluster=default={peer_url}",
        *("--heartbeat-interval=20", "--election-timeout=100"),  # it has nobody to wait for
    )
    with pinned("etcd", cpu, folder, "etcd", *flags):
        yield ports[0]


def _revision_in_sync(etcd_port: int) -> str | None:
    """That of the shard's record, if both nodes are in it."""
    request = msgspec.json.encode({"key": RECORD_KEY})
    with connect(etcd_port) as connection:
        connection.request("POST", "/v3/kv/range", request)
        entries = msgspec.json.decode(connection.getresponse().read()).get("kvs", ())
    for entry in entries:
        if len(msgspec.json.decode(base64.b64decode(entry["value"]), type=Record).in_sync) == 2:
            return str(entry["mod_revision"])
    return None


def _await_sync(etcd_port: int) -> str:
    deadline = time.monotonic() + START_SECONDS
    while time.monotonic() < deadline:
        with suppress(ConnectionError):
            if revision := _revision_in_sync(etcd_port):
                return revision
        time.sleep(0.05)
    raise BenchError(f"the standby was not in sync in {START_SECONDS} seconds")


@contextmanager
def _node(setting: Setting, node: str, etcd_port: int, http: Http, probe: str) -> Iterator[Program]:
    setting = replace(setting, folder=setting.folder / node)
    setting.folder.mkdir()
    config = write_config(setting, http, busy_poll=False)
    cluster = CLUSTER.format(etcd_port=etcd_port, node=node, failover_ms=FAILOVER_MS)
    config.write_text(config.read_text() + cluster)
    with started(setting, config, http, probe) as (service, _):
        yield service


def _round_trip_us(setting: Setting, other_cpu: int) -> float:
    command = BUILD / "round_trip", other_cpu
    with pinned("round_trip", setting.cpu, setting.folder, *command) as program:
        return float(program.read_line(START_SECONDS))


def measure_pair(scenario: Scenario, seconds: int, cpus: tuple[int, int]) -> Result:
    """The primary has its core as it does alone. The standby and etcd share the driver's."""
    other_cpu, http = cpus[0], new_http()
    with driving(scenario, seconds, cpus) as (driver, setting):
        (setting.folder / "token").write_text(http.token)
        beside = replace(setting, cpu=other_cpu, client_port=setting.standby_port)
        with (
            _etcd(setting.folder, other_cpu) as etcd_port,
            _node(setting, "a1", etcd_port, http, "/readyz") as primary,
            _node(beside, "a2", etcd_port, new_http(), "/healthz"),
        ):
            post_market(setting, http)
            revision = _await_sync(etcd_port)
            round_trip_us = _round_trip_us(setting, other_cpu)
            result = drive(driver, seconds)
            if _revision_in_sync(etcd_port) != revision:
                raise BenchError("the standby did not stay in sync throughout the run")
            killed_at = time.monotonic()  # the driver's clock too
            primary.kill()
            times = msgspec.json.decode(driver.read_line(START_SECONDS), type=Result)
    return result | {
        "round_trip_us": round_trip_us,
        "venue_logon_ms": 1000 * (times["called_at"] - killed_at),
        "failover_ms": 1000 * (times["filled_at"] - killed_at),
    }
