"""The warm-up between orders takes their whole path, and has no effect."""

import socket

import pytest

from gateway._core import IdleStrategy
from gateway.engine.sandbox import Sandbox
from gateway.engine.warm_up import warm_up_on
from gateway.net.polling import open_echo
from tests.support.conversation import BUY

LIMITS = "[member.A001.limits]\nmax_messages_per_second = 4\nmax_repeated_orders = 2\n"


def warming(rig):
    idle_strategy, warm_up = IdleStrategy(rig.pump(), wake=pytest.fail), warm_up_on(Sandbox())
    idle_strategy.warm_with(warm_up, open_echo())

    def warm():
        rounds = warm_up.rounds
        idle_strategy.warm(200)
        assert warm_up.rounds > rounds

    return warm


def everything_of(rig, between):
    """Trades over two days, and gives all that the peers, the disk and an admin could see."""
    seen = []
    for day in range(2):
        between()
        for number in range(6):  # some are refused, as repeats and by the throttle
            outcome = rig.submit(f"11={number}|{BUY}")
            between()
            if outcome[35] == "D":
                rig.venue.fill(outcome)
                between()
            seen += [message.raw for message in (outcome, *rig.client.take())]
        engine = rig.engine
        seen += [engine.verdicts(0), engine.totals(), engine.session(0), engine.session(1)]
        seen += [engine.party(0), engine.positions(0, 10), engine.take_output(), rig.notices]
        if not day:
            rig.wait(86400)
            rig.reload()
    between()
    return seen, {path.name: path.read_bytes() for path in engine.journal.folder.iterdir()}


def test_a_gateway_that_is_kept_warm_does_and_stores_the_same_bytes(make_rig):
    cold, warm = make_rig(tables=LIMITS), make_rig(tables=LIMITS)
    assert everything_of(warm, warming(warm)) == everything_of(cold, lambda: None)


def test_each_round_is_accepted_and_leaves_nothing_behind():
    sandbox = Sandbox()
    warm_up, core = warm_up_on(sandbox), sandbox.core
    warm_up.play(len(sandbox.lines))
    before = core.party(0), core.positions(0, 10), core.session(1).ids_used, core.session(1).next_in
    warm_up.play(5000 * len(sandbox.lines))
    assert core.verdicts(0) == (3 * 5002, {}, {})
    after = core.party(0), core.positions(0, 10), core.session(1).ids_used, core.session(1).next_in
    assert after == before
    assert (core.breaks_open, core.totals().duplicate_fills, core.staged_bytes) == (0, 0, 0)


def test_no_one_else_can_reach_the_echo():
    with open_echo() as echo:
        assert echo.getpeername() == echo.getsockname()
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection(echo.getsockname())


def test_the_next_segment_is_begun_after_the_writes_and_before_it_is_needed(make_rig):
    rig = make_rig(tables="[journal]\nsegment_bytes = 65536")
    journal, starts = rig.engine.journal, set()
    for _ in range(300):
        start = journal.segment_position
        rig.venue.fill(rig.submit(BUY))
        assert journal.segment_position == start
        journal.prepare()
        journal.keep()
        starts.add(start)
    assert len(starts) > 3
