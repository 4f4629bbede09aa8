from tests.support.trading import assert_messages

SUBSCRIBE = "35=V|262=m|263=1|264=1|265=1|267=4|269=0|269=1|269=2|269=4|146=1|55=FIBXZ6|"


def entries(messages):
    return [repr(entry) for message in messages for entry in message.group(279)]


def test_a_snapshot_then_increments(venue):
    venue.house("buy", 2, 14999)
    venue.house("buy", 3, 14999)
    assert_messages(venue.send(SUBSCRIBE), "35=W|262=m|55=FIBXZ6|268=1|269=0|270=14999|271=5")
    assert venue.house("buy", 1, 14000) == []
    assert entries(venue.house("sell", 1, 15001)) == ["279=0|269=1|55=FIBXZ6|270=15001|271=1|"]
    assert entries(venue.house("sell", 1, 14999)) == [
        "279=0|269=2|55=FIBXZ6|270=14999|271=1|",
        "279=1|269=0|55=FIBXZ6|270=14999|271=4|",
    ]
    assert entries(venue.house("buy", 1, 15001))[1] == "279=2|269=1|55=FIBXZ6|"


def test_an_auction_publishes_its_price(venue):
    venue.phase("auction")
    venue.house("buy", 2, 15010)
    venue.house("sell", 2, 15010)
    venue.send(SUBSCRIBE)
    assert entries(venue.phase("continuous"))[0] == "279=0|269=4|55=FIBXZ6|270=15010|271=2|"
    assert venue.send(SUBSCRIBE)[0].values(269) == ["4", "2"]


def test_only_the_entry_types_asked_for_and_only_while_subscribed(venue):
    venue.send("35=V|262=m|263=1|269=1|55=FIBXZ6")
    assert venue.house("buy", 1, 14999) == []
    assert len(venue.house("sell", 1, 15003)) == 1
    venue.send("35=V|262=m|263=2")
    assert venue.house("sell", 1, 15002) == []
    venue.send(SUBSCRIBE)
    venue.matcher.disconnected(venue.session)
    assert venue.house("sell", 1, 15001) == []


def test_a_long_sweep_is_split(venue):
    for _ in range(150):
        venue.house("sell", 1, 15000)
    venue.send(SUBSCRIBE)
    assert_messages(venue.house("buy", 150, 15000), "268=100", "268=51")


def test_refused_requests(venue):
    assert_messages(venue.send(f"{SUBSCRIBE}55=NOPE"), "35=W", "35=Y|262=m|281=0")
    assert len(venue.send(SUBSCRIBE + "55=SAN|" * 99)) == 100
    assert_messages(venue.send(SUBSCRIBE + "55=SAN|" * 100), "35=Y|281=2")
    assert_messages(venue.send("35=e|324=s|55=NOPE|263=1"), "35=f|326=20")


def test_trading_status(venue):
    assert_messages(venue.send("35=e|324=s|55=FIBXZ6|263=1"), "35=f|324=s|55=FIBXZ6|326=17")
    for phase, status in (("auction", 21), ("halted", 2), ("closed", 18), ("continuous", 17)):
        assert_messages(venue.phase(phase), f"326={status}")
    assert_messages(venue.phase("continuous", fast_market=True), "326=23")
