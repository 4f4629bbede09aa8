"""From bytes to messages, however the bytes arrive."""

import pytest

from gateway._core import use_vectors
from tests.support.conversation import BUY, duplicate
from tests.support.fix import frame


def with_wrong_sum(message):
    return message[:-4] + b"%03d\x01" % ((int(message[-4:-1]) + 1) % 256)


def with_length(change):
    def garble(message):
        begin, length, rest = message.split(b"\x01", 2)
        start = b"%b\x019=%b\x01%b" % (begin, change(int(length[2:])), rest[:-7])
        return start + b"10=%03d\x01" % (sum(start) % 256)

    return garble


GARBLINGS = {
    "wrong sum": (with_wrong_sum, "CheckSum (10)"),
    "short length": (with_length(lambda length: b"%d" % (length - 5)), "BodyLength (9)"),
    "long length": (with_length(lambda length: b"%d" % (length + 5)), "BodyLength (9)"),
    "negative length": (with_length(lambda length: b"-%d" % length), "starts with tags"),
    "no length": (with_length(lambda length: b""), "starts with tags"),
    "no MsgType first": (lambda _: frame("34=2|35=0"), "starts with tags"),
    "no equals sign": (lambda _: frame("35=D|34=2|55"), "tag=value"),
    "a word for a tag": (lambda _: frame("35=D|34=2|x=1"), "tag=value"),
    "noise": (lambda _: b"GET / HTTP/1.1\r\n8=FI\x00\xff", "starts with tags"),
}


@pytest.fixture
def restore_vectors():
    yield
    use_vectors(True)


def write_in_two(peer, data, cut):
    peer.write(data[:cut])
    peer.write(data[cut:])


def test_two_messages_are_read_wherever_they_are_cut(rig):
    rig.market("FIBX", ask=15000)  # so that no order attacks
    for cut in range(1, 250):
        data = b"".join(
            rig.client.encode(literal, rig.wall_ns)
            for literal in (f"35=D|11={cut}|{BUY}|354=8|355=|10=000||", "35=1|112=next")
        )
        write_in_two(rig.client, data, min(cut, len(data) - 1))
        rig.client.one("35=0|112=next")
        assert "|354=8|355=|10=000||10=" in rig.venue.one("35=D").text


def test_a_message_is_read_a_byte_at_a_time(rig):
    *start, last = rig.client.encode(f"35=D|11=1|{BUY}", rig.wall_ns)
    for byte in start:
        rig.client.write(bytes([byte]))
    assert rig.venue.take() == []
    rig.client.write(bytes([last]))
    rig.venue.one(f"35=D|{BUY}")


@pytest.mark.parametrize(("garble", "cause"), GARBLINGS.values(), ids=GARBLINGS)
def test_a_garbled_message_is_ignored_and_logged_wherever_it_is_cut(rig, garble, cause):
    client = rig.client
    garbled = garble(client.encode(f"35=D|11=1|{BUY}", rig.wall_ns, seq=2))
    for cut in range(1, len(garbled) + 20):
        rig.notices.clear()
        write_in_two(client, garbled + client.encode("35=1|112=next", rig.wall_ns), cut)
        client.one("35=0|112=next")
        assert rig.venue.take() == []
        assert rig.notices[0][0] == "garbled" and cause in rig.notices[0][1]


def test_a_garbled_order_is_asked_for_again(rig):
    rig.client.write(with_wrong_sum(rig.client.encode(f"35=D|11=1|{BUY}", rig.wall_ns)))
    rig.client.send("35=0")
    rig.client.one("35=2|7=2|16=0")
    rig.client.send(f"35=D|{duplicate(rig)}|11=1|{BUY}", seq=2)
    rig.venue.one("35=D")


@pytest.mark.parametrize("data", ["|", "a|44=1|", "|10=000|8=FIX.4.4|9=5|", "\x00\xff="])
def test_a_data_field_is_read_by_its_length(rig, data):
    fields = f"354={len(data)}|355={data}|{BUY}"
    rig.client.send(f"35=D|11=1|{fields}")
    assert f"|{fields}|10=" in rig.venue.one("35=D").text


@pytest.mark.parametrize("fields", ["354=2|355=abc", "354=999|355=a", "354=x|355=a", "355=a"])
def test_a_data_field_with_a_wrong_length_is_rejected(rig, fields):
    assert rig.submit(f"{BUY}|{fields}").has("35=3|371=355|373=6")


@pytest.mark.parametrize("length", [b"65537", b"9" * 25])
def test_an_oversized_message_ends_the_connection_before_its_body_comes(rig, length):
    rig.client.write(b"8=FIX.4.4\x019=" + length)
    assert "BodyLength (9) is above the size limit" in rig.client.one("35=5")[58]
    assert rig.client.closed


def test_a_message_of_exactly_the_size_limit_passes(rig):
    shortest = rig.client.encode(f"35=D|11=1|{BUY}|58=", rig.wall_ns, seq=2)
    text = "x" * (65536 - int(shortest.split(b"\x01")[1][2:]))
    rig.client.send(f"35=D|11=1|{BUY}|58={text}")
    assert rig.venue.one("35=D")[58] == text


@pytest.mark.usefixtures("restore_vectors")
def test_vectors_change_no_byte_of_the_output_or_the_journal(make_rig):
    def run(wanted):
        assert use_vectors(wanted) <= wanted
        rig = make_rig()
        start = rig.engine.position
        for length in [*range(1, 200), 1023, 4096, 40_000]:
            text = "".join(chr(0x80 + (length + at) % 128) for at in range(length))
            order = rig.submit(f"{BUY}|58={text}|" + "9001=1|" * (length % 40) + "1=A")
            assert order[58] == text
            rig.venue.cancel(order)
            yield order.raw + rig.client.one("35=8").raw
        yield rig.engine.read_stored(start, rig.engine.position - start)

    assert list(run(True)) == list(run(False))


@pytest.mark.usefixtures("restore_vectors")
@pytest.mark.parametrize("writes_with_vectors", [True, False])
def test_a_journal_is_read_with_or_without_vectors(make_rig, writes_with_vectors):
    use_vectors(writes_with_vectors)
    rig = make_rig()
    for length in range(1, 41):
        rig.submit(f"{BUY}|58={'x' * length}")
    use_vectors(not writes_with_vectors)
    rig.restart()
    assert rig.positions() == {"FIBX": (0, 80, 0)}
