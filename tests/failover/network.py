"""A network namespace for one run, and the partitions in it.

Each node has an address of its own, and reaches etcd by another that only it uses.
"""

import socket
import subprocess

# The namespaces go with the run's first process, and take every other process and rule along.
UNSHARE = ["unshare", "--net", "--pid", "--fork", "--kill-child"]
STREAM_PORT = 9881


def isolate(command):
    return [*UNSHARE, *command]


class Network:
    def __init__(self):
        up = subprocess.check_output(["ip", "-oneline", "link", "show", "up"])
        assert not up, f"not a new network namespace: it has {socket.if_nameindex()}"
        subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
        _nft("add table ip faults")
        _nft("add chain ip faults input { type filter hook input priority 0; }")

    def cut_stream(self):
        self._drop(f"tcp sport {STREAM_PORT}", f"tcp dport {STREAM_PORT}")

    def cut_from_etcd(self, node):
        self._drop(f"ip saddr {node.etcd_host}", f"ip daddr {node.etcd_host}")

    def heal(self):
        _nft("flush chain ip faults input")

    def _drop(self, *matches):
        _nft("; ".join(f"add rule ip faults input {match} drop" for match in matches))


def _nft(command):
    subprocess.run(["nft", command], check=True)
