"""What an open break refuses."""

import pytest
from click.testing import CliRunner

from gateway.cli import main
from gateway.desk.declarations import ById
from tests.support.rig import INSTRUMENTS, SECOND_CLIENT

BLOCK = 'on_break = "block"\n'
CASH_VENUE = """
[[venue]]
name = "sibe"
connect = "127.0.0.1:9881"
sender = "GATEWAY"
target = "CASH"
markets = ["sibe"]
"""
PRICES = {"FIBX": 15000, "FMIX": 15000, "SIBX": -20, "SAN": 8}
PARTS = {"venue": BLOCK + 'markets = ["meff"]\n', "tables": SECOND_CLIENT + CASH_VENUE}


def buy(symbol="FIBX", lots=1):
    return f"55={symbol}|54=1|38={lots}|40=2|44={PRICES[symbol]}"


def refused(rig):
    """Tries each client in each symbol."""
    found = set()
    for number in "12":
        client = rig.peers[f"CLIENT{number}"]
        for symbol in PRICES:
            client.take()
            client.send(f"35=D|11=C{next(rig.ids)}|{buy(symbol)}|60=<NOW>")
            for refusal in client.take():
                assert refusal.reason == "OPEN_BREAK"
                found.add(f"{number}:{symbol}")
    return found


def close(rig, id_):
    with rig:
        rig.desk.do("close_break", ById(id_), "risk")


@pytest.fixture
def rig(make_rig):
    return make_rig(**PARTS)


@pytest.mark.parametrize(
    ("member", "symbol", "expected"),
    [
        ("A001", "FIBX", "1:FIBX 1:SIBX"),
        ("A001", "SAN", "1:SAN"),  # although its orders go to the other venue
        ("A002", None, "2:FIBX 2:FMIX 2:SIBX"),
        (None, "FMIX", "1:FMIX 2:FMIX"),
        (None, None, "1:FIBX 1:FMIX 1:SIBX 2:FIBX 2:FMIX 2:SIBX"),
    ],
)
def test_a_break_blocks_its_scope_until_it_is_closed(rig, member, symbol, expected):
    rig.open_break(member=member, symbol=symbol)
    assert refused(rig) == set(expected.split())
    rig.restart()
    assert refused(rig) == set(expected.split())
    close(rig, 1)
    assert refused(rig) == set()


def test_by_default_it_only_alerts(rig):
    rig.open_break(venue="sibe")
    rig.open_break(member="A001", symbol="FIBX", venue="sibe")
    assert refused(rig) == set()


def test_the_setting_applies_to_breaks_that_are_already_open(make_rig):
    rig = make_rig()
    rig.open_break()
    for venue, expected in ((BLOCK, "OPEN_BREAK"), ("", "ACCEPTED")):
        rig.write_files(venue=venue)
        rig.restart()
        assert rig.verdict(buy()) == expected


def test_a_scope_is_blocked_while_any_of_its_breaks_is_open(rig):
    for kind in ("unknown_fill", "overfill"):
        rig.open_break(kind, "A001", "FIBX")
    assert rig.submit(buy())[58].startswith("OPEN_BREAK: break 1 is open")
    close(rig, 1)
    assert rig.submit(buy())[58].startswith("OPEN_BREAK: break 2 is open")


def test_only_cancels_and_reductions_pass(rig):
    rig.venue.ack(rig.submit(f"11=a|{buy(lots=3)}"))
    rig.open_break(member="A001", symbol="FIBX")
    assert rig.venue.take() == []  # the live order stays
    assert rig.verdict(f"41=a|{buy(lots=4)}", type_="G") == "OPEN_BREAK"
    assert rig.verdict("117=Q|55=FIBX|132=14990|133=15010|134=1|135=1", type_="S") == "OPEN_BREAK"
    assert rig.verdict(f"11=b|41=a|{buy(lots=2)}", type_="G") == "ACCEPTED"
    assert rig.verdict("41=b|55=FIBX|54=1", type_="F") == "ACCEPTED"


def test_a_full_list_widens_a_break_and_weakens_no_block(make_rig):
    symbols = [f"S{number}" for number in range(800)]
    rows = "".join(f"{symbol},share,SAN,8,,,,,,,,\n" for symbol in symbols)
    rig = make_rig(instruments=INSTRUMENTS + rows, **PARTS)
    for symbol in symbols:
        rig.open_break(member="A001", symbol=symbol, venue="sibe")

    rig.open_break("overfill", "A001", "SAN", b"first")
    rig.open_break("overfill", "A001", "FMIX", b"second")
    assert [row[3:8] for row in rig.engine.breaks(800)] == [
        ("overfill", "A001", None, "FMIX: second", 2)
    ]
    assert refused(rig) == {f"1:{symbol}" for symbol in PRICES}

    for number in range(99):
        rig.open_break(f"kind{number}", venue="sibe")
    for symbol in symbols:
        rig.open_break("mismatch", "A002", symbol, b"third")
    rig.open_break(member="A001", symbol="S0", venue="sibe")  # a repeat is still exact
    rig.restart()
    assert [row[3:8] for row in rig.engine.breaks(900)] == [
        ("mismatch", None, None, "S799: A002: third", 800)
    ]
    assert rig.engine.breaks()[0].times == 2
    assert len(refused(rig)) == 2 * len(PRICES)


def test_replay_gives_the_same_verdicts(rig):
    def replay(*arguments):
        return CliRunner().invoke(main, ["replay", str(rig.folder / "var"), *arguments]).stdout

    rig.open_break(member="A001", symbol="FIBX")
    rig.wait(86_400)
    rig.reload()
    verdicts = [rig.verdict(buy())]  # from the day's opening
    close(rig, 1)
    verdicts.append(rig.verdict(buy()))
    rig.open_break(symbol="FIBX")
    verdicts.append(rig.verdict(buy()))
    assert verdicts == ["OPEN_BREAK", "ACCEPTED", "OPEN_BREAK"]
    assert replay() == "2025-09-02: 0 of 3 verdicts differ\n"
    rig.write_files(tables=SECOND_CLIENT)
    assert replay("--with", str(rig.path)).count("OPEN_BREAK") == 2
