"""Builds the C programs, and runs a program on one core."""

import atexit
import os
import select
import signal
import subprocess
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import click

from gateway.demo.processes import reserve_ports

PERF = Path(__file__).resolve().parent
BUILD = PERF.parent / "build" / "perf"
START_SECONDS = 60
STOP_SECONDS = 20
_OWN_MEMORY = "Pss_Anon:", "Pss_Shmem:"


class BenchError(click.ClickException):
    """A run cannot be made, or its figures cannot be trusted."""


class Cpus(NamedTuple):
    driver: int
    subject: int


def build(*programs: str) -> None:
    command = ["make", "--silent", "--no-print-directory", "-C", str(PERF), *programs]
    if subprocess.run(command).returncode:
        raise BenchError("the benchmark's programs could not be built")


def free_ports(count: int) -> list[int]:
    """They are kept from other programs until this one ends."""
    stack = ExitStack()
    atexit.register(stack.close)
    return reserve_ports(count, stack)


class Program:
    """A running program that is spoken to in lines. It leads a process group of its own."""

    def __init__(self, name: str, process: subprocess.Popen[bytes]) -> None:
        self.name, self.pid, self._process = name, process.pid, process

    def write_line(self, line: str) -> None:
        assert self._process.stdin
        self.check_running()
        self._process.stdin.write(f"{line}\n".encode())
        self._process.stdin.flush()

    def read_line(self, timeout_seconds: int) -> bytes:
        assert self._process.stdout
        if not select.select([self._process.stdout], [], [], timeout_seconds)[0]:
            raise BenchError(f"{self.name} said nothing for {timeout_seconds} seconds")
        if not (line := self._process.stdout.readline()):
            raise BenchError(f"{self.name} exited with status {self._process.wait()}")
        return line

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def processes(self) -> list[Path]:
        """The folders in /proc of the program and of its children."""
        found = []
        for name in filter(str.isdigit, os.listdir("/proc")):  # noqa: PTH208
            with suppress(OSError):  # it may have ended meanwhile
                if os.getpgid(int(name)) == self.pid:
                    found.append(Path("/proc", name))
        return found

    def pause(self) -> None:
        """Returns once every thread has stopped. One in a flush finishes that first."""
        for _ in range(STOP_SECONDS):
            os.killpg(self.pid, signal.SIGSTOP)
            deadline = time.monotonic() + 1
            while time.monotonic() < deadline:
                states = (stat.rpartition(") ")[2][0] for stat in self._threads("stat").values())
                if all(state in "TZX" for state in states):
                    return
                time.sleep(0.001)
            self.resume()  # a thread cannot stop while it waits for a child that is just starting
            time.sleep(0.01)
        raise BenchError(f"{self.name} did not stop in {STOP_SECONDS} seconds")

    def resume(self) -> None:
        os.killpg(self.pid, signal.SIGCONT)

    def cpu_seconds(self) -> dict[str, float]:
        """By thread. It is exact while the program is paused."""
        return {tid: int(text.split()[0]) / 1e9 for tid, text in self._threads("schedstat").items()}

    def memory_mb(self) -> float:
        """With its children, but without mapped files such as the journal, which are page cache."""
        kilobytes = 0
        for process in self.processes():
            with suppress(OSError):
                rows = map(str.split, (process / "smaps_rollup").read_text().splitlines())
                kilobytes += sum(int(row[1]) for row in rows if row[0] in _OWN_MEMORY)
        return kilobytes * 1024 / 1e6

    def _threads(self, file: str) -> dict[str, str]:
        found = {}
        for process in self.processes():
            with suppress(OSError):
                for thread in (process / "task").iterdir():
                    found[thread.name] = (thread / file).read_text()
        return found

    def check_running(self) -> None:
        if (status := self._process.poll()) is not None:
            raise BenchError(f"{self.name} exited with status {status}")


@contextmanager
def pinned(name: str, cpu: int, folder: Path, *command: object) -> Iterator[Program]:
    """Runs a command, with all of its threads, on one core. A failure shows the end of its log."""
    log = folder / f"{name}.log"
    launcher = "setpriv", "--pdeathsig", "KILL", "taskset", "--cpu-list", str(cpu)
    with log.open("wb") as errors:
        process = subprocess.Popen(
            [*launcher, *map(str, command)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            process_group=0,
        )
    with process:
        try:
            yield Program(name, process)
        except BenchError as error:
            last_lines = log.read_text(errors="replace").splitlines()[-20:]
            raise BenchError("\n".join([error.message, *last_lines])) from None
        finally:
            process.terminate()
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGCONT)
            try:
                process.wait(STOP_SECONDS)
            except subprocess.TimeoutExpired:
                process.kill()
