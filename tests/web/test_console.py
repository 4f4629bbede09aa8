"""The console in headless Chromium."""

import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.desk import BUY, MARKET_MAKER, MARKUP, leave_breaks, open_floor
from tests.support.needs import need
from tests.support.patience import PATIENCE_SECONDS, eventually
from tests.support.process import READER_TOKEN, TOKEN, Gateway

expect.set_options(timeout=PATIENCE_SECONDS * 1000)


@pytest.fixture(scope="module")
def browser():
    need(shutil.which("chromium"), "chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def breaks():
    return []


@pytest.fixture
def floor(tmp_path, breaks):
    if breaks:
        leave_breaks(tmp_path, *breaks)
    with open_floor(tmp_path, MARKET_MAKER) as floor:
        yield floor


@pytest.fixture
def home(floor):
    return f"http://127.0.0.1:{floor.gateway.admin_port}/"


@pytest.fixture
def page(browser, home):
    """The browser itself logs a request that fails. Any other error fails the test."""
    errors, addresses = [], []
    with browser.new_context() as context:
        context.set_default_timeout(PATIENCE_SECONDS * 1000)
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", lambda message: errors.append(f"{message.text} {message.location}"))
        page.on("request", lambda request: addresses.append(request.url))
        yield page
    assert [e for e in errors if not re.search(r"Failed to load.*(40[01]|ERR_).*/v1/", e)] == []
    assert [a for a in addresses if not a.startswith(home) or TOKEN in a.partition("#")[0]] == []


def test_it_shows_the_gateway_live_and_a_clients_text_as_text(page, home, floor):
    page.goto(f"{home}#token={TOKEN}")
    expect(page.locator("#sessions tbody tr")).to_have_text(
        [re.compile(f"{name}.*online") for name in ("meff", "CLIENT1", "CLIENT2")]
    )
    assert page.url == home
    expect(page.locator("#refusals")).to_have_text("Nothing has been refused.")

    floor.rest(f"11={MARKUP}|{BUY}", floor.other)
    floor.refusal(f"11=<b>bold</b>|55={MARKUP}|54=1|38=1|40=1")
    shown = r'<img src=x onerror="alert(1)">\u{a}\u{1b}[2J'
    expect(page.locator("#refusals tbody tr")).to_contain_text([f"<b>bold</b>{shown}"])

    def shows_a_median():  # it is of the last few seconds, so it needs fresh orders
        floor.report(floor.rest("55=SAN|54=1|38=1|40=2|44=8"), "150=4|39=4|151=0|14=0|6=0")
        floor.client.receive("150=4")
        return re.search(r"\d\s[µm]s", page.text_content("#median"))

    eventually(shows_a_median)
    expect(page.locator("#rate-chart path.first")).to_have_attribute("d", re.compile("M"))
    expect(page.locator("#limits")).to_contain_text("open orders1 / 1,000")
    expect(page.locator("#compliance")).to_contain_text("A002EURUSD")

    with page.expect_request(re.compile(r"rejects\?cursor=[1-9]")):
        floor.refusal("11=dear|55=FIBX|54=1|38=1|40=2|44=15200")
    expect(page.locator("#refusals tbody tr")).to_contain_text(
        ["above 15150", "UNKNOWN_INSTRUMENT"]
    )
    expect(page.locator("#reasons tbody tr")).to_have_count(2)

    for member, found in (("A001", "No live order matches."), ("A002", shown)):
        page.fill("#search [name=member]", member)
        page.click("#search button")
        expect(page.locator("#orders")).to_contain_text(found)
    expect(page.locator("img, b")).to_have_count(0)

    percentiles = """async () => {
        const { percentile } = await import("./traffic.js");
        const histograms = [[0, 8, 0], [2, 2, 0], [1, 0, 9], [0, 0, 0]];
        return histograms.map((counts) => percentile(0.5, [10, 20], counts));
    }"""
    assert page.evaluate(percentiles) == [15, 10, 20, None]


def test_the_kill_switch_needs_a_scope_and_a_confirmation(page, home, floor):
    floor.rest()
    page.goto(f"{home}#token={TOKEN}")
    page.click("text=Kill…")
    expect(page.locator("#kill-error")).to_have_text("Give a scope, or tick Everything.")
    page.fill("#kill-switch [name=member]", "A009")
    page.click("text=Kill…")
    page.click("#confirm")
    expect(page.locator("#kill-error")).to_contain_text("there is no 'A009'")

    page.fill("#kill-switch [name=member]", "A001")
    for key in ("Escape", "Enter"):  # the focus is on Go back
        page.click("text=Kill…")
        expect(page.locator("#question")).to_have_text("Kill member A001?")
        page.keyboard.press(key)
    page.click("text=Kill…")
    assert floor.get("kills") == []
    page.click("#confirm")
    still_open = page.locator("#kills td.number")
    expect(still_open).to_have_text("1")
    floor.confirm_cancel()
    floor.client.receive("150=4")
    expect(still_open).to_have_text("0")
    assert floor.refusal().reason == "KILL_SWITCH"
    floor.rest(client=floor.other)

    page.click("text=Lift…")
    page.click("#confirm")
    expect(page.locator("#kills")).to_have_text("No kill is in force.")
    floor.rest()

    page.fill("#kill-switch [name=member]", "A001")
    page.check("[name=everything]")
    page.click("text=Kill…")
    expect(page.locator("#question")).to_have_text("Kill everything?")
    page.click("#confirm")
    expect(page.locator("#warnings")).to_contain_text("Kills in force: 1")
    assert floor.refusal(client=floor.other).reason == "KILL_SWITCH"


@pytest.mark.parametrize("breaks", [[("unknown_fill", "A001", "FIBX", MARKUP.encode())]])
def test_breaks_come_first_and_closing_one_needs_a_confirmation(page, home, floor):
    page.goto(f"{home}#token={READER_TOKEN}")
    expect(page.locator("#warnings")).to_contain_text("Open breaks: 1")
    expect(page.locator("main section").first).to_contain_text("unknown_fillA001FIBXpass<img")
    expect(page.locator("img, #breaks button")).to_have_count(0)

    page.goto(f"{home}#token={TOKEN}")
    page.click("text=Close…")
    expect(page.locator("#question")).to_have_text("Close break 1?")
    page.keyboard.press("Escape")
    page.click("text=Close…")
    assert len(floor.get("breaks")) == 1
    page.click("#confirm")
    expect(page.locator("#breaks-panel")).to_be_hidden()
    assert floor.get("breaks") == []


def test_a_reader_signs_in_has_no_switch_and_is_told_of_an_outage(page, home, floor):
    floor.ok("POST", "kills", {"symbol": "SAN"})
    floor.refusal("11=before|55=NONE|54=1|38=1|40=1")
    page.goto(home)
    page.fill("#token", "wrong")
    page.press("#token", "Enter")
    expect(page.locator("#sign-in")).to_contain_text("does not know that token")
    page.fill("#token", READER_TOKEN)
    page.press("#token", "Enter")
    expect(page.locator("#kills")).to_contain_text("symbol SAN")
    expect(page.locator("#refusals")).to_contain_text("before")
    expect(page.locator("main button")).to_have_text(["Search"])

    floor.gateway.kill()
    expect(page.locator("#outage")).to_contain_text("The gateway does not answer")
    floor.edit('[admin]\nlisten = "127.0.0.1:0"', f'[admin]\nlisten = "{home.split("/")[2]}"')
    with Gateway(floor.gateway.config) as again:
        floor.refusal(
            "11=after|55=NONE|54=1|38=1|40=1", again.started().client("CLIENT2", more="|141=Y")
        )
        expect(page.locator("#refusals")).to_contain_text("after")
        expect(page.locator("#outage")).to_be_hidden()
        expect(page.locator("#warnings")).to_contain_text("Venue meff is not logged on")
        page.click("#sign-out")
        expect(page.locator("#sign-in")).to_be_visible()
        assert page.evaluate("sessionStorage.length") == 0
