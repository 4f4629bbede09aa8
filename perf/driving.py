"""The load driver, on one core. A subject stands between its clients and its venue, on another."""

import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import msgspec

from perf.loads import Load, Pace
from perf.programs import BUILD, START_SECONDS, BenchError, Cpus, Program, free_ports, pinned
from perf.ratios import Slice
from perf.veth import at_driver

# The driver's own bounds come first. This one is for a driver that hangs.
PATIENCE_SECONDS = 300


@dataclass(frozen=True)
class Setting:
    """What a subject needs to take its place."""

    load: Load
    folder: Path
    cpus: Cpus
    client_port: int
    venue_port: int
    standby_port: int = 0  # where the clients go after a failover


def write_certificate(folder: Path) -> Path:
    """A self-signed certificate and its key, in one file."""
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -subj /CN=localhost"
    made = subprocess.run(["openssl", *request.split(), "-keyout", "-"], capture_output=True)
    if made.returncode:
        raise BenchError(f"openssl made no certificate: {made.stderr.decode()}")
    certificate = folder / "tls.pem"
    certificate.write_bytes(made.stdout)
    return certificate


def _stolen_seconds(cpus: Cpus) -> float:
    """How long a virtual machine's host has run something else on those cores."""
    rows = map(str.split, Path("/proc/stat").read_text().splitlines())
    ticks = sum(int(row[8]) for row in rows if row[0] in {f"cpu{cpu}" for cpu in cpus})
    return ticks / os.sysconf("SC_CLK_TCK")


class Driver:
    def __init__(self, program: Program, setting: Setting) -> None:
        self.program, self.setting = program, setting

    def start(self) -> None:
        """Logs on, and places the resting orders."""
        self._ask("start")

    def stop(self) -> None:
        """Logs out, which shows that no doubled report was still to come."""
        self._ask("stop")

    def run(self, pace: Pace, meanwhile: Callable[[], object] = lambda: None) -> Slice:
        stolen = _stolen_seconds(self.setting.cpus)
        self.program.write_line(
            f"slice {pace.ms} {pace.orders} {pace.in_flight} {pace.rate} {pace.settle_ms}"
        )
        meanwhile()
        part = msgspec.json.decode(self.program.read_line(PATIENCE_SECONDS), type=Slice)
        if self.setting.load.has_standby:  # which shares the driver's core, and so pauses it
            part = replace(part, pause_seconds=0)
        return replace(part, stolen_seconds=_stolen_seconds(self.setting.cpus) - stolen)

    def send(self, orders: int, in_flight: int = Pace.in_flight) -> None:
        seconds = PATIENCE_SECONDS - START_SECONDS
        if self.run(Pace(1000 * seconds, orders, in_flight)).orders < orders:
            raise BenchError(f"{orders:,} orders took more than {seconds} seconds")

    def fail_over(self, primary: Program) -> float:
        """Kills it. Returns the seconds until the standby has given a fill."""
        self._ask("failover")
        killed_at = time.monotonic()  # the driver's clock too
        primary.kill()
        times = msgspec.json.decode(self.program.read_line(PATIENCE_SECONDS), type=dict[str, float])
        return times["filled_at"] - killed_at

    def _ask(self, command: str) -> None:
        self.program.write_line(command)
        self.program.read_line(PATIENCE_SECONDS)


@contextmanager
def driving(load: Load, cpus: Cpus) -> Iterator[Driver]:
    """Its venue answers already, so that a subject can log on and become ready."""
    client_port, standby_port = free_ports(2)
    # Under build/, since /tmp may be memory, which would flatter a journal.
    with tempfile.TemporaryDirectory(prefix="run-", dir=BUILD) as name:
        folder = Path(name)
        command = [
            *(BUILD / "driver", load.mode, "--port", client_port, "--clients", load.clients),
            *("--symbols", load.symbols, "--accounts", load.accounts, "--resting", load.resting),
            *(("--tls-ca", write_certificate(folder)) if load.tls else ()),
            *(("--standby-port", standby_port) if load.has_standby else ()),
        ]
        with pinned("driver", cpus.driver, folder, *at_driver(), *command) as program:
            venue_port = msgspec.json.decode(program.read_line(START_SECONDS))["venue_port"]
            yield Driver(
                program, Setting(load, folder, cpus, client_port, venue_port, standby_port)
            )
