"""An order's way to the venue, and its reports' way back."""

import pytest

from gateway.errors import ConfigError
from tests.support.rig import SECOND_CLIENT

BUY = "55=FIBX|54=1|38=2|40=2|44=15000"


def test_the_body_is_forwarded_byte_for_byte_but_for_its_id(rig):
    body = (
        "1=ACC|453=1|448=X|447=D|452=3|55=FIBX|9001=a=b|54=1|38=002.0|40=2|44=15000.|354=3|355=a|b"
    )
    rig.client.send(f"35=D|115=OTHER|11=mine|{body}")
    order = rig.venue.one("35=D|115=A001|50=OP1")
    assert len(order[11]) == 10
    assert f"|11={order[11]}|{body}|10=" in order.text


def test_reports_return_to_their_owner_under_its_own_id(make_rig):
    rig = make_rig(tables=SECOND_CLIENT)
    other = rig.peers["CLIENT2"]
    first, second = rig.submit(f"11=1|{BUY}"), rig.submit(f"11=1|{BUY}", other)
    assert first[11] != second[11]
    rig.venue.fill(second)
    other.one("35=8|11=1|150=F|32=2")
    assert rig.client.take() == []
    assert rig.positions("A002") == {"FIBX": (2, 0, 0)}
    assert rig.positions("A001") == {"FIBX": (0, 2, 0)}


def test_a_refusal_names_the_value_the_limit_and_its_source(rig):
    refusal = rig.submit("11=1|55=FIBX|54=1|38=1|40=2|44=15200")
    assert refusal.has("35=8|11=1|150=8|39=8|103=99|55=FIBX|54=1|151=0|14=0")
    assert refusal[58] == (
        "PRICE_FILTER: buy at 15200 is above 15150 (last 15000, 1.00%, I-EX-DF-04/2022)"
    )


@pytest.mark.parametrize("first", [BUY, "55=NONE|54=1|38=2|40=1"])
def test_an_id_is_used_up_even_by_a_refused_order(rig, first):
    rig.submit(f"11=1|{first}")
    assert rig.verdict(f"11=1|{BUY}") == "DUPLICATE_ORDER"
    rig.client.send(f"35=D|97=Y|11=1|{BUY}")
    assert rig.client.take() == rig.venue.take() == []


def test_a_replace_holds_the_larger_terms_until_it_is_answered(rig):
    order = rig.submit(f"11=1|{BUY}")
    rig.venue.ack(order)
    replace = rig.submit("11=2|41=1|55=FIBX|54=1|38=1|40=2|44=15010", type_="G")
    assert replace[41] == order[11]
    assert rig.usage() == (1, 300_000, 0)
    rig.venue.report(replace, "150=5|39=0|151=1|14=0|6=0")
    rig.client.one("150=5|11=2|41=1")
    assert rig.usage() == (1, 150_100, 0)


def test_exposure_is_released_only_when_the_venue_confirms_a_cancel(rig):
    rig.venue.ack(rig.submit(f"11=1|{BUY}"))
    cancel = rig.submit("11=2|41=1|55=FIBX|54=1", type_="F")
    assert rig.usage() == (1, 300_000, 0)
    rig.venue.cancel(cancel)
    rig.client.one("150=4|11=2|41=1")
    assert rig.usage() == (0, 0, 0)
    assert rig.submit("41=1|55=FIBX|54=1", type_="F").has("35=9|434=1|102=0|39=4")


def test_a_restart_keeps_numbers_live_orders_and_used_ids(rig):
    order = rig.submit(f"11=1|{BUY}")
    rig.venue.fill(order, 1)
    rig.restart()
    assert rig.client.take() == []
    rig.venue.one(f"35=H|11={order[11]}")
    assert rig.usage() == (1, 150_000, 150_000)
    assert rig.verdict(f"11=1|{BUY}") == "DUPLICATE_ORDER"
    cancel = rig.submit("41=1|55=FIBX|54=1", type_="F")
    assert cancel.has(f"34=5|41={order[11]}") and cancel[11] > order[11]


@pytest.mark.parametrize("data", ["1184=15|1185", "1525=15|1527"])
def test_fields_cannot_hide_in_a_data_field_that_the_venue_does_not_know(rig, data):
    assert rig.verdict(f"{BUY}|{data}=x|152=900000000") == "INVALID_ORDER"
    assert rig.verdict(f"{BUY}|{data}=just some words") == "ACCEPTED"


def test_a_client_that_was_logged_out_cannot_reset_its_way_back(rig):
    with rig as core:
        core.log_out(rig.client.index, "outside its hours")
    rig.client.send(rig.client.logon("|141=Y"), seq=1)
    assert rig.client.closed


def test_the_trading_date_cannot_go_back(rig):
    rig.submit(f"11=1|{BUY}")
    rig.write_files(top="trading_date = 2025-07-10")
    for change in (rig.reload, rig.restart):
        with pytest.raises(ConfigError, match="2025-07-10 is before the journal's, 2025-09-01"):
            change()
    rig.write_files()
    rig.restart()
    assert rig.verdict(f"11=1|{BUY}") == "DUPLICATE_ORDER"


def test_only_so_many_copies_wait_for_an_absent_drop_copy(make_rig):
    copy = '[[client]]\ncomp_id = "COPY"\nmember = "A001"\ndrop_copy = true\n'
    rig = make_rig(tables=f"{copy}[bounds]\nmax_ids = 3")
    rig.peers["COPY"].disconnect()
    for number in range(5):
        rig.submit(f"11={number}|55=NONE")
    rig.peers["COPY"].log_on()
    assert [report[11] for report in rig.peers["COPY"].take()] == ["0", "1", "2"]
    assert [event for event, _ in rig.notices].count("report_lost") == 2
