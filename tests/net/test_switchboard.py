"""When an order may leave, in each mode of the journal."""

import asyncio
import os
from types import SimpleNamespace

import pytest

from gateway._core import Pump
from gateway.net.switchboard import Switchboard
from tests.support.conversation import BUY


@pytest.mark.parametrize(("syncs", "steps"), [(True, ["disk", 2]), (False, [1, 1])])
def test_sync_mode_flushes_a_group_of_orders_before_sending_any(rig, monkeypatch, syncs, steps):
    taken, core = [], rig.engine.core
    monkeypatch.setattr(os, "fdatasync", lambda _: taken.append("disk"))
    venue = SimpleNamespace(write=lambda data: taken.append(data.count(b"\x0135=D\x01")))

    async def one_turn_of_the_loop():
        pump = Pump(core)
        Switchboard(rig.engine, pump, syncs=syncs).connections[rig.venue.index] = venue
        for id_ in (1, 2):
            core.receive(rig.client.index, rig.client.encode(f"35=D|11={id_}|{BUY}", rig.wall_ns))
            pump.finish()
        await asyncio.sleep(0)

    asyncio.run(one_turn_of_the_loop())
    assert taken == steps
