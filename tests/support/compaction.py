"""A snapshot that is made by compaction must restore as the frames that it stands for do."""

from collections import Counter
from io import BytesIO

from gateway._core import Compactor, Core, read_frame
from gateway.journal.files import Kind, list_files

PARTY, ORDER = 14, 21
SLOTS = (1, 3, 4096)  # from always colliding to never


def frames_in(data, position=0):
    """The end of each, and its records."""
    offset = 0
    while frame := read_frame(data, position, offset):
        offset += frame[0]
        yield offset, frame[2]


def records_in(data, position=0):
    return [record for _, records in frames_in(data, position) for record in records]


def dump(core):
    """Written from the state, as earlier releases wrote their snapshots."""
    frames = []
    core.snapshot(frames.append, core.memos, False)
    return b"".join(frames)


def restore(core, snapshot, frames=b"", position=0):
    assert core.restore(snapshot, 0, True) == len(snapshot)
    assert core.restore(frames, position, False) == len(frames)
    return core


def compact(snapshot, frames, position, slots):
    restore(Compactor(stream := BytesIO(), slots), snapshot, frames, position).finish()
    return stream.getvalue()


def whole_state(core):
    """All that is stored, and the totals that follow from it."""
    records = records_in(dump(core))
    parties = sum(kind == PARTY for kind, _, _ in records)
    return Counter(
        [
            *records,
            *(repr((index, core.party(index))) for index in range(parties)),
            *map(repr, core.positions(0, 10**6)[0]),
            (core.wall_ns, core.steady_ns),
        ]
    )


def check_same(ours, theirs):
    """At once, and as time releases what attacking orders have reserved."""
    assert (ours.wall_ns, ours.steady_ns) == (theirs.wall_ns, theirs.steady_ns)
    for later_ns in 0, 3 * 10**8:
        for core in ours, theirs:
            core.advance(core.wall_ns, core.steady_ns + later_ns)
        a, b = whole_state(ours), whole_state(theirs)
        assert a == b, f"only by compaction: {a - b}; only without: {b - a}"


def check_compaction(folder, random, cuts=3):
    """Cuts the last day between any frames, and makes each snapshot from the one before."""
    files, seen = list_files(folder), Counter()
    opening = [file for file in files if file.kind is Kind.OPENING][-1]
    day, start = b"", opening.position
    for file in files:
        if file > opening and file.kind is Kind.SEGMENT:
            data = bytes(file.read())
            day += data[: max((end for end, _ in frames_in(data, file.position)), default=0)]
    ends = [end for end, _ in frames_in(day, start)]
    base = snapshot = bytes(opening.read())
    base_at = at = 0
    for cut in sorted({*random.choices(ends, k=cuts), ends[-1]}):
        inputs = records_in(snapshot) + records_in(day[at:cut], start + at)
        snapshot = compact(snapshot, day[at:cut], start + at, random.choice(SLOTS))
        plain = restore(Core(), base, day[base_at:cut], start + base_at)
        written, at = dump(plain), cut
        check_same(restore(Core(), snapshot), plain)
        before, after = (sum(r[0] == ORDER for r in rs) for rs in (inputs, records_in(snapshot)))
        seen["order record superseded"] += before - after
        if random.random() < 0.2:
            base, snapshot, base_at = written, written, cut
            seen["snapshot of an earlier release"] += cut < ends[-1]
    return seen
