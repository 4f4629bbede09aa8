"""The Compose and Kubernetes files of a pair: each name in them leads to something."""

import re
import subprocess
import sys
import tomllib

import kubernetes_validate
import pytest
import yaml

from tests.deploy.test_manifests import check
from tests.support.config_files import SAMPLES

COMPOSE = SAMPLES / "compose/pair.yaml"
SERVICES = yaml.safe_load(COMPOSE.read_text())["services"]


def resources_in(folder):
    paths = sorted(SAMPLES.glob(f"{folder}/*.yaml"))
    resources = (resource for path in paths for resource in yaml.safe_load_all(path.read_text()))
    return {f"{r['kind']}/{r['metadata']['name']}": r for r in resources}


RESOURCES = resources_in("kubernetes/pair")
FILES = RESOURCES["ConfigMap/gateway-a"]["data"]


def spec(name):
    return RESOURCES[name]["spec"]


def hosts(name):
    """Each pod's name, and its name in DNS."""
    pods = spec(f"StatefulSet/{name}")
    service = spec(f"Service/{pods['serviceName']}")
    assert service["clusterIP"] == "None" and service["publishNotReadyAddresses"]
    assert service["selector"] == pods["template"]["metadata"]["labels"]
    return {f"{name}-{n}": f"{name}-{n}.{pods['serviceName']}" for n in range(pods["replicas"])}


def assert_a_pair(texts, nodes, members, initial_cluster):
    first, second = configs = [tomllib.loads(text) for text in texts]
    for config, (node, host) in zip(configs, nodes.items(), strict=True):
        assert config["cluster"].pop("node") == node
        assert config["cluster"].pop("advertise") == f"{host}:9881"
    assert first == second and len(members) == 3
    assert first["cluster"]["etcd"] == [f"http://{host}:2379" for host in members.values()]
    assert initial_cluster.split(",") == [f"{n}=http://{host}:2380" for n, host in members.items()]


def test_the_compose_file_fits_its_schema():
    validate = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    subprocess.run([*validate, COMPOSE], check=True)


def test_the_compose_nodes_pass_check_and_are_a_pair():
    nodes, members = ({n: n for n in SERVICES if re.match(p, n)} for p in (r"a\d", "etcd"))
    paths = [SAMPLES / SERVICES[n]["command"][1].removeprefix("/etc/gateway/") for n in nodes]
    for node, path in zip(nodes, paths, strict=True):
        check(path, {name: name.lower() for name in SERVICES[node]["environment"]})
    initial_cluster = SERVICES["etcd1"]["environment"]["ETCD_INITIAL_CLUSTER"]
    assert_a_pair([path.read_text() for path in paths], nodes, members, initial_cluster)


def test_prometheus_scrapes_both_nodes_as_it_does_one_gateway():
    one, pair = ((SAMPLES / f"prometheus/{n}.yml").read_text() for n in ("prometheus", "pair"))
    assert pair == one.replace('"gateway:9464"', '"a1:9464", "a2:9464"')


@pytest.mark.parametrize("name", RESOURCES)
def test_each_kubernetes_resource_fits_its_schema_and_replaces_no_other(name):
    kubernetes_validate.validate(RESOURCES[name], "1.33", strict=True)
    assert name not in resources_in("kubernetes")


def test_the_pods_pass_check_with_the_manuals_secret_and_are_a_pair(tmp_path):
    manual = (SAMPLES.parent / "docs/deployment.md").read_text()
    command = re.search(r"secret generic gateway-a \\\n.*", manual)[0]
    secrets = {name: name for name in re.findall(r"--from-file=([\w-]+)", command)}
    for name, content in (FILES | secrets).items():
        (tmp_path / name).write_text(content)
    nodes = hosts("gateway-a")
    for pod in nodes:
        check(tmp_path / f"{pod}.toml")
    (etcd,) = spec("StatefulSet/gateway-etcd")["template"]["spec"]["containers"]
    flags = dict(flag.split("=", 1) for flag in etcd["command"][1:])
    texts = [FILES[f"{pod}.toml"] for pod in nodes]
    assert_a_pair(texts, nodes, hosts("gateway-etcd"), flags["--initial-cluster"])


@pytest.mark.parametrize(("name", "needed"), [("gateway-a", 1), ("gateway-etcd", 2)])
def test_neither_a_machine_nor_a_drain_takes_more_than_can_be_spared(name, needed):
    pods, budget = spec(f"StatefulSet/{name}"), spec(f"PodDisruptionBudget/{name}")
    rules = pods["template"]["spec"]["affinity"]["podAntiAffinity"]
    (rule,) = rules["requiredDuringSchedulingIgnoredDuringExecution"]
    assert rule["labelSelector"] == budget["selector"] == pods["selector"]
    assert budget["minAvailable"] == needed


def test_only_clients_wait_for_a_pod_to_be_ready():
    pods, fix = spec("StatefulSet/gateway-a"), spec("Service/gateway-a")
    assert fix["selector"] == pods["selector"]["matchLabels"]
    assert "publishNotReadyAddresses" not in fix
    assert (pods["podManagementPolicy"], pods["updateStrategy"]["type"]) == ("Parallel", "OnDelete")
