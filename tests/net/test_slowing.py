"""How fast a client is read, and what a lagging venue is sent, on a clock that the test moves."""

import pytest

from tests.support.replay import check_replay

ORDER = "55=FSAN|54=1|38=5|40=2|44=2|1=011|9001=4711"
LIMIT = "max_messages_per_second = 10\n"
PARTIES = """
[member.A001.customer.CUST1]
clients = ["CLIENT1"]
accounts = ["011"]
"""
THROTTLES = {
    "firm": "[firm.limits]",
    "member": "[member.A001.limits]",
    "operator": "[member.A001.operator.OP1.limits]",
    "customer": "[member.A001.customer.CUST1.limits]",
    "account": "[member.A001.account.011.limits]",
    "algorithm": "[member.A001.algorithm.4711.limits]",
}
FLOODS = {
    "orders": f"35=D|11={{}}|{ORDER}",
    "duplicates": f"35=D|11=A|{ORDER}",
    "cancels": "35=F|11={}|41=A|55=FSAN|54=1",
    "unknown cancels": "35=F|11={}|41=none|55=FSAN|54=1",
    "status requests": "35=H|11=A|55=FSAN|54=1",
    "mass cancels": "35=q|11={}|530=1|55=FIBX",
    "withdrawals": "35=S|117={}|55=FSAN",
    "passed": "35=U1|5001={}",
    "test requests": "35=1|112={}",
}


@pytest.fixture
def throttled(make_rig):
    def make(party="operator", top=""):
        rig = make_rig(
            top=top,
            client="algorithm_tag = 9001\n",
            venue='pass_message_types = ["U1"]\n',
            tables=PARTIES + (f"{THROTTLES[party]}\n{LIMIT}" if party else ""),
        )
        assert rig.verdict(f"11=A|{ORDER}") == "ACCEPTED"
        return rig

    return make


def turn(rig, literals=()):
    """As a connection does. Returns how many of the client's messages are left unread."""
    data = b"".join(rig.client.encode(literal, rig.wall_ns) for literal in literals)
    with rig as core:
        core.receive(rig.client.index, data, whole=False)
    return rig.client.next_out - rig.engine.session(rig.client.index).next_in


def flood(name, count, padding=1000):
    return (f"{FLOODS[name].format(n)}|58={'x' * padding}" for n in range(count))


def lag(rig, is_lagging=True):
    with rig as core:
        core.set_congested(rig.venue.index, False, is_lagging)


@pytest.mark.parametrize(
    ("party", "name"),
    [*((party, "orders") for party in THROTTLES), *(("operator", n) for n in list(FLOODS)[1:])],
)
def test_a_throttled_flood_adds_at_most_two_megabytes_in_a_second(throttled, party, name):
    rig = throttled(party)
    before = rig.engine.position
    unread = turn(rig, flood(name, 2000))
    for _ in range(10):
        rig.wait(0.1)
        unread = turn(rig)
    assert unread and 500_000 < rig.engine.position - before <= 2_000_000
    rig.client.write(b"")
    assert not turn(rig) and check_replay(rig.engine, rig.folder / "var")


@pytest.mark.parametrize("settings", [{"party": None}, {"top": 'shadow = ["THROTTLE"]'}])
def test_a_client_without_a_throttle_is_read_at_once(throttled, settings):
    assert not turn(throttled(**settings), flood("duplicates", 1000))


@pytest.mark.parametrize("mass", [False, True])
def test_real_cancels_cost_a_throttled_client_no_time(make_rig, mass):
    rig = make_rig(tables="[member.A001.limits]\nmax_messages_per_second = 5000\n")
    assert not turn(rig, (f"35=D|11={n}|{ORDER}" for n in range(5001)))
    assert rig.client.one().reason == "THROTTLE"
    cancels = (f"35=F|11=c{n}|41={n}|55=FSAN|54=1" for n in range(5000))
    assert not turn(rig, [*(["35=q|11=all|530=7"] if mass else cancels), "35=0", "35=0"])


def test_a_new_logon_does_not_clear_the_debt(throttled):
    rig = throttled()
    assert turn(rig, flood("orders", 400))
    rig.client.disconnect()
    rig.client.take()
    rig.client.next_out = rig.engine.session(rig.client.index).next_in
    rig.client.log_on()
    assert turn(rig, flood("duplicates", 100)) == 99


def test_a_client_that_is_not_being_read_is_not_taken_for_silent(throttled):
    rig = throttled(None, top="bounds.max_queued_bytes = 100000")
    lag(rig)
    assert turn(rig, flood("withdrawals", 5, padding=10_000))
    for _ in range(8):
        rig.venue.send("35=0")
        rig.wait(10, tick=True)
    assert {message[35] for message in rig.client.take()} == {"0"}
    lag(rig, False)
    assert not turn(rig)


def test_what_grew_old_in_the_wait_ends_no_session_and_only_cancels_pass(throttled):
    rig = throttled(None, top="bounds.max_queued_bytes = 100000\ntimeouts.clock_skew_seconds = 9")
    lag(rig)
    later = ["35=0", f"35=D|11=B|{ORDER}", "35=F|11=c|41=A|55=FSAN|54=1"]
    assert turn(rig, [*flood("withdrawals", 1, padding=10_000), *later]) == 3
    rig.wait(10)
    lag(rig, False)
    assert not turn(rig)
    assert [message[35] for message in rig.venue.take()] == ["S", "F"]
    rig.client.one("35=3|372=D|373=10")

    rig.wait(200)
    rig.client.write(rig.client.encode("35=0", rig.wall_ns - 10 * 10**9))
    assert [message[35] for message in rig.client.take()] == ["3", "5"]


def test_a_kill_waits_for_a_lagging_venue_but_clients_cannot_starve_it(make_rig):
    rig = make_rig()
    turn(rig, (f"35=D|11={n}|{ORDER}" for n in range(100)))
    rig.venue.take()
    lag(rig)
    rig.client.send("35=q|11=all|530=7")
    rig.wait(0.02, tick=True)
    assert not rig.venue.take()
    for number in range(100):
        rig.client.send(f"35=D|11=more{number}|{ORDER}")
        rig.wait(0.02, tick=True)
    cancels = sum(message.has("35=F") for message in rig.venue.take())
    assert 5 < cancels < 20
    lag(rig, False)
    rig.wait(0.02, tick=True)
    assert len(rig.venue.take()) == 100 - cancels


def test_a_resend_waits_for_a_lagging_venue(throttled):
    rig = throttled()
    lag(rig)
    rig.venue.send("35=2|7=2|16=0")
    assert not rig.venue.take()
    lag(rig, False)
    rig.wait(0.02, tick=True)
    rig.venue.one("35=D|43=Y")
