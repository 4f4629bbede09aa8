"""Passwords, tokens and keys. No message here shows their values."""

import os
import ssl
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from gateway.config.schema import Config, ServerTls, VenueTls
from gateway.config.text import quote, read_bytes, read_text
from gateway.config.walk import numbered
from gateway.errors import ConfigError


def read_secret(env: str | None, file: Path | None) -> str | None:
    """The secret in an environment variable or a file, or None if neither is named."""
    if env is not None:
        place, secret = f"the environment variable {quote(env)}", os.environ.get(env)
    elif file is not None:
        place, secret = str(file), read_text(file).rstrip("\n")
    else:
        return None
    if secret is None:
        raise ConfigError(f"{place} is not set")
    if not secret.strip():
        raise ConfigError(f"{place} is empty")
    if not secret.isprintable():
        raise ConfigError(f"{place} holds a line break or another control character")
    return secret


def unreadable_secrets(config: Config) -> Iterator[tuple[str, str]]:
    """The key and the cause, for each secret or TLS file that the service could not use."""
    for key, read in _readers(config):
        try:
            read()
        except ConfigError as error:
            yield key, str(error)


def _readers(config: Config) -> Iterator[tuple[str, Callable[[], object]]]:
    venues = numbered("venue", config.venue)
    for key, peer in (*venues, *numbered("client", config.client)):
        yield key, partial(read_secret, peer.password_env, peer.password_file)
    for key, user in numbered("admin.users", config.admin.users if config.admin else ()):
        yield key, partial(read_secret, user.token_env, user.token_file)
    if cluster := config.cluster:
        yield "cluster", partial(read_secret, cluster.token_env, cluster.token_file)
        yield "cluster", partial(read_secret, cluster.etcd_password_env, cluster.etcd_password_file)
        if cluster.etcd_tls:
            yield "cluster.etcd_tls", partial(_load_tls, cluster.etcd_tls)
    listeners = ("acceptor", config.acceptor), ("admin", config.admin), ("cluster", cluster)
    for key, table in (*listeners, *venues):
        if table and table.tls:
            yield f"{key}.tls", partial(_load_tls, table.tls)


def _load_tls(tls: ServerTls | VenueTls) -> None:
    authority = tls.client_ca if isinstance(tls, ServerTls) else tls.ca
    for path in filter(None, (tls.certificate, tls.key, authority)):
        read_bytes(path)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        if tls.certificate and tls.key:
            # Without a password, OpenSSL would ask the terminal for that of an encrypted key.
            context.load_cert_chain(tls.certificate, tls.key, password="")
    except OSError:
        raise ConfigError(
            f"{tls.certificate} and {tls.key} are not a PEM certificate and its unencrypted key"
        ) from None
    try:
        if authority:
            context.load_verify_locations(authority)
    except OSError:
        raise ConfigError(f"{authority} holds no PEM certificate") from None
