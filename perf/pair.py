"""A primary, its standby and etcd."""

import base64
import datetime as dt
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import msgspec

from gateway.cluster.record import Record
from gateway.loading import MADRID
from perf.driving import Setting, driving
from perf.figures import Figure, Findings, Target
from perf.gateway_config import Http, set_trading_date, write_config
from perf.loads import LARGE, Load
from perf.programs import BUILD, START_SECONDS, BenchError, Cpus, Program, build, free_ports, pinned
from perf.rig import Running
from perf.service import connect, new_http, post, post_market, started

FAILOVER_MS = 1000
PATIENT_FAILOVER_MS = 3000  # outlasts the pause between two slices. A start takes twice as long
READING_SECONDS = 15  # in which a standby has read large files again
NODES = "a1", "a2"
RECORD_KEY = b"/order-gateway/gateway/shards/a"
CLUSTER = """
[cluster]
etcd = ["http://127.0.0.1:{etcd_port}"]
shard = "a"
listen = "127.0.0.1:0"
token_file = "../token"
failover_ms = {failover_ms}
"""


@contextmanager
def _etcd(folder: Path, cpu: int) -> Iterator[tuple[Program, int]]:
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
    with pinned("etcd", cpu, folder, "etcd", *flags) as etcd:
        yield etcd, ports[0]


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
def _node(setting: Setting, node: str, cluster: str, http: Http, probe: str) -> Iterator[Program]:
    setting = replace(setting, folder=setting.folder / node)
    setting.folder.mkdir()
    config = write_config(setting, http, busy_poll=False)
    config.write_text(f'{config.read_text()}{cluster}node = "{node}"\n')
    with started(setting, config, http, probe) as (service, _):
        yield service


@contextmanager
def pair(setting: Setting, failover_ms: int = PATIENT_FAILOVER_MS) -> Iterator[Running]:
    """The primary has its core as it does alone. The standby and etcd share the driver's."""
    other_cpu, http = setting.cpus.driver, new_http()
    (setting.folder / "token").write_text(http.token)
    beside = replace(setting, cpus=Cpus(other_cpu, other_cpu), client_port=setting.standby_port)
    with _etcd(setting.folder, other_cpu) as (etcd, etcd_port):
        cluster = CLUSTER.format(etcd_port=etcd_port, failover_ms=failover_ms)
        with (
            _node(setting, NODES[0], cluster, http, "/readyz") as primary,
            _node(beside, NODES[1], cluster, new_http(), "/healthz") as standby,
        ):
            post_market(setting, http)
            revision = _await_sync(etcd_port)

            def verify() -> None:
                if _revision_in_sync(etcd_port) != revision:
                    raise BenchError("the standby did not stay in sync throughout the run")

            yield Running([primary, standby, etcd], http, verify)


def round_trip_us(cpus: Cpus) -> float:
    build("round_trip")
    command = "taskset", "--cpu-list", cpus.subject, BUILD / "round_trip", cpus.driver
    return float(subprocess.check_output(list(map(str, command))))


def _failover(title: str, load: Load, orders: int, cpus: Cpus) -> Figure:
    with driving(load, cpus) as driver, pair(driver.setting, FAILOVER_MS) as running:
        driver.start()
        driver.send(orders)
        running.verify()
        seconds = driver.fail_over(running.programs[0])
        driver.stop()
    return Figure(title, 1000 * seconds, Target(at_most=2 * FAILOVER_MS))


def measure_failover(cpus: Cpus) -> Findings:
    few = Load(has_standby=True)
    many = replace(few, symbols=10_000, resting=1_000_000)
    return Findings(
        [
            _failover("From the primary's kill to the first fill, ms", few, 500_000, cpus),
            _failover("The same, with a million live orders, ms", many, 10_000, cpus),
        ]
    )


def _change_day(setting: Setting, running: Running) -> bool:
    """Returns whether both nodes kept their roles."""
    assert running.http
    tomorrow = dt.datetime.now(MADRID).date() + dt.timedelta(days=1)
    for node in NODES:
        set_trading_date(setting.folder / node / "gateway.toml", tomorrow)
    try:
        post(running.http, "/v1/reload", {})
        time.sleep(READING_SECONDS)
        running.verify()
    except BenchError:
        return False
    return True


def measure_takeover(cpus: Cpus) -> Findings:
    """The standby first waits for `failover_ms` of silence, which is not counted."""
    load = replace(LARGE, has_standby=True)
    with driving(load, cpus) as driver, pair(driver.setting, FAILOVER_MS) as running:
        driver.start()
        time.sleep(READING_SECONDS)
        running.verify()
        primary, standby, _ = running.programs
        before = standby.cpu_seconds()[str(standby.pid)]
        takeover_ms = 1000 * driver.fail_over(primary) - FAILOVER_MS
        cpu_ms = 1000 * (standby.cpu_seconds()[str(standby.pid)] - before)
    with driving(load, cpus) as driver, pair(driver.setting, FAILOVER_MS) as running:
        driver.start()
        running.verify()
        upsets = int(not _change_day(driver.setting, running))
    return Findings(
        [
            Figure("Takeover at scale, to the first fill, ms", takeover_ms, Target(FAILOVER_MS)),
            Figure("Its order thread's CPU time in that, ms", cpu_ms, Target(FAILOVER_MS)),
            Figure("Failovers or dropped standbys in a change of day", upsets, Target(at_most=0)),
        ]
    )
