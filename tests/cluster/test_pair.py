"""Two real nodes and a real etcd."""

import shutil
import signal
from contextlib import closing

import pytest

from tests.support.conversation import BUY
from tests.support.etcd import FarAway
from tests.support.patience import PATIENCE_SECONDS, eventually
from tests.support.process import Gateway, write_service_config
from tests.support.sockets import fill_order, log_on_venue, place_order

SWITCHOVER = "/v1/cluster/switchover"


def start_pair(fleet, venue, **parts):
    """The first has a journal, so that it need not wait to begin the shard."""
    folder = fleet.configure("a1", **parts).parent
    with Gateway(write_service_config(folder, venue.port)) as alone:
        log_on_venue(venue)
        alone.started().kill()
    first = fleet.start("a1", **parts).started()
    log_on_venue(venue)
    second = fleet.start("a2", **parts)
    fleet.wait_in_sync("a1", "a2")
    return first, second


def carry_on(client, node, venue, order):
    """On the new primary, the same sessions know the order and its fill."""
    client.connect(node.started().fix_port).send(client.logon())
    client.receive("35=A")
    client.send("35=2|7=2|16=2")
    client.receive("35=8|34=2|43=Y|150=F")
    client.send(f"35=D|11=1|{BUY}")
    assert client.receive("35=8").reason == "DUPLICATE_ORDER"
    client.send("35=F|11=2|41=1|55=FIBX|54=1")
    venue.receive(f"35=F|41={order[11]}")


def trade(node, venue):
    client = node.client()
    order = place_order(client, venue, "1")
    fill_order(venue, order, 1)
    client.receive("35=8|34=2|150=F")
    return client, order


@pytest.mark.parametrize("mode", ["background", "sync"])
def test_the_standby_carries_on_when_the_primary_and_its_disk_are_lost(fleet, socket_venue, mode):
    first, second = start_pair(fleet, socket_venue, top=f'journal.mode = "{mode}"')
    client, order = trade(first, socket_venue)
    assert second.get("/readyz")[0] == 503 and not second.events("started")
    assert first.admin("POST", "/v1/kills", {"symbol": "SAN"})[0] == 200
    first.kill()
    shutil.rmtree(first.config.parent / "var")

    log_on_venue(socket_venue)
    carry_on(client, second, socket_venue, order)
    assert [kill["symbol"] for kill in second.admin("GET", "/v1/kills")[1]] == ["SAN"]
    fleet.start("a1", top=f'journal.mode = "{mode}"')
    fleet.wait_in_sync("a2", "a1")


def test_nothing_is_sent_until_the_standby_has_it(fleet, socket_venue):
    first, second = start_pair(fleet, socket_venue)
    client = first.client()
    second.process.send_signal(signal.SIGSTOP)
    order = place_order(client, socket_venue, "1")
    assert order and fleet.record()["in_sync"] == ["a1"]
    second.process.send_signal(signal.SIGCONT)
    fleet.wait_in_sync("a1", "a2")
    assert not second.events("started")


def test_a_frozen_primary_wakes_as_a_standby_and_keeps_what_it_cuts(fleet, socket_venue):
    first, second = start_pair(fleet, socket_venue)
    client, order = trade(first, socket_venue)
    first.process.send_signal(signal.SIGSTOP)
    old_line = socket_venue.socket
    log_on_venue(socket_venue)
    carry_on(client, second, socket_venue, order)
    first.process.send_signal(signal.SIGCONT)

    fleet.wait_in_sync("a2", "a1")
    assert old_line.recv(100) == b""
    assert first.events("journal_cut") and list(first.config.parent.glob("var/cut-*/*.journal"))
    assert first.admin("GET", "/v1/orders") == (503, {"error": "node a1 is not the primary: a2 is"})


def test_an_empty_node_never_takes_over(fleet, socket_venue):
    first, second = start_pair(fleet, socket_venue)
    second.kill()
    first.kill()
    shutil.rmtree(second.config.parent / "var")
    second = fleet.start("a2")
    eventually(lambda: second.events("cannot_take_over"))
    assert not second.events("started")
    fleet.start("a1").started()


def test_a_node_with_another_token_is_refused_by_name(fleet, socket_venue):
    first, _ = start_pair(fleet, socket_venue)
    fleet.start("a3", token="another")
    (refusal, *_) = eventually(lambda: first.events("node_refused"))
    assert refusal["detail"] == f"node a3 of shard a in fleet {fleet.name} has another token"


def test_without_etcd_a_pair_trades_and_a_lone_primary_stops_until_forced(
    own_etcd, fleet, socket_venue
):
    first, second = start_pair(fleet, socket_venue, failover_ms=2000)
    own_etcd.kill()
    eventually(lambda: first.events("etcd_lost") and second.events("etcd_lost"))
    client, _ = trade(first, socket_venue)
    second.kill()
    client.send(f"35=D|11=held|{BUY}")
    assert socket_venue.receive() is None
    eventually(lambda: len(first.events("standby")) == 2)

    assert first.admin("POST", "/v1/cluster/force-primary") == (200, {"primary": "a1", "epoch": 2})
    socket_venue.accept()
    own_etcd.start()
    eventually(lambda: fleet.record()["epoch"] == 2)
    assert fleet.record()["in_sync"] == ["a1"]


def test_a_node_that_takes_the_shard_and_cannot_start_gives_way(fleet, socket_venue):
    first = fleet.start("a1").started()
    log_on_venue(socket_venue)
    client, order = trade(first, socket_venue)
    config, listen = fleet.configure("a2"), '[acceptor]\nlisten = "127.0.0.1:{}"'.format
    config.write_text(config.read_text().replace(listen(0), listen(socket_venue.port)))
    second = fleet.launch(config)
    fleet.wait_in_sync("a1", "a2")
    first.kill()
    assert second.process.wait(PATIENCE_SECONDS) == 1 and "error: acceptor.listen" in second.log
    record = fleet.record()
    assert (record["epoch"], record["primary"], record["in_sync"]) == (3, "", ["a1", "a2"])
    assert second.events("gave_way")

    first = fleet.launch(first.config)
    log_on_venue(socket_venue)
    carry_on(client, first, socket_venue, order)

    fleet.launch(config)
    fleet.wait_in_sync("a1", "a2")
    socket_venue.close()  # or its Logout would be waited for
    client.close()
    assert first.admin("POST", SWITCHOVER) == (200, {"primary": "a1", "epoch": 7})


def test_a_switchover_goes_by_the_record_though_the_primary_has_yet_to_hear(fleet, socket_venue):
    with closing(FarAway(fleet.etcd, seconds=0.1)) as far:
        config = fleet.configure("a1")
        config.write_text(config.read_text().replace(fleet.etcd.url, far.url))
        first = fleet.launch(config).started()
        assert first.admin("POST", SWITCHOVER) == (503, {"error": "no standby is in sync"})
        fleet.start("a2")
        fleet.wait_in_sync("a1", "a2")
        assert first.admin("POST", SWITCHOVER) == (200, {"primary": "a2", "epoch": 2})
