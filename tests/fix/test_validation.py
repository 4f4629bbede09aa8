"""What is malformed, with or without a dictionary. None of it reaches the venue."""

import pytest

from tests.support.conversation import BUY


@pytest.mark.parametrize("tag", [38, 44, 99])
def test_a_bad_number_is_rejected(rig, tag):
    others = "|".join(field for field in BUY.split("|") if not field.startswith(f"{tag}="))
    for number in ["1e9", "+5", "NaN", "inf", "1,5", " 5", "5 ", ".", "-", "--5", "1.2.3", "0x10"]:
        assert rig.submit(f"{others}|{tag}={number}").has(f"35=3|371={tag}|372=D|373=6"), number


@pytest.mark.parametrize(
    ("number", "value"), [(".5", "0.5"), ("5.", "5"), ("005.500", "5.5"), ("5.0000000000", "5")]
)
def test_every_spelling_of_a_number_has_its_value(rig, number, value):
    assert f"sell at {value} is below" in rig.submit(f"55=SAN|54=2|38=1|40=2|44={number}")[58]


def test_timestamps_have_up_to_twelve_decimals(rig):
    for decimals in range(13):
        time = "20240229-23:59:60" + ".123456789012"[: decimals + 1] * bool(decimals)
        assert rig.verdict(f"{BUY}|126={time}") == "ACCEPTED", time


def test_a_bad_timestamp_is_rejected(rig):
    for time in [
        *("20250229-10:00:00", "20251301-10:00:00", "20250901-24:00:00", "20250901-10:60:00"),
        *("20250901-10:00", "20250901 10:00:00", "2025-09-01T10:00:00", "20250901-10:00:00."),
        "20250901-10:00:00.1234567890123",
    ]:
        assert rig.submit(f"{BUY}|126={time}").has("35=3|371=126|373=6"), time


@pytest.mark.parametrize("field", [*BUY.split("|"), "11=2", "59=0", "48=ES0B00000001", "1=A"])
def test_a_checked_tag_given_twice_is_rejected(rig, field):
    reject = rig.submit(f"11=1|{BUY}|59=0|48=ES0B00000001|1=A|{field}")
    assert reject.has(f"35=3|371={field.partition('=')[0]}|373=13")


@pytest.mark.parametrize(
    ("literal", "reject"),
    [
        (f"35=D|11=1|{BUY}|58=", "371=58|373=4"),
        (f"35=D|11=1|{BUY}|044=1", "371=44|373=0"),
        (f"35=D|11=1|{BUY}|0=1", "371=0|373=0"),
        (f"35=D|11=1|10=000|{BUY}", "371=10|373=0"),
        (f"35=D|11=1|{BUY}|50=OP1", "371=50|373=14"),
        (f"35=D|50=OP1|50=OP2|11=1|{BUY}", "371=50|373=13"),
        (f"35=D|{BUY}", "371=11|373=1"),
        ("35=F|11=2|55=FIBX|54=1", "371=41|373=1"),
        ("35=1", "371=112|373=1"),
        ("35=2|7=x|16=0", "371=7|373=6"),
        ("35=*", "372=*|373=11"),
    ],
)
def test_a_rejected_message_is_counted_and_the_session_goes_on(rig, literal, reject):
    rig.client.send(literal)
    rig.client.one(f"35=3|45=2|{reject}")
    assert rig.venue.take() == []
    assert rig.verdict(f"11=1|{BUY}") == "ACCEPTED"


def test_fix_4_2_is_given_no_reason_code_that_it_lacks(make_rig):
    reject = make_rig(client='fix = "FIX.4.2"').submit(f"{BUY}|44=1")
    assert reject.has("35=3|371=44") and 373 not in reject
    assert "more than once" in reject[58]


def test_a_venue_s_malformed_report_is_still_delivered(rig):
    rig.venue.fill(rig.submit(f"11=1|{BUY}"), more="|58=|60=yesterday|54=1|44=1e9")
    assert 58 not in rig.client.one("35=8|11=1|150=F|60=yesterday")
    assert rig.venue.take() == []
    assert rig.positions() == {"FIBX": (2, 0, 0)}
