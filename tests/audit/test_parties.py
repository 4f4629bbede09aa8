"""The audit trail, explain, replay and the report, for customers, accounts and algorithms."""

from decimal import Decimal

import pytest

from gateway.desk.declarations import ById
from gateway.desk.routes.blocks import BlockRequest
from gateway.desk.routes.kills import KillRequest
from gateway.desk.routes.limits import LimitRow, LimitsRequest
from tests.checks.listing import BUY, limit
from tests.support.pages import Report

PARTIES = """
[firm.limits]
max_position = 1000
[member.A001.customer.PENA]
accounts = ["011", "012"]
limits = { max_loss = 50, max_repeated_orders = 1 }
[member.A001.customer.RUIZ]
accounts = ["021"]
[member.A001.algorithm.4711.limits]
max_open_orders = 5
"""
ALGORITHM = "|453=1|448=4711|447=P|452=12|2376=22"


def do(rig, name, request):
    with rig:
        rig.desk.do(name, request, "ana")


@pytest.fixture
def rig(make_rig):
    return make_rig(tables=PARTIES)


@pytest.fixture
def trail(rig, gateway):
    def rows(filters, *columns):
        found = gateway("audit", rig.path, "--format", "jsonl", *filters.split())
        return [" ".join(str(row[key] or "-") for key in ("type", *columns)) for row in found]

    return rows


def test_an_order_keeps_its_parties_through_reports_a_move_and_a_kill(rig, trail):
    order = rig.submit(f"11=a|{limit('FSAN', BUY, 2, 5)}|1=011{ALGORITHM}")
    rig.venue.ack(rig.submit(limit("FSAN", BUY, 2) + "|1=021"))
    rig.venue.ack(order)
    rig.venue.fill(order, 1)
    moved = rig.submit(f"11=b|41=a|{limit('FSAN', BUY, 2, 5)}|1=012{ALGORITHM}", type_="G")
    rig.venue.report(moved, "150=5|39=1|38=5|44=2|151=4|14=1|6=2")
    rig.venue.report(moved, "150=I|39=1|38=5|44=2|151=4|14=1|6=2")
    do(rig, "kill", KillRequest(member="A001", account="012"))
    rig.venue.report(rig.venue.one("35=F"), "150=4|39=4|151=0|14=1|6=2")
    do(rig, "lift_kill", ById(1))
    assert trail("--customer PENA", "account", "algorithm") == [
        *(f"{type_} 011 4711" for type_ in ("new", "accepted", "fill")),
        *(f"{type_} 012 4711" for type_ in ("replace", "replaced", "status")),
        *("kill 012 -", "cancel 012 4711", "cancelled 012 4711", "lift_kill 012 -"),
    ]
    assert trail("--account 021", "customer") == ["new RUIZ", "accepted RUIZ"]


def test_an_order_from_an_earlier_day_keeps_its_parties(rig, trail):
    order = rig.submit(f"{limit('FSAN', BUY, 2)}|59=1|1=011{ALGORITHM}")
    rig.venue.ack(order)
    rig.wait(86_400)
    rig.reload()
    rig.venue.cancel(order)
    assert trail("--algorithm 4711", "customer") == ["cancelled PENA"]


def test_a_block_trade_is_found_by_either_side(rig, trail):
    sides = "552=2|54=1|11=x|38=500|1=011|54=2|11=y|38=500|1=021"
    rig.client.send(f"35=s|548=X|549=1|550=0|{sides}|55=FIBX|60=<NOW>|40=2|44=15000")
    for customer in "PENA", "RUIZ":
        found = trail(f"--kind request --customer {customer}", "account", "other_account")
        assert found == ["cross 011 021"]


def test_each_block_has_one_row_and_a_carried_one_has_none(rig, trail):
    def repeat():
        assert [rig.verdict(limit("FSAN", BUY, 2) + "|1=012") for _ in range(3)][2] != "ACCEPTED"

    rig.venue.fill(rig.submit(limit("FSAN", BUY, 2, 10) + "|1=011"))
    repeat()
    do(rig, "lift_block", BlockRequest(member="A001", customer="PENA"))
    rig.market("FSAN", last="1.9")
    rig.wait(1, tick=True)
    rig.restart()
    assert trail("--kind action --customer PENA", "user", "reason") == [
        *("block gateway REPEATED_ORDER", "lift_block ana -", "block gateway LOSS_LIMIT")
    ]
    rig.wait(86_400)
    rig.reload()
    assert rig.engine.blocked() and trail("--kind action --customer PENA") == []


def test_explain_replay_and_the_report_follow_standing_limits(rig, gateway):
    row = LimitRow(member="A001", account="011", limit="max_position", value=Decimal(12))
    do(rig, "set_limits", LimitsRequest(reason="review", limits=[row]))
    rig.venue.fill(rig.submit(limit("FSAN", BUY, 2, 10) + f"|1=011{ALGORITHM}"))
    assert rig.verdict(f"11=b|{limit('FSAN', BUY, 2, 3)}|1=011") == "POSITION_LIMIT"
    rig.market("FSAN", last="1.97")
    rig.market("FSAN", last="2")
    story = gateway("explain", rig.path, "b")
    assert "customer PENA, account 011, refused" in story
    assert any("FAILED" in line and "account 011" in line for line in story.splitlines())
    assert "0 of 2 verdicts differ" in gateway("replay", rig.path)
    page = Report(gateway("report", rig.path))
    assert set(page.rows("limits", "Member", "Party", "Limit", "Peak", "Set by")) >= {
        ("A001", "account 011", "max_position", "10", "desk"),
        ("A001", "customer PENA", "max_loss", "30.00", "file"),
        ("A001", "algorithm 4711", "max_open_orders", "1", "file"),
        ("the firm", "", "max_position", "10", "file"),
    }
    assert ("customer PENA", "10") in page.rows("positions", "Party", "Position")
    assert page.rows("customers", "Customer", "Refused", "Fills") == [("PENA", "1", "1")]


def test_a_replay_counts_the_day_for_a_customer_that_only_the_other_configuration_has(
    make_rig, gateway
):
    rig = make_rig()
    rig.venue.fill(rig.submit(limit("FSAN", BUY, 2, 4) + "|1=011"))
    rig.venue.ack(rig.submit(limit("FSAN", BUY, 2, 5) + "|1=011"))
    rig.submit(limit("FSAN", BUY, 2, 6) + "|1=099")
    rig.submit(f"11=over|{limit('FSAN', BUY, 2, 2)}|1=011")
    other = rig.path.with_name("other.toml")
    customer = '[member.A001.customer.PENA]\naccounts = ["011"]\nlimits.max_position = 10\n'
    other.write_text(rig.path.read_text() + customer)
    (row,) = gateway("replay", rig.path, "--with", other, "--format", "jsonl")
    assert row["id"] == "over" and "customer PENA" in row["now"]


def test_the_report_only_counts_a_crowd_of_unused_limits(make_rig, gateway):
    rig = make_rig(
        tables="".join(f"[member.A001.account.{n}.limits]\nmax_position = 9\n" for n in range(300))
    )
    rig.submit(limit("FSAN", BUY, 2) + "|1=7")
    text = gateway("report", rig.path)
    assert [row for row in Report(text).rows("limits", "Party") if "account" in row[0]] == [
        ("account 7",)
    ]
    assert "Not listed: 299 limits" in text
