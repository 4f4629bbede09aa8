"""Fuzzes the journal's readers. They may refuse an input with ValueError, and do nothing worse.

An input is a list of records, each a byte for its kind, one for its session, and its payload.
Sizes, positions and checksums are added here, so that a mutation gets past them.
"""

import ctypes
import struct
from contextlib import suppress
from io import BytesIO

from gateway._core import (
    RECORD_LAYOUTS,
    Compactor,
    Core,
    Replay,
    find_frame,
    frame_size,
    read_frame,
)
from tests.fuzz.bench import START_NS, Bench, snapshot
from tests.fuzz.scripts import scripts
from tests.fuzz.session import Script
from tests.fuzz.start import exact

SEPARATOR = b"\xfe\xed"
NEW_FRAME, UNFRAMED = 0, 255  # kinds of our own: a frame's times, and bytes with no record header
# Where each kind of record names an instrument. A high but legal index takes a gigabyte.
INSTRUMENT_AT = {
    kind: fields["instrument"][0]
    for name, (kind, _, fields) in RECORD_LAYOUTS.items()
    if "instrument" in fields and name != "BREAK"  # which may name none, as -1
}

_checksum = ctypes.CDLL(None).frame_checksum
_checksum.argtypes, _checksum.restype = (ctypes.c_char_p, ctypes.c_size_t), ctypes.c_uint32


def seeds():
    for data in scripts():
        script = Script(data.replace(b"\nn", b"\nt"))
        script.core.set_memo("key", b"value")
        script.deliver()
        yield to_input(script.journal())
        yield as_stored(script.journal())
        yield to_input(snapshot(script.core))


def as_stored(frames):
    """With its records still packed."""
    parts, offset = [], 0
    while found := read_frame(frames, 0, offset):
        frame = bytes(frames[offset : offset + found[0]])
        parts += [bytes([NEW_FRAME, 0]) + frame[16:32], bytes([UNFRAMED, 0]) + frame[32:]]
        offset += len(frame)
    return SEPARATOR.join(parts)


def to_input(frames):
    parts, offset = [], 0
    while found := read_frame(frames, 0, offset):
        size, wall_ns, records = found
        parts.append(struct.pack("<BBqq", NEW_FRAME, 0, wall_ns, wall_ns))
        parts += [bytes([kind, session]) + payload for kind, session, payload in records]
        offset += size
    return SEPARATOR.join(parts)


def to_frames(data, position=0):
    bodies = [bytearray(struct.pack("<qq", START_NS, START_NS))]
    for part in data.split(SEPARATOR):
        kind, session = part[:2].ljust(2, b"\0")
        payload = bytearray(part[2:])
        if kind == NEW_FRAME:
            bodies.append(payload[:16].ljust(16, b"\0"))
            continue
        if kind in INSTRUMENT_AT and len(payload) > (at := INSTRUMENT_AT[kind]) + 2:
            payload[at + 1] &= 0x03
            payload[at + 2] &= 0xE0
        if kind != UNFRAMED:
            bodies[-1] += struct.pack("<IHH", len(payload), kind, session)
        bodies[-1] += payload + bytes(-len(payload) % 8)
    frames = bytearray()
    for body in bodies:
        summed = struct.pack("<IQ", 16 + len(body), position + len(frames)) + body
        frames += struct.pack("<I", _checksum(summed, len(summed))) + summed
    return exact(frames)


def _look_at(core):
    core.orders(0, 1000, None, None, None)
    core.killed_orders(0, 1000)
    core.positions(0, 1000)
    core.worst_positions(0, 1000, {})
    core.instruments_in_use()
    core.blocked()
    core.has_followups()
    core.find_order(2, "1")
    for index in range(3):
        core.party(index)
        core.prices(index)
        core.own_orders(0, index)
        with suppress(IndexError):
            core.session(index)
    snapshot(core)
    snapshot(core, opens_day=True)


def _restore(frames):
    core = Core()
    try:
        core.restore(frames, 0, False)
    except ValueError:
        return
    _look_at(core)


def _compact(frames):
    compactor = Compactor(stream := BytesIO(), 3)
    try:
        compactor.restore(frames, 0, False)
    except ValueError:
        return
    compactor.finish()
    _restore(exact(stream.getvalue()))


def _replay(frames):
    bench = Bench()
    bench.core.commit()
    replay, offset = Replay(bench.core, "1"), 0
    try:
        while (end := replay.run(frames, 0, offset)[0]) > offset:
            offset = end
    except ValueError:
        return
    replay.restart()
    _look_at(bench.core)


def run(data):
    frames = to_frames(data)
    read_frame(frames, 0, 0)
    torn = exact(frames[: -1 - len(data) % len(frames)])
    find_frame(torn, 0, 8)
    frame_size(torn, 0)
    for read in _restore, _compact, _replay:
        read(frames)
    _restore(torn)
