"""Each fault strikes a whole pair, and is undone before it returns."""

import signal
from functools import partial

from tests.failover.processes import FAILOVER_SECONDS

PRIMARY, STANDBY = 0, 1


def kill(which, trial, pair):
    node = pair[which]
    node.kill()
    # A spurious failover may just have left it alone, and then its disk is the only one.
    if _survivor(trial) is not node:
        node.lose_disk()
        trial.seen["folders deleted"] += 1
    node.start()


def freeze(which, trial, pair):
    pair[which].signal(signal.SIGSTOP)
    _linger(trial)
    pair[which].signal(signal.SIGCONT)


def cut_stream(trial, pair):
    trial.network.cut_stream()
    _linger(trial)
    trial.network.heal()


def cut_from_etcd(which, trial, pair):
    trial.network.cut_from_etcd(pair[which])
    _trade_without_etcd(trial)
    trial.network.heal()


def cut_off_primary(trial, pair):
    """It still has its peers, and cannot learn that it is deposed."""
    trial.network.cut_from_etcd(pair[PRIMARY])
    trial.network.cut_stream()
    trial.burst()
    _survivor(trial)
    trial.run_for(trial.random.uniform(0, FAILOVER_SECONDS))
    trial.network.heal()


def kill_etcd_leader(trial, pair):
    leader = _leader(trial)
    leader.kill()
    _leader(trial)
    _trade_without_etcd(trial)
    leader.start()


def kill_etcd_quorum(trial, pair):
    lost = trial.random.sample(trial.members, 2)
    for member in lost:
        member.kill()
    _trade_without_etcd(trial)
    for member in lost:
        member.start()


def switch_over(trial, pair):
    call = trial.desk.submit(pair[PRIMARY], "POST", "/v1/cluster/switchover")
    trial.burst()
    trial.until(call.done, "the switchover has no answer")
    status, answer = call.result()
    assert status in (200, 503), answer  # a spurious failover may have come first
    trial.seen["switchovers to the standby"] += answer.get("primary") == pair[STANDBY].name


def _survivor(trial):
    def alone():
        return len(nodes := trial.in_sync()) == 1 and nodes[0]

    return trial.until(alone, "neither node has gone on alone")


def _linger(trial):
    """Until about when the nodes give each other up, which is a race, or until well after it."""
    if trial.random.random() < 0.3:
        trial.run_for(trial.random.uniform(0.8, 1.2) * FAILOVER_SECONDS)
    else:
        _survivor(trial)
        trial.run_for(trial.random.uniform(0, FAILOVER_SECONDS))


def _leader(trial):
    def leader():
        return next((member for member in trial.members if member.is_leader()), None)

    return trial.until(leader, "etcd has no leader")


def _trade_without_etcd(trial):
    """Orders must go on reaching the venue, unless a slow machine has parted the pair too."""

    def steps_down():
        return sum(node.log.count('"stepped_down"') for node in trial.nodes)

    def is_serving():
        return trial.venue.is_online and steps_down() == before

    before = steps_down()
    trial.run_for(trial.random.uniform(1, 4) * FAILOVER_SECONDS)
    target = len(trial.venue.received) + 3
    trial.until(lambda: len(trial.venue.received) >= target or not is_serving(), "trading stopped")
    trial.seen["etcd faults traded through"] += is_serving()


FAULTS = {
    "kill-primary": partial(kill, PRIMARY),
    "kill-standby": partial(kill, STANDBY),
    "freeze-primary": partial(freeze, PRIMARY),
    "freeze-standby": partial(freeze, STANDBY),
    "cut-stream": cut_stream,
    "cut-primary-from-etcd": partial(cut_from_etcd, PRIMARY),
    "cut-standby-from-etcd": partial(cut_from_etcd, STANDBY),
    "cut-primary-from-both": cut_off_primary,
    "kill-etcd-leader": kill_etcd_leader,
    "kill-etcd-quorum": kill_etcd_quorum,
    "switchover": switch_over,
}
