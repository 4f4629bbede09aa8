"""The simulator's clients and venue, on real sockets to both nodes.

A peer talks on its newest line. It leaves an older one open and goes on reading it, so that
whatever a deposed primary still sends is held against the session's numbers.
"""

import itertools
import select
import socket
from contextlib import suppress

from tests.failover.processes import FIX_PORT, VENUE_PORT
from tests.support.fix import unframe

_CHANGED_BY_A_RESEND = (9, 10, 43, 52, 97, 122)


class Numbers:
    """What each MsgSeqNum of one session has carried, from any node."""

    def __init__(self, name):
        self._name, self._carried, self._originals = name, {}, set()

    def take(self, message):
        tags = dict(message.fields)
        is_reset = tags.get(141) == "Y" or (tags[35] == "4" and tags.get(123) != "Y")
        assert not is_reset, f"{self._name} was told to reset its numbers: {message}"
        if tags[35] == "4":
            return
        number = tags[34]
        body = [field for field in message.fields if field[0] not in _CHANGED_BY_A_RESEND]
        content = "|".join(f"{tag}={value}" for tag, value in body)
        first = self._carried.setdefault(number, content)
        assert first == content, f"two messages under one number: {first} and {content}"
        if tags.get(43) != "Y":
            assert number not in self._originals, f"sent twice as new: {message}"
            self._originals.add(number)


class Line:
    _ages = itertools.count()

    def __init__(self, connection, peer, host=None):
        connection.setblocking(False)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.socket, self.peer, self.host = connection, peer, host
        self.fileno, self.order, self.rest = connection.fileno, next(self._ages), b""


class Lines:
    def __init__(self, venue, clients, hosts):
        self._venue, self._clients, self._hosts = venue, clients, hosts
        self._listener = socket.create_server(("127.0.0.1", VENUE_PORT))
        self._numbers = {peer: Numbers(peer.name) for peer in (venue, *clients)}
        self._lines, self._in_use, self._venue_order = [], {}, -1

    def dial(self):
        """Each client calls each node that it has no line to. Only a primary's port is open."""
        for client, host in itertools.product(self._clients, self._hosts):
            if not any((line.peer, line.host) == (client, host) for line in self._lines):
                with suppress(ConnectionError, TimeoutError):
                    line = Line(socket.create_connection((host, FIX_PORT), 1), client, host)
                    self._lines.append(line)
                    self._use(line)
                    client.log_on()

    def write(self):
        for peer, line in self._in_use.items():
            if peer.outbox:
                with suppress(BlockingIOError, ConnectionError):
                    del peer.outbox[: line.socket.send(peer.outbox)]

    def exchange(self):
        self.write()
        for ready in select.select([self._listener, *self._lines], [], [], 0.005)[0]:
            if ready is self._listener:
                self._lines.append(Line(ready.accept()[0], self._venue))
            elif ready in self._lines:
                self._read(ready)

    def _read(self, line):
        data, peer = b"", line.peer
        with suppress(ConnectionError):
            data = line.socket.recv(2**20)
        if not data:
            self._end(line)
            return
        messages, line.rest = unframe(line.rest + data)
        for message in messages:
            self._numbers[peer].take(message)
        if peer is self._venue and line.order > self._venue_order:
            self._venue_order = line.order
            self._use(line)
        if self._in_use.get(peer) is line:
            peer.receive(data)
            if any(message[35] == "5" for message in messages):
                peer.send("35=5")
                self.write()
                self._end(line)
        else:
            peer.seen["message on an older line"] += len(messages)

    def _use(self, line):
        line.peer.disconnect()
        self._in_use[line.peer] = line

    def _end(self, line):
        self._lines.remove(line)
        line.socket.close()
        if self._in_use.get(peer := line.peer) is line:
            del self._in_use[peer]
            peer.disconnect()
            # It may have left the true primary for a deposed one whose port was still open.
            for other in [each for each in self._lines if each.peer is peer and each.host]:
                self._end(other)
