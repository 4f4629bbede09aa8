"""Requests that look like ones which always pass: reductions, cancels and replays."""

import pytest

from gateway.desk.routes.kills import KillRequest
from tests.support.rig import SECOND_CLIENT

TERMS = {55: "FSAN", 54: 2, 38: 10, 40: 2, 44: 2, 59: 6, 432: 20250902, 1: "ACC", 207: "XMRV"}


def terms(changes=None):
    return "|".join(f"{tag}={value}" for tag, value in (TERMS | (changes or {})).items() if value)


def party(name, role):
    return f"448={name}|447=D|452={role}"


@pytest.fixture
def rig(make_rig):
    rig = make_rig(tables=SECOND_CLIENT, venue="pass_message_types = ['o']")
    rig.order = rig.submit(f"11=a|{terms()}")
    rig.venue.ack(rig.order)
    return rig


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        *((same, "ACCEPTED") for same in ({}, {1: None}, {58: "less"}, {44: "2.00"}, {207: None})),
        *(
            (other, "MARKET_CLOSED")
            for other in (
                {38: 10},
                {44: 2.01},
                {432: 20250918},
                {432: None},
                {59: 1},
                {1: "OTHER"},
                {1: "AC"},
                {18: "G"},
                {111: 1},
                {9999: "Y"},
                {54: 5},
                {207: "XMAD"},
                {453: f"1|{party('CLEARER', 4)}"},
                {453: "1|448=NO_ROLE"},
            )
        ),
    ],
    ids=str,
)
def test_a_reduction_changes_the_quantity_and_nothing_else(rig, changes, verdict):
    rig.restart()
    rig.market("FSAN", phase="halted")
    assert rig.verdict(f"41=a|{terms({38: 9} | changes)}", type_="G") == verdict


def test_an_omitted_account_stays_the_orders_own(rig):
    rig.market("FSAN", phase="halted")
    replace = rig.submit(f"11=b|41=a|{terms({38: 9, 1: None})}", type_="G")
    rig.venue.report(replace, "150=5|39=0|38=9|14=0|151=9")
    rig.restart()
    rig.venue.one("35=H|1=ACC")
    rig.market("FSAN", phase="halted")
    assert rig.verdict(f"41=b|{terms({38: 8})}", type_="G") == "ACCEPTED"


def test_an_omitted_account_is_that_of_the_latest_replace(rig):
    rig.submit(f"11=b|41=a|{terms({1: 'NEW'})}", type_="G")
    rig.submit(f"11=c|41=b|{terms({1: None, 207: None})}", type_="G")
    with rig:
        rig.desk.do("kill", KillRequest(), "tester")
    rig.wait(0, tick=True)
    rig.venue.one("35=F|1=NEW")


@pytest.mark.parametrize(
    ("type_", "ids"), [("F", "41=a|55=FSAN|54=2"), ("H", "11=a|55=FSAN|54=2"), ("o", "513=r")]
)
@pytest.mark.parametrize(
    ("named", "left"),
    [
        (f"453=1|{party('A002', 13)}", None),
        (f"453=1|{party('A002', 1)}|802=1|523=A002|803=1", None),
        (f"453=2|{party('OP2', 11)}|{party('BANK', 4)}", f"453=1|{party('BANK', 4)}"),
        (f"453=2|{party('OP1', 11)}|{party('OP2', 11)}", f"453=1|{party('OP1', 11)}"),
        ("76=A002", "76=A001"),
        ("539=1|524=A002|525=D|538=13", "524=A001"),
    ],
)
def test_what_is_always_forwarded_loses_a_foreign_party(rig, type_, ids, named, left):
    sent = rig.submit(f"{ids}|{named}", type_=type_)
    assert sent[35] == type_ and "=A002|" not in sent.text and "=OP2|" not in sent.text
    assert sent.has(left) if left else 453 not in sent


@pytest.mark.parametrize(
    "named",
    ["55=FIBX|54=1", "55=FSAN|54=1", "55=FSAN|54=2|48=ES0B00000001", "55=FSAN|54=2|107=FIBX"],
)
@pytest.mark.parametrize(("type_", "ids"), [("F", "41=a"), ("H", "11=a")])
def test_a_cancel_goes_out_with_its_orders_instrument_and_side(rig, named, type_, ids):
    sent = rig.submit(f"{ids}|{named}", type_=type_)
    assert sent.has(f"35={type_}|55=FSAN|54=2") and "FIBX" not in sent.text and 48 not in sent


@pytest.mark.parametrize("end", ["fill", "cancel"])
@pytest.mark.parametrize(
    ("header", "changes", "day", "is_refused"),
    [
        ("97=Y|", {}, 1, True),
        ("97=Y|", {}, 2, False),
        ("97=Y|", {38: 9}, 1, False),
        ("97=Y|", {54: 1}, 1, False),
        ("", {}, 1, False),
    ],
)
def test_yesterdays_order_is_not_sent_again(rig, end, header, changes, day, is_refused):
    getattr(rig.venue, end)(rig.order)
    rig.wait(24 * 3600)
    rig.restart()
    rig.restart()
    rig.client.send(f"35=D|{header}11=a|{terms(changes)}|60=2025090{day}-07:00:00")
    assert [m.reason for m in rig.client.take()] == ["DUPLICATE_ORDER"] * is_refused
    assert len(rig.venue.take()) == (not is_refused)


@pytest.mark.parametrize(
    ("type_", "body", "sides"),
    [
        ("D", "11=m|55=FIBX|54=1|38=2|40=1", "1"),
        ("s", "548=x|549=1|552=2|54=1|11=b|38=100|54=2|11=s|38=100|55=FIBX|40=2|44=15000", "12"),
    ],
)
def test_nor_is_a_cross_or_a_market_order_that_the_venue_priced(rig, type_, body, sides):
    rig.client.send(f"35={type_}|{body}|60=<NOW>")
    sent = rig.venue.one()
    ids, lots = [value for tag, value in sent.fields if tag == 11], sent[38]
    for id_, side in zip(ids, sides, strict=True):
        fill = f"150=F|39=2|40=2|44=15000|32={lots}|31=15000|14={lots}|151=0"
        rig.venue.send(f"35=8|11={id_}|37={side}|17=X|55=FIBX|54={side}|{fill}")
    rig.wait(24 * 3600)
    rig.restart()
    rig.client.send(f"35={type_}|97=Y|{body}|60=20250901-07:00:00")
    assert [m.reason for m in rig.client.take()] == ["DUPLICATE_ORDER"] * len(sides)
