"""Whatever loosens a control waits for a second person."""

import datetime as dt
import json
import shlex
from decimal import Decimal

import pytest
from click.testing import CliRunner

from gateway.cli import main
from gateway.desk.approvals import MAX_PENDING, Approvals
from gateway.desk.declarations import ById
from gateway.desk.routes.blocks import BlockRequest
from gateway.desk.routes.kills import KillRequest
from gateway.desk.routes.market import MarketUpdate
from gateway.desk.routes.orders import CancelRequest
from gateway.desk.routes.overrides import OverrideRequest
from gateway.desk.routes.positions import TradeRequest
from gateway.engine.memos import Approval
from gateway.errors import ConfigError, ForbiddenError, NotFoundError
from gateway.loading import load_setup
from tests.support.config_files import write_config
from tests.support.process import READER_TOKEN, TOKEN, Gateway, write_service_config
from tests.support.rig import START

ADMIN = """[admin]
approval = true
approval_seconds = 100_000
users = [{ name = "ana", token_env = "ANA" }, { name = "luis", token_env = "LUIS" }]
"""
LIMITS = """[member.A001.limits]
max_position = 5
max_loss = 100
products = [{ underlying = "SAN", max_order_lots = 20 }]
"""
BUY = "55=FSAN|54=1|38={}|40=2|44=2".format
TRADE = TradeRequest(member="A001", symbol="FSAN", change=1, price=Decimal(4), reason="give-up")
A001 = {"member": "A001"}


@pytest.fixture
def guarded(make_rig, monkeypatch):
    for name in ("ANA", "LUIS"):
        monkeypatch.setenv(name, f"token-of-{name}")
    return lambda **parts: make_rig(tables=ADMIN + LIMITS, **parts)


def ask(rig, action, request):
    with rig:
        return rig.desk.do(action, request, "ana")


def approve(rig, id_, user="luis"):
    with rig:
        return rig.desk.do("approve", ById(id_), user)


def waits(rig, action, request):
    return isinstance(ask(rig, action, request), Approval)


def override(limit, value, hours=48, **scope):
    expires = START + dt.timedelta(hours=hours)
    return OverrideRequest(limit=limit, value=Decimal(value), reason="r", expires=expires, **scope)


def impose(rig, request):
    with rig:
        made = rig.desk.do("override", request, "ana")
    return ById((approve(rig, made.id) if isinstance(made, Approval) else made).id)


def actions(config):
    words = ["audit", str(config), "--kind", "action", "--format", "jsonl"]
    rows = map(json.loads, CliRunner().invoke(main, words).stdout.splitlines())
    return [(row["type"], row["user"], row["approver"]) for row in rows]


@pytest.mark.parametrize(
    ("limit", "scope", "same", "looser"),
    [
        ("max_position", A001, 5, 6),
        ("max_loss", A001, 100, "100.01"),
        ("max_order_lots", {**A001, "underlying": "san"}, 20, 21),
        ("price_filter_percent", {"symbol": "FIBX"}, 1, "1.01"),
    ],
)
def test_an_override_waits_from_just_above_the_limit(guarded, limit, scope, same, looser):
    rig = guarded()
    assert waits(rig, "override", override(limit, looser, **scope))
    assert not waits(rig, "override", override(limit, same, **scope))
    assert [each.value for each in rig.engine.overrides.active] == [same]


@pytest.mark.parametrize(
    "tighter",
    [
        override("max_exposure", 10**9, **A001),
        override("max_position", 99, **A001, operator="OP1"),
        override("max_position", 99, **A001, kind="future"),
        override("sum_unanswered_quotes", 1, **A001),
        override("block_nominal", 10**12, symbol="FIBX"),
        override("max_lots", 1, family="ibex_future"),
        override("max_nominal", 1, underlying="IBX"),
    ],
)
def test_a_tighter_override_applies_at_once_and_lifting_it_waits(guarded, tighter):
    rig = guarded()
    assert not waits(rig, "override", tighter)
    assert waits(rig, "lift_override", ById(1))


def test_an_override_must_be_tighter_for_all_that_it_covers(guarded):
    rig = guarded()
    assert waits(rig, "override", override("block_nominal", 1, symbol="FIBX"))
    impose(rig, override("price_filter_percent", "0.2", symbol="FIBX2"))
    assert waits(rig, "override", override("price_filter_percent", "0.5", underlying="IBX"))
    assert not waits(rig, "override", override("price_filter_percent", "0.5", symbol="FIBX"))


def test_it_may_not_outlast_the_looser_one_that_it_tightens(guarded):
    rig = guarded()
    loose = impose(rig, override("max_position", 100, hours=2, **A001))
    assert waits(rig, "override", override("max_position", 50, hours=3, **A001))
    assert not waits(rig, "override", override("max_position", 50, hours=2, **A001))
    assert waits(rig, "lift_override", ById(2))
    assert not waits(rig, "lift_override", loose)
    assert not waits(rig, "lift_override", ById(2))


def test_lifting_one_that_is_hidden_only_for_now_waits(guarded):
    rig = guarded()
    tight = impose(rig, override("max_position", 2, hours=3, **A001))
    impose(rig, override("max_position", 1, hours=1, **A001))
    assert waits(rig, "lift_override", tight)


@pytest.mark.parametrize("published", [True, False])
def test_displacing_the_venues_own_limits_waits(guarded, published):
    rig = guarded(venue="market_data = true\npublished_limits = true\n" * published)
    assert (
        waits(rig, "override", override("static_range_percent", "0.1", symbol="SAN")) == published
    )


@pytest.mark.parametrize("on_break", ["alert", "block"])
def test_closing_a_break_waits_if_it_blocks(guarded, on_break):
    rig = guarded(venue=f'on_break = "{on_break}"\n')
    rig.open_break()
    assert waits(rig, "close_break", ById(1)) == (on_break == "block") == rig.engine.breaks_open


def test_each_other_loosening_waits_through_a_restart_and_then_applies(guarded):
    rig = guarded()

    def changes(action, request, read):
        before, waiting = read(), ask(rig, action, request)
        rig.restart()
        assert read() == before
        approve(rig, waiting.id)
        assert (action, "ana", "luis") in actions(rig.path)
        return read() != before

    rig.venue.ack(order := rig.submit(BUY(1)))
    assert not waits(rig, "cancel_order", CancelRequest(gateway_id=order[11]))
    assert changes("write_off", CancelRequest(gateway_id=order[11], force=True), rig.positions)
    assert not waits(rig, "kill", KillRequest())
    assert changes("lift_kill", ById(1), lambda: rig.engine.kills.active)
    assert changes("book_trade", TRADE, rig.positions)
    assert not changes("lift_block", BlockRequest(**A001), lambda: rig.engine.blocked())
    price, index = MarketUpdate(symbol="FSAN", last=Decimal(4)), rig.engine.names.symbols.index
    assert changes("market", [price], lambda: rig.engine.prices(index("FSAN")).last)
    assert changes("lift_block", BlockRequest(**A001), lambda: rig.engine.blocked())


def test_a_request_is_approved_once_by_another_user_even_on_the_next_day(guarded):
    rig = guarded()
    id_ = ask(rig, "override", override("max_position", 6, **A001)).id
    rig.stop()
    rig.wait(86_400)
    rig.start()
    rig.venue.log_on(), rig.client.log_on()
    with pytest.raises(ForbiddenError, match="another user"):
        approve(rig, id_, "ana")
    rig.write_files(tables=ADMIN.replace('"ana"', '"anna"') + LIMITS), rig.reload()
    with pytest.raises(ForbiddenError, match="no longer"):
        approve(rig, id_, "anna")
    rig.write_files(tables=ADMIN + LIMITS), rig.reload()
    assert rig.verdict(BUY(6)) == "POSITION_LIMIT"
    assert approve(rig, id_).user == "ana"
    assert rig.verdict(BUY(6)) == "ACCEPTED"
    with pytest.raises(NotFoundError):
        approve(rig, id_)


def test_a_request_lapses_at_its_time_or_with_its_override(guarded):
    rig = guarded()
    trade = ask(rig, "book_trade", TRADE).id
    brief = ask(rig, "override", override("max_position", 6, hours=1, **A001)).id
    for id_, seconds in (brief, 3599), (trade, 100_000 - 3601):
        rig.wait(seconds)
        with rig:
            assert id_ in [each.id for each in Approvals(rig.engine).waiting]
        rig.wait(1)
        with pytest.raises(NotFoundError):
            approve(rig, id_)
    with rig:
        Approvals(rig.engine).lapse()
    assert actions(rig.path)[-2:] == [("lapse", "gateway", None)] * 2


def test_a_request_is_checked_before_it_waits_and_again_after(guarded):
    rig = guarded()
    with pytest.raises(NotFoundError):
        ask(rig, "lift_kill", ById(1))
    ask(rig, "kill", KillRequest())
    first, second = (ask(rig, "lift_kill", ById(1)).id for _ in range(2))
    approve(rig, first)
    with pytest.raises(NotFoundError, match="no kill"):
        approve(rig, second)


def test_what_waits_is_bounded_and_never_holds_up_a_kill(guarded):
    rig = guarded()
    with pytest.raises(ConfigError, match="bytes"):
        ask(rig, "market", [MarketUpdate(symbol="FSAN", last=Decimal(2))] * 10_000)
    for _ in range(MAX_PENDING):
        ask(rig, "book_trade", TRADE)
    with pytest.raises(ConfigError, match="decline some"):
        ask(rig, "book_trade", TRADE)
    assert not waits(rig, "kill", KillRequest())


def test_approval_needs_two_users_who_may_approve(tmp_path):
    admin = ADMIN.replace('"LUIS"', '"LUIS", read_only = true')
    with pytest.raises(ConfigError, match=r"admin\.approval: needs at least two"):
        load_setup(write_config(tmp_path, tables=admin), to_run=False)


def test_two_people_use_ctl(tmp_path, free_port):
    config = write_service_config(tmp_path, free_port, tables=LIMITS)
    text = config.read_text().replace(", read_only = true", "")
    config.write_text(text.replace("[admin]", "[admin]\napproval = true"))

    def ctl(words, token=TOKEN, exit_code=0):
        env = {"GATEWAY_URL": f"http://127.0.0.1:{gateway.admin_port}", "GATEWAY_TOKEN": token}
        result = CliRunner().invoke(main, ["ctl", *shlex.split(words)], env=env)
        assert result.exit_code == exit_code, result.output
        return result.output

    with Gateway(config) as gateway:
        gateway.started()
        said = ctl("book-trade A001 FSAN -7 --price 8.000 --reason give-up")
        assert "'8.000' is read as 8;" in said and "not in force: request 1 waits" in said
        assert "change=-7" in ctl("approvals")
        assert "another user" in ctl("approve 1", exit_code=1)
        assert json.loads(ctl("approve 1 --json", READER_TOKEN))["change"] == -7
        assert json.loads(ctl("positions --json"))[0]["position"] == -7
        wider = "override max_order_lots 21 --member A001 --underlying SAN --reason r --expires 1h"
        waiting = json.loads(ctl(f"{wider} --json"))
        assert list(waiting) == ["id", "action", "user", "time", "expires", "detail"]
        ctl("decline 2", READER_TOKEN)
        assert "override 1 is in force" in ctl(f"{wider} --kind future")
        assert "kill 1 is in force" in ctl("kill --all --close-only")
        assert "gateway id" in ctl("cancel-order 0000000000 --force", exit_code=1)
        assert gateway.admin("DELETE", "/v1/kills/1")[0] == 202
        for body in ({"venue": None}, {"underlying": None, "close_only": True}):
            assert gateway.admin("POST", "/v1/kills", body)[0] == 400
    assert {("book_trade", "risk", "auditor"), ("decline", "auditor", None)} <= {*actions(config)}
