"""A venue's message with a right BodyLength and CheckSum is never garbled."""

import pytest

from tests.support.conversation import BUY, VERSIONS
from tests.support.fix import frame, timestamp

FILL = "150=F|39=1|32=1|31=14990|14=1|151=1|6=14990"
CONTENTS = ["a|b", "|", "a|", "a||b", "a|32=2|14=2", "a|10=000", "a|442=2", "8=FIX.4.4|9=5|35=0"]


def assert_one_clean_fill(rig):
    assert rig.positions()["FIBX"] == (1, 1, 0)
    report = rig.client.one("35=8|32=1|14=1")
    assert all(field.partition("=")[0].isdigit() for field in report.text.split("|")[:-1])
    assert len(dict(report.fields)) == len(report.fields) and 442 not in report
    assert rig.venue.take() == [] and "garbled" not in dict(rig.notices)
    return report


@pytest.mark.parametrize("client", VERSIONS[1:])
@pytest.mark.parametrize("tags", [(2351, 2352), (2372, 2371), (40004, 40005), (9001, 9002)])
def test_a_data_field_is_read_by_its_length_and_left_out(make_rig, client, tags):
    for content in CONTENTS:
        data = f"{tags[0]}={len(content)}|{tags[1]}={content}"
        for fields in (f"{data}|{FILL}", f"{FILL}|{data}|58=last"):
            rig = make_rig(client=f'fix = "{client}"', venue='fix = "FIX.5.0SP2"')
            rig.venue.report(rig.submit(BUY), fields)
            assert not set(tags) & dict(assert_one_clean_fill(rig).fields).keys()
            rig.stop()


@pytest.mark.parametrize(
    "fields",
    ["9002=a|b", "2351=99|2352=a|b", "354=7|355=a|b", "58=a|b", "=", "1664=3|1665=a|b", "x=1"],
)
def test_what_has_no_usable_length_is_skipped(rig, fields):
    rig.venue.report(rig.submit(BUY), f"{fields}|{FILL}")
    assert not {2351, 354, 1664} & dict(assert_one_clean_fill(rig).fields).keys()


def test_a_count_that_fits_by_chance_swallows_no_fill(rig):
    rig.venue.report(rig.submit(BUY), f"9001={len(FILL) + 2}|9002=Y|{FILL}")
    assert assert_one_clean_fill(rig).has("9002=Y")


def test_data_that_the_client_can_read_reaches_it(rig):
    rig.venue.report(rig.submit(BUY), f"{FILL}|354=3|355=a|b|9001=3|9002=abc")
    assert "|354=3|355=a|b|9001=3|9002=abc|" in rig.client.one().text


def test_a_withheld_field_leaves_no_mark_on_the_next_report(rig):
    order = rig.submit(BUY)
    rig.venue.report(order, "354=9|355=a|150=0|39=0|14=0|151=2")
    assert 354 not in rig.client.one()
    rig.venue.report(order, f"354=1|355=a|{FILL}")
    rig.client.one("354=1|355=a")


def test_a_venue_s_msg_type_may_come_late(rig):
    order, venue = rig.submit(BUY), rig.venue
    header = f"34={venue.next_out}|35=8|49={venue.sender}|56={venue.target}"
    venue.write(frame(f"{header}|52={timestamp(rig.wall_ns)}|37=V|17=E|11={order[11]}|{FILL}"))
    assert_one_clean_fill(rig)


@pytest.mark.parametrize("fields", ["2351=3|2352=a|b", "9001=3|9002=a|b"])
def test_from_a_client_it_is_still_garbled(rig, fields):
    rig.client.send(f"35=D|11=1|{BUY}|{fields}")
    assert rig.venue.take() == [] and "garbled" in dict(rig.notices)
