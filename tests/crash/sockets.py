"""The simulator's clients and venue, on real sockets."""

import select
import socket
from contextlib import suppress


class Sockets:
    def __init__(self, venue):
        self._venue, self._peers = venue, {}
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.venue_port = self._listener.getsockname()[1]

    def connect(self, client, port):
        self._add(socket.create_connection(("127.0.0.1", port)), client)
        client.log_on()

    def write(self):
        for connection, peer in self._peers.items():
            with suppress(BlockingIOError, ConnectionError):
                del peer.outbox[: connection.send(peer.outbox)]

    def exchange(self):
        self.write()
        for ready in select.select([self._listener, *self._peers], [], [], 0.002)[0]:
            if ready is self._listener:
                self._add(ready.accept()[0], self._venue)
            else:
                data = ready.recv(2**20)
                assert data, f"the gateway disconnected {self._peers[ready].name}"
                self._peers[ready].receive(data)

    def drop(self, random):
        """Once the gateway is dead. Some peers never read the last that it wrote."""
        for connection, peer in self._peers.items():
            with connection, suppress(BlockingIOError, ConnectionError):
                if random.random() < 0.5:
                    peer.receive(connection.recv(2**20))
            peer.disconnect()
        self._peers.clear()
        while select.select([self._listener], [], [], 0)[0]:
            self._listener.accept()[0].close()

    def close(self):
        for connection in (self._listener, *self._peers):
            connection.close()

    def _add(self, connection, peer):
        connection.setblocking(False)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._peers[connection] = peer
