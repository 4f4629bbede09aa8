"""TLS on both sides, with certificates from openssl."""

import http.client
import os
import shutil
import signal
import socket
import ssl
import subprocess
from functools import partial
from pathlib import Path

import pytest

from tests.support.needs import need
from tests.support.patience import PATIENCE_SECONDS, eventually
from tests.support.process import TOKEN, Gateway, SocketPeer, write_service_config
from tests.support.sockets import (
    assert_logged,
    assert_turned_away,
    client_table,
    log_on_venue,
    outrun_the_reader,
    trade,
)


class Certificates:
    """Each is known by its file's name. Those of `other-ca` have the right names in them."""

    def __init__(self, folder):
        self.folder = folder
        for authority, prefix in (("ca", ""), ("other-ca", "forged-")):
            self.issue(authority, authority, "keyUsage=critical,keyCertSign")
            for name in ("gateway", "venue", "CLIENT1", "desk"):
                signer = ["-CA", f"{authority}.pem", "-CAkey", f"{authority}.key"]
                leaf = ["-addext", "basicConstraints=CA:FALSE", *signer]
                self.issue(prefix + name, name, f"subjectAltName=DNS:{name}.test", *leaf)

    def issue(self, file, name, extension, *more):
        command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2"
        output = f"-keyout {file}.key -out {file}.pem -subj /CN={name} -addext {extension}"
        arguments = [*command.split(), *output.split(), *more]
        subprocess.run(arguments, cwd=self.folder, check=True, capture_output=True)

    def setting(self, name, authority_key=None, more=""):
        path = self.folder / name
        trusted = f', {authority_key} = "{self.folder}/ca.pem"' if authority_key else ""
        return f'tls = {{ certificate = "{path}.pem", key = "{path}.key"{trusted}{more} }}\n'

    def context(self, protocol, name, authority="ca"):
        context = ssl.SSLContext(protocol)
        context.load_verify_locations(self.folder / f"{authority}.pem")
        context.verify_mode = ssl.CERT_REQUIRED
        if name:
            context.load_cert_chain(self.folder / f"{name}.pem", self.folder / f"{name}.key")
        return context

    def as_venue(self, name):
        return partial(self.context(ssl.PROTOCOL_TLS_SERVER, name).wrap_socket, server_side=True)

    def connect(self, gateway, name=None, sender="CLIENT1"):
        context = self.context(ssl.PROTOCOL_TLS_CLIENT, name)
        wrap = partial(context.wrap_socket, server_hostname="gateway.test")
        return SocketPeer(sender, "GATEWAY", "FIX.4.4").connect(gateway.fix_port, wrap)


@pytest.fixture(scope="module")
def certificates(tmp_path_factory):
    need(shutil.which("openssl"), "openssl")
    return Certificates(tmp_path_factory.mktemp("certificates"))


def log_on(peer):
    peer.send(peer.logon())
    peer.receive("35=A|34=1")
    return peer


def test_an_order_passes_under_tls_on_both_sides(run_gateway, socket_venue, certificates):
    gateway = run_gateway(
        socket_venue.port,
        acceptor=certificates.setting("gateway"),
        venue=certificates.setting("gateway", "ca", ', server_name = "venue.test"'),
    )
    log_on_venue(socket_venue, wrap=certificates.as_venue("venue"))
    assert ("DNS", "gateway.test") in socket_venue.socket.getpeercert()["subjectAltName"]
    client = log_on(certificates.connect(gateway))
    trade(client, socket_venue)

    assert_turned_away(gateway, "WRONG_VERSION_NUMBER")  # a Logon in the clear
    outrun_the_reader(client)


def test_a_handshake_must_end_in_time(serve, certificates):
    gateway = serve(acceptor=certificates.setting("gateway") + "handshake_timeout_seconds = 1")
    silent = SocketPeer("CLIENT1", "GATEWAY", "FIX.4.4").connect(gateway.fix_port)
    assert silent.receive() is None
    assert_logged(gateway, "logon_refused", "handshake is taking longer than 1")


def test_a_client_needs_its_own_certificate_from_the_right_authority(serve, certificates):
    gateway = serve(
        acceptor=certificates.setting("gateway", "client_ca"),
        tables=client_table("CLIENT2", 'certificate_name = "desk.test"'),
    )
    for name, why in {
        None: "PEER_DID_NOT_RETURN_A_CERTIFICATE",
        "forged-CLIENT1": "CERTIFICATE_VERIFY_FAILED",
        "desk": "the certificate is not for CLIENT1",
    }.items():
        assert_turned_away(gateway, why, peer=certificates.connect(gateway, name))
    log_on(certificates.connect(gateway, "CLIENT1"))
    log_on(certificates.connect(gateway, "desk", "CLIENT2"))


def test_a_venue_with_a_wrong_certificate_gets_no_logon(run_gateway, socket_venue, certificates):
    tls = certificates.setting("gateway", "ca", ', server_name = "venue.test"')
    gateway = run_gateway(socket_venue.port, venue=tls)
    for name, why in {"desk": "Hostname mismatch", "forged-venue": "issuer"}.items():
        with pytest.raises(OSError):
            socket_venue.accept(certificates.as_venue(name))
        assert_logged(gateway, "connect_failed", why)
    assert socket_venue.accept(certificates.as_venue("venue")).has("34=1")


class Renewable:
    """A gateway with mutual TLS everywhere, whose files can pass to the other authority."""

    def __init__(self, folder, certificates, venue):
        self.folder, self.certificates, self.venue = folder, certificates, venue
        self.install("", "ca")
        files = 'tls = {{ certificate = "{0}.pem", key = "{0}.key", {1} = "{0}.ca"{2} }}\n'.format
        self.config = write_service_config(
            folder,
            venue.port,
            acceptor=files("acceptor", "client_ca", ""),
            venue=files("venue", "ca", ', server_name = "venue.test"'),
            tables=client_table("CLIENT2", 'certificate_name = "desk.test"'),
        )
        self.edit("[admin]\n", "[admin]\n" + files("admin", "client_ca", ""))

    def edit(self, old, new):
        self.config.write_text(self.config.read_text().replace(old, new))

    def install(self, prefix, authority):
        own = f"{prefix}gateway"
        sources = {"pem": f"{own}.pem", "key": f"{own}.key", "ca": f"{authority}.pem"}
        for place in ("acceptor", "admin", "venue"):
            for suffix, source in sources.items():
                shutil.copy(self.certificates.folder / source, self.folder / f"{place}.{suffix}")

    def connect(self, port, name, authority):
        context = self.certificates.context(ssl.PROTOCOL_TLS_CLIENT, name, authority)
        plain = socket.create_connection(("127.0.0.1", port), PATIENCE_SECONDS)
        return context.wrap_socket(plain, server_hostname="gateway.test")

    def reload(self, gateway, name, authority):
        connection = http.client.HTTPConnection("127.0.0.1")
        with self.connect(gateway.admin_port, name, authority) as connection.sock:
            connection.request("POST", "/v1/reload", headers={"Authorization": f"Bearer {TOKEN}"})
            with connection.getresponse() as response:
                return response.status

    def log_on_client(self, gateway, sender, name, authority):
        connection = self.connect(gateway.fix_port, name, authority)
        return log_on(SocketPeer(sender, "GATEWAY", "FIX.4.4").use(connection))

    def log_on_venue(self, name, authority):
        context = self.certificates.context(ssl.PROTOCOL_TLS_SERVER, name, authority)
        log_on_venue(self.venue, wrap=partial(context.wrap_socket, server_side=True))


@pytest.fixture
def site(tmp_path, certificates, socket_venue):
    return Renewable(tmp_path, certificates, socket_venue)


def test_a_reload_takes_certificates_and_authorities_for_new_connections(site):
    with Gateway(site.config) as gateway:
        site.log_on_venue("venue", "ca")
        client = site.log_on_client(gateway.started(), "CLIENT1", "CLIENT1", "ca")
        site.install("forged-", "other-ca")
        (site.folder / "venue.key").rename(site.folder / "renewed.key")
        site.edit("venue.key", "renewed.key")
        assert site.reload(gateway, "desk", "ca") == 200

        trade(client, site.venue)
        with pytest.raises(OSError):
            site.reload(gateway, "desk", "other-ca")
        assert site.reload(gateway, "forged-desk", "other-ca") == 200
        site.log_on_client(gateway, "CLIENT2", "forged-desk", "other-ca")
        site.venue.close()
        site.log_on_venue("forged-venue", "other-ca")

        site.edit(', client_ca = "admin.ca"', "")
        assert site.reload(gateway, "forged-desk", "other-ca") == 400
        assert_logged(gateway, "reload_failed", "admin: a change needs a restart")


@pytest.mark.parametrize("broken", ["admin.key", "venue.ca"])
def test_one_bad_file_leaves_every_certificate_as_it_was_even_for_a_new_web_process(site, broken):
    with Gateway(site.config) as gateway:
        site.log_on_venue("venue", "ca")
        site.install("forged-", "other-ca")
        (site.folder / broken).write_text("half written")
        assert site.reload(gateway.started(), "desk", "ca") == 400

        site.log_on_client(gateway, "CLIENT1", "CLIENT1", "ca")
        site.venue.close()
        site.log_on_venue("venue", "ca")
        pid = gateway.process.pid
        os.kill(int(Path(f"/proc/{pid}/task/{pid}/children").read_text()), signal.SIGKILL)
        eventually(lambda: gateway.events("web_process_died"))
        assert site.reload(gateway, "desk", "ca") == 400
