"""When the gateway answers a cancel by itself, and that it never does so with a real one."""

import pytest

from tests.support.replay import check_replay

ORDER = "55=FSAN|54=1|38=5|40=2|44=2"
THROTTLE = "[member.A001.limits]\nmax_messages_per_second = 3\n"


def lag(rig, is_lagging=True):
    with rig as core:
        core.set_congested(rig.venue.index, False, is_lagging)


def cancel(rig, name="A"):
    return rig.submit(f"41={name}|55=FSAN|54=1", type_="F")


def passes(rig, name="A"):
    return cancel(rig, name)[35] == "F"


@pytest.fixture
def rig(make_rig):
    rig = make_rig()
    for name in "AB":
        rig.venue.ack(rig.submit(f"11={name}|{ORDER}"))
    yield rig
    assert check_replay(rig.engine, rig.folder / "var")


def test_a_repeat_is_answered_only_while_the_venue_lags(rig):
    assert passes(rig) and passes(rig)
    lag(rig)
    answer = cancel(rig)
    assert answer.has("35=9|41=A|39=6|434=1|102=3") and answer.reason == "VENUE_UNAVAILABLE"
    assert passes(rig, "B") and rig.verdict(ORDER) == "ACCEPTED"
    lag(rig, False)
    assert passes(rig)


def test_a_cancel_passes_again_after_answer_seconds_however_often_it_was_repeated(rig):
    lag(rig)
    outcomes = []
    for _ in range(7):
        outcomes.append(passes(rig))
        rig.wait(1)
    assert outcomes == [True, False, False, False, False, True, False]


def test_a_cancel_after_one_that_the_venue_refused_is_real(rig):
    lag(rig)
    first = cancel(rig)
    rig.venue.send(f"35=9|37=V|11={first[11]}|41={first[41]}|39=0|434=1|102=99")
    assert passes(rig)


def test_a_cancel_of_another_version_is_real(rig):
    rig.submit(f"11=A2|41=A|{ORDER.replace('38=5', '38=4')}", type_="G")
    lag(rig)
    assert passes(rig, "A") and passes(rig, "A2") and not passes(rig, "A2")


def test_a_cancel_after_one_on_an_earlier_connection_is_real(rig):
    assert passes(rig)
    rig.venue.disconnect()
    rig.venue.log_on()
    lag(rig)
    assert passes(rig)


def test_the_first_cancel_of_an_order_is_real_though_a_mass_cancel_came_before(rig):
    rig.client.send("35=q|11=all|530=7")
    lag(rig)
    assert passes(rig)


def test_past_a_throttle_repeats_are_answered_and_do_not_use_it_up(make_rig):
    rig = make_rig(tables=THROTTLE)
    for name in "AB":
        rig.submit(f"11={name}|{ORDER}")
    assert passes(rig)
    for _ in range(15):
        answer = cancel(rig)
        assert answer.has("35=9|39=6|102=3") and answer.reason == "THROTTLE"
        rig.wait(0.1)
    assert passes(rig, "B") and rig.verdict(ORDER) == "ACCEPTED"
    rig.wait(2)
    assert passes(rig)
    assert check_replay(rig.engine, rig.folder / "var")


def test_a_throttle_in_shadow_answers_nothing(make_rig):
    rig = make_rig(top='shadow = ["THROTTLE"]', tables=THROTTLE)
    rig.submit(f"11=A|{ORDER}")
    assert all(passes(rig) for _ in range(10))
