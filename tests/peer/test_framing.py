import pytest

from gateway.peer.framing import Framer, GarbledError, encode

HEARTBEAT = b"8=FIX.4.4|9=5|35=0|10=163|".replace(b"|", b"\x01")


def test_a_stream_split_at_any_byte():
    fields = [(8, "FIX.4.4"), (35, "B"), (95, "8"), (96, "\x0110=000\x01"), (58, "ñ")]
    stream = encode(fields) + HEARTBEAT
    for cut in range(len(stream)):
        framer = Framer()
        news, heartbeat = [*framer.feed(stream[:cut]), *framer.feed(stream[cut:])]
        assert (news[96], news[58], heartbeat.type) == ("\x0110=000\x01", "ñ", "0")


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        (b"163", b"164", "CheckSum"),
        (b"9=5", b"9=6", "BodyLength .9. is wrong"),
        (b"9=5", b"9=99999999", "BodyLength .9. is above"),
        (b"8=FIX", b"junk", "must begin"),
        (b"35=0", b"53=0", "MsgType"),
        (b"35=0", b"350=", "malformed"),
    ],
)
def test_a_garbled_message_is_named(old, new, fault):
    with pytest.raises(GarbledError, match=fault):
        list(Framer().feed(HEARTBEAT.replace(old, new) + HEARTBEAT))
