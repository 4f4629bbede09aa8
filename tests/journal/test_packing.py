"""However a message is stored, it is read back and resent byte for byte."""

import random
import re

import pytest

from gateway._core import RECORD_LAYOUTS, read_frame
from gateway.journal.files import Kind, list_files
from tests.support.fix import timestamp

ORDER = "55=FIBX|54=1|38=1|40=2|44=15000"
COPIES = """
[[client]]
comp_id = "COPY"
member = "A001"
drop_copy = true
fix = "FIX.4.2"
"""


def stored(rig, name):
    """The text of each such record."""
    kind, size, _ = RECORD_LAYOUTS[name]
    for file in list_files(rig.engine.journal.folder):
        frames, offset = file.read() if file.kind is Kind.SEGMENT else b"", 0
        while frames and (frame := read_frame(frames, file.position, offset)):
            offset += frame[0]
            yield from (payload[size:] for found, _, payload in frame[2] if found == kind)


def body_of(message):
    """What follows the header fields that a resend writes anew."""
    return re.sub(rb"(?s)^.*?\x0152=[^\x01]*\x01(43=Y\x01122=[^\x01]*\x01)?", b"", message.raw[:-7])


def odd_fields(rng):
    """Values that look like the fields around them, of sizes around each limit of the format."""
    for tag in rng.sample(range(5000, 5020), rng.randrange(6)):
        size = rng.choice([1, 2, 3, 7, 8, 9, 127, 128, 129, 300])
        yield f"{tag}={''.join(rng.choices('1=01', k=size))}"


@pytest.mark.parametrize("seed", range(3))
def test_what_was_forwarded_is_stored_and_resent_exactly(make_rig, seed):
    rig, rng = make_rig(tables=COPIES), random.Random(seed)
    sent = {peer: [] for peer in rig.peers.values()}
    for number in range(40):
        fields = [f"11={'c' * rng.randrange(100)}{number}", *ORDER.split("|"), *odd_fields(rng)]
        rng.shuffle(fields)
        order = rig.submit("|".join(fields))
        sent[rig.venue].append(order)
        fields = [f"11={order[11]}", f"37=V{number}", "150=0", "39=0", "151=1", "14=0", "6=0"]
        fields += [f"17={number}", "55=FIBX", "54=1", *odd_fields(rng)]
        fields += rng.sample(["5999=", "57=DESK", f"41={order[11]}", "97=Y"], rng.randrange(3))
        rng.shuffle(fields)
        rig.venue.send("|".join(["35=8", *fields]))
        for peer in rig.client, rig.peers["COPY"]:
            sent[peer].append(peer.one("35=8"))

    bodies = set(stored(rig, "SENT"))
    for messages in sent.values():
        assert {body_of(message) for message in messages} <= bodies
    rig.restart()
    for peer in rig.client, rig.peers["COPY"]:
        peer.take()
        peer.send("35=2|7=2|16=41")
        rig.wait(0, tick=True)
        assert [body_of(m) for m in peer.take()] == [body_of(m) for m in sent[peer]]


@pytest.mark.parametrize("size", [100, 60_000, 70_000, 300_000])
def test_a_report_of_any_size_waits_for_its_client(make_rig, size):
    rig = make_rig()
    order = rig.submit(ORDER)
    rig.client.disconnect()
    rig.venue.fill(order, more=f"|58={'x' * size}|5000=end")
    (held,) = stored(rig, "HELD")
    rig.client.log_on()
    assert body_of(rig.client.one(f"58={'x' * size}|5000=end")) == held


@pytest.mark.parametrize("fix", ["FIX.4.2", "FIX.4.4", "FIXT.1.1"])
@pytest.mark.parametrize("length", [b"%d", b"%05d"])
def test_a_message_is_kept_with_its_own_first_fields(make_rig, fix, length):
    version = fix.replace("FIXT.1.1", "FIX.5.0SP2")
    rig = make_rig(tables=COPIES.replace("FIX.4.2", version))
    body = f"35=0|34=2|49=COPY|56=GATEWAY|52={timestamp(rig.wall_ns)}|".replace("|", "\x01")
    message = b"8=%b\x019=%b\x01%b" % (fix.encode(), length % len(body), body.encode())
    rig.peers["COPY"].write(message + b"10=%03d\x01" % (sum(message) % 256))
    assert list(stored(rig, "RECEIVED"))[-1] == message


def test_a_forwarded_message_is_not_stored_twice(make_rig):
    rig = make_rig()
    before = rig.engine.position
    rig.venue.fill(rig.submit(f"{ORDER}|58={'x' * 1000}"), more=f"|58={'y' * 1000}")
    assert 2000 < rig.engine.position - before < 2750
