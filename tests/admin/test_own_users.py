"""A user who belongs to one customer, against every declared reading and action."""

import json

import pytest

from gateway.desk.declarations import ACTIONS, declared
from tests.admin.test_declarations import LATER
from tests.support.desk import BUY, leave_breaks, open_floor

OWN_TOKEN = "the-token-of-one-customer"
USER = '{ name = "own", token_file = "own.token", member = "A001", customer = "MINE" }'
TABLES = """
[firm.limits]
max_position = 9000
[member.A001]
limits.max_position = 900
customer_limits = { max_order_lots = 5, max_position = 90 }
customer.MINE.accounts = ["M1"]
customer.THEIRS.accounts = ["X9Z"]
account.M1.limits.max_open_orders = 9
account.X9Z.limits.max_open_orders = 9
"""
MINE, THEIRS = ({"member": "A001", "customer": name} for name in ("MINE", "THEIRS"))
LIMIT = {"limit": "max_position", "reason": "r", "expires": LATER}


@pytest.fixture(scope="module")
def floor(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    leave_breaks(folder, ("unknown_fill", "A001"))
    (folder / "own.token").write_text(OWN_TOKEN)
    with open_floor(folder, TABLES) as floor:
        floor.edit("users = [", f"users = [{USER}, ")
        floor.ok("POST", "reload")
        floor.orders = {account: floor.rest(f"1={account}|{BUY}")[11] for account in ("M1", "X9Z")}
        floor.rest(client=floor.other)
        for account, party in ("M1", MINE), ("X9Z", THEIRS):
            floor.refusal(f"1={account}|55=FSAN|54=1|38=6|40=2|44=2")
            floor.ok("POST", "kills", party | {"symbol": "FMIC"})
            floor.ok("POST", "overrides", party | LIMIT | {"value": "80"})
        yield floor


def call(floor, method, path, body=None):
    return floor.gateway.admin(method, f"/v1/{path}", body, OWN_TOKEN)


@pytest.mark.parametrize("route", [r for r in declared() if not r.is_action], ids=lambda r: r.name)
def test_no_reading_tells_of_anyone_else(floor, route):
    path, keys = route.paths[0].removeprefix("/v1/"), route.request.__struct_fields__
    queries = ["party=all", "customer=THEIRS", "account=X9Z", "member=A002", "firm=true"]
    for query in "", *(each for each in queries if each.partition("=")[0] in keys):
        status, answer = call(floor, "GET", f"{path}?{query}")
        assert status == 200
        assert not any(name in json.dumps(answer) for name in ("THEIRS", "X9Z", "A002", "CLIENT2"))
        for row in answer if isinstance(answer, list) and not route.is_public else ():
            assert row.get("customer") == "MINE" or row["account"] == "M1"


@pytest.mark.parametrize(
    "path", ["orders", "positions", "rejects", "limits", "kills", "overrides", "parties"]
)
def test_it_sees_its_own(floor, path):
    assert call(floor, "GET", path)[1][0]["customer"] == "MINE"


def test_its_totals_are_its_own(floor):
    status = call(floor, "GET", "status")[1]
    counts = {"accepted": 1, "rejected": {"ORDER_SIZE": 1}, "shadowed": {}}
    assert (status["verdicts"], status["kills"], status["breaks_open"]) == ({"MINE": counts}, 1, 0)


@pytest.mark.parametrize("name", [name for name, route in ACTIONS.items() if not route.touches])
def test_an_action_that_does_not_say_whose_it_is_is_forbidden(floor, name):
    path = ACTIONS[name].paths[-1].removeprefix("/v1/").replace("{", "").replace("}", "")
    for query in "", "?dry_run=true":
        assert call(floor, ACTIONS[name].method, path + query, {})[0] == 403


def standing(party, value):
    return {"reason": "r", "limits": [party | {"limit": "max_order_lots", "value": value}]}


CASES = [
    ("kill", "kills", MINE, 200),
    ("kill", "kills", {"member": "A001", "account": "M1", "close_only": True}, 200),
    *(("kill", "kills", scope, 403) for scope in ({}, THEIRS, {"member": "A001"}, {"firm": True})),
    ("kill", "kills", {"client": "CLIENT1"}, 403),
    ("kill", "kills", {"member": "A001", "customer": "NOBODY"}, 403),
    ("cancel_order", "orders/{M1}", None, 200),
    ("cancel_order", "orders/{M1}?force=true", None, 403),
    ("cancel_order", "orders/{X9Z}", None, 403),
    ("cancel_order", "orders/NONE", None, 403),
    ("override", "overrides", MINE | LIMIT | {"value": "70"}, 200),
    ("override", "overrides", MINE | LIMIT | {"value": "85"}, 403),
    ("override", "overrides", THEIRS | LIMIT | {"value": "70"}, 403),
    (
        "override",
        "overrides",
        LIMIT | {"limit": "max_nominal", "symbol": "FIBX", "value": "1"},
        403,
    ),
    ("lift_override", "overrides/1", None, 403),
    ("lift_override", "overrides/2", None, 403),
    ("set_limits", "limits", standing(MINE, 4), 200),
    ("set_limits", "limits", standing(MINE, 6), 403),
    ("set_limits", "limits", standing(THEIRS, 4), 403),
]


def test_every_other_action_has_a_case():
    assert {case[0] for case in CASES} == {route.name for route in declared() if route.touches}


@pytest.mark.parametrize(("name", "path", "body", "status"), CASES)
def test_it_may_only_stop_or_tighten_its_own(floor, name, path, body, status):
    path = path.format(**floor.orders)
    if status == 200:  # so that the floor stays as it is
        path += "?dry_run=true"
    assert call(floor, ACTIONS[name].method, path, body)[0] == status
