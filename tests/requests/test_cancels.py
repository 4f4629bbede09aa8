"""Cancels, replaces, status requests and mass cancels reach only their client's orders."""

import pytest

from gateway.desk.routes.kills import KillRequest
from tests.support.rig import SECOND_CLIENT

BUY = "55=FIBX|54=1|38=2|40=2|44=15000"


@pytest.fixture
def rig(make_rig):
    return make_rig(tables=SECOND_CLIENT)


@pytest.fixture
def order(rig):
    order = rig.submit(f"11=1|{BUY}")
    rig.venue.ack(order)
    rig.client.take()
    return order


def test_another_client_cannot_name_the_order(rig, order):
    other = rig.peers["CLIENT2"]
    for id_ in ("1", order[11]):
        assert rig.verdict(f"41={id_}|55=FIBX|54=1", other, "F") == "UNKNOWN_ORDER"
        assert rig.verdict(f"41={id_}|{BUY}", other, "G") == "UNKNOWN_ORDER"
        assert rig.submit(f"11={id_}|55=FIBX|54=1", other, "H").has("150=I|39=8|103=5")


def test_an_order_id_goes_on_only_if_it_is_the_orders_own(rig, order):
    assert 37 not in rig.submit("41=1|37=SOMEONE|55=FIBX|54=1", type_="F")
    assert rig.submit(f"41=1|37=V{order[11]}|55=FIBX|54=1", type_="F")[37] == f"V{order[11]}"


@pytest.mark.parametrize("terms", ["55=FMIX|54=1|38=1", "55=FIBX|54=2|38=1", "55=FIBX|54=2|38=3"])
def test_a_replace_keeps_the_symbol_and_side(rig, order, terms):
    refusal = rig.submit(f"41=1|{terms}|40=2|44=15000", type_="G")
    assert refusal.has(f"35=9|434=2|39=0|37=V{order[11]}") and refusal.reason == "INVALID_ORDER"
    assert rig.usage() == (1, 300_000, 0)


def test_a_replace_that_the_venue_refuses_leaves_the_order_as_it_was(rig, order):
    replace = rig.submit("11=2|41=1|55=FIBX|54=1|38=4|40=2|44=15000", type_="G")
    assert rig.usage() == (1, 600_000, 0)
    rig.venue.send(f"35=9|37=V|11={replace[11]}|41={order[11]}|39=0|434=2|102=2")
    rig.client.one("35=9|11=2|41=1")
    assert rig.usage() == (1, 300_000, 0)


def test_unanswered_replaces_are_bounded_and_a_cancel_still_passes(rig, order):
    verdicts = [
        rig.verdict(f"41=1|55=FIBX|54=1|38=2|40=2|44={15001 + n}", type_="G") for n in range(16)
    ]
    assert verdicts == ["ACCEPTED"] * 15 + ["GATEWAY_UNAVAILABLE"]
    assert rig.verdict("41=1|55=FIBX|54=1", type_="F") == "ACCEPTED"


@pytest.mark.parametrize("reject", ["35=3|373=5", "35=j|372=D|380=0"])
def test_a_message_that_the_venue_rejects_is_reported_as_a_rejected_order(rig, reject):
    order = rig.submit(f"11=1|{BUY}")
    rig.venue.send(f"{reject}|45={order[34]}|58=no such account")
    assert "no such account" in rig.client.one("35=8|11=1|150=8|39=8")[58]
    assert rig.usage() == (0, 0, 0)


def test_a_status_request_is_answered_by_the_venue(rig, order):
    request = rig.submit("11=1|55=FIBX|54=1", type_="H")
    rig.venue.report(request, "150=I|39=0|151=2|14=0|6=0")
    rig.client.one("11=1|150=I|39=0")
    rig.venue.disconnect()
    assert rig.submit("11=1|55=FIBX|54=1", type_="H").has("35=j|380=4|379=1")


def test_an_unanswered_order_is_asked_about_until_the_venue_says(rig):
    order = rig.submit(f"11=1|{BUY}")
    rig.wait("4.9", tick=True)
    assert rig.venue.take() == []
    for seconds in ("0.1", 5):
        rig.wait(seconds, tick=True)
        request = rig.venue.one(f"35=H|11={order[11]}|55=FIBX|54=1")
    rig.venue.report(request, "150=I|39=8|103=5|151=0|14=0|6=0")
    rig.client.one("11=1|150=8|39=8")
    assert rig.usage() == (0, 0, 0)


@pytest.mark.parametrize(
    ("scope", "cancelled"),
    [
        ("530=7", ["FIBX", "FIBX2", "FSAN"]),
        ("530=7|54=2", ["FIBX2"]),
        ("530=1|55=FSAN", ["FSAN"]),
        ("530=2|311=IBX", ["FIBX", "FIBX2"]),
    ],
)
def test_a_mass_cancel_goes_out_as_one_cancel_for_each_order(rig, order, scope, cancelled):
    rig.submit("55=FIBX2|54=2|38=1|40=2|44=15020")
    rig.submit("55=FSAN|54=1|38=1|40=2|44=2")
    rig.submit(BUY, rig.peers["CLIENT2"])
    rig.client.send(f"35=q|11=all|{scope}|60=<NOW>")
    rig.client.one(f"35=r|11=all|531={scope[4]}|533={len(cancelled)}")
    cancels = rig.venue.take()
    assert [(cancel[35], cancel[115], cancel[55]) for cancel in cancels] == [
        ("F", "A001", symbol) for symbol in cancelled
    ]
    for cancel in cancels:
        rig.venue.cancel(cancel)
    assert len(rig.client.take()) == len(cancelled)
    assert rig.usage()[0] == 3 - len(cancelled)


def test_a_mass_cancel_of_another_scope_is_refused(rig, order):
    assert rig.submit("530=3", type_="q").has("35=r|531=0")


def test_the_gateways_own_cancel_keeps_a_short_sales_side(rig):
    rig.submit("55=SAN|54=5|38=1|40=2|44=8")
    rig.client.send("35=q|11=all|530=7")
    rig.venue.one("35=F|54=5")


def test_a_cancel_takes_no_secret_and_no_other_id_to_the_venue(rig, order):
    cancel = rig.submit("41=1|198=THEIRS|55=FIBX|54=1|554=hunter2|95=7|96=hunter2", type_="F")
    assert [tag for tag in (198, 554, 95, 96) if tag in cancel] == []
    assert not any(b"hunter2" in path.read_bytes() for path in rig.folder.rglob("*.journal"))


def test_a_kill_of_a_symbol_covers_the_strategies_that_trade_it(rig):
    spread = "55=SIBX|54=1|38=1|40=2|44=-20"
    rig.submit(spread)
    with rig:
        rig.desk.do("kill", KillRequest(symbol="FIBX2"), "risk")
    rig.venue.one("35=F|55=SIBX")
    assert (rig.verdict(spread), rig.verdict(BUY)) == ("KILL_SWITCH", "ACCEPTED")


def test_a_kill_does_not_wait_for_statuses_when_the_venue_returns_reset(rig, order):
    rig.venue.disconnect()
    with rig:
        rig.desk.do("kill", KillRequest(), "risk")
    rig.venue.next_out = 1
    rig.venue.log_on("|141=Y")
    rig.venue.one(f"35=F|41={order[11]}")
