"""The quick run of a pair, and proof that it can fail."""

from collections import Counter

import pytest

from gateway.cluster.primary import Primary
from gateway.cluster.standby import Standby
from tests.simulation.pair.seeds import simulate_pair

SEEDS = range(60)
MUST_OCCUR = {
    *("promotion", "primary deposed", "switchover", "forced", "admitted loss", "gave way"),
    *("swap that lost", "swap with no answer", "late swap", "position offered", "etcd's data lost"),
    *("stream cut", "tail lost", "snapshot", "new day", "day begun at a start"),
    *("states compared", "ledgers compared", "resend to client", "resend to venue"),
    *("set_limits outlasts a failover", "kill outlasts a failover"),
}


def simulate_all():
    return sum(map(simulate_pair, SEEDS), Counter())


@pytest.mark.long
def test_nothing_released_is_lost_or_doubled_and_the_pair_heals():
    assert MUST_OCCUR - simulate_all().keys() == set()


def test_it_catches_output_released_before_the_acknowledgement(monkeypatch):
    monkeypatch.setattr(Primary, "hold", lambda _, effect: effect())
    with pytest.raises(AssertionError, match=r"^lost: "):
        simulate_all()


def test_it_catches_a_gate_that_waits_for_no_one(monkeypatch):
    def released(primary):
        """Every other effect still waits."""
        return min([primary._engine.position, *(n.acknowledged for n in primary._awaited.values())])

    monkeypatch.setattr(Primary, "_tell_gate", lambda _: None)
    monkeypatch.setattr(Primary, "released", property(released))
    with pytest.raises(AssertionError, match=r"^lost: "):
        simulate_all()


def test_it_catches_the_promotion_of_a_node_that_is_not_in_sync(monkeypatch):
    monkeypatch.setattr(Standby, "is_in_sync", property(lambda standby: bool(standby.record)))
    monkeypatch.setattr(Standby, "_may_offer", False)  # or it would never follow again
    with pytest.raises(AssertionError, match=r"^lost: "):
        simulate_all()


def test_a_seed_always_takes_the_same_course():
    assert simulate_pair(1) == simulate_pair(1) != simulate_pair(2)
