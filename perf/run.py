"""One run: the driver on one core, and a subject between its clients and its venue on another."""

import subprocess
import tempfile
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path

import msgspec

from perf.programs import BUILD, BenchError, free_ports, pinned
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


@dataclass(frozen=True)
class Subject:
    name: str
    title: str
    # Entered once the subject is ready for clients.
    running: Callable[[Setting], AbstractContextManager[None]]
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


def measure(subject: Subject, scenario: Scenario, seconds: int, cpus: tuple[int, int]) -> Result:
    driver_cpu, subject_cpu = cpus
    [client_port] = free_ports(1)
    # Under build/, since /tmp may be memory, which would flatter a journal.
    with tempfile.TemporaryDirectory(prefix="run-", dir=BUILD) as name:
        folder = Path(name)
        command = [
            *(BUILD / "driver", scenario.mode, "--port", client_port),
            *("--orders", scenario.orders, "--seconds", seconds, "--clients", scenario.clients),
            *("--symbols", scenario.symbols, "--resting", scenario.resting),
            *(("--tls-ca", write_certificate(folder)) if scenario.tls else ()),
        ]
        with pinned("driver", driver_cpu, folder, *command) as driver:
            venue_port = msgspec.json.decode(driver.read_line(START_SECONDS))["venue_port"]
            with subject.running(Setting(scenario, folder, subject_cpu, client_port, venue_port)):
                driver.write_line("start")
                result = driver.read_line(2 * seconds + RESULT_MARGIN_SECONDS)
    return msgspec.json.decode(result, type=Result)
