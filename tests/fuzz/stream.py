"""Fuzzes both ends of the journal stream.

An input is a byte that says which end and how far the stream has come, a byte for the size of the
reads, and messages, each a byte for its kind and its payload. The nonces are fixed, so the seeds'
proofs hold. For two kinds of our own, the payload is an input of journal.py, which gets its place
and its checksums here.
"""

import datetime as dt
import logging
import tempfile
from contextlib import closing, suppress
from pathlib import Path

from gateway.cluster import wire
from gateway.errors import JournalError
from gateway.journal.files import JournalFile, Kind, list_files
from tests.fuzz import journal
from tests.support import stream as rig

SEPARATOR = b"\xfe\xee"
AT_STANDBY, GREETED, OTHER_TOKEN = 1, 2, 4
GOOD_FRAMES, GOOD_OPENING, UNFRAMED = 253, 254, 255

logging.disable(logging.ERROR)
_folder = Path(tempfile.mkdtemp())  # run.sh removes it
_source = rig.open_replica(_folder / "primary")
rig.start_engine(_source)


def seeds():
    with closing(rig.open_replica(_folder / "seed")) as replica:
        primary = rig.primary_on(_source)
        stream = rig.Stream(primary, rig.standby_on(replica, primary.record))
        down = up = b""
        while data := stream.at_standby.read():
            stream.to_standby(data)
            down, up = down + data, up + stream.at_primary.incoming
            stream.to_primary()
    last = [(wire.BEAT, bytes(8)), (wire.LEAVING, b""), (wire.REFUSAL, b"no")]
    for token in 0, OTHER_TOKEN:
        yield _to_input(token, rig.messages(up))
        yield _to_input(token | AT_STANDBY, rig.messages(down) + last)
    yield _to_input(GREETED, [rig.messages(up)[-1], (wire.LEAVING, b"")])
    opening = journal.to_input(list_files(_source.engine.journal.folder)[0].read())
    for records in journal.seeds():
        yield _to_input(AT_STANDBY | GREETED, [(GOOD_FRAMES, records), *last])
        yield _to_input(AT_STANDBY | GREETED, [(GOOD_OPENING, opening), (GOOD_FRAMES, records)])
        yield _to_input(AT_STANDBY | GREETED, [(GOOD_OPENING, records), (GOOD_FRAMES, b"")])


def _to_input(mode, messages):
    return bytes([mode, 0]) + SEPARATOR.join(bytes([kind]) + rest for kind, rest in messages)


def _to_stream(data, position, date):
    for part in data.split(SEPARATOR):
        kind, payload = part[0] if part else UNFRAMED, part[1:]
        date += dt.timedelta(days=kind == GOOD_OPENING)
        place = wire.PLACE.pack(position, date.toordinal())
        if kind == GOOD_FRAMES:
            frames = bytes(journal.to_frames(payload, position))
            position += len(frames)
            cut = len(payload) % len(frames)
            yield wire.message(wire.FRAMES, place + frames[:cut])
            place = wire.PLACE.pack(position - len(frames) + cut, date.toordinal())
            yield wire.message(wire.FRAMES, place + frames[cut:])
        elif kind == GOOD_OPENING:
            frames = bytes(journal.to_frames(payload))
            header = JournalFile(position, Kind.OPENING, date, _folder).header(len(frames))
            yield wire.message(wire.OPENING, place + header + frames)
            yield wire.message(wire.OPENING, place)
        else:
            yield payload if kind == UNFRAMED else wire.message(kind, payload)


def _play(mode, read_size, data, replica):
    primary = rig.primary_on(_source)
    seat = rig.SECOND._replace(token=b"another") if mode & OTHER_TOKEN else rig.SECOND
    stream = rig.Stream(primary, rig.standby_on(replica, primary.record, seat))
    if mode & GREETED:
        stream.flow()
    sent = b"".join(_to_stream(data, replica.position, rig.SETUP.trading_date))
    take = stream.to_standby if mode & AT_STANDBY else stream.to_primary
    size = read_size or len(sent) + 1
    with suppress(JournalError):  # the replica is then opened again
        for at in range(0, len(sent), size):
            take(sent[at : at + size])
    if not mode & AT_STANDBY:
        primary.tick(1)
        primary.proposal()
        assert primary.released <= _source.position
        kinds = {kind for kind, _ in rig.messages(stream.at_standby.read())}
        has_proof = wire.prove(rig.FIRST.token, wire.HELLO, rig.CHALLENGE, rig.NONCE) in sent
        is_known = has_proof or mode & (GREETED | OTHER_TOKEN) == GREETED
        assert is_known or kinds <= {wire.CHALLENGE, wire.REFUSAL}
    elif mode & OTHER_TOKEN:
        assert not list_files(replica.engine.journal.folder)


def run(data):
    mode, read_size = data[:2].ljust(2, b"\0")
    with (
        tempfile.TemporaryDirectory(dir=_folder) as folder,
        closing(rig.open_replica(Path(folder))) as replica,
    ):
        _play(mode, read_size, data[2:], replica)
    replica.engine.clear()
