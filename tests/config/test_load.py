import datetime as dt
from decimal import Decimal

import pytest

from gateway.config.load import load_config
from gateway.config.schema import Address
from tests.support.config_files import CLIENT, VENUE, assert_problems, problems, write_config

LIMITS = "[member.A001.limits]\n"
PUBLIC = '[acceptor]\nlisten = "0.0.0.0:0"\n'


def test_paths_are_relative_to_the_file_and_a_list_may_be_one_string(tmp_path):
    config = load_config(write_config(tmp_path, top='rules = "mine"'))
    assert config.data_dir == tmp_path / "var"
    assert config.rules == (tmp_path / "mine",)
    assert config.venue[0].connect == (Address("127.0.0.1:9880"),)


@pytest.mark.parametrize("written", ["123456789012.12345678", '"123456789012.12345678"'])
def test_decimals_are_exact(tmp_path, written):
    config = load_config(write_config(tmp_path, tables=f"{LIMITS}max_exposure = {written}"))
    assert config.member["A001"].limits.max_exposure == Decimal("123456789012.12345678")


def test_times_and_logon_fields(tmp_path):
    venue = 'schedule = { start = "8:00", end = 17:35:30 }\nlogon_fields = { 1408 = "M5.24" }'
    (venue,) = load_config(write_config(tmp_path, venue=venue)).venue
    assert (venue.schedule.start, venue.schedule.end) == (dt.time(8), dt.time(17, 35, 30))
    assert venue.logon_fields == {1408: "M5.24"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings_and_windows_line_ends(tmp_path, encoding):
    path = write_config(tmp_path, top='positions = "año.csv"')
    path.write_bytes(path.read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    assert load_config(path).positions == tmp_path / "año.csv"


def test_every_problem_is_reported_at_once(tmp_path):
    path = write_config(tmp_path, top="busy_pol = true", venue="fix = 4.4", tables="[member.A01]")
    path.write_text(path.read_text().replace('sender = "GATEWAY"', ""))
    assert_problems(
        problems(load_config, path),
        f"{path}: busy_pol: unknown key; did you mean 'busy_poll'?",
        "venue[1].fix: '4.4' is not one of 'FIX.4.2'",
        "venue[1].sender: is required",
        "member.A01: no client has this member; did you mean 'A001'?",
    )


@pytest.mark.parametrize(
    ("place", "toml", "problem"),
    [
        ("top", "cpu = = 1", "line 3"),
        ("top", "bands = “both”", "curly quotes"),
        ("top", "cpu = true", "cpu: expected a whole number, found true"),
        ("top", "cpu = -1", "cpu: -1 is below the minimum, 0"),
        ("top", 'trading_date = "10/07/2025"', "is not a date such as 2025-07-10"),
        ("top", 'shadow = ["KILL_SWITCH"]', "'KILL_SWITCH' cannot be shadowed"),
        ("top", '"\\u001b[2J" = 1', "'\\x1b[2J': unknown key"),
        ("venue", "heartbeat_seconds = 3601", "above the maximum, 3600"),
        ("venue", 'schedule = { time_zone = "Europe/Madird" }', "did you mean 'Europe/Madrid'"),
        ("venue", 'schedule = { start = "08:00" }', "schedule.end: start and end come together"),
        ("venue", 'schedule = { reset_time = "24:00" }', "is not a time"),
        ("venue", 'logon_fields = { 34 = "1" }', "logon_fields.34: is not a tag that can"),
        ("venue", 'logon_fields = { 554 = "x" }', "is set with the key password_env"),
        ("venue", 'logon_fields = { 5000 = "a\\u0001b" }', "control character"),
        ("venue", 'tls = { certificate = "a.pem" }', "tls.key: certificate and key come together"),
        ("client", 'password_env = "A"\npassword_file = "a"', "not both"),
        ("client", 'allow_from = ["10.0.0.0/33"]', "client[1].allow_from[1]: '10.0.0.0/33'"),
        ("client", 'certificate_name = "a"', "no effect without acceptor.tls.client_ca"),
        ("client", 'dictionary = "absent.xml"', "absent.xml cannot be read"),
        ("client", 'fix = "FIX.5.0SP2"\ndictionary = "gateway.toml"', "takes two files"),
        ("client", 'dictionary = ["gateway.toml", "gateway.toml"]', "takes one file"),
        ("tables", CLIENT, "client[2].comp_id: is the same as client[1].comp_id"),
        ("tables", CLIENT.replace("CLIENT1", "meff"), "is the same as venue[1].name"),
        ("tables", VENUE.replace("meff", "sibe"), "venue[2].sender and target: is the same"),
        ("tables", '[[client]]\ncomp_id = "B"\nmember = "A"', "client[2].operators: needs"),
        ("tables", PUBLIC, "CLIENT1 needs a password_env"),
        ("tables", '[metrics]\nlisten = "127.0.0.1:9878"', "is the same as acceptor.listen"),
        ("tables", '[metrics]\nlisten = "9464"', "metrics.listen: '9464' is not host:port"),
        ("tables", '[admin]\nusers = [{ name = "a" }]', "needs either token_env or token_file"),
        ("tables", "[admin]\nusers = []", "needs at least one user"),
        ("tables", "[member.A001.operator.OP11]", "has this operator; did you mean 'OP1'?"),
        ("tables", f"{LIMITS}max_exposure = nan", "is not a finite number"),
        ("tables", f"{LIMITS}max_exposure = 1e99", "is larger than"),
        ("tables", f"{LIMITS}max_exposure = -1", "is negative"),
        ("tables", f"{LIMITS}max_exposure = 0.123456789", "more than 8 decimals"),
        ("tables", f'{LIMITS}max_exposure = "1,200"', "is not a number such as 1200.50"),
    ],
)
def test_a_mistake_is_one_problem_that_names_its_cause(tmp_path, place, toml, problem):
    assert_problems(problems(load_config, write_config(tmp_path, **{place: toml})), problem)


@pytest.mark.parametrize(
    ("client", "acceptor"),
    [
        ('password_env = "A"', ""),
        ('allow_from = ["10.0.0.0/8", "::1"]', ""),
        ("", 'tls = { certificate = "a", key = "b", client_ca = "c" }'),
    ],
)
def test_ways_to_protect_a_public_acceptor(tmp_path, client, acceptor):
    config = load_config(write_config(tmp_path, client=client, tables=PUBLIC + acceptor))
    assert config.acceptor.listen == Address("0.0.0.0:0")


def test_an_empty_file_and_a_missing_one(tmp_path):
    path = tmp_path / "gateway.toml"
    assert_problems(problems(load_config, path), "cannot be read: No such file")
    path.touch()
    assert_problems(problems(load_config, path), "data_dir", "instruments", "venue", "client")
