"""A change that is worked out ahead, and applied in part, leaves what a fresh start would."""

import datetime as dt
from decimal import Decimal

import msgspec
import pytest

from gateway.config.parties import Party
from gateway.desk.declarations import ById
from gateway.desk.routes.limits import LimitsRequest
from gateway.desk.routes.overrides import OverrideRequest
from gateway.engine.engine import Engine
from tests.support.replay import check_replay

BUY = "55=FSAN|54=1|38={}|40=2|44=2".format


def override(rig, limit, value, **scope):
    expires = rig.engine.now + dt.timedelta(hours=1)
    request = OverrideRequest(
        limit=limit, value=Decimal(value), reason="r", expires=expires, member="A001", **scope
    )
    with rig:
        return rig.desk.do("override", request, "risk")


def set_limit(rig, limit, value):
    rows = [{"member": "A001", "limit": limit, "value": value}]
    with rig:
        request = msgspec.convert({"reason": "r", "limits": rows}, LimitsRequest)
        rig.desk.do("set_limits", request, "risk")


def usage(rig):
    return rig.engine.party(rig.engine.names.parties.index(Party("A001")))._replace(messages=0)


@pytest.mark.parametrize("lifted", [None, 1, 2, 3, 4])
def test_a_partys_totals_are_those_of_a_restart(rig, lifted):
    rig.venue.fill(rig.submit(BUY(3)), 1)
    override(rig, "max_position", 50, symbol="FSAN")
    override(rig, "max_loss", 10**6)
    rig.venue.fill(rig.submit(BUY(4)), 2)
    rig.market("FSAN", last="1.99")
    override(rig, "max_exposure", 10**6, kind="future")
    override(rig, "max_margin", 10**6)
    override(rig, "max_position", 7, symbol="FSAN")
    if lifted:
        with rig:
            rig.desk.do("lift_override", ById(id=lifted), "risk")
    before = usage(rig)
    assert 7 in [row.position for row in before.products]
    rig.restart(log_on=False)
    assert usage(rig) == before


def test_a_lower_limit_on_loss_blocks_at_once(rig):
    override(rig, "max_loss", 10**6)
    rig.venue.fill(rig.submit(BUY(5)))
    rig.market("FSAN", last="1.9")
    assert not rig.engine.blocked()
    override(rig, "max_loss", 1)
    assert [row.reason for row in rig.engine.blocked()] == ["LOSS_LIMIT"]


def test_what_the_desk_does_while_a_reload_is_prepared_stands(rig):
    override(rig, "max_order_lots", 1)
    prepared = rig.engine.prepare(rig.engine.setup)
    with rig:
        rig.desk.do("lift_override", ById(id=1), "risk")
    set_limit(rig, "max_order_lots", 2)
    with rig:
        rig.engine.reload(prepared, "risk")
    assert rig.verdict(BUY(3)) == "ORDER_SIZE"
    assert rig.submit(BUY(2)).has("35=D")
    check_replay(rig.engine, rig.engine.setup.config.data_dir)


@pytest.mark.parametrize("is_reloaded", [False, True])
def test_a_rehearsed_start_has_what_came_after_it(rig, monkeypatch, is_reloaded):
    rehearsed, start = rig.engine.rehearse(rig.engine.setup), Engine.start
    set_limit(rig, "max_order_lots", 2)
    override(rig, "max_open_orders", 1)
    if is_reloaded:
        rig.write_files(tables="[member.A001.account.NEW]")
        rig.reload()
    monkeypatch.setattr(Engine, "start", lambda self, setup: start(self, setup, rehearsed))
    rig.restart()
    assert (rig.engine.plan is rehearsed.plan) != is_reloaded
    assert rig.verdict(BUY(3)) == "ORDER_SIZE"
    assert rig.submit(BUY(2)).has("35=D")
    assert rig.verdict(BUY(1)) == "OPEN_ORDERS"
