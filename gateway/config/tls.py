"""TLS contexts. All require TLS 1.2 or later."""

import os
import ssl
from collections.abc import Iterator
from contextlib import contextmanager

import msgspec

from gateway.config.schema import Config, ServerTls, VenueTls
from gateway.errors import ConfigError


class ServerPem(msgspec.Struct, frozen=True):
    """What a listener's files held. Another process can use it, whatever they hold by then."""

    certificate: bytes
    key: bytes
    client_ca: bytes | None


class Certificates:
    """Those of every listener and venue, read together so that a reload takes all or none."""

    def __init__(self, config: Config) -> None:
        self.acceptor: ssl.SSLContext | None = None
        self.admin: ServerPem | None = None
        self.venues: dict[str, ssl.SSLContext] = {}
        if config.acceptor.tls:
            with _blaming("acceptor.tls"):
                self.acceptor = server_context(_read(config.acceptor.tls))
        if config.admin and config.admin.tls:
            with _blaming("admin.tls"):
                self.admin = _read(config.admin.tls)
                server_context(self.admin)  # so that the web process cannot fail to
        self.cluster: ssl.SSLContext | None = None
        self.to_primary: ssl.SSLContext | None = None
        self.etcd: ssl.SSLContext | None = None
        if config.cluster and config.cluster.tls:
            with _blaming("cluster.tls"):
                self.cluster = server_context(_read(config.cluster.tls))
                self.to_primary = _node_context(config.cluster.tls)
        if config.cluster and config.cluster.etcd_tls:
            with _blaming("cluster.etcd_tls"):
                self.etcd = _venue_context(config.cluster.etcd_tls)
        for venue in config.venue:
            if venue.tls:
                with _blaming(f"the tls of venue {venue.name}"):
                    self.venues[venue.name] = _venue_context(venue.tls)


def server_context(pem: ServerPem) -> ssl.SSLContext:
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.minimum_version = ssl.TLSVersion.TLSv1_2
    with _as_file(pem.certificate) as certificate, _as_file(pem.key) as key:
        context.load_cert_chain(certificate, key, password="")
    if pem.client_ca is not None:
        with _as_file(pem.client_ca) as authorities:
            context.load_verify_locations(authorities)
        context.verify_mode = ssl.CERT_REQUIRED
    return context


def _venue_context(tls: VenueTls) -> ssl.SSLContext:
    context = ssl.create_default_context(cafile=tls.ca)
    if tls.certificate:
        context.load_cert_chain(tls.certificate, tls.key, password="")
    return context


def _node_context(tls: ServerTls) -> ssl.SSLContext:
    """Nodes trust `client_ca` either way, or else the certificate that they share."""
    authority = tls.client_ca or tls.certificate
    context = _venue_context(VenueTls(ca=authority, certificate=tls.certificate, key=tls.key))
    context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN
    context.check_hostname = tls.client_ca is not None  # a shared one is known without its names
    return context


def _read(tls: ServerTls) -> ServerPem:
    authorities = tls.client_ca.read_bytes() if tls.client_ca else None
    return ServerPem(tls.certificate.read_bytes(), tls.key.read_bytes(), authorities)


@contextmanager
def _as_file(content: bytes) -> Iterator[str]:
    """The ssl module takes a key only by its path. This one is in memory."""
    with os.fdopen(os.memfd_create("pem"), "wb") as file:
        file.write(content)
        file.flush()
        yield f"/proc/self/fd/{file.fileno()}"


@contextmanager
def _blaming(key: str) -> Iterator[None]:
    """The files were checked with the configuration, but a renewal may be rewriting them."""
    try:
        yield
    except OSError as error:
        raise ConfigError(f"{key}: its files cannot be used: {error}") from error
