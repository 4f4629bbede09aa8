import pytest

from tests.support.trading import assert_messages

QUOTE = "35=S|117=q|55=FIBXZ6|132=14990|134=5|133=15010|135=6|"
MASS = "35=i|117=m|296=1|302=1|295=2|299=e1|55=FIBXZ6|132=14990|134=1|299=e2|55=SAN|133=7.1|135=2|"


def test_a_quote_is_acknowledged_before_it_trades(venue):
    venue.house("sell", 2, 14990)
    assert_messages(
        venue.send(QUOTE), "35=AI|117=q|297=0", "35=8|11=q|55=FIBXZ6|54=1|150=F|32=2|851=2"
    )
    assert venue.live() == [("q", "buy", 3), ("q", "sell", 6)]


@pytest.mark.parametrize("bid", ["", "132=14990|134=0|"])
def test_a_quote_replaces_the_whole_of_the_same_operators(venue, bid):
    venue.send(f"50=OP2|117=other|{QUOTE}")
    venue.send(QUOTE)
    assert_messages(venue.send(f"35=S|117=r|55=FIBXZ6|{bid}133=15005|135=1"), "297=0")
    assert venue.live() == [("other", "buy", 5), ("other", "sell", 6), ("r", "sell", 1)]


@pytest.mark.parametrize("change", ["117=q", "55=NOPE", "132=15010", "134=-1", "135=0.5", "133=0"])
def test_a_refused_quote_leaves_the_previous_one(venue, change):
    venue.send(QUOTE)
    assert_messages(venue.send(f"{change}|117=r|{QUOTE}"), "35=AI|297=5")
    assert venue.live() == [("q", "buy", 5), ("q", "sell", 6)]


def test_a_mass_quote_is_all_or_nothing_and_fills_name_the_entry(venue):
    assert_messages(venue.send(f"117=bad|{MASS}299=e3|55=NOPE"), "35=b|297=5|300=1")
    assert venue.live() == []
    assert_messages(venue.send(MASS), "35=b|117=m|297=0")
    assert_messages(venue.house("sell", 1, 14990), "11=e1|54=1|39=2|851=1")


def test_cancel_by_symbol_then_all(venue):
    venue.send(MASS)
    venue.send(f"115=B002|{QUOTE}")
    assert_messages(venue.send("35=Z|117=y|298=2"), "297=5")
    assert_messages(venue.send("35=Z|117=z|298=1|295=1|55=SAN"), "35=AI|117=z|297=1")
    assert [name for name, _, _ in venue.live()] == ["e1", "q", "q"]
    assert_messages(venue.send("35=Z|117=zz|298=4"), "297=1")
    assert [name for name, _, _ in venue.live()] == ["q", "q"]
