"""Keeping threads and child processes out of the order loop's way."""

import ctypes
import os
import signal
from contextlib import suppress

_PR_SET_PDEATHSIG = 1
_OTHER_CPUS = "GATEWAY_BACKGROUND_CPUS"  # in the environment, so that child processes see it


def pin_order_loop(cpu: int) -> None:
    """Gives the calling thread that CPU. Background work takes the others, if there are any."""
    others = os.sched_getaffinity(0) - {cpu}
    os.sched_setaffinity(0, {cpu})
    os.environ[_OTHER_CPUS] = ",".join(map(str, others))


def leave_order_cpu() -> None:
    if cpus := os.environ.get(_OTHER_CPUS):
        with suppress(OSError):
            os.sched_setaffinity(0, map(int, cpus.split(",")))


def step_aside() -> None:
    """For a child process: it gives way to the order loop, and does not outlive it."""
    leave_order_cpu()
    os.nice(19)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the terminal sends these to the whole group
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
