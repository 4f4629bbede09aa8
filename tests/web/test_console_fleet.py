"""The console of a node, against a real etcd."""

from playwright.sync_api import expect

from tests.cluster.conftest import fleet, own_etcd  # noqa: F401
from tests.web.browsing import confirm, go, review, rows


def test_a_standby_shows_the_fleet_and_a_primary_kills_in_it(own_etcd, fleet, visit):  # noqa: F811
    first = fleet.start("a1").started()
    on_standby = visit(fleet.start("a2"))
    expect(on_standby.locator("#nodes")).to_be_visible()
    expect(rows(on_standby, "nodes")).to_contain_text(["primary", "standby"])

    page = visit(first)
    go(page, "Fleet")
    own_etcd.kill()
    expect(page.locator("#nodes")).to_contain_text("etcd is out of reach")
    page.click("#kill")
    page.check("dialog [name=fleet]")
    review(page, member="A001")
    confirm(page, "Kill member A001 on every shard?")
    expect(page.locator("#outcome")).to_contain_text("On this shard only, until etcd is back")
    assert [kill["fleet"] for kill in first.admin("GET", "/v1/kills")[1]] == [True]
