"""Who may call what, what each list shows, and that a bad request changes nothing."""

import re
import urllib.request

import pytest

from gateway.desk.declarations import ROUTES as DECLARED
from tests.support.desk import BUY, MARKET_MAKER, open_floor
from tests.support.process import READER_TOKEN, TOKEN

ROUTES = [re.sub(r"\{\w+\}", "1", route).split() for route in DECLARED]
LATER = "2099-01-01T00:00:00Z"
OVERRIDE = {"limit": "max_nominal", "value": "1", "reason": "r", "expires": LATER, "symbol": "FIBX"}


@pytest.fixture(scope="module")
def floor(tmp_path_factory):
    """No test here changes it."""
    with open_floor(tmp_path_factory.mktemp("api"), MARKET_MAKER) as floor:
        for number in range(5):
            floor.rest(f"11=A{number}|{BUY}")
            floor.refusal(f"11=R{number}|55=FIBX|54=1|38=1|40=2|44=15151")
        order = floor.rest("11=B|55=SAN|54=2|38=10|40=2|44=8.01", floor.other)
        floor.report(order, "150=F|39=1|32=4|31=8.01|151=6|14=4|6=8.01")
        floor.other.receive("150=F")
        yield floor


def state(floor):
    routes = ("kills", "overrides", "exceptional-periods", "orders")
    prices = [row | {"age_ms": 0} for row in floor.get("market")]
    return [floor.get(route) for route in routes], prices


def pages(floor, path):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    opener.addheaders = [("Authorization", f"Bearer {TOKEN}")]
    while path:
        yield floor.gateway.admin("GET", path)[1]
        with opener.open(f"http://127.0.0.1:{floor.gateway.admin_port}{path}") as response:
            path = response.headers.get("Link", "").partition(">")[0][1:]


@pytest.mark.parametrize(("method", "path"), ROUTES)
def test_every_route_needs_a_token_and_a_reader_only_reads(floor, method, path):
    for token in (None, "wrong", TOKEN[:-1], TOKEN + "x"):
        assert floor.gateway.admin(method, path, {}, token)[0] == 401
    assert floor.gateway.admin(method, path, {}, READER_TOKEN)[0] == (
        200 if method == "GET" else 403
    )
    assert floor.get("kills") == []


def test_the_metrics_listener_has_no_admin_route(floor):
    assert floor.gateway.get("/v1/status")[0] == 404


@pytest.mark.parametrize(
    ("request_", "body", "status", "cause"),
    [
        ("GET nothing", None, 404, "Not Found"),
        ("PUT kills", {}, 405, "Not Allowed"),
        ("DELETE kills/7", None, 404, "no kill 7"),
        ("DELETE overrides/7", None, 404, "no override 7"),
        ("DELETE exceptional-periods/7", None, 404, "period 7"),
        ("DELETE blocks/A001", None, 404, "A001"),
        ("DELETE blocks/A001/OP1", None, 404, "OP1"),
        ("POST sessions/NOBODY/sequence", {"next_in": 1}, 404, "NOBODY"),
        ("POST sessions/CLIENT1/sequence", {"next_in": 1}, 400, "logged on"),
        ("POST sessions/CLIENT1/sequence", {"next_in": 0}, 400, "next_in"),
        ("DELETE kills/x", None, 400, "id"),
        ("GET orders?limit=0", None, 400, "limit"),
        ("GET orders?cursor=-1", None, 400, "cursor"),
        ("GET orders?membre=A001", None, 400, "membre"),
        ("POST kills", b"", 400, "needs a JSON body"),
        ("POST kills", b"{member}", 400, "malformed"),
        ("POST kills", b'{"member": "\xff"}', 400, "UTF-8"),
        ("POST kills", [], 400, "the body: must be a JSON object"),
        ("POST kills", b'{"member": "A001", "m\\u0065mber": null}', 400, "'member' is given twice"),
        ("POST kills?dry_run=true&dry_run=false", {}, 400, "'dry_run' is given twice"),
        ("POST kills?dry_run=", {}, 400, "dry_run: must be true or false"),
        ("POST kills", {"dry_run": True}, 400, "'dry_run' is not a key"),
        ("POST kills", {"close_only": "no"}, 400, "close_only: must be true or false"),
        ("POST kills", {"membr": "A001"}, 400, "did you mean 'member'?"),
        ("DELETE kills/7?id=8", None, 400, "'id' is given twice"),
        ("DELETE kills/7?reason=a", {"reason": "b"}, 400, "'reason' is given twice"),
        ("DELETE blocks/A001", {"operator": "OP1"}, 400, "can only give a reason"),
        ("DELETE kills/7", {"reason": 5}, 400, "reason: must be text"),
        ("POST sessions/meff/sequence", {"name": "CLIENT1"}, 400, "'name' is given twice"),
        ("POST positions", {"member": "A001"}, 400, "symbol: is required"),
        ("POST positions", {"change": 10**9}, 400, "change: must be a whole number from -100,000"),
        (
            "POST market",
            [{"symbol": "FIBX"}, {"last": "1,5"}],
            400,
            "item 2: last: must be a number",
        ),
        ("POST market", b'[{"symbol": "FIBX", "last": 1, "last": 2}]', 400, "given twice"),
        ("POST kills", {"membre": "A001"}, 400, "membre"),
        ("POST kills", {"member": ""}, 400, "member"),
        ("POST kills", {"member": "A009"}, 400, "A009"),
        ("POST kills", {"member": "A001", "operator": "OP2"}, 400, "OP2"),
        ("POST kills", {"client": "meff"}, 400, "meff"),
        ("POST kills", {"symbol": "fibx"}, 400, "fibx"),
        ("POST kills?member=A001", {}, 400, "member"),
        ("POST kills?name=A001", {}, 400, "name"),
        ("POST market", [{"symbol": "FIBX", "last": "1"}, {"symbol": "NONE"}], 400, "NONE"),
        ("POST market", [{"symbol": "FIBX", "last": "NaN"}], 400, "last"),
        ("POST market", [{"symbol": "FIBX", "last": "0"}], 400, "above zero"),
        ("POST market", [{"symbol": "FIBX", "last": "1e999999999"}], 400, "last"),
        ("POST market", [{"symbol": "FIBX", "bid": "1.000000001"}], 400, "8 decimals"),
        ("POST market", [{"symbol": "FIBX", "phase": "open"}], 400, "phase"),
        ("POST overrides", OVERRIDE | {"limit": "nominal"}, 400, "max_nominal"),
        ("POST overrides", OVERRIDE | {"value": "-1"}, 400, "value"),
        ("POST overrides", OVERRIDE | {"reason": ""}, 400, "reason"),
        ("POST overrides", OVERRIDE | {"expires": "2020-01-01T00:00:00Z"}, 400, "has passed"),
        ("POST overrides", OVERRIDE | {"expires": "2099-01-01T00:00:00"}, 400, "timezone"),
        ("POST overrides", OVERRIDE | {"symbol": "NONE"}, 400, "nothing in that scope"),
        ("POST overrides", OVERRIDE | {"limit": "max_position"}, 400, "needs member"),
        ("POST exceptional-periods", {"reason": "r", "member": "A001"}, 400, "A001"),
    ],
)
def test_a_bad_request_names_its_cause_and_changes_nothing(floor, request_, body, status, cause):
    before, (method, route) = state(floor), request_.split()
    answer = floor.gateway.admin(method, f"/v1/{route}", body)
    assert answer[0] == status and cause in answer[1]["error"], answer
    assert state(floor) == before


def test_a_body_above_a_mebibyte_is_refused(floor):
    assert floor.gateway.admin("POST", "/v1/kills", b"{}".ljust(2**20 + 1))[0] == 413
    assert floor.get("kills") == []


def test_the_lists_show_what_happened(floor):
    assert floor.get("me") == {"name": "risk", "read_only": False, "member": None, "customer": None}
    verdicts = floor.get("status")["verdicts"]["A001"]
    assert verdicts == {"accepted": 5, "rejected": {"PRICE_FILTER": 5}, "shadowed": {}}
    assert [
        (s["name"], s["role"], s["state"], s["live_orders"]) for s in floor.get("sessions")
    ] == [
        ("meff", "venue", "online", 0),
        ("CLIENT1", "client", "online", 5),
        ("CLIENT2", "client", "online", 1),
    ]
    (order,) = floor.get("orders?id=B")
    terms = {"operator": "OP2", "side": "sell", "price": "8.01", "quantity": 10, "filled": 4}
    assert order.items() >= terms.items()
    position = floor.get("positions?operator=OP2")[0]
    assert position.items() >= {"symbol": "SAN", "position": -4, "working_sell": 6}.items()
    assert floor.get("rejects")[0].items() >= {"id": "R0", "reason": "PRICE_FILTER"}.items()
    usage = {"member": "A002", "limit": "max_open_orders", "used": "1", "maximum": "1000"}
    unscoped = dict.fromkeys(("operator", "symbol", "underlying", "kind"))
    unscoped |= dict.fromkeys(("customer", "account", "algorithm"))
    assert usage | unscoped | {"firm": False, "source": "file", "shadowed": False} in floor.get(
        "limits"
    )
    assert floor.get("market?symbol=SAN")[0].items() >= {"last": "8.01", "static": "8"}.items()
    (standing,) = floor.get("market-making")
    assert standing.items() >= {"member": "A002", "underlying": "EURUSD", "credits": 0}.items()


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("member=A001", 5),
        ("operator=OP2", 1),
        ("client=CLIENT2", 1),
        ("symbol=FIBX", 5),
        ("member=A001&symbol=SAN", 0),
        ("member=NOBODY", 0),
        ("id=A3", 1),
        ("id=A3&member=A002", 0),
        ("id=R0", 0),
    ],
)
def test_orders_are_filtered(floor, query, found):
    assert len(floor.get(f"orders?{query}")) == found


@pytest.mark.parametrize("route", ["orders?member=A001&", "rejects?", "positions?", "sessions?"])
def test_the_pages_add_up_to_the_list(floor, route):
    found = list(pages(floor, f"/v1/{route}limit=2"))
    assert len(found) > 1 and max(map(len, found)) == 2
    assert [row for page in found for row in page] == floor.get(route)


def test_the_cursor_of_refusals_is_the_last_serial_seen(floor):
    serial = floor.get("rejects")[2]["serial"]
    assert [row["id"] for row in floor.get(f"rejects?cursor={serial}")] == ["R3", "R4"]
