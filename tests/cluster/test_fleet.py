"""Several shards, each a real process, and a real etcd."""

import re
import shutil
import time

from click.testing import CliRunner

from gateway.cli import main
from tests.cluster.conftest import Node
from tests.support.config_files import SAMPLES
from tests.support.conversation import BUY
from tests.support.patience import eventually
from tests.support.process import INSTRUMENTS, READER_TOKEN, TOKEN

MANUAL = SAMPLES.parent / "docs/metrics.md"
ENV = {"CLUSTER_TOKEN": "cluster-token"}


def write(fleet, node, member=None, **parts):
    """Shard b has member B001 and client CLIENT-B. No venue answers, so no order is accepted."""
    shard = node[0]
    config = fleet.configure(node, shard=shard, **parts)
    text = config.read_text().replace("A001", member or f"{shard.upper()}001")
    config.write_text(text.replace("CLIENT1", f"CLIENT-{shard.upper()}"))
    return config


def launch(fleet, node, **parts):
    return fleet.launch(write(fleet, node, **parts))


def ctl(node, words, exit_code=0, **options):
    env = {"GATEWAY_URL": f"http://127.0.0.1:{node.admin_port}", "GATEWAY_TOKEN": TOKEN}
    result = CliRunner().invoke(main, ["ctl", *words.split()], env=env, **options)
    assert result.exit_code == exit_code, result.output
    return result.output


def column(node, key):
    return {row["node"]: row[key] for row in node.admin("GET", "/v1/cluster")[1]}


def kills(node):
    return node.admin("GET", "/v1/kills")[1]


def is_killed(client):
    client.send(f"35=D|11={time.monotonic_ns()}|{BUY}")
    return client.receive("35=8").reason == "KILL_SWITCH"


def metric(node, name):
    status, text = node.get("/metrics")
    assert status == 200
    lines = [line for line in text.splitlines() if line.startswith(f"gateway_{name}")]
    return [float(line.split()[-1]) for line in lines]


def test_a_kill_reaches_every_shard_and_one_that_was_away(fleet, capsys):
    approval = {
        "admin": "approval = true",
        "users": '{ name = "second", token_env = "CLUSTER_TOKEN" },',
    }
    a = launch(fleet, "a1", instruments=INSTRUMENTS + "BBVA,share,BBVA,8,,\n")
    b, c = launch(fleet, "b1", **approval), launch(fleet, "c1")
    clients = [
        n.started().client(f"CLIENT-{name}") for n, name in zip((a, b, c), "ABC", strict=True)
    ]
    eventually(lambda: list(column(a, "role").values()) == ["primary"] * 3)
    assert column(c, "members") == {"a1": ["A001"], "b1": ["B001"], "c1": ["C001"]}

    for scope in "--client CLIENT-B", "--member B001", "--symbol BBVA", "--underlying BBVA":
        assert "confirmed by shards: a, b, c\n" in ctl(a, f"kill --fleet {scope}")
    assert [is_killed(client) for client in clients] == [False, True, False]
    assert "there is no 'D001'" in ctl(a, "kill --fleet --member D001", 2).replace('"', "'")
    assert "there is no" in ctl(a, "kill --member B001", 2)
    assert a.admin("POST", "/v1/kills", {"fleet": True}, READER_TOKEN)[0] == 403

    began = time.monotonic()
    kill = a.admin("POST", "/v1/kills", {"fleet": True})[1]
    with capsys.disabled():
        print(f"\nthree shards confirmed a fleet kill in {time.monotonic() - began:.3f} s")
    assert (kill["published"], kill["confirmed"]) == (True, ["a", "b", "c"])
    assert all(map(is_killed, clients))

    assert "waits" in ctl(b, f"lift-kill {kills(b)[-1]['id']}")
    assert is_killed(clients[0])
    lift = b.admin("POST", "/v1/approvals/1", token=ENV["CLUSTER_TOKEN"])
    assert lift == (200, {"published": True, "confirmed": ["a", "b", "c"], "unconfirmed": []})
    assert [is_killed(client) for client in clients] == [False, True, False]

    assert c.stop() == 0 and column(a, "role")["c1"] == "lost"
    assert "NOT confirmed by: c" in ctl(a, "kill --fleet --member C001")
    c = launch(fleet, "c1").started()
    assert c.log.index("C001") < c.log.index('"started"')
    clients[2].connect(c.fix_port).send(clients[2].logon())
    clients[2].receive("35=A")
    assert is_killed(clients[2])


def test_kills_outlast_etcd_and_its_data(own_etcd, fleet):
    a, b = launch(fleet, "a1"), launch(fleet, "b1")
    a.started(), b.started()
    eventually(lambda: list(column(a, "role").values()) == ["primary"] * 2)
    for symbol in "SAN", "FSAN":
        assert "a, b" in ctl(b, f"kill --fleet --symbol {symbol}")

    own_etcd.kill()
    assert "etcd is out of reach" in ctl(a, "kill --fleet --member B001")
    assert "etcd is out of reach" in ctl(a, "lift-kill 2")
    assert column(a, "stale") == {"a1": True, "b1": True}
    assert "etcd is out of reach" in ctl(a, "cluster")
    assert metric(a, "cluster_etcd_reachable") == [0]
    assert [kill["symbol"] for kill in kills(b)] == ["SAN", "FSAN"]

    shutil.rmtree(own_etcd.folder / "etcd")
    own_etcd.start()
    wanted = [("SAN", None), (None, "B001")]
    for node in a, b:
        eventually(lambda n=node: [(k["symbol"], k["member"]) for k in kills(n)] == wanted)
    for key in (f"kills/{kills(a)[0]['fleet_id']}", "members/B001", "alive/b/b1"):
        eventually(lambda key=key: fleet.get(key))

    eventually(lambda: fleet.record("b"))
    b.kill()
    empty = launch(fleet, "b2").listening()
    eventually(lambda: empty.events("cannot_take_over"))
    # The digest joins its row at the end of a round in which it read the kills.
    eventually(lambda: (fleet.get("nodes/b/b2") or {}).get("limits"))
    own_etcd.kill()
    assert "b2 is the primary" in ctl(empty, "force-primary", input="y\n")
    assert {(kill["symbol"], kill["member"]) for kill in kills(empty.started())} == set(wanted)


def test_a_standby_shows_the_fleet_and_takes_its_kills_over(fleet):
    first = launch(fleet, "a1").started()
    (fleet.folder / "a2").mkdir()
    (fleet.folder / "a2/positions.csv").write_text("member,symbol,position\nA001,FIBX,3\n")
    second = launch(fleet, "a2", top='positions = "positions.csv"').listening().following()
    eventually(lambda: column(second, "role") == {"a1": "primary", "a2": "standby"})
    eventually(lambda: second.events("limits_differ"))
    assert column(second, "limits_differ") == {"a1": False, "a2": True}
    assert metric(second, "cluster_limits_differ") == [1]
    assert (metric(first, "cluster_role"), metric(second, "cluster_role")) == ([1, 0, 0], [0, 1, 0])
    eventually(lambda: metric(first, "cluster_standbys_in_sync") == [1])
    served = set(re.findall(r"# TYPE (gateway_cluster_\w+)", first.get("/metrics")[1]))
    assert served == set(re.findall(r"gateway_cluster_\w+", MANUAL.read_text()))
    assert served >= set(
        re.findall(r"gateway_cluster_\w+", (SAMPLES / "prometheus/alerts.yml").read_text())
    )
    assert metric(first, "venue_up") == [0] and metric(second, "venue_up") == []
    write(fleet, "a2")
    ctl(second, "reload")
    eventually(lambda: len({fleet.get(f"nodes/a/{n}")["limits"] for n in ("a1", "a2")}) == 1)
    assert metric(second, "cluster_limits_differ") == [0]

    ctl(first, "kill --fleet --all")
    assert "Aborted" in ctl(second, "force-primary", 1, input="n\n")
    assert "a1 is running as the primary" in ctl(second, "force-primary --yes", 2)
    assert ctl(first, "switchover") == "a2 is the primary, in epoch 2\n"
    (kill,) = kills(second.started())
    first.kill()
    assert "confirmed by shards: a" in ctl(second, f"lift-kill {kill['id']}")
    assert fleet.get(f"kills/{kill['fleet_id']}") == {"user": "risk"}
    eventually(lambda: column(second, "role") == {"a1": "lost", "a2": "primary"})


def test_a_member_has_one_shard_until_it_is_released(fleet):
    member = "X/1"
    a, b = launch(fleet, "a1", member=member), launch(fleet, "b1")
    a.started(), b.started()
    with Node(write(fleet, "c1", member), env=ENV) as c:
        assert c.process.wait() == 2 and not c.events("started")
    assert member in c.log and "belongs to shard a, so shard c cannot" in c.log
    write(fleet, "b1", member)
    assert "belongs to shard a, so shard b cannot" in ctl(b, "reload", 2)
    eventually(lambda: column(b, "role").get("a1") == "primary")
    assert "node a1 of shard a still runs" in ctl(b, f"release-member {member}", 2)
    assert "no shard has" in ctl(b, "release-member Z001", 1)

    write(fleet, "a1")
    ctl(a, "reload")
    eventually(lambda: column(b, "members")["a1"] == ["A001"])
    assert "shard a no longer has" in ctl(b, f"release-member {member}")
    ctl(b, "reload")
    assert fleet.get(f"members/{member}") == "b"
