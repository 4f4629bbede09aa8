"""One run: the driver on one core, and a subject between its clients and its venue on another."""

import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path

import msgspec

from perf.programs import BUILD, BenchError, Program, free_ports, pinned
from perf.scenarios import Scenario

START_SECONDS = 60
# The driver's own bounds come first. This one is for a driver that hangs.
RESULT_MARGIN_SECONDS = 300

Result = dict[str, float]


@dataclass(frozen=True)
class Setting:
    """What a subject needs to take its place."""

    scenario: Scenario
    folder: Path
    cpu: int
    client_port: int
    venue_port: int
    standby_port: int = 0  # where the clients go after a failover


@dataclass(frozen=True)
class Subject:
    name: str
    title: str
    # Entered once the subject is ready for clients. It may add figures of its own to the result.
    running: Callable[[Setting], AbstractContextManager[Result]]
    program: str | None = None  # what perf/Makefile must build for it
    baselines: tuple[tuple[str, str], ...] = ()  # what to compare it with: row title, subject name


def write_certificate(folder: Path) -> Path:
    """A self-signed certificate and its key, in one file."""
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -subj /CN=localhost"
    made = subprocess.run(["openssl", *request.split(), "-keyout", "-"], capture_output=True)
    if made.returncode:
        raise BenchError(f"openssl made no certificate: {made.stderr.decode()}")
    certificate = folder / "tls.pem"
    certificate.write_bytes(made.stdout)
    return certificate


def _stolen_ticks() -> int:
    """How long a virtual machine's host has run something else on its cores."""
    return int(Path("/proc/stat").read_text().split()[8])


@contextmanager
def driving(
    scenario: Scenario, seconds: int, cpus: tuple[int, int]
) -> Iterator[tuple[Program, Setting]]:
    """The driver, waiting for the word to start."""
    driver_cpu, subject_cpu = cpus
    client_port, standby_port = free_ports(2)
    # Under build/, since /tmp may be memory, which would flatter a journal.
    with tempfile.TemporaryDirectory(prefix="run-", dir=BUILD) as name:
        folder = Path(name)
        command = [
            *(BUILD / "driver", scenario.mode, "--port", client_port),
            *("--orders", scenario.orders, "--seconds", seconds, "--clients", scenario.clients),
            *("--symbols", scenario.symbols, "--resting", scenario.resting),
            *(("--tls-ca", write_certificate(folder)) if scenario.tls else ()),
            *(("--standby-port", standby_port) if scenario.has_standby else ()),
        ]
        with pinned("driver", driver_cpu, folder, *command) as driver:
            venue_port = msgspec.json.decode(driver.read_line(START_SECONDS))["venue_port"]
            ports = client_port, venue_port, standby_port
            yield driver, Setting(scenario, folder, subject_cpu, *ports)


def drive(driver: Program, seconds: int) -> Result:
    began, stolen = time.monotonic(), _stolen_ticks()
    driver.write_line("start")
    result = msgspec.json.decode(driver.read_line(2 * seconds + RESULT_MARGIN_SECONDS), type=Result)
    ticks = (time.monotonic() - began) * os.sysconf("SC_CLK_TCK") * (os.cpu_count() or 1)
    return result | {"stolen_percent": 100 * (_stolen_ticks() - stolen) / ticks}


def measure(subject: Subject, scenario: Scenario, seconds: int, cpus: tuple[int, int]) -> Result:
    with driving(scenario, seconds, cpus) as (driver, setting), subject.running(setting) as own:
        result = drive(driver, seconds)
    return result | own
