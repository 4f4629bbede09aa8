"""The rules of `[cluster]`. Each yields (key, cause)."""

import ipaddress
from collections.abc import Iterator
from urllib.parse import urlsplit

from gateway.config.schema import Cluster
from gateway.config.text import quote
from gateway.config.walk import numbered


def cluster_problems(cluster: Cluster) -> Iterator[tuple[str, str]]:
    if not cluster.etcd:
        yield "cluster.etcd", "needs at least one URL"
    for key, url in numbered("cluster.etcd", cluster.etcd):
        if not _is_url(url):
            yield key, "must be like http://host:2379 or https://host:2379, with no user or path"
        elif cluster.etcd_tls and not url.startswith("https:"):
            yield key, f"{quote(url)} must be https, since etcd_tls is set"
    if (cluster.token_env is None) == (cluster.token_file is None):
        yield "cluster.token_env", "give token_env or token_file, and not both"
    passwords = (cluster.etcd_password_env is not None) + (cluster.etcd_password_file is not None)
    if passwords != (cluster.etcd_user is not None):
        yield "cluster.etcd_user", "comes with one of etcd_password_env and etcd_password_file"
    tls = cluster.etcd_tls
    if tls and (tls.certificate is None) != (tls.key is None):
        yield "cluster.etcd_tls.key", "certificate and key come together"
    if _is_unspecified((cluster.advertise or cluster.listen).host):
        yield "cluster.advertise", "needs the address at which the other nodes reach this one"
    elif cluster.advertise and not cluster.advertise.port:
        yield "cluster.advertise", "cannot have port 0"


def _is_url(text: str) -> bool:
    try:
        url = urlsplit(text)
        is_plain = url.username is None and url.path in ("", "/") and url.port != 0
    except ValueError:
        return False
    return url.scheme in ("http", "https") and bool(url.hostname) and is_plain


def _is_unspecified(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_unspecified
    except ValueError:
        return False
