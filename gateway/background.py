"""Keeping threads and child processes out of the order loop's way."""

import ctypes
import os
import platform
import signal
import struct
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress

_PR_SET_PDEATHSIG = 1
_SCHED_SETATTR = {"x86_64": 314, "aarch64": 274}
_RESET_ON_FORK = 1  # threads and children keep the usual slice
_SLICE_NS = 100_000
_OTHER_CPUS = "GATEWAY_BACKGROUND_CPUS"  # in the environment, so that child processes see it
_PARENT = "GATEWAY_PARENT_PID"


def pin_order_loop(cpu: int) -> None:
    """Gives the calling thread that CPU. Background work takes the others, if there are any."""
    others = os.sched_getaffinity(0) - {cpu}
    os.sched_setaffinity(0, {cpu})
    os.environ[_OTHER_CPUS] = ",".join(map(str, others))


def hurry_order_loop() -> None:
    """Asks for short time slices, which since Linux 6.12 lets it preempt others when it wakes."""
    number = _SCHED_SETATTR.get(platform.machine())
    if number and os.sched_getscheduler(0) == os.SCHED_OTHER:
        attributes = struct.pack(
            "IIQiIQQQ", 48, os.SCHED_OTHER, _RESET_ON_FORK, os.nice(0), 0, _SLICE_NS, 0, 0
        )
        ctypes.CDLL(None).syscall(number, 0, attributes, 0)


def leave_order_cpu() -> None:
    if cpus := os.environ.get(_OTHER_CPUS):
        with suppress(OSError):
            os.sched_setaffinity(0, map(int, cpus.split(",")))


def start_child(
    module: str, *arguments: str, pass_fds: Sequence[int] = ()
) -> subprocess.Popen[bytes]:
    """Runs a module that begins with `step_aside`."""
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module, *arguments],
        stdin=subprocess.DEVNULL,
        pass_fds=pass_fds,
        env=os.environ | {_PARENT: str(os.getpid())},
    )


def step_aside(niceness: int) -> None:
    """For a child process: it gives way to the order loop, and does not outlive it."""
    leave_order_cpu()
    os.nice(niceness)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the terminal sends these to the whole group
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    if os.getppid() != int(os.environ[_PARENT]):  # it died already, so no signal will come
        sys.exit(1)
