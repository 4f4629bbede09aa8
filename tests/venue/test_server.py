import asyncio
import shutil
import ssl
import subprocess
from contextlib import asynccontextmanager

import pytest
import uvloop

from gateway.peer import SessionError
from gateway.venue import SimulatedVenue
from tests.support.needs import need
from tests.support.patience import PatientClient
from tests.support.trading import INSTRUMENTS, assert_messages

HOST = "127.0.0.1"
BID = "35=D|11=a|55=FIBXZ6|54=1|38=2|40=2|44=15000|59=1|"


@asynccontextmanager
async def listening(**options):
    venue = SimulatedVenue(INSTRUMENTS)
    try:
        yield venue, await venue.listen(HOST, 0, **options)
    finally:
        await venue.close()


@pytest.mark.parametrize("run", [asyncio.run, uvloop.run], ids=["asyncio", "uvloop"])
@pytest.mark.parametrize("fix", ["FIX.4.2", "FIX.4.4", "FIX.5.0SP2"])
def test_what_both_sides_missed_arrives_after_a_reconnect(run, fix):
    async def scenario():
        async with listening() as (venue, port), PatientClient("GATEWAY", "VENUE", fix) as client:
            await client.connect(HOST, port)
            client.send(BID)
            assert (await client.receive()).matches("150=0")
            venue.drop_connections()
            with pytest.raises(SessionError, match="closed"):
                await client.receive()
            venue.add_house_order("FIBXZ6", "sell", 1, 15000)
            client.send("35=F|11=b|41=a|")
            await client.connect(HOST, port)
            assert_messages(await client.receive_pending(), "43=Y|11=a|32=1", "11=b|150=4")
            assert venue.live_orders() == []

    run(scenario())


def test_a_refused_logon_says_why_and_disturbs_nobody():
    async def scenario():
        options = {"initiator": "GATEWAY", "fix": "FIX.4.4", "password": "secret"}
        async with listening(**options) as (_, port), PatientClient("GATEWAY", "VENUE") as client:
            await client.connect(HOST, port, password="secret")
            for stranger, password, why in (
                (PatientClient("GATEWAY", "OTHER"), "secret", "must be VENUE"),
                (PatientClient("OTHER", "VENUE"), "secret", "unknown SenderCompID"),
                (PatientClient("GATEWAY", "VENUE", "FIX.4.2"), "secret", "must be FIX.4.4"),
                (PatientClient("GATEWAY", "VENUE"), "wrong", "wrong password"),
                (PatientClient("GATEWAY", "VENUE"), "secret", "already logged on"),
            ):
                with pytest.raises(SessionError, match=why):
                    await stranger.connect(HOST, port, password=password, reset=True)
            reader, writer = await asyncio.open_connection(HOST, port)
            writer.write(b"this is not a FIX message at all")
            assert await reader.read() == b""
            writer.close()
            client.send(BID)
            assert_messages(await client.receive_pending(), "34=2|150=0")

    asyncio.run(scenario())


def test_tls(tmp_path):
    need(shutil.which("openssl"), "openssl")
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "openssl req -x509 -newkey ed25519 -nodes -subj /CN=venue -addext"
    files = ["-keyout", key, "-out", certificate]
    subprocess.run([*request.split(), f"subjectAltName=IP:{HOST}", *files], check=True)
    server = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    server.load_cert_chain(certificate, key)

    async def scenario():
        async with listening(ssl=server) as (_, port), PatientClient("GATEWAY", "VENUE") as client:
            with pytest.raises(SessionError, match="CERTIFICATE_VERIFY_FAILED"):
                await client.connect(HOST, port, ssl=ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT))
            await client.connect(HOST, port, ssl=ssl.create_default_context(cafile=certificate))
            client.send(BID)
            assert (await client.receive()).matches("150=0")

    asyncio.run(scenario())
