"""Listening sockets."""

import errno
import ipaddress
import logging
import socket
import time
from contextlib import suppress

from gateway.config.schema import Address
from gateway.errors import GatewayError

log = logging.getLogger(__name__)

# A killed gateway's web process outlives it, and its lock, by a moment.
_WAITS_FOR_A_PORT = (0.01, 0.04, 0.15, 0.3, 0.5)


def listen(address: Address, key: str) -> socket.socket:
    """`[::]` is every address, those of IPv4 too."""
    takes_both = _is_every_ipv6_address(address.host) and socket.has_dualstack_ipv6()
    try:
        try:
            return _bind_when_free(address, takes_both)
        except OSError as error:
            if not (takes_both and error.errno == errno.EADDRINUSE):
                raise
        listener = _bind(address, takes_both=False)
    except OSError as error:
        cause = (error.strerror or str(error)).partition(" (while")[0]
        raise GatewayError(f"{key}: cannot listen on {address}: {cause}") from error
    detail = f"{key}: {address} takes IPv6 only, since that port is in use for IPv4"
    log.warning("configuration", extra={"detail": detail})
    return listener


def address_of(listener: socket.socket) -> Address:
    host, port, *_ = listener.getsockname()
    return Address(f"{host}:{port}")


def peer_host(host: str) -> str:
    """An IPv4 client of `[::]` arrives as `::ffff:a.b.c.d`."""
    return str(getattr(ipaddress.ip_address(host), "ipv4_mapped", None) or host)


def _is_every_ipv6_address(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.IPv6Address(host).is_unspecified
    return False


def _bind_when_free(address: Address, takes_both: bool) -> socket.socket:
    for seconds in _WAITS_FOR_A_PORT:
        try:
            return _bind(address, takes_both)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise
        time.sleep(seconds)
    return _bind(address, takes_both)


def _bind(address: Address, takes_both: bool) -> socket.socket:
    family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
    listener = socket.create_server(
        (address.host, address.port), family=family, backlog=1024, dualstack_ipv6=takes_both
    )
    listener.setblocking(False)
    return listener
