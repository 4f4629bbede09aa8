"""The journal under the real process: its modes, its lock and its disk."""

import os
import shutil
import subprocess
from contextlib import closing, suppress
from select import select

import pytest

from tests.support.conversation import BUY
from tests.support.needs import need
from tests.support.patience import PATIENCE_SECONDS, eventually
from tests.support.process import Gateway
from tests.support.rig import Rig
from tests.support.sockets import fill_order, log_on_venue, place_order, trade

PADDING = f"35=1|112=a|9001={'x' * 1900}"  # about 2 kB of journal


@pytest.fixture
def small_disk(tmp_path):
    """Mounted where the gateway keeps its data."""
    folder = tmp_path / "var"
    folder.mkdir()
    command = ["mount", "-t", "tmpfs", "-o", "size=2m", "tmpfs", folder]
    need(subprocess.run(command, capture_output=True).returncode == 0, "the right to mount a tmpfs")
    yield folder
    subprocess.run(["umount", "--lazy", folder], check=True)


@pytest.fixture
def btrfs_disk(tmp_path):
    need(shutil.which("mkfs.btrfs"), "btrfs-progs")
    folder, image = tmp_path / "var", tmp_path / "image"
    folder.mkdir()
    image.touch()
    os.truncate(image, 32 * 2**20)
    subprocess.run(["mkfs.btrfs", "--mixed", image], check=True, capture_output=True)
    command = ["mount", "-o", "loop", image, folder]
    need(subprocess.run(command, capture_output=True).returncode == 0, "the right to mount btrfs")
    yield folder
    subprocess.run(["umount", "--lazy", folder], check=True)
    image.unlink()


def fill_up(disk):
    with suppress(OSError), (disk / "ballast").open("ab", buffering=0) as ballast:
        while True:
            ballast.write(bytes(4096))


def use_journal(peer, times):
    for _ in range(times):
        peer.send(PADDING)
        peer.receive("35=0")


@pytest.mark.parametrize("mode", ["background", "sync"])
def test_a_standby_takes_over_from_a_killed_gateway(run_gateway, socket_venue, mode):
    venue = socket_venue
    first = run_gateway(venue.port, top=f'journal.mode = "{mode}"')
    log_on_venue(venue)
    with Gateway(first.config, "--standby") as standby:
        eventually(lambda: standby.events("standby"))
        client = first.client()
        order = place_order(client, venue, "1")
        fill_order(venue, order, 1)
        client.receive("35=8|34=2|150=F")
        assert not standby.events("started")
        first.kill()

        assert log_on_venue(venue).has("34=4")
        client.connect(standby.started().fix_port).send(client.logon())
        client.receive("35=A|34=3")
        client.send("35=2|7=2|16=2")
        client.receive("35=8|34=2|43=Y|150=F")
        client.send(f"35=D|11=1|{BUY}")
        assert client.receive("35=8").reason == "DUPLICATE_ORDER"
        client.send("35=F|11=2|41=1|55=FIBX|54=1")
        venue.receive(f"35=F|41={order[11]}")


def test_a_running_gateway_takes_snapshots_and_restarts_from_them(run_gateway, socket_venue):
    settings = "journal.segment_bytes = 65536\njournal.snapshot_bytes = 65536"
    gateway = run_gateway(socket_venue.port, top=settings)
    log_on_venue(socket_venue)
    client, folder = gateway.client(), gateway.config.parent / "var/journal"
    trade(client, socket_venue)
    use_journal(client, 100)
    eventually(lambda: list(folder.glob("*.snapshot")))
    gateway.kill()
    min(folder.glob("*.journal")).unlink()
    with Gateway(gateway.config) as again:
        client.connect(again.started().fix_port).send(client.logon())
        client.receive("35=A|34=103")
        client.send(f"35=D|11=1|{BUY}")
        assert client.receive("35=8").reason == "DUPLICATE_ORDER"


def test_a_second_gateway_is_refused_the_data_folder(run_gateway, socket_venue):
    first = run_gateway(socket_venue.port)
    log_on_venue(socket_venue)
    with Gateway(first.config) as second:
        assert second.process.wait(PATIENCE_SECONDS) == 1
        assert "is in use by another gateway" in second.log
    trade(first.client(), socket_venue)


def test_a_full_disk_stops_only_new_orders_until_there_is_space(
    small_disk, run_gateway, socket_venue
):
    venue = socket_venue
    gateway = run_gateway(venue.port, top="journal.segment_bytes = 131072")
    log_on_venue(venue)
    client = gateway.client()
    to_fill, to_cancel = place_order(client, venue, "fill"), place_order(client, venue, "cancel")
    # The next and the reserve. Each is empty until its blocks are allocated.
    eventually(lambda: sum(path.stat().st_size > 0 for path in small_disk.rglob("*.blank")) == 2)
    fill_up(small_disk)
    use_journal(client, 80)  # a segment and a quarter, so the one made ready cannot be replaced
    eventually(lambda: gateway.events("journal_space_low"))

    client.send(f"35=D|11=refused|{BUY}")
    client.receive("35=8|39=8|58=GATEWAY_UNAVAILABLE: the journal's disk is full")
    use_journal(venue, 60)  # and on into the reserve
    client.send("35=F|11=c|41=cancel|55=FIBX|54=1")
    venue.receive(f"35=F|41={to_cancel[11]}")
    fill_order(venue, to_fill)
    client.receive("35=8|11=fill|150=F")

    (small_disk / "ballast").unlink()
    eventually(lambda: gateway.events("journal_space_back"))
    trade(client, venue, "accepted")
    gateway.kill()
    with Gateway(gateway.config) as again:
        client.connect(again.started().fix_port).send(client.logon())
        client.receive("35=A|34=85")


def test_a_disk_found_full_only_by_a_write_leaves_the_client_connected(small_disk):
    rig = Rig(small_disk, top="journal.segment_bytes = 65536")
    with closing(rig.engine):
        fill_up(small_disk)
        while not rig.engine.journal.is_low:
            rig.client.send(PADDING)
        rig.wait(0, tick=True)
        rig.client.take()
        rig.client.send(f"35=D|11=1|{BUY}")
        assert rig.client.one("35=8").reason == "GATEWAY_UNAVAILABLE"


def test_a_full_btrfs_disk_still_takes_writes_to_pages_that_were_flushed(
    btrfs_disk, run_gateway, socket_venue
):
    gateway = run_gateway(socket_venue.port, top="journal.segment_bytes = 1048576")
    log_on_venue(socket_venue)
    client = gateway.client()
    order = place_order(client, socket_venue, "1")
    for _ in range(5):  # each flush gives a little space back
        for _ in range(3):
            subprocess.run(["sync", "--file-system", btrfs_disk], check=True)
            fill_up(btrfs_disk)
        use_journal(client, 10)
    fill_order(socket_venue, order)
    client.receive("35=8|11=1|150=F")
    assert not gateway.events("journal_full")


@pytest.mark.parametrize("padding", [1900, 20_000], ids=["mapped", "bulk"])
def test_a_write_that_finds_its_space_gone_waits_for_more(
    small_disk, run_gateway, socket_venue, padding
):
    """A hole stands for a block that is shared with a snapshot: writing it needs a new one."""
    gateway = run_gateway(socket_venue.port, top="journal.segment_bytes = 131072")
    log_on_venue(socket_venue)
    client = gateway.client()
    eventually(lambda: sum(path.stat().st_size > 0 for path in small_disk.rglob("*.blank")) == 2)
    (segment,) = small_disk.rglob("*.journal")
    subprocess.run(["fallocate", "--punch-hole", "-o", "16K", "-l", "112K", segment], check=True)
    fill_up(small_disk)
    answered = 0
    while not gateway.events("journal_full"):
        client.send(f"35=1|112={answered}|9001={'x' * padding}")
        eventually(lambda: gateway.events("journal_full") or select([client.socket], [], [], 0)[0])
        if not gateway.events("journal_full"):
            client.receive(f"35=0|112={answered}")
            answered += 1

    (small_disk / "ballast").unlink()
    client.receive(f"35=0|112={answered}")
    trade(client, socket_venue)
    gateway.kill()
    with Gateway(gateway.config) as again:
        client.connect(again.started().fix_port).send(client.logon())
        client.receive(f"35=A|34={answered + 4}")


def test_a_segment_whose_space_is_gone_is_not_begun(small_disk):
    rig = Rig(small_disk, top="journal.segment_bytes = 65536")
    with closing(rig.engine):
        journal, date = rig.engine.journal, rig.engine.setup.trading_date
        journal.space.replenish()
        for blank in small_disk.rglob("*.blank"):
            subprocess.run(["fallocate", "--punch-hole", "-l", "64K", blank], check=True)
        fill_up(small_disk)
        assert not journal.begin_segment(date)
        rig.client.take()
        rig.client.send(PADDING)
        rig.client.one("35=0")
        (small_disk / "ballast").unlink()
        assert journal.begin_segment(date)


def test_a_segment_that_cannot_be_begun_ends_the_service_with_the_cause(run_gateway, socket_venue):
    gateway = run_gateway(socket_venue.port, top="journal.segment_bytes = 65536")
    client = gateway.client()
    eventually(lambda: len(list(gateway.config.parent.rglob("*.blank"))) == 2)
    for blank in gateway.config.parent.rglob("*.blank"):
        blank.unlink()
    with suppress(ConnectionError):
        for _ in range(1000):
            client.send("35=1|112=x")
            if not client.receive():
                break
    assert gateway.process.wait(PATIENCE_SECONDS) == 1
    assert "error: the journal failed: [Errno 2]" in gateway.log
