"""The console's live figures, its kill switch and signing in."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.desk import BUY, MARKUP
from tests.support.patience import eventually
from tests.support.process import READER_TOKEN, TOKEN, Gateway
from tests.web.browsing import PHONE, confirm, go, home_of, press, review, rows


def test_it_shows_the_gateway_live_and_a_clients_text_as_text(page, floor):
    expect(page.locator("#sessions tbody tr")).to_have_text(
        [re.compile(f"{name}.*online") for name in ("meff", "CLIENT1", "CLIENT2")]
    )
    assert page.url == home_of(floor.gateway)
    expect(page.locator("#refusals")).to_contain_text("No refusal since the gateway started.")

    floor.rest(f"11={MARKUP}|{BUY}", floor.other)
    floor.refusal(f"11=<b>bold</b>|55={MARKUP}|54=1|38=1|40=1")
    shown = r'<img src=x onerror="alert(1)">\u{a}\u{1b}[2J'
    expect(page.locator("#refusals tbody tr")).to_contain_text([f"<b>bold</b>{shown}"])

    go(page, "Traffic")

    def shows_a_median():  # it is of the last few seconds, so it needs fresh orders
        floor.report(floor.rest("55=SAN|54=1|38=1|40=2|44=8"), "150=4|39=4|151=0|14=0|6=0")
        floor.client.receive("150=4")
        return re.search(r"\d\s[µm]s", page.text_content("#median"))

    eventually(shows_a_median)
    expect(page.locator("#rate-chart path.first")).to_have_attribute("d", re.compile("M"))
    expect(page.locator("#compliance")).to_contain_text("A002EURUSD")
    go(page, "Limits")
    expect(rows(page, "usage")).to_contain_text(["A002max open orders0%11,000"])

    go(page, "Desk")
    with page.expect_request(re.compile(r"rejects\?cursor=[1-9]")):
        floor.refusal("11=dear|55=FIBX|54=1|38=1|40=2|44=15200")
    expect(page.locator("#refusals tbody tr")).to_contain_text(
        ["above 15150", "UNKNOWN_INSTRUMENT"]
    )
    expect(page.locator("#reasons tbody tr")).to_have_count(2)

    go(page, "Orders")
    for member, found in (("A001", "No live order matches."), ("A002", shown)):
        page.fill("#order-filter [name=member]", member)
        page.click("#order-filter button")
        expect(page.locator("#live")).to_contain_text(found)
    expect(page.locator("img, b")).to_have_count(0)

    percentiles = """async () => {
        const { percentile } = await import("./traffic.js");
        const histograms = [[0, 8, 0], [2, 2, 0], [1, 0, 9], [0, 0, 0]];
        return histograms.map((counts) => percentile(0.5, [10, 20], counts));
    }"""
    assert page.evaluate(percentiles) == [15, 10, 20, None]


def test_the_kill_switch_needs_a_scope_and_a_confirmation(page, floor):
    floor.rest()
    page.click("#kill")
    review(page)
    expect(page.locator("#complaint")).to_have_text("Give a scope, or tick Everything.")
    review(page, member="A009", reason="runaway")
    page.click("#confirm")
    expect(page.locator("#complaint")).to_contain_text("there is no 'A009'")
    expect(page.locator("dialog [name=reason]")).to_have_value("runaway")

    for key in ("Enter", "Escape"):  # the focus is on Go back
        review(page, member="A001")
        expect(page.locator("#question")).to_have_text("Kill member A001?")
        page.keyboard.press(key)
    expect(page.locator("#kill")).to_be_focused()
    page.keyboard.press("Enter")
    page.keyboard.type("A001\n")
    assert floor.get("kills") == []
    page.click("#confirm")
    still_open = page.locator("#kills td.number")
    expect(still_open).to_have_text("1")
    floor.confirm_cancel()
    floor.client.receive("150=4")
    expect(still_open).to_have_text("0")
    assert floor.refusal().reason == "KILL_SWITCH"
    floor.rest(client=floor.other)

    press(page, "kills", "Lift")
    page.click("#confirm")
    expect(page.locator("#kills")).to_be_hidden()
    expect(page.locator("#calm")).to_be_visible()
    floor.rest()

    page.click("#kill")
    page.fill("dialog [name=member]", "A001")
    page.check("[name=everything]")
    review(page)
    confirm(page, "Kill everything?")
    expect(page).to_have_title("(1) Order gateway")
    assert floor.refusal(client=floor.other).reason == "KILL_SWITCH"


def test_a_kill_takes_a_venue_and_an_underlying(page, floor):
    page.click("#kill")
    review(page, venue="meff", underlying="IBX")
    confirm(page, "Kill venue meff, underlying IBX?")
    assert floor.refusal().reason == "KILL_SWITCH"
    floor.rest("55=SAN|54=1|38=1|40=2|44=8")


def test_a_member_is_made_close_only_from_a_phone(visit, floor):
    floor.ok("POST", "positions", {"member": "A001", "symbol": "FIBX", "change": 2, "reason": "x"})
    page = visit(floor.gateway, device=PHONE)
    page.tap("nav >> text=Positions")
    page.get_by_role("button", name="Close-only: A001", exact=True).tap()
    page.tap("#review")
    expect(page.locator("#question")).to_have_text("Restrict member A001 to closing?")
    page.tap("#confirm")
    page.tap("nav >> text=Desk")
    expect(rows(page, "kills")).to_contain_text(["member A001close-only"])
    assert floor.refusal().reason == "KILL_SWITCH"
    floor.rest("55=FIBX|54=2|38=2|40=2|44=15010")
    floor.rest(client=floor.other)


@pytest.mark.parametrize("breaks", [[("unknown_fill", "A001", "FIBX", MARKUP.encode())]])
def test_breaks_come_first_and_closing_one_needs_a_confirmation(visit, floor):
    page = visit(floor.gateway, READER_TOKEN)
    first = page.locator("main section:visible").first
    expect(first).to_contain_text(re.compile("unknown_fill.*A001FIBX<img.*pass"))
    expect(page.locator("#waiting")).to_have_text("1 need a person")
    expect(page.locator("img, #breaks button:visible")).to_have_count(0)

    page.goto(f"{home_of(floor.gateway)}#token={TOKEN}")
    page.click("text=Close…")
    expect(page.locator("#question")).to_have_text("Close break 1?")
    page.keyboard.press("Escape")
    page.click("text=Close…")
    assert len(floor.get("breaks")) == 1
    page.click("#confirm")
    expect(page.locator("#breaks")).to_be_hidden()
    assert floor.get("breaks") == []


@pytest.mark.parametrize("parts", [{"top": "timeouts.gap_seconds = 1"}])
def test_a_venue_that_is_stuck_behind_a_gap_needs_a_person(page, floor):
    floor.venue.send("35=0", seq=99)
    expect(page.locator("#warnings")).to_contain_text("Venue meff is stuck behind a gap")
    expect(page.locator("#calm")).to_be_hidden()
    expect(rows(page, "sessions").first.locator(".state.bad")).to_have_text("stuck behind a gap")
    assert floor.refusal().reason == "VENUE_UNAVAILABLE"


def test_a_reader_signs_in_has_no_switch_and_is_told_of_an_outage(visit, floor):
    floor.ok("POST", "kills", {"symbol": "SAN"})
    floor.refusal("11=before|55=NONE|54=1|38=1|40=1")
    page, home = visit(floor.gateway, None), home_of(floor.gateway)
    page.fill("#token", "wrong")
    page.press("#token", "Enter")
    expect(page.locator("#sign-in")).to_contain_text("does not know that token")
    page.fill("#token", READER_TOKEN)
    page.press("#token", "Enter")
    expect(page.locator("#kills")).to_contain_text("symbol SAN")
    expect(page.locator("#refusals")).to_contain_text("before")
    expect(page.locator("button:visible")).to_have_text(["Sign out"])

    floor.gateway.kill()
    expect(page.locator("#outage")).to_contain_text("The gateway does not answer")
    expect(page.locator("#kills .note")).to_contain_text("does not answer. As of")
    floor.edit('[admin]\nlisten = "127.0.0.1:0"', f'[admin]\nlisten = "{home.split("/")[2]}"')
    with Gateway(floor.gateway.config) as again:
        floor.refusal(
            "11=after|55=NONE|54=1|38=1|40=1", again.started().client("CLIENT2", more="|141=Y")
        )
        expect(page.locator("#refusals")).to_contain_text("after")
        expect(page.locator("#outage")).to_be_hidden()
        expect(page.locator("#warnings")).to_contain_text("Venue meff is not logged on")
        with page.expect_event("load"):
            page.click("#sign-out")
        expect(page.locator("#sign-in")).to_be_visible()
        assert page.evaluate("sessionStorage.length") == 0
