"""Every reason code, break kind and odd name, read back through each way of reading."""

import csv
import io
import json
import re
from pathlib import Path
from urllib.parse import quote, urlencode

import pytest
from click.testing import CliRunner
from prometheus_client.parser import text_string_to_metric_families

from gateway._core import REASONS
from gateway.cli import main
from gateway.desk.declarations import declared
from gateway.loading import load_setup
from gateway.tables import printable, unguarded
from tests.support.odd import (
    CLIENT,
    IDS,
    MEMBER,
    OPERATOR,
    REASON,
    SYMBOL,
    USER,
    open_odd_day,
    operator_for,
)
from tests.support.pages import Report
from tests.support.process import READER_TOKEN, TOKEN

MANUAL = "\n\n".join(page.read_text() for page in Path(__file__).parents[2].glob("docs/*.md"))
(_TABLE,) = (part for part in MANUAL.split("\n\n") if "\n| `unknown_fill` |" in part)
BREAK_KINDS = set(re.findall(r"^\| `(\w+)` \|", _TABLE, re.M)) - {"kind"}
# What each route must give back whole.
EXPECTED = {
    "status": {MEMBER, *REASONS},
    "me": {USER},
    "sessions": {CLIENT, MEMBER},
    "orders": {MEMBER, OPERATOR, CLIENT, SYMBOL, *IDS},
    "positions": {MEMBER, OPERATOR, SYMBOL},
    "rejects": {MEMBER, OPERATOR, CLIENT, SYMBOL, REASON, *REASONS},
    "limits": {MEMBER, OPERATOR},
    "parties": {MEMBER, OPERATOR},
    "market": {SYMBOL},
    "kills": {MEMBER, USER, REASON},
    "overrides": {MEMBER, OPERATOR, USER, REASON},
    "blocks": {MEMBER, *map(operator_for, ("LOSS_LIMIT", "EXECUTION_THROTTLE", "REPEATED_ORDER"))},
    "breaks": {MEMBER, SYMBOL, *BREAK_KINDS},
    "market-making": {MEMBER},
    "exceptional-periods": {MEMBER, USER, REASON},
    "approvals": {MEMBER, SYMBOL, USER, REASON},
    "cluster": set(),  # it has rows only with [cluster]
}
IN_THE_TRAIL = {MEMBER, OPERATOR, CLIENT, SYMBOL, USER, *IDS, *REASONS, *BREAK_KINDS}


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    with open_odd_day(tmp_path_factory.mktemp("odd")) as day:
        yield day


@pytest.fixture
def run(day):
    def run(*arguments):
        env = {"GATEWAY_URL": f"http://127.0.0.1:{day.gateway.admin_port}", "GATEWAY_TOKEN": TOKEN}
        result = CliRunner().invoke(main, list(map(str, arguments)), env=env)
        assert result.exit_code == 0, (result.output, result.exception)
        assert all(line.isprintable() for line in result.output.split("\n"))
        return result.stdout

    return run


def texts(value):
    if isinstance(value, dict):
        return {*value, *texts(list(value.values()))}
    return set().union(*map(texts, value)) if isinstance(value, list) else {value}


def missing(wanted, text):
    return {each for each in wanted if printable(each) not in text}


def cells(text):
    """Having checked that no spreadsheet finds a formula, wherever it splits the rows."""
    for delimiter in ",;":
        for row in csv.reader(io.StringIO(text), delimiter=delimiter):
            assert not [cell for cell in row if re.match(r"\s*([=+@]|-(?![\d.]+$))", cell)]
    return {unguarded(cell) for row in csv.reader(io.StringIO(text)) for cell in row}


def test_everything_is_drawn(day):
    assert {refusal.code for refusal in day.refusals} == set(REASONS)
    assert {row["kind"] for row in day.get("breaks")} == BREAK_KINDS
    assert EXPECTED.keys() == {r.command for r in declared() if r.command and not r.is_action}
    assert {len(name.encode()) for name in (MEMBER, OPERATOR, CLIENT, USER, SYMBOL)} == {64}


@pytest.mark.parametrize("route", EXPECTED)
def test_a_route_and_its_ctl_command(day, run, route):
    assert EXPECTED[route] - texts(day.get(route)) == set()
    assert EXPECTED[route] - texts(json.loads(run("ctl", route, "--json"))) == set()
    assert missing(EXPECTED[route], run("ctl", route)) == set()


def test_each_refusal_keeps_its_id_and_symbol(day, run):
    assert [(row["reason"], row["id"], row["symbol"]) for row in day.get("rejects")] == day.refusals
    rows = run("audit", day.gateway.config, "--verdict", "refused", "--format", "jsonl")
    rows = [json.loads(line) for line in rows.splitlines()]
    assert [(row["reason"], row["id"], row["symbol"]) for row in rows] == day.refusals


@pytest.mark.parametrize("id_", IDS, ids=range(len(IDS)))
def test_an_order_is_found_by_its_names(day, run, id_):
    names = {"member": MEMBER, "operator": OPERATOR, "client": CLIENT, "symbol": SYMBOL, "id": id_}
    (found,) = day.get(f"orders?{urlencode(names)}")
    assert found["id"] == id_
    options = (f"--{key}={value}" for key, value in names.items())
    assert json.loads(run("ctl", "orders", "--json", *options)) == [found]
    story = run("explain", f"--client={CLIENT}", day.gateway.config, id_)
    assert missing({id_, MEMBER, OPERATOR, CLIENT, SYMBOL}, story) == set()


def test_explain_gives_each_reason(day, run):
    for code, id_, _ in day.refusals:
        assert f"FAILED  {code}: " in run("explain", day.gateway.config, id_), code


def test_the_audit_trail_and_replay(day, run):
    def audit(format_):
        return run("audit", day.gateway.config, "--format", format_)

    rows = [json.loads(line) for line in audit("jsonl").splitlines()]
    assert IN_THE_TRAIL - texts(rows) == set()
    assert set(map(printable, IN_THE_TRAIL)) - cells(audit("csv")) == set()
    assert missing(IN_THE_TRAIL, audit("table")) == set()
    assert {MEMBER, SYMBOL} <= cells(run("audit", day.gateway.config, "--ratios", "--format=csv"))
    assert ": 0 of " in run("replay", day.gateway.config)


def test_positions_load_again(day, run, monkeypatch):
    config = day.gateway.config
    assert missing(EXPECTED["positions"], run("positions", config)) == set()
    rows = [json.loads(line) for line in run("positions", config, "--format=jsonl").splitlines()]
    text = run("positions", config, "--format=csv")
    assert EXPECTED["positions"] <= cells(text) & texts(rows)

    config.with_name("positions.csv").write_text(text)
    tomorrow = config.with_name("tomorrow.toml")
    tomorrow.write_text(f'positions = "positions.csv"\n{config.read_text()}')
    monkeypatch.setenv("TEST_TOKEN", TOKEN)
    monkeypatch.setenv("TEST_READER_TOKEN", READER_TOKEN)
    keys = ("member", "operator", "symbol", "position")
    assert [[getattr(row, key) for key in keys] for row in load_setup(tomorrow).positions] == [
        [row[key] for key in keys] for row in rows
    ]


def test_the_report(day, run):
    page = Report(run("report", day.gateway.config))
    assert not page.tags & {"script", "img", "svg", "u", "link"}
    assert not page.attributes & {"src", "onerror", "onload"}
    assert set(page.rows("refusals", "Reason", "Its id")) == {
        (code, printable(id_)) for code, id_, _ in day.refusals
    }
    assert (MEMBER, CLIENT) in page.rows("traffic", "Member", "Client")
    assert (MEMBER, OPERATOR, "override") in page.rows("limits", "Member", "Operator", "Set by")
    assert (MEMBER, OPERATOR, SYMBOL) in page.rows("positions", "Member", "Operator", "Symbol")
    assert {kind for (kind,) in page.rows("breaks", "Kind")} == BREAK_KINDS
    assert any(
        user == USER and REASON in text for user, text in page.rows("actions", "User", "Detail")
    )


def test_the_metrics(day):
    families = text_string_to_metric_families(day.gateway.get("/metrics")[1])
    labels = texts([sample.labels for family in families for sample in family.samples])
    assert {MEMBER, OPERATOR, CLIENT, *REASONS} - labels == set()


def test_a_block_is_named_in_a_path(day, run):
    names = MEMBER, operator_for("REPEATED_ORDER")
    path = "/".join(quote(name, safe="") for name in names)
    status, waiting = day.gateway.admin("DELETE", f"/v1/blocks/{path}")
    assert status == 202 and set(names) <= texts(waiting)
