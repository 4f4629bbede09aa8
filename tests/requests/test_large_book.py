"""A large book is read ahead for all the orders of a read, which must change nothing."""

from tests.support.rig import INSTRUMENTS

MORE = "".join(f"F{number},future,IBX,15000,2025-09-19,,,,,,1,\n" for number in range(1000))
BODIES = (
    "55=FIBX|54=1|38=1|40=2|44=15000",
    "55=FIBX|54=1|38=1|40=2|44=15200",
    "55=UNLISTED|54=1|38=1|40=2|44=15000",
    "354=9|355=a|55=FSAN|55=SAN|54=2|38=5|40=2|44=8",
    "54=1|38=1|40=2|44=15000",
)


def outcomes(rig, reads_of):
    orders = (f"35=D|11=C{number}|{BODIES[number % len(BODIES)]}" for number in range(600))
    for data in reads_of(b"".join(rig.client.encode(order, rig.wall_ns) for order in orders)):
        rig.client.write(data)
    forwarded = [order.text for order in rig.venue.take()]
    return forwarded + [
        (refusal[11], refusal[58]) for refusal in rig.client.take()
    ], rig.positions()


def cut_in_symbols(data):
    """Each read ends one byte further into a Symbol field than the one before."""
    start = 0
    for length in range(10):
        end = data.index(b"\x0155=", start + 1000) + length
        yield data[start:end]
        start = end
    yield data[start:]


def test_a_large_book_gives_the_same_verdicts_however_the_reads_are_cut(make_rig):
    messages, positions = expected = outcomes(make_rig(), lambda data: [data])
    assert len(messages) == 600
    assert positions == {"FIBX": (0, 100, 0), "SAN": (0, 0, 600)}
    for reads_of in (lambda data: [data], cut_in_symbols):
        assert outcomes(make_rig(instruments=INSTRUMENTS + MORE), reads_of) == expected
