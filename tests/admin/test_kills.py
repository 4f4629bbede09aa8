"""The kill switch: it blocks, cancels, reports what is still open, and outlasts a restart."""

import asyncio
from asyncio import to_thread

import pytest

from gateway.desk.declarations import ById
from gateway.desk.routes.kills import KillRequest
from gateway.venue import SimulatedVenue
from tests.support.config_files import read_instruments
from tests.support.desk import BUY
from tests.support.patience import PatientClient
from tests.support.process import INSTRUMENTS, Gateway
from tests.support.rig import SECOND_CLIENT

SHARES = "55=SAN|54=1|38=1|40=2|44=8"
SAME_MEMBER = '[[client]]\ncomp_id = "CLIENT3"\nmember = "A001"\noperators = ["OP1", "OP3"]\n'
ORDERS = {
    "a": ("CLIENT1", BUY),
    "b": ("CLIENT1", SHARES),
    "c": ("CLIENT2", BUY),
    "d": ("CLIENT3", f"50=OP1|{BUY}"),
    "e": ("CLIENT3", f"50=OP3|{SHARES}"),
}


def send(rig, name):
    client, fields = ORDERS[name]
    operator, _, terms = fields.rpartition("55=")
    rig.peers[client].send(f"35=D|{operator}11={next(rig.ids)}|55={terms}|60=<NOW>")
    (outcome,) = rig.venue.take() + rig.peers[client].take()
    return outcome


def kill(rig, **scope):
    with rig:
        id_ = rig.desk.do("kill", KillRequest(**scope), "risk").id
    rig.wait(0, tick=True)
    return id_


def cancels(rig):
    return [message for message in rig.venue.take() if message[35] == "F"]


def rest(rig, count):
    orders = []
    for _ in range(count):
        orders.append(rig.submit(SHARES))
        rig.venue.ack(orders[-1])
    rig.wait(2, tick=True)
    return sorted(order[11] for order in orders)


@pytest.mark.parametrize(
    ("scope", "killed"),
    [
        ({}, "abcde"),
        ({"member": "A001"}, "abde"),
        ({"operator": "OP1"}, "abd"),
        ({"member": "A001", "operator": "OP3"}, "e"),
        ({"client": "CLIENT3"}, "de"),
        ({"symbol": "FIBX"}, "acd"),
        ({"member": "A001", "symbol": "FIBX"}, "ad"),
    ],
)
def test_a_kill_cancels_and_blocks_its_scope_alone_even_after_a_restart(make_rig, scope, killed):
    rig = make_rig(tables=SECOND_CLIENT + SAME_MEMBER)
    live = {name: send(rig, name) for name in ORDERS}
    for order in live.values():
        rig.venue.ack(order)
    id_ = kill(rig, **scope)
    requests = cancels(rig)
    assert sorted(request[41] for request in requests) == sorted(live[name][11] for name in killed)
    for request in requests:
        rig.venue.cancel(request)

    rig.restart()
    assert len(rig.venue.take()) == len(ORDERS) - len(killed)  # it asks about those that are left
    for name in ORDERS:
        outcome = send(rig, name)
        assert outcome.reason == "KILL_SWITCH" if name in killed else outcome.has("35=D")
    with rig:
        rig.desk.do("lift_kill", ById(id_), "risk")
    assert all(send(rig, name).has("35=D") for name in ORDERS)


def test_cancels_keep_within_the_venues_message_limit(make_rig):
    rig = make_rig(venue="max_messages_per_second = 20\n")
    orders = rest(rig, 100)
    kill(rig)
    tenths = []
    for _ in range(80):
        tenths.append(cancels(rig))
        for request in tenths[-1]:
            rig.venue.cancel(request)
        rig.wait("0.1", tick=True)
    assert sorted(request[41] for tenth in tenths for request in tenth) == orders
    assert max(sum(map(len, tenths[at : at + 10])) for at in range(80)) <= 20


def test_cancels_wait_for_a_lost_venue(rig):
    orders = rest(rig, 3)
    rig.venue.disconnect()
    kill(rig)
    rig.wait(10, tick=True)
    rig.venue.log_on()
    rig.wait(0, tick=True)
    assert sorted(request[41] for request in cancels(rig)) == orders


def test_a_kill_reports_what_is_open_and_survives_the_process_as_overrides_do(make_floor):
    floor = make_floor()
    floor.rest(), floor.rest()
    id_ = floor.ok("POST", "kills", {"member": "A001", "reason": "runaway"})["id"]
    assert floor.get("kills")[0]["open_orders"] == 2
    floor.confirm_cancel()
    floor.client.receive("35=8|150=4")
    (before,) = floor.get("kills")
    assert before.items() >= {"id": id_, "user": "risk", "open_orders": 1}.items()

    pause = {"limit": "hft_lots", "value": "0", "underlying": "MIX", "reason": "r"}
    override = floor.ok("POST", "overrides", pause | {"expires": "2099-01-01T00:00:00Z"})

    floor.gateway.kill()
    with Gateway(floor.gateway.config) as again:
        floor.venue.accept()
        assert again.ready().admin("GET", "/v1/kills") == (200, [before])
        assert (
            floor.venue.receive("35=F")[41] == again.admin("GET", "/v1/orders")[1][0]["gateway_id"]
        )
        floor.client.connect(again.fix_port).send(floor.client.logon())
        floor.client.receive("35=A")
        assert floor.refusal().reason == "KILL_SWITCH"
        assert again.admin("DELETE", f"/v1/kills/{id_}")[0] == 200
        assert again.admin("GET", "/v1/kills") == (200, [])
        assert again.admin("GET", "/v1/overrides") == (200, [override])
        assert floor.refusal(BUY.replace("FIBX", "FMIX")).reason == "HFT_FILTER"


def test_a_kill_of_ten_thousand_orders_leaves_none_while_another_member_trades(
    run_gateway, tmp_path
):
    venue = SimulatedVenue(read_instruments(tmp_path, INSTRUMENTS))

    def live():
        return sum(order.party.member == "A001" for order in venue.live_orders())

    async def trade(client, id_):
        client.send(f"35=D|11={id_}|55=FSAN|54=1|38=1|40=2|44=8|60=20250901-08:00:00")
        assert (await client.receive()).matches("150=0")
        assert (await client.receive()).matches("150=F")

    async def scenario():
        venue.add_house_order("FSAN", "sell", 10**6, 8)
        gateway = await to_thread(run_gateway, await venue.listen(), tables=SECOND_CLIENT)
        await to_thread(gateway.ready)
        runaway = await to_thread(gateway.client)
        for id_ in range(10_000):
            runaway.send(f"35=D|11={id_}|{SHARES}|60=<NOW>")
        await to_thread(lambda: [runaway.receive("150=0") for _ in range(10_000)])
        assert live() == 10_000

        async with await PatientClient("CLIENT2").connect("127.0.0.1", gateway.fix_port) as other:
            assert gateway.admin("POST", "/v1/kills", {"member": "A001"})[0] == 200
            trades = 0
            while not trades or live():
                await trade(other, trades := trades + 1)
        assert len(venue.trades) == trades
        cancelled = await to_thread(lambda: {runaway.receive("150=4")[11] for _ in range(10_000)})
        assert len(cancelled) == 10_000
        assert gateway.admin("GET", "/v1/kills")[1][0]["open_orders"] == 0
        await venue.close()

    asyncio.run(scenario())


@pytest.mark.parametrize("event", ["nothing", "crash", "lift"])
def test_a_kill_of_more_orders_than_one_turn_takes_reaches_them_all(rig, event):
    count = 2100
    for _ in range(count):
        rig.submit(SHARES)
    with rig:
        rig.desk.do("kill", KillRequest(), "risk")
        if event == "lift":
            rig.desk.do("lift_kill", ById(id=1), "risk")
    if event == "crash":
        rig.restart(log_on=False)
    rig.wait("0.02", tick=True)
    rows, _ = rig.engine.orders(0, count, None, None, None)
    assert [row.state for row in rows] == ["cancelling"] * count
