"""The short way that a usual fill takes must end where the long one does."""

import random
from collections import Counter

import pytest

from gateway._core import RecordKind, use_short_way
from tests.support.compaction import dump, records_in
from tests.support.steps import LIMITS, Player

WITH_POSITIONS = {RecordKind.SESSION, RecordKind.SENT_MARKS, RecordKind.MAILBOX}  # in the journal
ODDITIES = [
    *("17=SAME", "17=-", "17=0", "37=V2", "37=-", "37=NONE", "198=S", "1003=T", "97=Y", "31=-"),
    *("31=15020", "44=15005", "59=1", "14=-", "14=3", "151=-", "151=2", "38=-", "38=12", "32=1"),
    *("32=0.5", "39=0", "39=1", "39=2", "39=4", "39=6", "851=2", "75=20200101", "11=-"),
]
OTHER_STEPS = [
    *("8 X 0 0 10 0 10", "8 X A A 10 0 10", "8 X 4 4 10 0 0", "8 X H 1 10 0 10 19=SAME"),
    *("8 X I 1 10 4 6", "F C,X", "G R,X 8", "9 R,X 1", "restart", "snapshot", "wait 5"),
]


def story(chance):
    yield f"D X 10 {chance.choice(['', '59=3', '59=1', '40=4 99=15000'])}"
    cum_qty = 0
    for step in chance.sample([None] * 30 + OTHER_STEPS, 5):
        if not step:
            lots = chance.randint(1, max(10 - cum_qty, 1))
            cum_qty += lots
            step = f"8 X F {1 + (cum_qty >= 10)} 10 {cum_qty} {max(10 - cum_qty, 0)}"
            oddity = chance.choice(ODDITIES) if chance.random() < 0.4 else ""
            step += f" {oddity}" if oddity.startswith("32=") else f" 32={lots} {oddity}"
        yield step


def outcome(rig, steps):
    def book():
        return Counter(r for r in records_in(dump(rig.engine)) if r[0] not in WITH_POSITIONS)

    player = Player(rig)
    told = [(repr(player.play(step)), player.holds(), player.breaks()) for step in steps]
    before = book()
    rig.restart()
    return told, before, book()


@pytest.mark.parametrize("seed", range(3))
def test_both_ways_agree(make_rig, request, seed):
    request.addfinalizer(lambda: use_short_way(True))
    chance, shorter = random.Random(seed), 0
    for _ in range(20):
        steps, rigs, outcomes = list(story(chance)), [], []
        for is_short in True, False:
            use_short_way(is_short)
            rigs.append(make_rig(tables=LIMITS))
            outcomes.append(outcome(rigs[-1], steps))
        assert outcomes[0] == outcomes[1], steps
        shorter += rigs[0].engine.position < rigs[1].engine.position
    assert shorter >= 10
