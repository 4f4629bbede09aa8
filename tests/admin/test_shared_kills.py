"""What a shard makes of the fleet's kills."""

import pytest

from gateway.cluster.kills import SharedKill, follow_fleet
from gateway.desk.declarations import ById
from gateway.desk.routes.kills import KillRequest
from gateway.engine.memos import KILL_KEYS
from gateway.errors import ConfigError
from tests.admin.test_actions import now_and_later, order, rest


def follow(rig, **shared):
    with rig:
        follow_fleet(rig.engine, shared)


def made(**scope):
    return SharedKill(user="ana", request=KillRequest(fleet=True, **scope))


def test_a_name_that_only_another_shard_has_covers_nothing(make_rig):
    rig = make_rig()
    named = [key for key in KILL_KEYS if key != "firm"]
    follow(rig, **{key: made(**{key: "ELSEWHERE"}) for key in named})
    for _ in now_and_later(rig):
        assert len(rig.engine.kills.active) == len(named)
        rig.venue.cancel(rest(rig, order("buy", 1)))


def test_only_a_lift_ends_one_and_a_lift_waits_to_be_published(make_rig):
    rig = make_rig()
    follow(rig, x=made())
    follow(rig)
    assert rig.verdict(order("buy", 1)) == "KILL_SWITCH"
    with rig:
        rig.desk.do("lift_kill", ById(1), "luis")
    for _ in now_and_later(rig):
        follow(rig, x=made())
        assert (rig.engine.kills.active, rig.engine.kills.lifted_in_fleet) == ((), {"x": "luis"})
    follow(rig, x=SharedKill(user="luis"))
    assert rig.engine.kills.lifted_in_fleet == {}


def test_a_gateway_without_a_fleet_does_not_pretend(make_rig):
    rig = make_rig()
    with rig, pytest.raises(ConfigError, match=r"no \[cluster\]"):
        rig.desk.do("kill", KillRequest(fleet=True), "ana")
    assert rig.engine.kills.active == ()
