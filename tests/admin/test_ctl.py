"""`gateway ctl` against a real gateway."""

import json
import shlex
import shutil
import socket
import subprocess

import click
import pytest
from click.testing import CliRunner

from gateway.cli import main
from gateway.ctl.output import show
from gateway.desk.declarations import declared
from tests.support.desk import MARKET_MAKER, MARKUP, open_floor
from tests.support.needs import need
from tests.support.patience import eventually
from tests.support.process import READER_TOKEN, TOKEN, Gateway, write_service_config

REPEATS = (
    "[member.A002.operator.OP2.limits]\nmax_repeated_orders = 1\nrepeat_interval_ms = 600000\n"
)


@pytest.fixture(scope="module")
def floor(tmp_path_factory):
    offline = '[[client]]\ncomp_id = "A/B C"\nmember = "A003"\noperators = ["OP3"]\n'
    with open_floor(tmp_path_factory.mktemp("ctl"), offline + MARKET_MAKER + REPEATS) as floor:
        yield floor


def run(url, words, token=TOKEN):
    env = {"GATEWAY_URL": url, "GATEWAY_TOKEN": token}
    return CliRunner().invoke(main, ["ctl", *shlex.split(words)], env=env, catch_exceptions=False)


@pytest.fixture
def url(floor):
    return f"http://127.0.0.1:{floor.gateway.admin_port}"


@pytest.fixture
def ctl(url):
    def succeed(words):
        result = run(url, words)
        assert result.exit_code == 0, result.output
        return json.loads(result.stdout) if "--json" in words else result.stdout

    return succeed


@pytest.mark.parametrize("name", [r.command for r in declared() if r.command and not r.is_action])
def test_every_read_has_a_command(ctl, floor, name):
    assert ctl(name).strip()
    assert type(ctl(f"{name} --json")) is type(ctl(f"--json {name}")) is type(floor.get(name))


def test_it_follows_the_pages(ctl, floor):
    for _ in range(1001):
        floor.rest("55=SAN|54=1|38=1|40=2|44=8")
    assert len({order["id"] for order in ctl("orders --member A001 --json")}) == 1001
    assert ctl("orders --member A003") == "none\n"


def test_a_clients_text_cannot_drive_the_terminal(ctl, floor):
    floor.refusal(f"11={MARKUP}|55=\x9b2J|54=1|38=1|40=1")
    table = ctl("rejects --client CLIENT1")
    assert r"\n\x1b[2J" in table
    assert [line.isprintable() for line in table.split("\n")[:-1]] == [True] * 3
    assert ctl("rejects --client CLIENT1 --json")[0]["id"] == MARKUP


def test_a_table_hides_the_columns_that_are_empty_in_every_row(ctl):
    words = "limits --member A002 --operator OP2"
    header = ctl(words).splitlines()[0].split()
    assert header[:3] == ["member", "operator", "limit"]
    assert "shadowed" in header
    assert not {"customer", "account", "algorithm", "firm", "symbol"} & {*header}
    assert ctl(f"{words} --json")[0].keys() >= {"customer", "firm", "symbol"}


def test_a_list_in_a_cell_has_a_line_for_each_item(capsys):
    limits = [{"customer": name, "symbol": None, "value": "5"} for name in ("C1", "C\n2")]
    with click.Context(main):
        show([{"id": 1, "firm": True, "open": 0, "detail": {"reason": "r", "limits": limits}}])
    assert [line.split() for line in capsys.readouterr().out.splitlines()[2:]] == [
        ["1", "yes", "0", "reason=r", "limits="],
        ["customer=C1", "value=5"],
        [r"customer=C\n2", "value=5"],
    ]


@pytest.mark.parametrize(
    ("party", "cause"),
    [
        ("--customer C1", "name the member of customer 'C1' too"),
        ("A003", "member 'A003' is not blocked itself; to lift a block within it, name that"),
        ("A003 OP3", "operator 'OP3' of member 'A003' is not blocked"),
        ("--firm", "the firm is not blocked"),
    ],
)
def test_lifting_no_block_says_what_is_missing(url, party, cause):
    result = run(url, f"lift-block {party}")
    assert result.exit_code == 1
    assert cause in result.stderr


def test_each_change_is_made_and_undone(ctl, floor):
    changes = {
        "kill --member A003 --reason r": ("kills", "lift-kill"),
        "override max_position 7 --member A003 --reason r --expires 30m": (
            "overrides",
            "lift-override",
        ),
        "declare-period --reason r --until 2099-01-01T09:00+01:00": (
            "exceptional-periods",
            "end-period",
        ),
    }
    for change, (route, undo) in changes.items():
        assert "is in force" in ctl(change)
        (made,) = floor.get(route)
        assert made["reason"] == "r"
        ctl(f"{undo} {made['id']}")
        assert floor.get(route) == []

    ctl("set-market FMIX --last 15005.5 --bid 15000 --ask 15010 --fast-market")
    ctl("set-market FMIX --bid none")
    prices = {"last": "15005.5", "bid": None, "ask": "15010", "fast_market": True}
    assert floor.get("market?symbol=FMIX")[0].items() >= prices.items()
    assert ctl("connect meff") == "the venue will be called\n"
    ctl("set-sequence 'A/B C' --next-out 9")
    assert floor.get("sessions")[-1].items() >= {"next_in": 1, "next_out": 9}.items()
    floor.rest(client=floor.other), floor.refusal(client=floor.other)
    ctl("lift-block A002 OP2")
    assert floor.get("blocks") == []
    assert ctl("reload") == "reloaded\n"


@pytest.mark.parametrize(
    ("words", "token", "code", "cause"),
    [
        ("kill", TOKEN, 2, "either a scope or --all"),
        ("kill --reason oops", TOKEN, 2, "either a scope or --all"),
        ("kill --all --member A001", TOKEN, 2, "either a scope or --all"),
        ("kill --member ''", TOKEN, 2, "member"),
        ("kill --member A001 --member A002", TOKEN, 2, "give it once"),
        ("kill --member A009", TOKEN, 2, "there is no 'A009'"),
        ("kill --all", READER_TOKEN, 1, "auditor is read-only"),
        ("lift-kill 99", TOKEN, 1, "no kill 99"),
        ("override max_position 1 --reason r --expires 17:30", TOKEN, 2, "30m"),
        ("set-market SAN", TOKEN, 2, "give a price"),
        ("status", "wrong", 1, "token"),
        ("status", None, 2, "GATEWAY_TOKEN"),
        ("--url 127.0.0.1 status", TOKEN, 2, "http://"),
    ],
)
def test_a_failure_has_its_cause_and_its_exit_code(floor, url, words, token, code, cause):
    result = run(url, words, token)
    assert (result.exit_code, result.stdout) == (code, "") and cause in result.stderr
    assert floor.get("kills") == []


def test_it_says_when_the_address_is_not_an_admin_api(floor):
    result = run(f"http://127.0.0.1:{floor.gateway.metrics_port}", "status")
    assert result.exit_code == 1 and "not an admin API" in result.stderr
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        result = run(f"http://127.0.0.1:{unheard.getsockname()[1]}", "status")
    assert result.exit_code == 1 and "cannot connect" in result.stderr


def test_a_kill_of_everything_over_mutual_tls_with_the_venue_away(tmp_path, socket_venue):
    need(shutil.which("openssl"), "openssl")
    pem, token = tmp_path / "both.pem", tmp_path / "token"
    make = "openssl req -x509 -newkey ed25519 -nodes -subj /CN=test -keyout - -out -"
    pem.write_bytes(
        subprocess.check_output([*make.split(), "-addext", "subjectAltName=IP:127.0.0.1"])
    )
    token.write_text(f"{TOKEN}\n")
    tls = '[admin.tls]\ncertificate = "both.pem"\nkey = "both.pem"\nclient_ca = "both.pem"\n'
    with Gateway(write_service_config(tmp_path, socket_venue.port, tables=tls)) as gateway:
        url = f"https://127.0.0.1:{gateway.started().admin_port}"
        assert gateway.get("/readyz")[0] == 503
        assert "certificate verify failed" in run(url, "me").stderr
        assert run(url, f"--ca {pem} me").exit_code == 1
        result = run(url, f"--ca {pem} --cert {pem} --token-file {token} kill --all --json", None)
        assert json.loads(result.stdout).items() >= {"user": "risk", "member": None}.items()
        assert eventually(lambda: gateway.events("kill"))[0]["user"] == "risk"
