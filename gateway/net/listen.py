"""Listening sockets."""

import socket

from gateway.config.schema import Address
from gateway.errors import GatewayError


def listen(address: Address, key: str) -> socket.socket:
    family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
    try:
        listener = socket.create_server((address.host, address.port), family=family, backlog=1024)
    except OSError as error:
        cause = (error.strerror or str(error)).partition(" (while")[0]
        raise GatewayError(f"{key}: cannot listen on {address}: {cause}") from error
    listener.setblocking(False)
    return listener


def address_of(listener: socket.socket) -> Address:
    host, port, *_ = listener.getsockname()
    return Address(f"{host}:{port}")
