"""Odd data, failing routes and refreshes leave the console usable."""

import unicodedata

from playwright.sync_api import expect

from gateway._core import REASONS
from tests.support import odd
from tests.web.browsing import PHONE, confirm, go, press, review, rows

OVERFLOWING = """() => [...document.querySelectorAll("html, section, dialog, td")]
    .filter((node) => node.scrollWidth > Math.min(node.clientWidth + 1, 390))
    .map((node) => node.outerHTML.slice(0, 200))"""


def as_shown(text):
    hidden = ("Cc", "Cf")
    return "".join(f"\\u{{{ord(c):x}}}" if unicodedata.category(c) in hidden else c for c in text)


def test_every_code_kind_and_odd_name_reads_back_on_a_phone(visit, tmp_path):
    with odd.open_odd_day(tmp_path) as day:
        party, kinds = f"{odd.MEMBER} / {odd.OPERATOR}", {row["kind"] for row in day.get("breaks")}
        assert {refusal.code for refusal in day.refusals} == set(REASONS)
        assert len(kinds) == 8
        pages = {
            "Desk": {
                "approvals": [odd.REASON, odd.MEMBER, odd.SYMBOL, odd.USER],
                "breaks": [*kinds, odd.MEMBER, odd.SYMBOL],
                "blocks": [odd.operator_for("LOSS_LIMIT"), odd.operator_for("REPEATED_ORDER")],
                "kills": [odd.MEMBER, odd.REASON, odd.USER],
                "near": [odd.operator_for("LOSS_LIMIT")],
                "refusals": [party, *(text for refusal in day.refusals for text in refusal)],
            },
            "Positions": {"profits": [party], "holdings": [odd.MEMBER, odd.SYMBOL]},
            "Limits": {"overrides": [odd.OPERATOR, odd.REASON, odd.USER], "usage": [party]},
            "Orders": {"live": [*odd.IDS, odd.CLIENT, odd.SYMBOL, party]},
            "Traffic": {"sessions": [odd.CLIENT], "reasons": REASONS},
        }
        page = visit(day.gateway, device=PHONE)
        for name, panels in pages.items():
            go(page, name)
            for panel, texts in panels.items():
                expect(page.locator(f"#{panel}")).to_contain_text(as_shown(texts[0]))
                shown = page.text_content(f"#{panel}")
                assert [text for text in texts if as_shown(text) not in shown] == [], panel
            assert page.evaluate(OVERFLOWING) == [], name
        expect(page.locator("#user")).to_have_text(odd.USER)
        expect(
            page.locator("#odd, img, body script, .stale, td:text-is('unreadable')")
        ).to_have_count(0)

        go(page, "Desk")
        press(page, "blocks", "Lift", "REPEATED_ORDER")
        assert page.evaluate(OVERFLOWING) == []
        confirm(page, f"Lift the block of {odd.MEMBER} / {odd.operator_for('REPEATED_ORDER')}?")
        assert day.get("approvals")[-1]["detail"]["member"] == odd.MEMBER


def test_a_failing_route_a_silent_one_and_a_bad_row_harm_nothing_else(page, floor):
    expect(page.locator("#calm")).to_be_visible()
    page.route("**/v1/blocks*", lambda route: route.fulfill(status=500, json={"error": "no luck"}))
    expect(page.locator("#blocks")).to_contain_text("no luck. As of")
    expect(page.locator("#calm")).to_be_hidden()

    unanswered = []
    page.route("**/v1/breaks*", lambda route: unanswered.append(route))
    good = {"member": "A001", "limit": "max_loss", "used": "9", "maximum": "10"}
    page.route("**/v1/limits*", lambda route: route.fulfill(json=[good, {"used": "?"}]))
    floor.client.send("35=D|50=NOBODY|11=stranger|55=FIBX|54=1|38=1|40=1|60=<NOW>")
    expect(rows(page, "refusals")).to_contain_text(["UNKNOWN_OPERATOR"])
    expect(rows(page, "near")).to_contain_text(["unreadable", "90%"])
    page.click("#kill")
    review(page, member="A001")
    confirm(page, "Kill member A001?")
    expect(rows(page, "kills")).to_have_count(1)
    expect(page.locator("#outage")).to_be_hidden()
    assert unanswered
    for route in unanswered:
        route.abort()
    page.unroute_all(behavior="ignoreErrors")
    expect(page.locator("#blocks")).to_be_hidden()


def test_runs_of_spaces_in_a_name_are_kept(page, floor):
    floor.rest("11=A   1|55=FIBX|54=1|38=1|40=2|44=15000")
    go(page, "Orders")
    press(page, "live", "Cancel")
    assert "A   1" in rows(page, "live").inner_text()
    assert "A   1" in page.inner_text("#question")
    page.click("#confirm")
    expect(page.locator("#outcome")).to_be_visible()
    assert "A   1" in page.inner_text("#outcome")


def test_a_change_that_meets_a_fault_is_left_in_doubt(page):
    page.route("**/v1/kills", lambda route: route.fulfill(status=500, json={"error": "a fault"}))
    page.click("#kill")
    review(page, member="A001")
    page.click("#confirm")
    expect(page.locator("#complaint")).to_contain_text("a fault. The change may or may not be")


def test_the_desk_is_not_calm_while_a_standby_is_lost_or_the_fleet_unknown(page):
    expect(page.locator("#calm")).to_be_visible()
    page.route("**/v1/cluster*", lambda route: route.fulfill(status=500, json={"error": "no"}))
    expect(page.locator("#calm")).to_be_hidden()
    roles = {"a1": "primary", "a2": "lost", "b1": "primary", "b2": "standby", "c1": "primary"}
    nodes = [{"shard": n[0], "node": n, "role": role, "members": []} for n, role in roles.items()]
    page.route("**/v1/cluster*", lambda route: route.fulfill(json=nodes))
    expect(page.locator("#warnings")).to_have_text("Shard a has no standby in sync.")


def test_a_refresh_keeps_typing_focus_and_the_button_under_a_finger(page, floor):
    first, second = (floor.ok("POST", "kills", {"symbol": name}) for name in ("SAN", "FIBX"))
    button = page.get_by_role("button", name="Lift: the kill of symbol FIBX")
    button.hover()
    place = button.bounding_box()
    page.mouse.down()
    floor.ok("DELETE", f"kills/{first['id']}")
    expect(rows(page, "kills").first).to_have_class("gone")
    assert button.bounding_box() == place
    page.mouse.up()
    expect(page.locator("#question")).to_have_text("Lift the kill of symbol FIBX?")
    page.keyboard.press("Escape")
    expect(rows(page, "kills")).to_have_count(1)
    expect(button).to_be_focused()

    page.click("#kill")
    page.keyboard.type("A0")
    floor.ok("DELETE", f"kills/{second['id']}")
    expect(page.locator("#kills")).to_be_hidden()
    page.keyboard.type("02\n")
    expect(page.locator("#question")).to_have_text("Kill member A002?")


def test_a_long_list_is_cut_and_says_so(page, floor):
    for _ in range(101):
        floor.rest()
        floor.ok("POST", "kills", {"symbol": "SAN"})
    expect(page.locator("#kills .note")).to_have_text("Showing 100 of 101.")
    go(page, "Orders")
    expect(page.locator("#live .note")).to_have_text("Showing 100; there are more.")
    expect(rows(page, "live")).to_have_count(100)
