"""The keys of a venue's dialect that shape a request, or choose its session."""

import pytest

from gateway.desk.routes.kills import KillRequest
from gateway.loading import load_setup
from tests.support.config_files import assert_problems, problems, write_config
from tests.support.fix import timestamp
from tests.support.rig import SECOND_CLIENT

BUY = "55=FIBX|54=1|38=1|40=2|44=15000"
BOTH = "448=A001|447=D|452=13|448=OP1|447=D|452=11"


def venue_table(name, more):
    ids = f'sender = "GATEWAY"\ntarget = "VENUE"\nsender_sub_id = "{name}"'
    return f'[[venue]]\nname = "{name}"\nconnect = "127.0.0.1:1"\n{ids}\n{more}\n'


def kill(rig):
    rig.venue.take()
    with rig:
        rig.desk.do("kill", KillRequest(), "risk")
    return rig.venue.one()


def test_an_ordinary_order_is_byte_for_byte_that_of_the_first_release(make_rig):
    rig = make_rig(venue='sender_sub_id = "S"\ntarget_sub_id = "T"')
    order = rig.submit(f"347=UTF-8|11=a|1=ACC|453=1|448=X|447=P|452=3|{BUY}|5001=x")
    assert order.text == (
        "8=FIX.4.4|9=194|35=D|34=2|49=GATEWAY|56=VENUE|52=20250901-08:00:00.000|115=A001|50=OP1|5"
        "7=T|347=UTF-8|11=0A0PK00000|1=ACC|453=1|448=X|447=P|452=3|55=FIBX|54=1|38=1|40=2|44=1500"
        "0|5001=x|60=20250901-08:00:00.000|10=144|"
    )


@pytest.mark.parametrize(
    ("identity", "header"),
    [("header", "115=A001|50=OP1|57=T"), ("parties", "50=S|57=T"), ("session", "50=S|57=T")],
)
def test_identity_says_where_member_and_operator_go(make_rig, identity, header):
    rig = make_rig(venue=f'identity = "{identity}"\nsender_sub_id = "S"\ntarget_sub_id = "T"')
    for message in rig.submit(BUY), kill(rig):
        assert f"|52={message[52]}|{header}|" in message.text
        assert (f"453=2|{BOTH}|" in message.text) == (453 in message) == (identity == "parties")


@pytest.mark.parametrize(
    ("given", "sent"),
    [
        ("453=1|448=X|452=3|802=1|523=s|803=1", f"453=3|448=X|452=3|802=1|523=s|803=1|{BOTH}"),
        ("453=1|448=OP1|452=11", "453=2|448=OP1|452=11|448=A001|447=D|452=13"),
    ],
)
def test_a_clients_parties_are_added_to(make_rig, given, sent):
    rig = make_rig(venue='identity = "parties"')
    assert f"|{sent}|55=FIBX|" in rig.submit(f"{given}|{BUY}").text
    assert f"|{sent}|54=1|" in kill(rig).text


def test_parties_go_in_the_members_side_of_a_block_trade_alone(make_rig):
    rig = make_rig(venue='identity = "parties"')
    theirs = "54=2|453=1|448=B777|452=1"
    rig.client.send(f"35=AE|571=t|55=FIBX|32=40|31=15050|552=2|54=1|37=x|1=A|{theirs}")
    assert f"|54=1|37=x|453=2|{BOTH}|1=A|{theirs}|10=" in rig.venue.one().text


def test_operators_choose_the_session_and_prices_come_over_another(make_rig):
    rig = make_rig(
        venue="orders = false\nmarket_data = true",
        tables=SECOND_CLIENT + venue_table("one", 'operators = ["OP1"]'),
    )
    assert "no venue takes the meff orders of 'A002'" in "".join(rig.engine.setup.warnings)
    rig.venue.send("35=X|268=1|279=0|269=2|55=FIBX|270=15100")
    rig.client.send("35=D|11=a|55=FIBX|54=1|38=1|40=2|44=15200")
    rig.peers["one"].one("35=D|44=15200")
    assert rig.verdict(BUY, rig.peers["CLIENT2"]) == "VENUE_UNAVAILABLE"
    rig.peers["one"].send("35=8|37=P|17=X|150=F|39=2|55=FSAN|54=1|32=3|31=2")
    assert rig.positions("A001", "OP1")["FSAN"] == (3, 0, 0)


def test_header_fields_go_on_every_message_and_a_logons_go_in_its_header(make_rig):
    venue = 'header_fields = { 9001 = "x", 142 = "MAD" }\nlogon_fields = { 5001 = "y", 143 = "L" }'
    rig = make_rig(venue=venue, log_on=False)
    rig.venue.connect()
    assert "|143=L|142=MAD|9001=x|98=0|108=30|5001=y|" in rig.venue.one().text
    rig.venue.send(rig.venue.logon())
    rig.client.log_on()
    rig.client.send(f"35=D|11=a|{BUY}")
    rig.venue.send("35=1|112=t")
    rig.venue.send("35=2|7=1|16=0")
    messages = rig.venue.take()
    assert [message[35] for message in messages] == ["D", "0", "4", "D", "4"]
    assert all("|142=MAD|9001=x|" in message.text and 143 not in message for message in messages)


def test_a_passed_tag_replaces_the_configured_one_and_the_gateways_cancel_repeats_it(make_rig):
    rig = make_rig(venue='pass_header_tags = [57, 128]\ntarget_sub_id = "T"')
    for message in rig.submit(f"115=FUND|57=M3|143=LON|11=a|{BUY}"), (rig.restart(), kill(rig))[1]:
        assert [field for field in message.fields if field[0] in (57, 115, 128, 143)] == [
            (115, "A001"),
            (57, "M3"),
        ]


def test_on_behalf_of_returns_on_reports_and_refusals(rig):
    order = rig.submit(f"115=FUND|11=a|{BUY}")
    rig.restart()
    rig.venue.ack(order)
    rig.client.one("128=FUND|11=a")
    rig.venue.cancel(kill(rig))
    rig.client.one("128=FUND|150=4")
    assert rig.submit(f"115=OTHER|11=b|{BUY}").has("128=OTHER|39=8")


@pytest.mark.parametrize(("age_ms", "verdict"), [(30_000, "ACCEPTED"), (30_001, "STALE_ORDER")])
def test_an_order_that_was_first_sent_too_long_ago_is_refused(make_rig, age_ms, verdict):
    rig = make_rig(client="max_order_age_seconds = 30")
    rig.submit(f"11=a|{BUY}")
    resent = f"43=Y|122={timestamp(rig.wall_ns - age_ms * 10**6)}"
    assert rig.verdict(f"{resent}|11=b|{BUY}") == verdict
    assert rig.verdict(f"{resent}|11=c|41=a|55=FIBX|54=1", type_="F") == "ACCEPTED"


@pytest.fixture
def passing(make_rig):
    return make_rig(venue='pass_message_types = ["o"]', tables=SECOND_CLIENT)


def test_a_passed_message_is_answered_to_its_own_client(passing):
    other = passing.peers["CLIENT2"]
    passing.client.send("35=o|513=mine|514=0")
    other.send("35=o|513=theirs|514=0")
    first, second = passing.venue.take()
    assert first.has("35=o|115=A001|513=mine|514=0")
    passing.restart()
    passing.venue.send("35=p|506=A|513=mine")
    passing.client.one("35=p|513=mine|506=A")
    passing.venue.send(f"35=j|45={second[34]}|372=o|380=0|58=no")
    other.one("35=j|372=o|58=no")
    passing.venue.send("35=p|128=A002|506=A")
    other.one("35=p")
    passing.venue.send("35=p|506=A")  # it could be either's
    assert passing.client.take() == other.take() == []
    assert passing.notices[-1][0] == "unknown_report"


@pytest.mark.parametrize("message", ["35=o|513=a|38=5", "35=o|513=a|554=secret", "35=c|320=a"])
def test_what_is_not_listed_or_could_trade_does_not_pass(passing, message):
    passing.client.send(message)
    passing.client.one("35=j")
    assert passing.venue.take() == []


@pytest.mark.parametrize(
    ("keys", "problem"),
    [
        ('identity = "parties"\nfix = "FIX.4.2"', "has no Parties"),
        ("orders = false", "needs market_data"),
        ('orders = false\nmarket_data = true\noperators = ["OP1"]', "has no effect"),
        ("operators = []", "needs at least one"),
        ('header_fields = { 55 = "x" }', "every header"),
        ('header_fields = { 57 = "x" }', "target_sub_id"),
        ('header_fields = { 115 = "x" }', "names the member"),
        ('header_fields = { 142 = "x" }\nlogon_fields = { 142 = "x" }', "twice"),
        ("pass_header_tags = [50]", "not a routing tag"),
        ('pass_message_types = ["E"]', "can trade"),
        ('pass_message_types = ["8"]', "deals with itself"),
        ('pass_message_types = ["U100"]', "one or two"),
    ],
)
def test_keys_that_cannot_work_are_refused_with_the_cause(tmp_path, keys, problem):
    assert_problems(problems(load_setup, write_config(tmp_path, venue=keys)), problem)
