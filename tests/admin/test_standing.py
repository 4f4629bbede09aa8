"""The desk's standing limits, and files that need a second person."""

import datetime as dt
from decimal import Decimal

import msgspec
import pytest

from gateway.desk.declarations import ById
from gateway.desk.routes.limits import LimitsRequest
from gateway.desk.routes.overrides import OverrideRequest
from gateway.engine.memos import Approval
from gateway.errors import ConfigError
from tests.support.patience import eventually
from tests.support.process import READER_TOKEN, Gateway
from tests.support.replay import check_replay

ADMIN = """[admin]
approval = {}
approval_seconds = 200_000
users = [{{ name = "ana", token_env = "ANA" }}, {{ name = "luis", token_env = "LUIS" }}]
"""
CUSTOMER = """[member.A001.customer.C1]
clients = ["CLIENT1"]
limits.max_order_lots = {}
"""
C1 = {"member": "A001", "customer": "C1"}
BUY = "55=FSAN|54=1|38={}|40=2|44=2|59=3".format


@pytest.fixture
def guarded(make_rig, monkeypatch):
    for name in ("ANA", "LUIS", "EVA"):
        monkeypatch.setenv(name, f"token-of-{name}")
    return lambda mode, tables: make_rig(tables=ADMIN.format(mode) + tables)


def do(rig, action, request, user="ana"):
    with rig:
        return rig.desk.do(action, request, user)


def set_limits(rig, *rows):
    return do(rig, "set_limits", msgspec.convert({"reason": "r", "limits": rows}, LimitsRequest))


def lots(value, **scope):
    return C1 | {"limit": "max_order_lots", "value": value} | scope


def most_lots(rig):
    return next(n for n in range(1, 99) if rig.verdict(BUY(n + 1)) == "ORDER_SIZE")


def next_day(rig):
    rig.stop()
    rig.wait(86_400)
    rig.start()
    rig.venue.log_on(), rig.client.log_on()


def test_an_override_wins_then_the_desk_and_then_the_file(make_rig):
    rig = make_rig(tables=CUSTOMER.format(3))
    set_limits(rig, lots(5))
    rig.write_files(tables=CUSTOMER.format(2)), rig.reload()
    assert most_lots(rig) == 5
    expires = rig.engine.now + dt.timedelta(days=9)
    terms = {"limit": "max_order_lots", "value": Decimal(7), "reason": "r", "expires": expires}
    do(rig, "override", OverrideRequest(**C1, **terms))
    assert most_lots(rig) == 7
    do(rig, "lift_override", ById(1))
    rig.restart()
    assert most_lots(rig) == 5
    assert check_replay(rig.engine, rig.folder / "var")
    next_day(rig)
    assert most_lots(rig) == 5
    set_limits(rig, lots(None))
    assert most_lots(rig) == 2


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (lots(1, customer="C2"), "item 2: customer: there is no 'C2'"),
        (lots(1, member=None), "give a member, or else firm alone"),
        (lots(1, operator="OP1"), "one party's"),
        (lots("1.5", symbol="FSAN"), "a whole number"),
        (lots(1, symbol="NONE"), "no instrument"),
        (lots(1, limit="max_los"), "did you mean 'max_loss'"),
        (lots(1, limit="max_loss", kind="share"), "a product has no 'max_loss'"),
        (lots(2), "given twice"),
    ],
)
def test_one_bad_row_changes_nothing(make_rig, row, cause):
    rig = make_rig(tables=CUSTOMER.format(3))
    with pytest.raises(ConfigError, match=cause):
        set_limits(rig, lots(1), row)
    assert most_lots(rig) == 3


def test_the_whole_waits_if_any_row_loosens(guarded):
    rig = guarded("true", CUSTOMER.format(3))
    assert not isinstance(set_limits(rig, lots(2)), Approval)
    assert isinstance(set_limits(rig, lots(None)), Approval)
    assert isinstance(set_limits(rig, lots(1, underlying="SAN"), lots(4)), Approval)
    assert most_lots(rig) == 2


def test_a_large_request_waits_whole_through_a_new_day(guarded):
    accounts = [f"{n:05}" for n in range(6000)]
    rig = guarded("true", f"{CUSTOMER.format(3)}[member.A001.customer.C2]\naccounts = {accounts}")
    rows = [lots(1, customer=None, account=account) for account in accounts]
    waiting = set_limits(rig, *rows, lots(4))
    assert waiting.detail["rows_omitted"] + len(waiting.detail["limits"]) == 6001
    next_day(rig)
    assert do(rig, "approve", ById(waiting.id), "luis").changed == 6001
    assert most_lots(rig) == 4


LOOSER = {
    "a higher limit": CUSTOMER.format(9),
    "a limit removed": '[member.A001.customer.C1]\nclients = ["CLIENT1"]',
    "a customer removed": "",
    "a session that leaves its customer": CUSTOMER.format(3).replace('"CLIENT1"', ""),
    "a session that moves": CUSTOMER.format(3).replace('"CLIENT1"', "")
    + '[member.A001.customer.C2]\nclients = ["CLIENT1"]',
}


@pytest.mark.parametrize("change", LOOSER)
def test_with_all_the_files_alone_loosen_nothing(guarded, change, caplog):
    rig = guarded('"all"', CUSTOMER.format(3))
    rig.write_files(tables=ADMIN.format('"all"') + LOOSER[change])
    for step in rig.reload, rig.restart, lambda: next_day(rig):
        caplog.clear()
        step()
        assert most_lots(rig) == 3
        assert "approved_values_kept" in caplog.messages


def test_with_all_what_the_same_files_tighten_is_taken(guarded):
    rig = guarded('"all"', CUSTOMER.format(3) + "limits.max_open_orders = 50")
    more = ADMIN.format('"all"').replace("}]", '}, { name = "eva", token_env = "EVA" }]')
    rig.write_files(top='shadow = ["ORDER_SIZE"]', tables=more + CUSTOMER.format(2))
    rig.restart()
    assert most_lots(rig) == 2
    assert [user.name for user in rig.engine.setup.config.admin.users] == ["ana", "luis"]


def test_an_approval_is_of_the_files_that_were_asked_about(make_floor):
    floor = make_floor(CUSTOMER.format(3), approval=True)
    floor.edit("approval = true", 'approval = "all"')
    floor.gateway.kill()
    with Gateway(floor.gateway.config).started() as gateway:
        floor.gateway = gateway

        def approve(id_):
            return gateway.admin("POST", f"/v1/approvals/{id_}", token=READER_TOKEN)

        def figure():
            return floor.get("limits?customer=C1")[0]["maximum"]

        floor.edit("max_order_lots = 3", "max_order_lots = 2")
        floor.ok("POST", "reload")
        floor.edit("max_order_lots = 2", "max_order_lots = 5")
        assert floor.ok("POST", "reload?dry_run=true")["waits"]
        status, waiting = gateway.admin("POST", "/v1/reload")
        assert (status, figure()) == (202, "2")
        floor.edit("max_order_lots = 5", "max_order_lots = 500")
        assert "the files have changed" in approve(waiting["id"])[1]["error"]
        floor.edit("max_order_lots = 500", "max_order_lots = 5")
        assert (approve(waiting["id"])[0], figure()) == (200, "5")
        assert eventually(lambda: len(gateway.events("reloaded")) == 2)
