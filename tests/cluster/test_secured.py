"""TLS on the journal stream, and an etcd with TLS and a password."""

import asyncio
import base64
import json
import shutil
import urllib.request
from types import SimpleNamespace

import pytest

from gateway.cluster.etcd import Etcd, EtcdError
from gateway.config.schema import Cluster
from tests.cluster.test_pair import carry_on, start_pair, trade
from tests.net.test_tls import Certificates
from tests.support.etcd import EtcdMember
from tests.support.needs import need
from tests.support.patience import eventually
from tests.support.sockets import assert_logged, log_on_venue, unanswered_socket


@pytest.fixture(scope="module")
def certificates(tmp_path_factory):
    need(shutil.which("openssl"), "openssl")
    certificates = Certificates(tmp_path_factory.mktemp("certificates"))
    for name, ca in ("node", "ca"), ("forged-node", "other-ca"):
        leaf = "-addext", "basicConstraints=CA:FALSE", "-CA", f"{ca}.pem", "-CAkey", f"{ca}.key"
        certificates.issue(name, name, "subjectAltName=IP:127.0.0.1", *leaf)
    return certificates


@pytest.fixture(scope="module")
def secured(tmp_path_factory, certificates):
    """Its user has only the rights that the manual asks for, in the default fleet."""
    folder, files = tmp_path_factory.mktemp("etcd"), certificates.folder
    flags = {"bcrypt-cost": 4, "cert-file": files / "desk.pem", "key-file": files / "desk.key"}
    member = EtcdMember(folder, flags)
    url, https = member.url, member.https

    def auth(method, token="", **request):
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        opener.addheaders = [("Authorization", token)] if token else []
        with opener.open(f"{url}/v3/auth/{method}", json.dumps(request).encode()) as response:
            return json.load(response)

    try:
        for name in "root", "gateway":
            auth("user/add", name=name, password="secret")
            auth("role/add", name=name)
            auth("user/grant", user=name, role=name)
        key, end = (base64.b64encode(f"/order-gateway/gateway{c}".encode()).decode() for c in "/0")
        auth("role/grant", name="gateway", perm={"permType": 2, "key": key, "range_end": end})
        auth("enable")
        (password := folder / "password").write_text("secret")
        yield SimpleNamespace(url=url, https=https, password=password, auth=auth)
    finally:
        member.close()


def test_nodes_that_share_a_certificate_fail_over(fleet, socket_venue, certificates):
    first, second = start_pair(fleet, socket_venue, cluster=certificates.setting("gateway"))
    client, order = trade(first, socket_venue)
    first.kill()
    log_on_venue(socket_venue)
    carry_on(client, second, socket_venue, order)


def test_a_node_needs_the_authority_that_the_primary_last_read(
    fleet, socket_venue, certificates, tmp_path
):
    shutil.copy(certificates.folder / "ca.pem", trusted := tmp_path / "ca.pem")

    def setting(name):
        return certificates.setting(name, more=f', client_ca = "{trusted}"')

    first = fleet.start("a1", cluster=setting("node")).started()
    # Its handshakes must not time out, which would be another complaint.
    wary = fleet.start("a2", cluster=certificates.setting("forged-node"), failover_ms=600_000)
    stranger = fleet.start("a3", cluster=setting("forged-node"))
    (complaint, *_) = eventually(lambda: wary.events("primary_unreachable"))
    assert "certificate verify failed" in complaint["detail"]
    assert_logged(stranger, "primary_unreachable", "cluster.tls")

    with trusted.open("ab") as file:
        file.write((certificates.folder / "other-ca.pem").read_bytes())
    assert first.admin("POST", "/v1/reload")[0] == 200
    fleet.wait_in_sync("a1", "a3")
    assert len(wary.events("primary_unreachable")) == 1


def test_a_node_leads_through_tls_and_a_password_with_the_first_member_dead(
    fleet, secured, certificates
):
    fleet.name, authority = "gateway", certificates.folder / "ca.pem"
    keys = f'etcd_tls = {{ ca = "{authority}", server_name = "desk.test" }}\n'
    keys += f'etcd_user = "gateway"\netcd_password_file = "{secured.password}"\n'
    with unanswered_socket() as dead:
        urls = f'https://127.0.0.1:{dead.getsockname()[1]}", "{secured.https}'
        fleet.etcd = SimpleNamespace(url=urls)
        node = fleet.start("a1", cluster=keys).started()
        assert not node.events("etcd_lost")
        stranger = fleet.start("a2", cluster=keys.replace("ca.pem", "other-ca.pem"))
        (loss, *_) = eventually(lambda: stranger.events("etcd_lost"))
        assert "certificate verify failed" in loss["detail"]


def client_of(secured, password):
    names = {"shard": "b", "node": "b1", "etcd_user": "gateway", "etcd_password_file": password}
    settings = Cluster(etcd=(secured.url,), failover_ms=600_000, **names)
    return Etcd(settings, lambda: None)


def test_a_token_that_etcd_no_longer_takes_is_renewed_within_the_call(secured):
    async def play():
        etcd = client_of(secured, secured.password)
        try:
            assert await etcd.swap({}, {"key": b"1"})
            root = secured.auth("authenticate", name="root", password="secret")["token"]
            # This withdraws the token, and etcd answers as for one that has expired.
            secured.auth("user/changepw", root, name="gateway", password="secret")
            assert (await etcd.get("key")).value == b"1"
        finally:
            await etcd.close()

    asyncio.run(play())


def test_a_wrong_password_is_named(secured, tmp_path):
    async def play():
        (password := tmp_path / "password").write_text("wrong")
        etcd = client_of(secured, password)
        with pytest.raises(EtcdError, match="invalid user ID or password"):
            await etcd.get("any")
        await etcd.close()

    asyncio.run(play())
