"""What a person does to a pair: signals, a new day, reports, and mistakes in `[cluster]`."""

import signal

import pytest
from click.testing import CliRunner

from gateway.cli import main
from tests.cluster.conftest import Node
from tests.cluster.test_pair import carry_on, start_pair, trade
from tests.support.patience import eventually
from tests.support.process import write_service_config
from tests.support.sockets import log_on_venue

SECRETS = {"TEST_TOKEN": "one", "TEST_READER_TOKEN": "two", "CLUSTER_TOKEN": "cluster-token"}


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), env=SECRETS)


def edit(node, old, new):
    """In one step, since a standby may read the file at any time."""
    draft = node.config.with_suffix(".draft")
    draft.write_text(node.config.read_text().replace(old, new))
    draft.replace(node.config)


def test_either_role_stops_cleanly_on_sigterm_and_the_other_carries_on(fleet, socket_venue):
    first, second = start_pair(fleet, socket_venue)
    assert second.stop() == 0
    client, order = trade(first, socket_venue)
    second = fleet.start("a2")
    fleet.wait_in_sync("a1", "a2")

    first.process.send_signal(signal.SIGTERM)
    for peer in client, socket_venue:
        peer.receive("35=5")
        peer.send("35=5")
    assert first.process.wait() == 0
    log_on_venue(socket_venue)
    carry_on(client, second, socket_venue, order)


def test_a_standby_reloads_and_takes_over_on_what_it_read(fleet, socket_venue):
    first, second = start_pair(fleet, socket_venue)
    edit(second.following(), 'node = "a2"', 'node = "a3"')
    second.process.send_signal(signal.SIGHUP)
    (failure, *_) = eventually(lambda: second.events("reload_failed"))
    assert failure["detail"].endswith("cluster: a change needs a restart")

    edit(second, 'node = "a3"', 'node = "a2"')
    edit(second, "CLIENT1", "CLIENT2")
    reloads = len(second.events("reloaded"))
    second.process.send_signal(signal.SIGHUP)
    eventually(lambda: len(second.events("reloaded")) > reloads)
    first.kill()
    second.started().client("CLIENT2")


def test_a_standby_follows_into_a_new_day_and_its_folder_tells_the_same(fleet, socket_venue):
    first, second = start_pair(fleet, socket_venue)
    trade(first, socket_venue)
    for node in second.following(), first:
        edit(node, "2025-09-01", "2025-09-02")
    assert first.admin("POST", "/v1/reload")[0] == 200
    assert first.admin("POST", "/v1/kills", {"symbol": "SAN"})[0] == 200
    positions = first.admin("GET", "/v1/positions")[1]
    assert positions

    for command, date, word in [
        ("audit", "2025-09-01", "FIBX"),
        ("audit", "2025-09-02", "kill"),
        ("replay", "2025-09-01", "1"),
        ("positions", "2025-09-02", "FIBX"),
    ]:
        ours, theirs = (run(command, node.config, "--date", date) for node in (first, second))
        assert (theirs.exit_code, theirs.stdout) == (0, ours.stdout), theirs.output
        assert word in theirs.stdout

    first.kill()
    assert second.started().admin("GET", "/v1/status")[1]["trading_date"] == "2025-09-02"
    assert second.admin("GET", "/v1/positions")[1] == positions
    assert [kill["symbol"] for kill in second.admin("GET", "/v1/kills")[1]] == ["SAN"]


def test_a_process_that_waits_for_the_lock_becomes_the_same_node(fleet, socket_venue):
    first, second = start_pair(fleet, socket_venue)
    client, order = trade(first, socket_venue)
    with Node(second.config, "--standby", env={"CLUSTER_TOKEN": "cluster-token"}) as spare:
        eventually(lambda: spare.events("standby"))
        spare.process.send_signal(signal.SIGSTOP)  # or it could be back before it was missed
        second.stop()
        fleet.wait_in_sync("a1")
        spare.process.send_signal(signal.SIGCONT)
        fleet.wait_in_sync("a1", "a2")
        first.kill()
        log_on_venue(socket_venue)
        carry_on(client, spare, socket_venue, order)


@pytest.mark.parametrize(
    ("key", "value", "blamed"),
    [
        ("etcd", "[]", "cluster.etcd"),
        ("etcd", '["127.0.0.1:2379"]', "must be like http://host:2379"),
        ("etcd", '["http://127.0.0.1:port"]', "must be like http://host:2379"),
        ("etcd_user", '"gateway"', "cluster.etcd_user"),
        ("etcd_tls", '{ ca = "none.pem" }', "must be https"),
        ("node", '"a/1"', "cluster.node: 'a/1' is not a letter or digit"),
        ("listen", '"0.0.0.0:9881"', "cluster.advertise"),
        ("advertise", '"a1"', "cluster.advertise"),
        ("token_env", '"UNSET_TOKEN"', "UNSET_TOKEN"),
        ("token_file", '"token"', "not both"),
        ("tls", '{ certificate = "none.pem", key = "none.key" }', "cluster.tls"),
        ("failover_ms", "1", "cluster.failover_ms"),
        ("failover", "1000", "failover"),
    ],
)
def test_check_names_a_mistake(tmp_path, key, value, blamed):
    keys = {"etcd": '["http://127.0.0.1:2379"]', "shard": '"a"', "node": '"a1"'}
    keys |= {"token_env": '"CLUSTER_TOKEN"', key: value}
    table = "".join(f"{name} = {text}\n" for name, text in keys.items())
    result = run("check", write_service_config(tmp_path, 9880, tables=f"[cluster]\n{table}"))
    assert result.exit_code == 2 and blamed in result.stderr
