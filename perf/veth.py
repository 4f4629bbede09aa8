"""Runs a scenario with the driver and its subject in two network namespaces, joined by a veth pair.

Both are inside a user namespace of their own, so this needs no privilege and leaves nothing behind.
"""

import os
import subprocess
import sys
import tempfile
from dataclasses import replace

import msgspec

from perf.figures import Findings
from perf.programs import BenchError, Cpus

SUBJECT, DRIVER = "192.0.2.1", "192.0.2.2"


def subject_host() -> str:
    return os.environ.get("PERF_SUBJECT_HOST", "127.0.0.1")


def driver_host() -> str:
    return os.environ.get("PERF_DRIVER_HOST", "127.0.0.1")


def at_driver() -> list[str]:
    """What to put before a command that is to run at the driver's end."""
    namespace = os.environ.get("PERF_DRIVER_NAMESPACE")
    return ["nsenter", f"--net={namespace}"] if namespace else []


def across_veth(name: str, cpus: Cpus, pairs: int | None) -> Findings:
    with tempfile.NamedTemporaryFile() as saved:
        done = subprocess.run(
            [
                *("unshare", "--map-root-user", "--net", sys.executable, "-m", __name__),
                *("taskset", "--cpu-list", ",".join(map(str, cpus))),
                *(sys.executable, "-m", "perf.bench", "--scenario", name, "--json", saved.name),
                *(("--pairs", str(pairs)) if pairs else ()),
            ],
            capture_output=True,
            text=True,
        )
        if done.returncode:
            raise BenchError(f"no run across a veth pair: {done.stderr}")
        found = msgspec.json.decode(saved.read(), type=dict[str, Findings])[name]
    figures = [replace(each, title=f"{each.title}, across veth") for each in found.figures]
    return Findings(figures, slices=found.slices)


def _run_inside(program: list[str]) -> int:
    command = "unshare", "--net", "sh", "-c", "echo; exec cat"
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        assert holder.stdout
        holder.stdout.readline()  # its namespace exists
        os.environ.update(
            PERF_SUBJECT_HOST=SUBJECT,
            PERF_DRIVER_HOST=DRIVER,
            PERF_DRIVER_NAMESPACE=f"/proc/{holder.pid}/ns/net",
        )
        for prefix, words in (
            ([], "link set lo up"),
            ([], f"link add subject type veth peer name driver netns {holder.pid}"),
            ([], f"address add {SUBJECT}/24 dev subject"),
            ([], "link set subject up"),
            (at_driver(), f"address add {DRIVER}/24 dev driver"),
            (at_driver(), "link set driver up"),
        ):
            subprocess.run([*prefix, "ip", *words.split()], check=True)
        return subprocess.run(program).returncode


if __name__ == "__main__":
    sys.exit(_run_inside(sys.argv[1:]))
