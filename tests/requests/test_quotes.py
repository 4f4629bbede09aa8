"""Each side of a quote is held until the venue says that it has ended."""

import pytest

from tests.support.rig import SECOND_CLIENT

MASS = (
    "117=M|296=1|302=S|304=2|295=2"
    "|299=a|55=FIBX|132=14990|133=15010|134=1|135=2|299=b|55=FSAN|132=1.99|133={}|134=3|135=4"
)


@pytest.fixture
def rig(make_rig):
    return make_rig(tables=SECOND_CLIENT)


def send(rig, type_, fields, client=None):
    (client or rig.client).send(f"35={type_}|{fields}")
    return rig.venue.take()


def quote(rig, bid_size, offer_size, *, answer=0, client=None):
    fields = f"117=Q|55=FSAN|132=1.99|133=2.01|134={bid_size}|135={offer_size}"
    (sent,) = send(rig, "S", fields, client)
    if answer is not None:
        rig.venue.send(f"35=AI|117={sent[117]}|55=FSAN|297={answer}")
        (client or rig.client).one(f"35=AI|117=Q|297={answer}")
    return sent


def test_a_quote_replaces_the_one_before_once_it_is_acknowledged(rig):
    quote(rig, 5, 5)
    sent = quote(rig, 2, 8, answer=None)
    assert rig.positions() == {"FSAN": (0, 5, 8)}
    rig.venue.send(f"35=AI|117={sent[117]}|297=0")
    assert rig.positions() == {"FSAN": (0, 2, 8)}


def test_a_refused_quote_leaves_the_one_before(rig):
    quote(rig, 5, 5)
    quote(rig, 9, 0, answer=5)
    assert rig.positions() == {"FSAN": (0, 5, 5)}


def test_a_side_of_size_zero_is_withdrawn_even_in_a_halt(rig):
    quote(rig, 5, 5)
    quote(rig, 5, 0)
    assert rig.positions() == {"FSAN": (0, 5, 0)}
    rig.market("FSAN", phase="halted")
    quote(rig, 0, 0)
    assert rig.usage() == (0, 0, 0)


def test_fills_use_a_side_up(rig):
    sent = quote(rig, 5, 5)
    for number, lots in enumerate((2, 3)):
        rig.venue.send(
            f"35=8|37=V|11={sent[117]}|17={number}|150=F|39=1|55=FSAN|54=2|32={lots}|31=2.01"
        )
        rig.client.one("11=Q|150=F")
    rig.restart()
    assert (rig.positions(), rig.usage()[0]) == ({"FSAN": (-5, 5, 0)}, 1)


def test_quotes_that_outrun_their_answers_never_hold_less(rig):
    quote(rig, 50, 1, answer=None)
    latest = [quote(rig, 1, 1, answer=None) for _ in range(40)][-1]
    assert rig.positions() == {"FSAN": (0, 50, 1)}
    rig.venue.send(f"35=AI|117={latest[117]}|297=0")
    assert rig.positions() == {"FSAN": (0, 1, 1)}


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ("132=1.99|133=1.96|135=1", "INVALID_ORDER"),
        ("132=2.01|133=2.01|134=1|135=1", "INVALID_ORDER"),
        ("132=1.99|134=1|38=500", "INVALID_ORDER"),
        ("132=2.04|134=1", "PRICE_FILTER"),
        ("132=1.99|133=2.01|134=1|135=101", "VOLUME_FILTER"),
    ],
)
def test_a_bad_side_refuses_the_quote(rig, fields, reason):
    assert send(rig, "S", f"117=Q|55=FSAN|{fields}") == []
    assert rig.client.one("35=AI|117=Q|297=5").reason == reason
    assert rig.usage() == (0, 0, 0)


def test_a_mass_quote_passes_or_fails_as_one(rig):
    assert send(rig, "i", MASS.format("2.01").replace("135=4", "135=101")) == []
    assert rig.client.one("35=b|117=M|297=5").reason == "VOLUME_FILTER"
    assert rig.usage() == (0, 0, 0)
    (sent,) = send(rig, "i", MASS.format("2.01"))
    assert [len(value) for tag, value in sent.fields if tag in (117, 299)] == [10] * 3
    assert rig.positions() == {"FIBX": (0, 1, 2), "FSAN": (0, 3, 4)}


def test_the_venue_may_refuse_one_entry_and_fill_another(rig):
    quote(rig, 1, 1)
    (sent,) = send(rig, "i", MASS.format("2.01"))
    _, second = (value for tag, value in sent.fields if tag == 299)
    rig.venue.send(f"35=b|117={sent[117]}|297=0|296=1|302=S|295=1|299={second}|368=1")
    rig.client.one("35=b|117=M|299=b")
    rig.venue.send(f"35=8|37=V|11={sent[117]}|17=X|150=F|39=2|55=FIBX|54=1|32=1|31=14990")
    rig.client.one("11=M|150=F")
    assert rig.positions() == {"FIBX": (1, 0, 2), "FSAN": (0, 1, 1)}


@pytest.mark.parametrize(
    "change", [("295=2", "295=1"), ("55=FSAN", "55=FIBX"), ("117=M", "117=M|132=1")]
)
def test_a_mass_quote_that_could_be_read_two_ways_is_refused(rig, change):
    assert send(rig, "i", MASS.format("2.01").replace(*change)) == []
    assert rig.client.one("35=b|297=5").reason == "INVALID_ORDER"


@pytest.mark.parametrize("scope", ["298=4", "298=1|295=1|55=FSAN"])
def test_a_quote_cancel_reaches_only_the_clients_own_quotes(rig, scope):
    quote(rig, 5, 5)
    quote(rig, 1, 1, client=rig.peers["CLIENT2"])
    (cancel,) = send(rig, "Z", f"117=Z|{scope}")
    assert cancel.has("35=Z|115=A001|298=1|55=FSAN") and rig.usage()[0] == 2
    rig.venue.send(f"35=AI|117={cancel[117]}|297=1")
    rig.client.one("35=AI|117=Z|297=1")
    assert (rig.usage()[0], rig.usage("A002")[0]) == (0, 2)
    assert send(rig, "Z", f"117=Z|{scope}") == []
    rig.client.one("35=AI|117=Z")


def test_quotes_that_will_trade_on_arrival_add_up(make_rig):
    rig = make_rig(tables="[member.A001.limits]\nmax_position = 10")
    rig.market("FSAN", bid=1.98, ask=2)
    assert [len(send(rig, "S", "117=Q|55=FSAN|132=1.99|134=5")) for _ in range(3)] == [1, 1, 1]
    assert [len(send(rig, "S", "117=Q|55=FSAN|132=2.00|134=5")) for _ in range(3)] == [1, 1, 0]


@pytest.mark.parametrize(("price", "expected"), [("1.99", (1, 4, 5)), ("2.01", (-1, 5, 4))])
def test_a_fill_without_a_side_is_placed_by_its_price(rig, price, expected):
    sent = quote(rig, 5, 5)
    rig.venue.send(f"35=8|37=V|11={sent[117]}|17=X|150=F|39=1|32=1|31={price}")
    assert rig.positions() == {"FSAN": expected}


def test_a_withdrawal_that_the_venue_rejects_is_reported(rig):
    quote(rig, 5, 5)
    rig.venue.send(f"35=3|45={quote(rig, 0, 0, answer=None)[34]}|58=no")
    rig.client.one("35=AI|117=Q|297=5")


def test_a_withdrawal_that_the_venue_missed_becomes_a_cancel(rig):
    quote(rig, 5, 5)
    missed = quote(rig, 0, 0, answer=None)
    rig.wait(31)
    rig.venue.send(f"35=2|7={missed[34]}|16=0")
    assert [message[35] for message in rig.venue.take()] == ["4", "Z"]


def test_a_mass_quote_is_cancelled_by_its_id(rig):
    send(rig, "i", MASS.format("2.01"))
    assert send(rig, "Z", "117=other|298=5") == []
    assert [cancel[55] for cancel in send(rig, "Z", "117=M|298=5")] == ["FIBX", "FSAN"]


def test_an_entry_refused_by_its_status_leaves_the_quote_before(rig):
    quote(rig, 50, 50)
    (sent,) = send(rig, "i", "117=M|296=1|302=S|295=1|299=a|55=FSAN|132=1.99|134=1")
    rig.venue.send(f"35=b|117={sent[117]}|297=0|296=1|302=S|295=1|299={sent[299]}|1167=5")
    assert rig.positions() == {"FSAN": (0, 50, 50)}


def test_a_legs_fill_is_not_taken_for_one_of_the_outright_quote(rig):
    entries = "299=a|55=FIBX|132=14990|134=5|299=b|55=SIBX|132=-21|134=5"
    (sent,) = send(rig, "i", f"117=M|296=1|302=S|295=2|{entries}")
    for terms in (
        "55=SIBX|54=1|31=-21|442=3",
        "55=FIBX|54=1|31=15000|442=2",
        "55=FIBX2|54=2|31=15021|442=2",
    ):
        rig.venue.send(f"35=8|37=V|117={sent[117]}|17=X|150=F|39=2|32=5|{terms}")
    assert len(rig.client.take()) == 3
    assert rig.positions() == {"SIBX": (5, 0, 0), "FIBX": (5, 5, 0), "FIBX2": (-5, 0, 0)}
