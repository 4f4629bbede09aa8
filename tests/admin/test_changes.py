"""Changes while trading, each in force by the time it is answered."""

import datetime as dt
import signal

from tests.support.desk import BUY, MARKET_MAKER
from tests.support.patience import eventually
from tests.support.process import READER_TOKEN

EXPOSURE = "[member.A001]\nlimits.max_exposure = 300000\n"  # two lots of FIBX at 15000
THIRD_CLIENT = '[[client]]\ncomp_id = "CLIENT3"\nmember = "A003"\noperators = ["OP3"]\n'


def in_seconds(seconds):
    return (dt.datetime.now(dt.UTC) + dt.timedelta(seconds=seconds)).isoformat()


def test_a_reload_is_all_or_nothing_and_forgets_no_exposure(make_floor):
    floor = make_floor(EXPOSURE)
    floor.report(floor.rest(), "150=F|39=2|32=1|31=15000|151=0|14=1|6=15000")
    floor.client.receive("150=F")
    floor.rest()

    floor.edit("300000\n", f"450000\n{THIRD_CLIENT}")
    floor.edit("SAN,share,SAN,8,,\n", "SAN,share,SAN,8,,\nITX,share,ITX,x,,\n", "instruments.csv")
    status, answer = floor.gateway.admin("POST", "/v1/reload")
    assert status == 400 and "instruments.csv" in answer["error"] and "close" in answer["error"]
    assert floor.refusal().reason == "EXPOSURE_LIMIT"
    assert len(floor.get("sessions")) == 3
    assert "gateway_reload_failed 1.0" in floor.gateway.get("/metrics")[1]

    floor.edit("ITX,x", "ITX,44", "instruments.csv")
    floor.ok("POST", "reload")
    floor.rest()
    assert floor.refusal().reason == "EXPOSURE_LIMIT"
    for client in (floor.other, floor.gateway.client("CLIENT3")):
        floor.rest("55=ITX|54=1|38=1|40=2|44=44", client)
    assert "gateway_reload_failed 0.0" in floor.gateway.get("/metrics")[1]


def test_a_reload_ends_only_the_access_that_it_removes(make_floor):
    floor = make_floor(THIRD_CLIENT)
    removed = floor.gateway.client("CLIENT3")
    floor.edit(THIRD_CLIENT, "")
    floor.edit('{ name = "auditor"', '# { name = "auditor"')
    floor.gateway.process.send_signal(signal.SIGHUP)
    removed.receive("35=5")
    assert floor.gateway.admin("GET", "/v1/me", token=READER_TOKEN)[0] == 401
    floor.rest()
    floor.rest(client=floor.other)

    floor.edit('target = "VENUE"', 'target = "ANOTHER"')
    status, answer = floor.gateway.admin("POST", "/v1/reload")
    assert status == 400 and "venue: a change needs a restart" in answer["error"]


def test_prices_overrides_and_exceptional_periods(make_floor):
    floor = make_floor(MARKET_MAKER)
    dear = "55=FIBX|54=1|38=1|40=2|44=15300"
    assert floor.refusal(dear).reason == "PRICE_FILTER"
    wider = {"limit": "price_filter_percent", "value": "2", "underlying": "IBX", "reason": "notice"}
    override = floor.ok("POST", "overrides", wider | {"expires": in_seconds(3600)})
    floor.ok("POST", "reload")
    assert floor.get("overrides") == [override] and override["user"] == "risk"
    floor.rest(dear)
    assert f"override {override['id']}" in floor.refusal(dear.replace("15300", "15301"))[58]
    floor.ok("DELETE", f"overrides/{override['id']}")
    assert floor.refusal(dear).reason == "PRICE_FILTER"

    floor.ok("POST", "market", [{"symbol": "FIBX", "last": "15200"}])
    floor.rest(dear)
    floor.ok("POST", "market", [{"symbol": "FIBX", "phase": "halted"}])
    assert floor.refusal(dear).reason == "MARKET_CLOSED"

    period = floor.ok("POST", "exceptional-periods", {"member": "A002", "reason": "outage"})
    assert floor.get("exceptional-periods") == [period]
    floor.ok("DELETE", f"exceptional-periods/{period['id']}")
    assert floor.get("exceptional-periods") == []


def test_an_override_expires_by_itself(make_floor):
    floor = make_floor()
    none = {"limit": "max_open_orders", "value": "0", "member": "A001", "reason": "a pause"}

    def is_granted():  # a stall could make its expiry a past one
        body = none | {"expires": in_seconds(1)}
        return floor.gateway.admin("POST", "/v1/overrides", body)[0] == 200

    eventually(is_granted)
    eventually(lambda: floor.get("overrides") == [])
    floor.rest()


def test_sequence_numbers_are_set_while_logged_off(make_floor):
    floor = make_floor()
    floor.client.close()
    eventually(lambda: floor.get("sessions")[1]["state"] == "offline")
    floor.ok("POST", "sessions/CLIENT1/sequence", {"next_in": 40, "next_out": 70})
    floor.client.connect(floor.gateway.fix_port).next_out = 40
    floor.client.send(floor.client.logon())
    floor.client.receive("35=A|34=70")
    floor.rest()


def test_a_repeated_order_blocks_until_a_person_lifts_the_block(make_floor):
    limits = "limits = { max_repeated_orders = 2, repeat_interval_ms = 600000 }\n"
    floor = make_floor(f"[member.A001]\n{limits}[member.A002.operator.OP2]\n{limits}")
    different = "55=SAN|54=1|38=1|40=2|44=8"
    for client, member, operator in ((floor.client, "A001", None), (floor.other, "A002", "OP2")):
        floor.rest(BUY, client), floor.rest(BUY, client)
        assert floor.refusal(BUY, client).reason == "REPEATED_ORDER"
        assert floor.refusal(different, client).reason == "REPEATED_ORDER"
        block = {"member": member, "operator": operator, "reason": "REPEATED_ORDER"}
        block |= {"customer": None, "account": None, "algorithm": None, "firm": False}
        assert floor.get("blocks") == [block]
        floor.ok("DELETE", "/".join(filter(None, ("blocks", member, operator))))
        floor.rest(different, client)


def test_a_drop_copy_sees_its_members_reports_and_cannot_trade(make_floor):
    floor = make_floor('[[client]]\ncomp_id = "COPY"\nmember = "A001"\ndrop_copy = true\n')
    copy = floor.gateway.client("COPY")
    floor.rest(client=floor.other)
    floor.report(floor.rest(f"11=mine|{BUY}"), "150=F|39=2|32=1|31=15000|151=0|14=1|6=15000")
    copy.receive("35=8|11=mine|150=0")
    copy.receive("35=8|11=mine|150=F|32=1")
    copy.send(f"35=D|11=1|{BUY}|60=<NOW>")
    copy.receive("35=j")
    assert floor.rest(client=floor.other).has("115=A002")
