"""Peers that send and read hundreds of thousands of messages over real sockets."""

import socket
import threading
import time
from contextlib import suppress

from tests.support.fix import timestamp
from tests.support.patience import eventually


def encode_all(peer, literals):
    """As `peer.encode` does, but several times as fast."""
    header = f"|49={peer.sender}|56={peer.target}|52={timestamp(time.time_ns())}|"
    messages = []
    for literal in literals:
        type_, _, rest = literal.partition("|")
        body = f"{type_}|34={peer.next_out}{header}{rest}|"
        start = f"8=FIX.4.4|9={len(body)}|{body}".replace("|", "\x01").encode()
        messages.append(start + b"10=%03d\x01" % (sum(start) % 256))
        peer.next_out += 1
    return b"".join(messages)


def send_all(peer, literals):
    """From a thread, which it returns, since the gateway may stop reading."""
    data = encode_all(peer, literals)

    def send():
        with suppress(OSError):
            peer.socket.sendall(data)

    thread = threading.Thread(target=send, daemon=True)
    thread.start()
    return thread


class Listener:
    """Keeps all that a peer without TLS receives. Clear `reads` to make it pause."""

    def __init__(self, peer, bytes_a_second=None):
        self.data, self.is_cut_off, self.reads = bytearray(), False, threading.Event()
        self.bytes_a_second, self._socket = bytes_a_second, peer.socket
        # Or else the kernel may take tens of megabytes for it.
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2**17)
        self.reads.set()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self):
        with suppress(OSError):
            while self.reads.wait() and (data := self._socket.recv(2**16)):
                self.data += data
                if rate := self.bytes_a_second:
                    time.sleep(len(data) / rate)
        self.is_cut_off = True

    def count(self, fields):
        return self.data.count(f"|{fields}|".replace("|", "\x01").encode())

    def await_count(self, fields, count=1):
        eventually(lambda: self.is_cut_off or self.count(fields) >= count)
        assert self.count(fields) >= count, "disconnected"
