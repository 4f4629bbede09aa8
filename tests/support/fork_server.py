"""Imports the gateway once, and forks a process for each command that forks.py sends it.

Imports are most of what a start costs, and the tests make hundreds of starts.
"""

import gc
import importlib
import marshal
import os
import pkgutil
import runpy
import select
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import gateway.cli.run
import gateway.web

MAX_REQUEST_BYTES = 2**17


def serve(listener):
    """Returns only in a child, with its request. A child is killed when its caller hangs up."""
    callers = {}  # by pid
    while True:
        ready, _, _ = select.select([0, listener, *callers.values()], [], [], 0.01)
        # Before any new start, which may need the lock and the ports of one that has just ended.
        for pid, caller in list(callers.items()):
            is_abandoned = caller in ready or 0 in ready
            if is_abandoned:
                os.kill(pid, signal.SIGKILL)
            ended, status = os.waitpid(pid, 0 if is_abandoned else os.WNOHANG)
            if ended:
                with callers.pop(pid), suppress(OSError):
                    caller.send(b"%d" % os.waitstatus_to_exitcode(status))
        if 0 in ready:
            shutil.rmtree(Path(listener.getsockname()).parent)
            sys.exit()
        if listener in ready:
            caller, _ = listener.accept()
            request, streams, _, _ = socket.recv_fds(caller, MAX_REQUEST_BYTES, 3)
            if not (pid := os.fork()):
                for other in (listener, caller, *callers.values()):
                    other.close()
                for number, stream in enumerate(streams):
                    os.dup2(stream, number)
            for stream in streams:
                os.close(stream)
            if not pid:
                return request
            callers[pid] = caller
            with suppress(OSError):
                caller.send(b"%d" % pid)


def become(module, arguments, environment):
    """As `python -m` does. It never returns."""
    sys.argv[1:] = arguments
    os.environ.clear()
    os.environ.update(environment)
    runpy.run_module(module, run_name="__main__", alter_sys=True)
    sys.exit()


class WebProcess:
    """The service's first web process, forked while the service has no thread and no open file."""

    def __init__(self):
        self._channel, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
        self._pid, self._popen = os.fork(), subprocess.Popen
        if not self._pid:
            self._channel.close()
            with theirs:
                request, fds, _, _ = socket.recv_fds(theirs, MAX_REQUEST_BYTES, 1)
            if not request:  # the service has ended without one
                os._exit(0)
            become("gateway.web", map(str, fds), marshal.loads(request))
        theirs.close()
        subprocess.Popen = self._start

    def _start(self, command, **options):
        if "gateway.web" not in command:
            return self._popen(command, **options)
        subprocess.Popen = self._popen
        with self._channel:
            socket.send_fds(self._channel, [marshal.dumps(options["env"])], options["pass_fds"])
        return self

    def kill(self):
        if self._pid:
            os.kill(self._pid, signal.SIGKILL)

    def wait(self):
        if self._pid:
            os.waitpid(self._pid, 0)
            self._pid = None


for found in pkgutil.iter_modules(gateway.web.__path__, "gateway.web."):
    if not found.name.endswith("__main__"):
        importlib.import_module(found.name)
gc.freeze()  # or a child's collections would copy every page
request = serve(socket.socket(fileno=int(sys.argv[1])))
prelude, arguments, folder, environment = marshal.loads(request)
os.chdir(folder)
if arguments[:1] == ["run"]:
    WebProcess()
exec(prelude, {})
become("gateway", arguments, environment)
