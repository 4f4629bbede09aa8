import pytest

from gateway.peer import Instant, Message, Session, SessionId, outbound
from gateway.peer.framing import Framer, encode
from tests.support.dictionary import assert_valid
from tests.support.trading import assert_messages


def at(seconds):
    return Instant(seconds * 10**9, seconds * 10**9)


class Script:
    """Plays the initiator by hand against an accepting session."""

    def __init__(self, fix="FIX.4.4"):
        self.session = Session(SessionId(fix, "US", "THEM"))
        self.delivered = []

    def output(self):
        return list(Framer().feed(self.session.take_output()))

    def say(self, literal, sender="THEM"):
        header = [(8, outbound.BEGIN_STRINGS[self.session.id.fix]), (49, sender), (56, "US")]
        received = self.session.receive(encode(header + Message(literal).fields), at(0))
        self.delivered += [message[11] for message in received if 11 in message]
        return self.output()

    def send(self, *literals):
        for literal in literals:
            self.session.send(Message(literal), at(0))
        return self.output()

    def tick(self, seconds):
        self.session.tick(at(seconds))
        return self.output()


@pytest.fixture
def script():
    script = Script()
    assert_messages(script.say("35=A|34=1|108=30"), "35=A|34=1|49=US|56=THEM|108=30")
    return script


def test_silence_brings_a_heartbeat_a_test_request_and_the_end(script):
    assert script.tick(29) == []
    assert_messages(script.tick(30), "35=0")
    assert_messages(script.tick(36), "35=1")
    assert script.tick(37) == []
    assert_messages(script.tick(72), "35=5|58=no answer to a TestRequest")
    assert script.session.ended


def test_a_gap_is_requested_once_and_delivered_in_order(script):
    assert_messages(script.say("35=D|34=4|11=c"), "35=2|7=2|16=0")
    assert script.say("35=1|34=5|112=t") == []
    script.say("35=D|34=2|43=Y|11=a")
    assert_messages(script.say("35=4|34=3|43=Y|123=Y|36=4"), "35=0|112=t")
    assert script.say("35=D|34=4|43=Y|11=c") == []
    assert script.delivered == ["a", "c"]
    assert_messages(script.say("35=0|34=7"), "35=2|7=6")


def test_a_resend_repeats_reports_and_fills_the_rest(script):
    script.send("35=8|11=a|50=OP", "35=0", "35=0", "35=8|11=b", "35=0")
    assert_messages(
        script.say("35=2|34=2|7=1|16=0"),
        "35=4|34=1|123=Y|36=2",
        "35=8|34=2|43=Y|122=19700101-00:00:00.000|50=OP|11=a",
        "35=4|34=3|36=5",
        "35=8|34=5|11=b",
        "35=4|34=6|36=7",
    )
    assert_messages(script.say("35=2|34=9|7=2|16=2"), "34=2|11=a", "35=2|34=7|7=3")


def test_prices_are_resent_only_on_their_own_connection(script):
    script.send("35=X|262=old")
    script.session.disconnected()
    script.say("35=A|34=2|108=30")
    script.send("35=X|262=new")
    assert_messages(script.say("35=2|34=3|7=2|16=0"), "35=4|34=2|36=4", "262=new")


def test_what_the_store_has_dropped_is_gap_filled(monkeypatch):
    monkeypatch.setattr(outbound, "MAX_STORED_MESSAGES", 1)
    script = Script()
    script.say("35=A|34=1|108=30")
    script.send("35=8|11=a", "35=8|11=b")
    assert_messages(script.say("35=2|34=2|7=2|16=0"), "35=4|36=3", "11=b")


def test_sequence_numbers_outlive_a_connection_until_a_reset(script):
    assert_messages(script.say("35=5|34=2"), "35=5|34=2")
    for logon, answer in (
        ("34=3", "35=A|34=3"),
        ("34=1", "35=5|58=MsgSeqNum too low, expecting 4 but received 1"),
        ("34=1|141=Y", "35=A|34=1|141=Y"),
    ):
        script.session.disconnected()
        assert_messages(script.say(f"35=A|108=30|{logon}"), answer)


def test_a_sequence_reset_ignores_its_own_number(script):
    script.say("35=4|34=0|36=9")
    assert script.say("35=D|34=9|11=a") == []
    assert script.delivered == ["a"]


@pytest.mark.parametrize(
    ("literal", "sender"),
    [
        ("35=D|34=1|11=a", "THEM"),
        ("35=D|34=x|11=a", "THEM"),
        ("35=D|34=2|11=a", "OTHER"),
        ("35=A|34=2|108=30", "THEM"),
        ("35=4|34=2|36=1", "THEM"),
    ],
)
def test_a_breach_ends_the_connection(script, literal, sender):
    assert_messages(script.say(literal, sender), "35=5")
    assert script.session.ended
    assert script.delivered == []


@pytest.mark.parametrize("fix", ["FIX.4.2", "FIX.4.4", "FIX.5.0SP2"])
def test_session_messages_are_valid_under_the_stock_dictionary(fix):
    script = Script(fix)
    sent = script.say("35=A|34=1|108=30|141=Y") + script.send("35=j|372=D|380=3|50=OP")
    sent += script.say("35=2|34=3|7=1|16=0") + script.tick(30) + script.tick(36) + script.tick(72)
    assert {message.type for message in sent} == set("A01245j")
    for message in sent:
        assert_valid(fix, message)
