"""Builds the C programs, and runs a program on one core."""

import select
import socket
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import click

PERF = Path(__file__).resolve().parent
BUILD = PERF.parent / "build" / "perf"
STOP_SECONDS = 20


class BenchError(click.ClickException):
    """A run cannot be made, or its figures cannot be trusted."""


def build(*programs: str) -> None:
    command = ["make", "--silent", "--no-print-directory", "-C", str(PERF), *programs]
    if subprocess.run(command).returncode:
        raise BenchError("the benchmark's programs could not be built")


def free_ports(count: int) -> list[int]:
    listeners = [socket.create_server(("127.0.0.1", 0)) for _ in range(count)]
    ports = [listener.getsockname()[1] for listener in listeners]
    for listener in listeners:
        listener.close()
    return ports


class Program:
    """A running program that is spoken to in lines."""

    def __init__(self, name: str, process: subprocess.Popen[bytes]) -> None:
        self.name, self._process = name, process

    def write_line(self, line: str) -> None:
        assert self._process.stdin
        self.check_running()
        self._process.stdin.write(f"{line}\n".encode())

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

    def processes(self) -> list[dict[str, str]]:
        """The kernel's status of the program and of its children."""
        found = []
        for path in Path("/proc").glob("[0-9]*/status"):
            with suppress(OSError):  # it may have ended meanwhile
                status = dict(line.split(":", 1) for line in path.read_text().splitlines())
                if self._process.pid in (int(status["Pid"]), int(status["PPid"])):
                    found.append(status)
        return found

    def memory_mb(self) -> float:
        """With its children, but without mapped files such as the journal, which are page cache."""
        kilobytes = (status.get("RssAnon", "0").split()[0] for status in self.processes())
        return sum(map(int, kilobytes)) * 1024 / 1e6

    def check_running(self) -> None:
        if (status := self._process.poll()) is not None:
            raise BenchError(f"{self.name} exited with status {status}")


@contextmanager
def pinned(name: str, cpu: int, folder: Path, *command: object) -> Iterator[Program]:
    """Runs a command, with all of its threads, on one core. A failure shows the end of its log."""
    log = folder / f"{name}.log"
    with log.open("wb") as errors:
        process = subprocess.Popen(
            ["taskset", "--cpu-list", str(cpu), *map(str, command)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            bufsize=0,
        )
    with process:
        try:
            yield Program(name, process)
        except BenchError as error:
            last_lines = log.read_text(errors="replace").splitlines()[-20:]
            raise BenchError("\n".join([error.message, *last_lines])) from None
        finally:
            process.terminate()
            try:
                process.wait(STOP_SECONDS)
            except subprocess.TimeoutExpired:
                process.kill()
