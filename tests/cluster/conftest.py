import itertools
import re
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.support.etcd import EtcdMember
from tests.support.patience import eventually
from tests.support.process import Gateway, write_service_config

_FLEETS = itertools.count()


@pytest.fixture(scope="session")
def shared_etcd(tmp_path_factory):
    member = EtcdMember(tmp_path_factory.mktemp("etcd"))
    yield member
    member.close()


@pytest.fixture
def own_etcd(tmp_path):
    """For a test that stops it."""
    member = EtcdMember(tmp_path)
    yield member
    member.close()


class Node(Gateway):
    prelude = (Path(__file__).parents[1] / "support/patient_node.py").read_text()

    def listening(self):
        """In any role. It has `metrics_port` and `admin_port` from then on."""
        eventually(lambda: self.events("standby") or self.process.poll() is not None)
        assert self.events("standby"), self.log
        ports = re.findall(r":(\d+)", self.events("standby")[0]["detail"])
        self.metrics_port, self.admin_port = map(int, ports)
        return self

    def following(self):
        """An empty standby reads its files again once it has the plan. An edit could cross that."""
        eventually(lambda: self.events("reloaded"))
        return self


class Fleet:
    """Each node has a folder of its own, under its name."""

    def __init__(self, folder, etcd, venue_port, stack):
        self.folder, self.etcd, self.venue_port, self._stack = folder, etcd, venue_port, stack
        self.name = f"fleet{next(_FLEETS)}"

    def configure(self, node, shard="a", cluster="", tables="", failover_ms=1000, **parts):
        (self.folder / node).mkdir(exist_ok=True)
        tables += (
            f'\n[cluster]\netcd = ["{self.etcd.url}"]\nname = "{self.name}"\nshard = "{shard}"\n'
            f'node = "{node}"\nlisten = "127.0.0.1:0"\ntoken_env = "CLUSTER_TOKEN"\n'
            f"failover_ms = {failover_ms}\n{cluster}"
        )
        return write_service_config(self.folder / node, self.venue_port, tables=tables, **parts)

    def start(self, node, token="cluster-token", **parts):
        config = self.configure(node, **parts)
        return self._stack.enter_context(Node(config, env={"CLUSTER_TOKEN": token})).listening()

    def launch(self, config):
        """Without waiting for it."""
        return self._stack.enter_context(Node(config, env={"CLUSTER_TOKEN": "cluster-token"}))

    def get(self, key):
        return self.etcd.get(f"/order-gateway/{self.name}/{key}")

    def record(self, shard="a"):
        return self.etcd.get(f"/order-gateway/{self.name}/shards/{shard}")

    def wait_in_sync(self, *nodes, shard="a"):
        eventually(lambda: (self.record(shard) or {}).get("in_sync") == list(nodes))


@pytest.fixture
def fleet(request, tmp_path, socket_venue):
    etcd = request.getfixturevalue(
        "own_etcd" if "own_etcd" in request.fixturenames else "shared_etcd"
    )
    with ExitStack() as stack:
        yield Fleet(tmp_path, etcd, socket_venue.port, stack)
