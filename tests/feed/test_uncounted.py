"""Trades that set no price, and their cancels."""

import datetime as dt

import pytest

from gateway.instruments.dates import parse_date
from tests.support.feed import prices, update

TRADE = "269=2|55=FIBX"


@pytest.mark.parametrize("type_", ["2", "4", "Q"])
@pytest.mark.parametrize(
    "message", ["35=X|268=1|279=0|269={}|55=FIBX", "35=W|55=FIBX|268=1|269={}"]
)
@pytest.mark.parametrize(
    ("fields", "counts"),
    [
        ("271=0", False),
        ("271=0.0", False),
        ("271=1|272=20250829", False),
        ("271=1|272=20250831|273=21:59:59", False),
        ("271=1|272=20250831|273=22:00:00", True),
        ("271=1|272=20250901", True),
    ],
)
def test_a_print_counts_only_if_something_traded_today(rig, message, type_, fields, counts):
    before = prices(rig)
    rig.venue.send(f"{message.format(type_)}|270=15100|{fields}")
    assert (prices(rig) != before) == counts


@pytest.mark.parametrize(("date", "last"), [(20250829, 15000), (20250901, 15100)])
def test_a_print_without_a_date_has_that_of_its_message(rig, date, last):
    rig.venue.send(f"35=W|55=FIBX|75={date}|268=1|269=2|270=15100|271=1|273=23:00:00")
    assert prices(rig)[0] == last


@pytest.mark.parametrize("odd", ["271=0", "271=5|272=20250829", "271=5|277=B", "271=5|828=1"])
@pytest.mark.parametrize("id_", ["", "|278=odd"])
def test_cancelling_a_print_that_did_not_count_changes_nothing(rig, odd, id_):
    update(rig, f"0|{TRADE}|270=15100|271=1", f"0|{TRADE}{id_}|270=15100|{odd}")
    update(rig, f"2|{TRADE}{id_}|270=15100|{odd}")
    assert prices(rig)[0] == 15100
    update(rig, f"2|{TRADE}|270=15100|271=1")
    assert prices(rig)[0] == 15000


@pytest.mark.parametrize(
    ("header", "body", "last"),
    [
        ("", "|75=20250901|60=<NOW>", 14990),
        ("97=Y|", "", 15000),
        ("43=Y|122=<NOW>|", "", 15000),
        ("", "|75=20250829", 15000),
        ("", "|60=20250829-15:00:00", 15000),
    ],
)
def test_our_own_fill_sets_last_only_if_it_is_news(rig, header, body, last):
    order = rig.submit("55=FIBX|54=1|38=1|40=2|44=15000")
    rig.venue.send(
        f"35=8|{header}11={order[11]}|37=V|17=X|150=F|39=2|32=1|31=14990|14=1|151=0{body}"
    )
    assert (rig.positions(), prices(rig)[0]) == ({"FIBX": (1, 0, 0)}, last)


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("2025-07-09T22:00:00Z", "2025-07-10"),
        ("2025-07-09T21:59:59.999Z", "2025-07-09"),
        ("2025-12-18 22:00 UTC", "2025-12-18"),
        ("2025-12-18 23:00:00+00", "2025-12-19"),
        ("2025-07-10T00:00:00+0900", "2025-07-09"),
        ("19/09/2025 6:00 PM -05:00", "2025-09-20"),
        ("2025-07-09T22:00:00", "2025-07-09"),
    ],
)
def test_an_expiry_with_a_zone_is_read_in_madrid(text, day):
    assert parse_date(text, None) == dt.date.fromisoformat(day)
