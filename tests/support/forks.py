"""A `gateway` command that starts without its imports, as a child of fork_server.py.

Run as a script, with the server's address first, it stands in for the command itself.
"""

import marshal
import os
import select
import signal
import socket
import sys
from contextlib import suppress
from functools import cache


class Forked:
    """As much of a Popen as the tests use. It is killed if its caller dies."""

    def __init__(self, arguments, env, stderr=2, address=None, prelude=""):
        """`prelude` is Python to run first."""
        self.returncode = None
        self._server = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        self._server.connect(address or _start_server()[0])
        request = marshal.dumps((prelude, [*map(str, arguments)], os.path.realpath("."), dict(env)))
        socket.send_fds(self._server, [request], [0, 1, stderr])
        self.pid = int(self._server.recv(16))

    def poll(self, seconds=0):
        if self.returncode is None and select.select([self._server], [], [], seconds)[0]:
            with self._server:
                self.returncode = int(self._server.recv(16))
        return self.returncode

    def wait(self, timeout=None):
        assert self.poll(timeout) is not None, "it never ended"
        return self.returncode

    def send_signal(self, number):
        if self.poll() is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def kill(self):
        self.send_signal(signal.SIGKILL)


def write_command(path):
    """An executable, for a program that starts `gateway` by its path."""
    from shlex import join

    command = join([sys.executable, "-IS", __file__, _start_server()[0]])
    path.write_text(f'#!/bin/sh\nexec {command} "$@"\n')
    path.chmod(0o700)
    return path


@cache
def _start_server():
    """It ends with this process, which holds its input open."""
    import subprocess  # not at the top, so that the script starts quickly
    import tempfile

    address = f"{tempfile.mkdtemp()}/forks"
    with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as listener:
        listener.bind(address)
        listener.listen()
        script, fd = __file__.removesuffix("forks.py") + "fork_server.py", listener.fileno()
        command = [sys.executable, "-P", script, str(fd)]
        return address, subprocess.Popen(command, stdin=subprocess.PIPE, pass_fds=[fd])


if __name__ == "__main__":
    sys.exit(Forked(sys.argv[2:], os.environ, address=sys.argv[1]).wait())
