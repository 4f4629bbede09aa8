"""The Compose and Kubernetes files: their schemas, and the configurations that they carry."""

import re
import subprocess
import sys
import tomllib

import kubernetes_validate
import pytest
import yaml
from click.testing import CliRunner

from gateway.cli import main
from tests.support.config_files import SAMPLES

COMPOSE = SAMPLES / "compose/compose.yaml"
RESOURCES = [
    resource
    for path in sorted(SAMPLES.glob("kubernetes/*.yaml"))
    for resource in yaml.safe_load_all(path.read_text())
]


def of_kind(kind):
    return [resource for resource in RESOURCES if resource["kind"] == kind]


FILES = of_kind("ConfigMap")[0]["data"]
PODS = [f"gateway-{n}" for n in range(of_kind("StatefulSet")[0]["spec"]["replicas"])]


def check(config, env=None):
    result = CliRunner().invoke(main, ["check", str(config)], env=env)
    assert result.exit_code == 0, result.output


def test_the_compose_file_fits_its_schema():
    validate = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    subprocess.run([*validate, COMPOSE], check=True)


def test_what_compose_mounts_exists_and_passes_check():
    services = yaml.safe_load(COMPOSE.read_text())["services"]
    sources = [volume.split(":")[0] for s in services.values() for volume in s["volumes"]]
    assert all((COMPOSE.parent / source).exists() for source in sources if source[0] == ".")
    gateway = services["gateway"]
    config = SAMPLES / gateway["command"][1].removeprefix("/etc/gateway/")
    check(config, {name: name.lower() for name in gateway["environment"]})


@pytest.mark.parametrize(
    "resource", RESOURCES, ids=lambda r: f"{r['kind']}-{r['metadata']['name']}"
)
def test_each_kubernetes_resource_fits_its_schema(resource):
    kubernetes_validate.validate(resource, "1.33", strict=True)


@pytest.mark.parametrize("pod", PODS)
def test_each_pod_has_a_configuration_that_passes_check_with_the_manuals_secret(pod, tmp_path):
    manual = (SAMPLES.parent / "docs/deployment.md").read_text()
    secrets = {name: name for name in re.findall(r"--from-file=([\w-]+)", manual)}
    for name, content in (FILES | secrets).items():
        (tmp_path / name).write_text(content)
    check(tmp_path / f"{pod}.toml")


def test_no_two_pods_share_a_member_or_a_venue_session():
    configs = [tomllib.loads(FILES[f"{pod}.toml"]) for pod in PODS]
    members = [member for c in configs for member in {client["member"] for client in c["client"]}]
    sessions = [(venue["sender"], venue["target"]) for c in configs for venue in c["venue"]]
    assert len(set(members)) == len(members) and len(set(sessions)) == len(sessions)


def test_each_pod_can_be_reached_while_it_is_not_ready():
    services = [service["spec"] for service in of_kind("Service")]
    assert all(service["publishNotReadyAddresses"] for service in services)
    with_admin = [s for s in services if any(port["name"] == "admin" for port in s["ports"])]
    assert [s["selector"]["statefulset.kubernetes.io/pod-name"] for s in with_admin] == PODS


def test_a_pod_has_memory_for_a_gateway_at_scale_and_its_snapshot():
    (container,) = of_kind("StatefulSet")[0]["spec"]["template"]["spec"]["containers"]
    resources = container["resources"]
    assert resources["requests"] == resources["limits"]
    assert int(resources["limits"]["memory"].removesuffix("Gi")) * 2**30 > 2 * 1.5e9


def test_no_pod_is_evicted_even_while_it_is_not_ready():
    (budget,) = [resource["spec"] for resource in of_kind("PodDisruptionBudget")]
    assert budget["selector"] == of_kind("StatefulSet")[0]["spec"]["selector"]
    assert budget["maxUnavailable"] == 0
    assert budget.get("unhealthyPodEvictionPolicy") != "AlwaysAllow"
