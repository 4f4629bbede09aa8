"""The risk officer's changes, made in the console."""

import re

import pytest
from playwright.sync_api import expect

from gateway.config.limits import OVERRIDABLE
from tests.support.process import TOKEN
from tests.web.browsing import PHONE, SECOND_TOKEN, TWO_PEOPLE, confirm, go, press, review, rows

THREE_LOTS = "55=FIBX|54=1|38=3|40=2|44=15000"

with_approval = pytest.mark.parametrize("parts", [TWO_PEOPLE])


@pytest.mark.parametrize("tables", ["[member.A001]\nlimits.max_order_lots = 2\n"])
@with_approval
def test_one_user_raises_a_limit_another_approves_and_the_order_passes(page, visit, floor):
    assert floor.refusal(THREE_LOTS).reason == "ORDER_SIZE"
    go(page, "Limits")
    press(page, "usage", "Override", "max order lots")
    review(page, value="3", reason="agreed")
    expect(page.locator("#consequence")).to_contain_text("It is now 2.")
    confirm(page, "Set max order lots to 3 for member A001?")
    expect(page.locator("#outcome")).to_contain_text("Not yet in force")
    go(page, "Desk")
    expect(page.locator("#approvals button:visible")).to_have_text(["Withdraw…"])
    assert floor.refusal(THREE_LOTS).reason == "ORDER_SIZE"

    second = visit(floor.gateway, SECOND_TOKEN, PHONE)
    press(second, "approvals", "Approve")
    confirm(second, re.compile("Approve risk's request to set max order lots to 3 for member A001"))
    floor.rest(THREE_LOTS)
    expect(page.locator("#approvals")).to_be_hidden()

    go(page, "Limits")
    press(page, "overrides", "Lift")
    confirm(page, "Lift the override of max order lots to 3 for member A001?")
    assert floor.refusal(THREE_LOTS).reason == "ORDER_SIZE"


@with_approval
def test_an_approver_is_told_what_each_request_does_and_may_decline(visit, floor):
    floor.rest()
    kill = floor.ok("POST", "kills", {"symbol": "SAN"})
    trade = {"member": "A001", "symbol": "SAN", "change": -3000, "price": "8.1", "reason": "x"}
    for method, route, body in (
        ("DELETE", f"kills/{kill['id']}", None),
        ("POST", "positions", trade),
        ("DELETE", f"orders/{floor.get('orders')[0]['gateway_id']}?force=true", None),
        ("POST", "market", [{"symbol": "SAN", "last": "9"}]),
    ):
        assert floor.gateway.admin(method, f"/v1/{route}", body)[0] == 202
    page = visit(floor.gateway, SECOND_TOKEN)
    expect(rows(page, "approvals")).to_contain_text(
        [
            "Lift the kill of symbol SAN",
            "Book a sale of 3,000 SAN at 8.1 for A001",
            "Write off order C1 of A001 / OP1, to buy 1 FIBX at 15,000",
            "Set by hand: symbol SAN, last 9",
        ]
    )
    press(page, "approvals", "Decline", "the kill")
    confirm(page, "Decline risk's request to lift the kill of symbol SAN?")
    assert (len(floor.get("approvals")), len(floor.get("kills"))) == (3, 1)


def test_one_order_is_cancelled_and_another_written_off(page, floor):
    floor.rest()
    floor.rest(THREE_LOTS)
    go(page, "Orders")
    press(page, "live", "Cancel", "buy 1")
    confirm(page, "Cancel order C1 of A001 / OP1, to buy 1 FIBX at 15,000?")
    expect(rows(page, "live").filter(has_text="buy 1")).to_contain_text("cancelling")
    floor.confirm_cancel()
    expect(rows(page, "live")).to_have_count(1)
    press(page, "live", "Write off")
    confirm(page, re.compile("Write off order .* buy 3 FIBX"))
    expect(page.locator("#live")).to_contain_text("No live order matches.")
    assert floor.get("orders") == []


@pytest.mark.parametrize("tables", ["[member.A001]\nlimits.max_loss = 100\n"])
def test_a_booked_trade_shows_its_loss_whose_block_lifts_after_the_limit_is_raised(page, floor):
    go(page, "Positions")
    page.click("#book")
    page.select_option("[name=side]", "Bought")
    review(page, member="A001", symbol="SAN", lots="3.000", price="8,125", reason="by phone")
    expect(page.locator("#readings")).to_have_text(
        "“3.000” is read as 3, not as 3000. “8,125” is read as 8125, not as 8.125."
    )
    page.click("#back")
    review(page, lots="3000", price="8.125")
    confirm(page, "Book a purchase of 3,000 SAN at 8.125 for A001?")
    expect(rows(page, "holdings")).to_contain_text(["SAN-€375.00A0013,000"])
    expect(rows(page, "profits")).to_contain_text(["A001-€375.00"])

    go(page, "Desk")
    expect(rows(page, "near")).to_contain_text(["max loss375%€375.00€100"])
    expect(rows(page, "blocks")).to_contain_text(["raise the limit first"])
    press(page, "blocks", "Raise the limit")
    page.fill("dialog [name=value]", "20.000")
    expect(page.locator("dialog output")).to_have_text("“20.000” is read as 20, not as 20000.")
    review(page, value="20.000,50", reason="collateral")
    confirm(page, "Set max loss to €20,000.50 for member A001?")
    assert floor.get("overrides")[0]["value"] == "20000.5"
    press(page, "blocks", "Lift")
    confirm(page, "Lift the block of A001?")
    expect(page.locator("#outcome")).to_have_text("Done: Lift the block of A001.")
    expect(page.locator("#calm")).to_be_visible()
    floor.rest()


@pytest.mark.parametrize("tables", ["[member.A001]\nlimits.max_loss = 100\n"])
@pytest.mark.parametrize("parts", [{}, TWO_PEOPLE])
def test_a_block_that_returns_at_once_is_not_said_to_be_lifted(visit, floor, parts):
    trade = {"member": "A001", "symbol": "SAN", "change": 1000, "price": "9", "reason": "x"}
    _, asked = floor.gateway.admin("POST", "/v1/positions", trade)
    if parts:
        floor.gateway.admin("POST", f"/v1/approvals/{asked['id']}", None, SECOND_TOKEN)
        assert floor.gateway.admin("DELETE", "/v1/blocks/A001")[0] == 202
    page = visit(floor.gateway, SECOND_TOKEN if parts else TOKEN)
    press(page, *(("approvals", "Approve") if parts else ("blocks", "Lift")))
    page.click("#confirm")
    assert page.wait_for_selector("#outcome").text_content().startswith("A001 is blocked again")
    assert len(floor.get("blocks")) == 1


def test_any_limit_can_be_overridden_with_the_scope_that_it_takes(page, floor):
    go(page, "Limits")
    page.click("#override")
    offered = page.locator("[name=limit] option").evaluate_all("all => all.map(o => o.value)")
    assert sorted(offered) == sorted(OVERRIDABLE)
    page.fill("dialog [name=member]", "A001")
    page.select_option("[name=limit]", "price_filter_percent")
    review(page, underlying="IBX", value="2", reason="notice")
    confirm(page, "Set price filter percent to 2% for underlying IBX?")
    floor.rest("55=FIBX|54=1|38=1|40=2|44=15200")


def test_amounts_are_read_and_written_exactly(page):
    read = """async (texts) => {
        const { readAmount } = await import("./amounts.js");
        return texts.map((text) => {
            try {
                const { value, warning } = readAmount(text);
                return warning ? `${value}?` : value;
            } catch { return null; }
        });
    }"""
    readings = {
        "20.000": "20?",
        "20,000": "20000?",
        "20000": "20000",
        "20 000,5": "20000.5",
        "1.000.000": "1000000",
        "1,000,000.25": "1000000.25",
        "0,125": "0.125",
        "1234.567": "1234.567",
        "0": "0",
        "999999999999999.99999999": "999999999999999.99999999",
        **dict.fromkeys(["", "-1", "1e3", "1.00.0", "1,00,000", "0x10", "20k", "1 2"]),
    }
    assert dict(zip(readings, page.evaluate(read, list(readings)), strict=True)) == readings
    write = """async (texts) => {
        const { euros, exact } = await import("./decimal.js");
        return texts.map((text) => euros(exact(text)));
    }"""
    amounts = {
        "1.005": "€1.01",
        "-0.004": "€0.00",
        "-0.005": "-€0.01",
        "0E-8": "€0.00",
        "1E+3": "€1,000.00",
        "90071992547409931.07": "€90,071,992,547,409,931.07",
    }
    assert page.evaluate(write, list(amounts)) == list(amounts.values())
