"""`gateway report`"""

import datetime as dt
import tracemalloc
from decimal import Decimal
from pathlib import Path

import pytest

from gateway.desk.declarations import ById
from gateway.desk.routes.overrides import OverrideRequest
from tests.checks.listing import BUY, SELL, limit
from tests.support.pages import Report
from tests.support.rig import START

LIMITS = """
[member.A001.limits]
max_order_lots = 1000
max_order_value = 1_000_000
max_position = 100
max_exposure = 10_000_000
max_open_orders = 10
max_messages_per_second = 10
max_repeated_orders = 4
products = [
    { symbol = "SAN", max_position = 50, max_order_lots = 50 },
    { underlying = "IBX", max_position = 10, max_exposure = 5_000_000 },
]

[member.A001.operator.OP1.limits]
max_loss = 1000
"""


@pytest.fixture
def report(gateway):
    return lambda rig, *more: Report(gateway("report", rig.path, *more))


def peaks(page):
    rows = page.rows("limits", "Operator", "Limit", "Product", "Peak")
    return {" ".join(filter(None, row[:3])): row[3] for row in rows}


def test_it_counts_traffic_and_refusals_and_lists_every_action(mixed_day, report):
    page = report(mixed_day)
    assert page.rows("traffic", "Client", "Requests", "Accepted", "Refused", "Fills") == [
        ("CLIENT1", "21", "13", "8", "1")
    ]
    assert dict(page.rows("refusals", "Reason", "Requests")) == {
        **dict.fromkeys(("PRICE_FILTER", "REPEATED_ORDER"), "2"),
        **dict.fromkeys(("POSITION_LIMIT", "KILL_SWITCH", "THROTTLE", "VENUE_UNAVAILABLE"), "1"),
    }
    assert [" ".join(row) for row in page.rows("actions", "User", "Action")] == [
        *("gateway start", "tester market", "tester reload", "ana override", "ana kill"),
        *("ana lift_kill", "gateway start", "gateway block"),
    ]
    assert "reason: MEFF's notice" in page.sections["actions"][3]["Detail"]
    assert page.rows("positions", "Operator", "Symbol", "Position", "Profit")[0] == (
        *("", "FIBX", "4", "4,000.00"),
    )


def test_a_peak_is_the_most_that_was_ever_used(make_rig, report):
    rig = make_rig(tables=LIMITS)
    resting = [rig.submit(limit("SAN", BUY, 8, 20)) for _ in range(2)]
    assert rig.verdict(limit("SAN", BUY, 8, 45)) == "POSITION_LIMIT"  # which uses only a message
    for order in resting:
        rig.venue.cancel(order)
    rig.wait(5)
    rig.venue.fill(rig.submit(limit("FIBX", BUY, 15000, 3)))  # not 6 as the fill is booked
    rig.wait(5)
    rig.venue.send("35=W|55=FIBX|268=1|269=2|270=14980")
    rig.venue.send("35=W|55=FIBX|268=1|269=2|270=15000")
    page = report(rig)
    assert peaks(page) == {
        "max_order_lots": "20",
        "max_order_value": "450,000.00",
        "max_position": "40",
        "max_exposure": "450,000.00",
        "max_open_orders": "2",
        "max_messages_per_second": "3",
        "max_repeated_orders": "2",
        "max_position SAN": "40",
        "max_order_lots SAN": "20",
        "max_position IBX": "3",
        "max_exposure IBX": "450,000.00",
        "OP1 max_loss": "600.00",
        "OP1 hft_lots ibex_future": "3",
    }
    assert page.rows("limits", "Limit", "Use", "At")[:2] == [
        ("max_position", "80%", "10:00:00"),
        ("max_loss", "60%", "10:00:10"),
    ]


def test_a_spread_uses_its_legs_limits_and_a_share_its_margin(make_rig, report):
    rig = make_rig(tables="[member.A001.limits]\nmax_position = 10")
    rig.venue.fill(rig.submit(limit("FIBX2", SELL, 15020, 2)))
    rig.venue.cancel(rig.submit(limit("SIBX", BUY, -20, 5)))
    assert peaks(report(rig))["max_position"] == "7"
    rig = make_rig(tables="[member.A001.limits]\nmax_margin = 1000")
    rig.venue.cancel(rig.submit(limit("SAN", SELL, 8, 100)))
    assert peaks(report(rig)) == {"max_margin": "800.00"}


def test_each_value_of_a_limit_has_its_own_peak(make_rig, report):
    rig = make_rig(tables="[member.A001.limits]\nmax_position = 10")
    rig.venue.fill(rig.submit(limit("SAN", BUY, 8, 4)))
    terms = {"limit": "max_position", "member": "A001", "reason": "roll"}
    with rig:
        expires = START + dt.timedelta(hours=1)
        rig.desk.do("override", OverrideRequest(**terms, value=Decimal(50), expires=expires), "ana")
    rig.venue.cancel(rig.submit(limit("SAN", BUY, 8, 41)))
    with rig:
        rig.desk.do("lift_override", ById(1), "ana")
    rig.restart()
    rig.wait(86_400)
    rig.write_files(tables="[member.A001.limits]\nmax_position = 0")
    rig.reload()
    columns = "Peak", "Maximum", "Set by", "Use"
    assert report(rig, "--date", "2025-09-01").rows("limits", *columns) == [
        ("45", "50", "override", "90%"),
        ("4", "10", "file", "40%"),
    ]
    assert report(rig).rows("limits", *columns) == [("4", "0", "file", "over")]


def test_shadow_findings_are_apart_from_refusals(make_rig, report):
    limits = "[member.A001.limits]\nmax_position = 1\nmax_order_lots = 1"
    rig = make_rig(top='shadow = ["POSITION_LIMIT", "ORDER_SIZE"]', tables=limits)
    rig.submit(limit("SAN", BUY, 8, 3))
    page = report(rig)
    assert page.sections["refusals"] == []
    assert sorted(page.rows("shadowed", "Reason")) == [("ORDER_SIZE",), ("POSITION_LIMIT",)]
    assert page.rows("limits", "Use") == [("300%",)] * 2


def test_breaks_that_were_carried_in_or_closed_are_listed(rig, report):
    rig.open_break("overfill", "A001", "FIBX", b"yesterday's")
    rig.wait(86_400)
    rig.reload()
    for text in b"first", b"second: more":
        rig.open_break("mismatch", text=text)
    with rig:
        rig.desk.do("close_break", ById(1), "ana")
    assert report(rig).rows("breaks", "Kind", "State", "Opened", "Times today", "Latest text") == [
        ("mismatch", "open", "10:00:00", "2", "second: more"),
        ("overfill", "closed", "earlier", "0", "yesterday's"),
    ]


def test_a_journal_of_version_1_gives_a_page(gateway):
    page = Report(gateway("report", Path(__file__).parents[1] / "journal" / "version1_released"))
    assert sum(int(count) for (count,) in page.rows("traffic", "Requests")) == 9
    assert ("A002", "", "FMIC", "1") in page.rows(
        "positions", "Member", "Operator", "Symbol", "Position"
    )


def test_a_failure_leaves_an_earlier_report_as_it_was(mixed_day, gateway, tmp_path):
    output = tmp_path / "day.html"
    assert gateway("report", mixed_day.path, "--output", output) == ""
    page = output.read_text()
    assert page == gateway("report", mixed_day.path)
    segment = min(mixed_day.engine.journal.folder.glob("*.journal"))
    data = bytearray(segment.read_bytes())
    data[200] ^= 1
    segment.write_bytes(data)
    assert "checksum" in gateway("report", mixed_day.path, "--output", output, exit_code=1)
    assert output.read_text() == page


def test_memory_does_not_grow_with_refusals_or_actions(rig, gateway, tmp_path):
    def peak_after(count):
        for _ in range(count):
            rig.market("FIBX", last=15000)
            rig.submit(limit("FIBX", BUY, 16000))
        tracemalloc.start()
        try:
            gateway("report", rig.path, "--output", tmp_path / "day.html")
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    gateway("report", rig.path)  # for its imports
    small = peak_after(100)
    assert peak_after(1500) < small + 200_000


def test_a_loss_that_stands_when_its_limit_is_set_counts(rig, report):
    rig.venue.fill(rig.submit(limit("FIBX", BUY, 15000)))
    rig.market("FIBX", last=14950)
    rig.write_files(tables="[member.A001.limits]\nmax_loss = 100")
    rig.reload()
    assert peaks(report(rig))["max_loss"] == "500.00"


def test_a_new_delta_can_make_a_peak(make_rig, report):
    products = 'products = [{ underlying = "SAN", max_delta = 1000 }]'
    rig = make_rig(tables=f"[member.A001.limits]\n{products}")
    rig.market("CSAN", delta="0.2")
    rig.venue.fill(rig.submit(limit("CSAN", BUY, "0.4", 3)))
    rig.market("CSAN", delta="0.505"), rig.market("CSAN", delta="0.1")
    assert peaks(report(rig))["max_delta SAN"] == "151.5"
