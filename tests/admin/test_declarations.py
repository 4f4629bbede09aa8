"""What follows from a declaration, for every action of a real gateway."""

import json
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from gateway import VERSION
from gateway.cli import main
from gateway.desk.declarations import ACTIONS, declared
from tests.support.desk import MARKET_MAKER, leave_breaks, open_floor
from tests.support.patience import eventually
from tests.support.process import READER_TOKEN, TOKEN

LATER = "2099-01-01T00:00:00Z"
OVERRIDE = {"limit": "max_position", "member": "A001", "reason": "r", "expires": LATER}
TABLES = f"""{MARKET_MAKER}
[member.A002.operator.OP2.limits]
max_repeated_orders = 1
repeat_interval_ms = 600000
[member.A001.limits]
max_position = 50
[[client]]
comp_id = "AWAY"
member = "A001"
operators = ["OP1"]
"""
# A request that would be carried out, and what its dry run must say.
SOUND = {
    "approve": ("approvals/$approval", None, "max_position for A001 goes from 40 to 60"),
    "decline": ("approvals/$approval", None, "is dropped"),
    "lift_block": ("blocks/A002/OP2", None, "member A002 and operator OP2"),
    "close_break": ("breaks/1", None, "unknown_fill"),
    "kill": ("kills", {"member": "A001"}, "It cancels 2 live orders"),
    "lift_kill": ("kills/1", None, "Kill 2 still covers it"),
    "market": ("market", [{"symbol": "FIBX", "last": "15010"}], "from 15,000 to 15,010"),
    "declare_period": ("exceptional-periods", {"reason": "r"}, "not measured"),
    "end_period": ("exceptional-periods/1", None, "Period 1"),
    "cancel_order": ("orders/$order", None, "buy 1 FIBX at 15,000"),
    "override": ("overrides", OVERRIDE | {"value": "7"}, "from 40 to 7"),
    "lift_override": ("overrides/1", None, "from 40 to 50"),
    "book_trade": (
        "positions",
        {"member": "A001", "symbol": "SAN", "change": 100, "price": "7", "reason": "r"},
        "+100.00 euros",
    ),
    "set_limits": (
        "limits",
        {"reason": "r", "limits": [{"member": "A001", "limit": "max_position", "value": 9}]},
        "from 50 to 9 Override 1 still sets max_position for A001 to 40",
    ),
    "reload": ("reload", None, "no limit changes"),
    "set_sequence": ("sessions/AWAY/sequence", {"next_in": 9}, "from 1 to 9"),
    "connect": ("sessions/meff/connect", None, "meff"),
}
OF_FLEET = {"switchover", "force_primary", "release_member"}  # tests/cluster/ has these


def open_busy_floor(folder):
    leave_breaks(folder, ("unknown_fill",))
    return open_floor(folder, TABLES, approval=True)


def make_busy(floor):
    """Something for each action to act on."""
    names = {"$order": floor.rest()[11]}
    floor.rest("55=SAN|54=1|38=1|40=2|44=8")
    floor.rest(client=floor.other), floor.refusal(client=floor.other)
    floor.ok("POST", "kills", {"symbol": "FMIC", "member": "A001"})
    floor.ok("POST", "kills", {"symbol": "FMIC"})
    floor.ok("POST", "overrides", OVERRIDE | {"value": "40"})
    floor.ok("POST", "exceptional-periods", {"reason": "r"})
    _, waiting = floor.gateway.admin(
        "POST", "/v1/overrides", OVERRIDE | {"value": "60"}, READER_TOKEN
    )
    return names | {"$approval": str(waiting["id"])}


@pytest.fixture(scope="module")
def floor(tmp_path_factory):
    """No test here changes it."""
    with open_busy_floor(tmp_path_factory.mktemp("declared")) as floor:
        floor.names = make_busy(floor)
        yield floor


def call(floor, name, query="", more=None):
    path, body, _ = SOUND[name]
    for word, value in floor.names.items():
        path = path.replace(word, value)
    if more:
        body = [body[0] | more] if isinstance(body, list) else (body or {}) | more
    return floor.gateway.admin(ACTIONS[name].method, f"/v1/{path}?{query}", body)


def trail(floor):
    words = ["audit", str(floor.gateway.config), "--kind", "action", "--format", "jsonl"]
    return [json.loads(line) for line in CliRunner().invoke(main, words).stdout.splitlines()]


def state(floor):
    routes = ("kills", "overrides", "approvals", "blocks", "breaks", "orders", "positions")
    return trail(floor), [floor.get(route) for route in routes]


def test_every_action_has_a_case():
    assert {route.name for route in declared() if route.is_action} == SOUND.keys() | OF_FLEET


@pytest.mark.parametrize("name", SOUND)
def test_a_dry_run_says_what_would_happen_and_changes_nothing(floor, name):
    before = state(floor)
    status, answer = call(floor, name, "dry_run=true")
    assert (status, answer["dry_run"]) == (200, True), answer
    said = [effect["text"] for effect in answer["effects"]] + answer["warnings"]
    assert SOUND[name][2] in " ".join(said)
    waiting = {"lift_block", "lift_kill", "market", "lift_override", "book_trade"}
    assert answer["waits"] == (name in waiting)
    assert state(floor) == before


@pytest.mark.parametrize("name", SOUND)
def test_what_is_not_understood_is_refused(floor, name):
    before = state(floor)
    for query, more in ("preview=1", None), ("", {"preview": 1}), ("dry_run=maybe", None):
        status, answer = call(floor, name, query, more)
        assert status == 400 and "`" not in answer["error"], answer
    assert state(floor) == before


def test_an_exchange_limits_effect_has_its_own_key(floor):
    body = {"limit": "price_filter_percent", "symbol": "FIBX", "value": "2"}
    answer = floor.ok("POST", "overrides?dry_run=1", body | {"reason": "r", "expires": LATER})
    (effect,) = answer["effects"]
    assert (effect["limit"], float(effect["old"]), effect["new"]) == (body["limit"], 1, "2")


def test_ctl_shows_a_dry_run(floor):
    env = {"GATEWAY_URL": f"http://127.0.0.1:{floor.gateway.admin_port}", "GATEWAY_TOKEN": TOKEN}
    result = CliRunner().invoke(main, shlex.split("ctl lift-kill 1 --dry-run"), env=env)
    assert result.stdout.endswith("nothing has changed, and this would wait for a second person\n")
    assert "Kill 2 still covers it" in result.stderr


def test_a_reason_is_audited_where_no_body_is_needed(tmp_path):
    with open_busy_floor(tmp_path) as floor:
        floor.names = make_busy(floor)
        for name in SOUND:
            if not ACTIONS[name].needs_body and name != "decline":
                status, answer = call(floor, name, more={"reason": f"because of {name}"})
                if status == 202:
                    floor.gateway.admin("POST", f"/v1/approvals/{answer['id']}", None, READER_TOKEN)
                rows = [row for row in trail(floor) if row["type"] != "ask_approval"]
                assert any(f"because of {name}" in (row["text"] or "") for row in rows), name


def test_the_version_is_told_everywhere(floor):
    assert floor.get("status")["version"] == floor.get("openapi.json")["info"]["version"] == VERSION
    assert eventually(lambda: floor.gateway.events("started"))[0]["version"] == VERSION
    assert f'gateway_build_info{{version="{VERSION}"}} 1' in floor.gateway.get("/metrics")[1]


def test_the_gateway_answers_as_it_describes_itself(tmp_path):
    """A request that fits its schema may still name no member, so a 400 for one is no fault."""
    with open_busy_floor(tmp_path) as floor:
        make_busy(floor)
        command = [
            *(Path(sys.executable).with_name("schemathesis"), "run"),
            f"http://127.0.0.1:{floor.gateway.admin_port}/v1/openapi.json",
            *("--header", f"Authorization: Bearer {TOKEN}", "--seed=1", "--max-examples=8"),
            *("--phases=fuzzing", "--exclude-checks=positive_data_acceptance", "--no-color"),
            *("--generation-database=none", "--suppress-health-check=all", "--no-shrink"),
        ]
        result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert result.returncode == 0, result.stdout[-6000:] + result.stderr
        assert not floor.gateway.events("admin_failed")
