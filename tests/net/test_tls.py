"""TLS on both sides, with certificates from openssl."""

import shutil
import ssl
import subprocess
from functools import partial

import pytest

from tests.support.needs import need
from tests.support.process import SocketPeer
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

    def context(self, protocol, name):
        context = ssl.SSLContext(protocol)
        context.load_verify_locations(self.folder / "ca.pem")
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
