"""The compiled wait, spinning or asleep, serves all that uvloop would have."""

import asyncio
import signal
import socket
import struct
import time
from select import select

import pytest
import uvloop

from gateway._core import Follower, Gate
from gateway.cluster.connections import MAX_UNRELEASED_BYTES, HeldConnections
from gateway.net import polling as polling_module
from gateway.net.connections import Connections
from gateway.net.polling import polling
from tests.support.conversation import BUY
from tests.support.patience import NEVER_SECONDS, PATIENCE_SECONDS, eventually
from tests.support.process import SocketPeer
from tests.support.sockets import assert_logged, outrun_the_reader, synchronise, trade

each_mode = pytest.mark.parametrize("spins", [False, True], ids=["asleep", "spinning"])


def run(scenario):
    return uvloop.run(asyncio.wait_for(scenario, PATIENCE_SECONDS))


def on_the_rigs_clock(board, rig):
    board.pump.wall_offset_ns = rig.wall_ns - time.time_ns()
    board.pump.steady_offset_ns = rig.wall_ns - time.monotonic_ns()
    return board


async def connect(board, peer):
    """Returns the far end of a connection that the peer has logged on through."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        reader, writer = await asyncio.open_connection(*listener.getsockname())
        near = listener.accept()[0]
    loop = asyncio.get_running_loop()
    _, connection = await loop.connect_accepted_socket(board.new_connection, near)
    board.attach(connection, peer.index, is_venue=False)
    writer.write(peer.encode(f"35=A|98=0|108={NEVER_SECONDS}", peer.rig.wall_ns))
    return reader, writer


def has_heartbeat(client):
    """It keeps talking, since a tick that is a little late asks a silent peer for one instead."""
    client.send("35=0")
    return select([client.socket], [], [], 0)[0] and client.receive().has("35=0")


def test_a_busy_gateway_trades_and_obeys_admins_timers_and_signals(serve, socket_venue):
    gateway = serve(top="busy_poll = true")
    client = gateway.client()
    trade(client, socket_venue)
    outrun_the_reader(client)
    assert gateway.admin("POST", "/v1/kills", {"member": "A001"})[0] == 200
    client.send(f"35=D|11=killed|{BUY}")
    assert client.receive("35=8|11=killed").reason == "KILL_SWITCH"

    client.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    client.close()
    assert_logged(gateway, "disconnect", "the connection was lost")
    client = SocketPeer("CLIENT1", "GATEWAY", "FIX.4.4").connect(gateway.fix_port)
    client.send("35=A|98=0|108=1|141=Y")
    client.receive("35=A")
    eventually(lambda: has_heartbeat(client))

    gateway.process.send_signal(signal.SIGHUP)
    eventually(lambda: gateway.events("reloaded"))
    synchronise(socket_venue)
    assert "busy_poll" not in gateway.log


@each_mode
def test_callbacks_timers_and_threads_are_served(spins):
    async def scenario():
        with polling(spins=spins) as poller:
            assert poller.spins == spins
            for _ in range(1000):
                await asyncio.sleep(0)
            await asyncio.sleep(0.01)
            return await asyncio.to_thread(lambda: time.sleep(0.01) or "done")

    assert run(scenario()) == "done"


@each_mode
def test_python_rests_until_a_tick_leaves_it_something_to_do(make_rig, spins):
    rig = make_rig(log_on=False)

    async def scenario():
        with polling(spins=spins) as poller:
            board = on_the_rigs_clock(Connections(rig.engine, poller, syncs=False), rig)
            reader, _writer = await connect(board, rig.client)
            await reader.readuntil(b"\x0135=A\x01")
            await board.rest()  # for the Logon's line in the log
            assert [notice.event for notice in rig.engine.take_notices()] == ["logon"]

            resting = asyncio.create_task(board.rest())
            board.pump.steady_offset_ns += NEVER_SECONDS * 10**9
            await reader.readuntil(b"\x0135=0\x01")
            await asyncio.sleep(0.05)
            assert not resting.done()
            rig.engine.journal.space.replenish = lambda: None
            rig.engine.journal.space.is_low = True
            rig.engine.journal.keep()
            await resting

    run(scenario())


def test_a_fault_in_a_read_ends_that_connection_and_is_reported(make_rig, monkeypatch):
    rig, faults = make_rig(log_on=False), []

    def fail_once():
        monkeypatch.undo()
        raise RuntimeError("a fault")

    async def scenario():
        asyncio.get_running_loop().set_exception_handler(lambda _, fault: faults.append(fault))
        with polling(spins=False) as poller:
            board = on_the_rigs_clock(Connections(rig.engine, poller, syncs=True), rig)
            reader, _writer = await connect(board, rig.client)
            monkeypatch.setattr(board, "flush_soon", fail_once)
            assert await reader.read() == b""

    run(scenario())
    assert [str(fault["exception"]) for fault in faults] == ["a fault"]


def test_without_libuv_s_functions_the_transports_read(make_rig, monkeypatch, caplog):
    rig = make_rig(log_on=False)
    monkeypatch.setattr(polling_module, "LIBUV_FUNCTIONS", ("uv_no_such_function",))

    async def scenario():
        with polling(spins=True) as poller:
            board = on_the_rigs_clock(Connections(rig.engine, poller, syncs=False), rig)
            reader, _writer = await connect(board, rig.client)
            await reader.readuntil(b"\x0135=A\x01")
            await board.rest()

    run(scenario())
    assert "busy_poll does nothing" in caplog.records[0].detail


class SlowPrimary:
    """Its standby is that far behind, until `catch_up`."""

    def __init__(self, engine, lag_bytes):
        self.gate, self._held = Gate(engine, self.ship), []
        self.gate.followers = [Follower()]
        self.released = engine.position - lag_bytes

    def ship(self):
        pass

    def hold(self, action):
        self._held.append(action)

    def catch_up(self):
        self.released, self.hold = 2**62, lambda action: action()
        self.gate.followers = []
        self.gate.release()
        for action in self._held:
            action()


def test_a_connection_that_comes_while_the_standby_is_behind_is_not_read(make_rig):
    rig = make_rig(log_on=False)
    primary = SlowPrimary(rig.engine, MAX_UNRELEASED_BYTES + 1)

    async def scenario():
        with polling(spins=False) as poller:
            board = HeldConnections(rig.engine, poller, primary, syncs=False)
            on_the_rigs_clock(board, rig).pump.flush()
            reader, _writer = await connect(board, rig.client)
            await asyncio.sleep(0.05)
            assert rig.engine.session(rig.client.index).messages_in == 0
            primary.catch_up()
            await reader.readuntil(b"\x0135=A\x01")

    run(scenario())


def test_the_gateways_own_cancels_do_not_pile_up_while_the_standby_is_behind(make_rig):
    rig = make_rig()
    primary = SlowPrimary(rig.engine, MAX_UNRELEASED_BYTES + 1)
    rig.submit("55=FSAN|54=1|38=1|40=2|44=2")

    async def scenario():
        board = HeldConnections(rig.engine, None, primary, syncs=False)
        on_the_rigs_clock(board, rig).pump.flush()
        rig.client.send("35=q|11=all|530=7")
        rig.wait(1, tick=True)
        assert not rig.venue.take()
        primary.catch_up()
        rig.wait(1, tick=True)
        rig.venue.one("35=F")

    run(scenario())


def test_reading_stops_once_small_commits_add_up_to_the_most_that_is_unreleased(make_rig):
    rig = make_rig(log_on=False)
    primary = SlowPrimary(rig.engine, MAX_UNRELEASED_BYTES - 5000)

    async def scenario():
        board = on_the_rigs_clock(HeldConnections(rig.engine, None, primary, syncs=False), rig)
        for size, may_read in ((1, True), (3000, True), (3000, False)):
            with board.transaction():
                rig.engine.set_memo("note", bytes(size))
            board.pump.flush()
            assert board.may_read == may_read

    run(scenario())


def test_what_was_held_for_a_lost_connection_does_not_go_to_the_next(make_rig):
    rig = make_rig(log_on=False)
    primary = SlowPrimary(rig.engine, 0)

    async def log_on(board, count):
        reader, writer = await connect(board, rig.client)
        while rig.engine.session(rig.client.index).messages_out < count:
            await asyncio.sleep(0.001)
        return reader, writer

    async def scenario():
        with polling(spins=False) as poller:
            board = HeldConnections(rig.engine, poller, primary, syncs=False)
            reader, writer = await log_on(on_the_rigs_clock(board, rig), 1)
            writer.write_eof()
            assert await reader.read() == b""
            reader, writer = await log_on(board, 2)
            primary.catch_up()
            assert b"\x0134=2\x01" in await reader.readuntil(b"\x0110=")

    run(scenario())
