"""Fuzzes the scanner with raw bytes. The vector and the portable routines must agree."""

import itertools
from contextlib import suppress

from gateway._core import Core, Loader, peek_logon, use_vectors
from tests.fuzz.bench import NOW, PLAN, START_NS
from tests.fuzz.scripts import STORIES
from tests.fuzz.start import exact
from tests.support.fix import frame

HEADER = f"49=C|56=G|52={NOW}"
LOGON = frame(f"35=A|34=1|{HEADER}|98=0|108=30|95=3|96=a|b")
_segment = bytearray(2**22)
_switches = itertools.cycle((False, True))


def seeds():
    yield LOGON
    for story in STORIES:
        for line in story.split("\n"):
            type_, _, fields = line[2:].partition("|")
            if type_.startswith("35="):
                yield frame(f"{type_}|34=2|{HEADER}|{fields}") + frame(f"35=0|34=3|{HEADER}")


def scan(reads):
    """What a session that is logged on answers and journals."""
    core = Core()
    loader = Loader(core)
    loader.set_settings(PLAN.bounds, PLAN.timeouts, False, ())
    loader.set_session(0, "FIX.4.4", "G", "C", False)
    core.read_stored = lambda position, size: b""
    core.attach(_segment)
    core.advance(START_NS, START_NS)
    core.accept(0)
    for data in (LOGON, *reads):
        with suppress(ValueError):
            peek_logon(exact(data), 4096)
        core.receive(0, exact(data))
    assert core.commit()
    return core.take_output(), core.take_notices(), _segment[: core.position]


def run(data):
    # Mutations seldom keep a length and a sum right, so the first body is also framed anew.
    body = data.partition(b"\x0110=")[0].split(b"\x01", 2)[-1]
    half = len(data) // 2
    inputs = ([data], [data[:half], data[half:]], [frame(body.decode("latin-1"))])
    before = [scan(reads) for reads in inputs]
    use_vectors(next(_switches))  # once for each input, since it is slow
    assert [scan(reads) for reads in inputs] == before
