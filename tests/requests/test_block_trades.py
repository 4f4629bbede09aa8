"""Block trades, and routing by market and member."""

import pytest

REPORT = (
    "35=AE|571=T|570=N|55=FIBX|32=40|31=15050|75=20250901|60=<NOW>|552=2|54=1|37=x|11=b|54=2|37=y"
)
CROSS = (
    "35=s|548=X|549=1|550=0|552=2|54=1|11=b|38={0}|54=2|11=s|38={0}|55=FIBX|60=<NOW>|40=2|44=15050"
)
COUNTERPARTY = "|11=theirs|453=2|448=B777|452=1|448=THEIR_TRADER|452=11"


def test_a_reported_trade_counts_when_the_venue_accepts_it(rig):
    rig.client.send(REPORT + COUNTERPARTY)
    report = rig.venue.one("35=AE|37=x|448=B777")
    assert [len(value) for tag, value in report.fields if tag in (571, 11)] == [10] * 3
    assert rig.positions() == {"FIBX": (0, 40, 0)}
    for _ in range(2):
        rig.venue.send(f"35=AR|571={report[571]}|150=F|939=0")
        rig.client.one("35=AR|571=T|939=0")
    rig.venue.send(f"35=8|37=V|11={report[11]}|17=E|150=F|39=2|55=FIBX|54=1|32=40|31=15050")
    assert rig.positions() == {"FIBX": (40, 0, 0)}
    assert rig.verdict("55=FIBX|54=1|38=1|40=2|44=15151") == "PRICE_FILTER"  # last has not moved
    rig.venue.send(f"35=AE|571=THEIRS|572={report[571]}|487=1")
    rig.client.one("35=AE|571=THEIRS|572=T")
    assert rig.positions() == {}


def test_a_reported_trade_that_the_venue_refuses_is_released(rig):
    rig.client.send(REPORT)
    assert rig.positions() == {"FIBX": (0, 40, 40)}
    rig.venue.send(f"35=AR|571={rig.venue.one()[571]}|150=8|939=1")
    assert rig.usage() == (0, 0, 0)


@pytest.mark.parametrize(
    "change",
    [("570=N", "487=2|570=N"), ("552=2", "552=1"), ("54=2", "54=1"), ("571=T", "571=T|572=1")],
)
def test_only_a_new_trade_with_plain_sides_can_be_reported(rig, change):
    rig.client.send(REPORT.replace(*change))
    assert rig.client.one("35=AR|571=T|939=1").reason == "INVALID_ORDER"
    assert rig.venue.take() == []


def test_each_side_of_a_cross_is_an_order(rig):
    rig.client.send(CROSS.format(40))
    cross = rig.venue.one("35=s")
    for side, id_ in enumerate((value for tag, value in cross.fields if tag == 11), 1):
        rig.venue.send(
            f"35=8|37=V|11={id_}|548={cross[548]}|17=E|150=F|39=2|54={side}|32=40|31=15050"
        )
    assert [(report[11], report[548]) for report in rig.client.take()] == [("b", "X"), ("s", "X")]
    assert rig.usage() == (0, 0, 12_040_000)
    assert rig.verdict("11=s|55=FIBX|54=1|38=1|40=1") == "DUPLICATE_ORDER"


def test_a_cross_is_refused_on_both_sides_with_the_lots_that_would_pass(rig):
    rig.client.send(CROSS.format(36))
    refusals = rig.client.take()
    assert [(report[11], report[54], report[39]) for report in refusals] == [
        ("b", "1", "8"),
        ("s", "2", "8"),
    ]
    assert "37 lots would pass" in refusals[0][58]


def test_the_market_and_the_member_choose_the_venue(make_rig):
    cash = '[[venue]]\nname = "sibe"\nconnect = "127.0.0.1:1"\nsender = "G"\ntarget = "S"\n'
    other = '[[client]]\ncomp_id = "C2"\nmember = "A002"\noperators = ["OP2"]\n'
    rig = make_rig(venue='markets = ["meff"]', tables=f'{cash}members = ["A001"]\n{other}')
    share = "55=SAN|54=1|38=1|40=2|44=8"
    assert rig.verdict("55=FIBX|54=1|38=1|40=1") == "ACCEPTED"
    rig.client.send(f"35=D|11=cash|{share}")
    order = rig.peers["sibe"].one("35=D|55=SAN")
    assert rig.verdict(share, rig.peers["C2"]) == "VENUE_UNAVAILABLE"
    rig.venue.fill(order)  # from the wrong venue
    assert rig.client.take() == []


@pytest.mark.parametrize(
    "change",
    [
        ("549=1", "549=3"),
        ("549=1", "549=4"),
        ("11=s|38=40", "11=s|38=41"),
        ("552=2|54=1|11=b|38=40", "552=1"),
    ],
)
def test_a_cross_that_could_trade_against_the_book_is_refused(rig, change):
    rig.client.send(CROSS.format(40).replace(*change))
    assert {refusal.reason for refusal in rig.client.take()} == {"INVALID_ORDER"}
    assert rig.venue.take() == []


@pytest.mark.parametrize(
    "ours", ["", "|453=1|448=A001|452=1", "|453=2|448=A001|452=1|448=B777|452=17"]
)
def test_the_counterpartys_side_may_come_first(rig, ours):
    rig.client.send(REPORT.replace("11=b", "453=1|448=B777|452=1") + ours)
    rig.venue.send(f"35=AR|571={rig.venue.one()[571]}|150=F|939=0")
    assert rig.positions() == {"FIBX": (-40, 0, 0)}


def test_a_trade_between_two_other_firms_is_refused(rig):
    rig.client.send(REPORT.replace("11=b", "453=1|448=C888|452=1") + "|453=1|448=B777|452=13")
    assert rig.client.one("35=AR|939=1").reason == "INVALID_ORDER"


ANSWERS = {
    "accept": "35=AR|571={report}|150=F|939=0",
    "fill": "35=8|37=V|11={side}|17=E|150=F|39=2|55=FIBX|54=1|32=40|31=15050|14=40|151=0",
    "bust": "35=8|37=V|11={side}|17=E2|19=E|150=H|39=4|55=FIBX|54=1|14=0|151=0",
    "cancel": "35=AE|571=THEIRS|572={report}|487=1",
    "decline": "35=AE|571=THEIRS|572={report}|856=3",
}


@pytest.mark.parametrize(
    ("answers", "position"),
    [
        ("fill accept", 40),
        ("accept fill bust", 0),
        ("fill accept cancel", 0),
        ("decline", 0),
        ("cancel", 0),
    ],
)
def test_a_reported_trade_is_one_fill_however_the_venue_tells_of_it(rig, answers, position):
    rig.client.send(REPORT + COUNTERPARTY)
    report = rig.venue.one()
    for answer in answers.split():
        rig.venue.send(ANSWERS[answer].format(report=report[571], side=report[11]))
    assert rig.positions() == ({"FIBX": (position, 0, 0)} if position else {})


@pytest.mark.parametrize(("days", "positions"), [(1, {"FIBX": (0, 40, 0)}), (2, {})])
def test_an_unanswered_report_is_awaited_through_the_next_day(rig, days, positions):
    rig.client.send(REPORT + COUNTERPARTY)
    report = rig.venue.one()
    for _ in range(days):
        rig.wait(86400)
        rig.reload()
    assert rig.positions() == positions
    rig.venue.send(ANSWERS["accept"].format(report=report[571]))
    assert rig.positions() == {"FIBX": (40, 0, 0)}
