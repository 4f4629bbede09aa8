"""When an order may leave, in each mode of the journal."""

import asyncio
import os
import time
from types import SimpleNamespace

import pytest

from gateway._core import Reader
from gateway.net.connections import Connections
from tests.support.conversation import BUY


def connections(rig, *, syncs):
    """On the rig's clock."""
    board = Connections(rig.engine, None, syncs=syncs)
    board.pump.wall_offset_ns = rig.wall_ns - time.time_ns()
    board.pump.steady_offset_ns = rig.wall_ns - time.monotonic_ns()
    return board


@pytest.mark.parametrize(("syncs", "steps"), [(True, ["disk", 2]), (False, [1, 1])])
def test_sync_mode_flushes_a_group_of_orders_before_sending_any(rig, monkeypatch, syncs, steps):
    taken = []
    monkeypatch.setattr(os, "fdatasync", lambda _: taken.append("disk"))
    venue = SimpleNamespace(write=lambda data: taken.append(data.count(b"\x0135=D\x01")))

    async def one_turn_of_the_loop():
        board = connections(rig, syncs=syncs)
        board.by_session[rig.venue.index] = venue
        reader = Reader(board.pump)
        reader.session = rig.client.index
        for id_ in (1, 2):
            data = rig.client.encode(f"35=D|11={id_}|{BUY}", rig.wall_ns)
            reader.get_buffer(0)[: len(data)] = data
            reader.buffer_updated(len(data))
        await asyncio.sleep(0)

    asyncio.run(one_turn_of_the_loop())
    assert taken == steps


@pytest.mark.parametrize(
    ("is_low", "verdict"), [(True, "GATEWAY_UNAVAILABLE"), (False, "ACCEPTED")]
)
def test_the_next_tick_passes_on_what_the_flusher_found_of_the_disk(rig, is_low, verdict):
    journal = rig.engine.journal

    def keep(finds_low):
        journal.space.replenish = lambda: setattr(journal.space, "is_low", finds_low)
        journal.keep()

    async def find_and_tick():
        board = connections(rig, syncs=False)
        keep(not is_low)
        board.pump.flush()
        keep(is_low)
        board.tick()

    asyncio.run(find_and_tick())
    assert rig.verdict(BUY) == verdict
