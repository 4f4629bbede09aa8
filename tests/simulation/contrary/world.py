"""One seed's run against the contrary venue: traffic and faults, an audit, a kill, and again."""

from gateway.engine.desk import Desk, KillRequest
from tests.simulation.audit import check_nothing_doubled, check_nothing_late
from tests.simulation.contrary import audit
from tests.simulation.contrary.venue import ContraryVenue
from tests.simulation.setups import LIMITS
from tests.simulation.world import World

STEPS, STEPS_BEFORE_KILL, STEPS_AFTER_KILL = 400, 30, 60
KILLS = (
    {},
    {"member": "A001"},
    {"member": "A002"},
    {"member": "A001", "operator": "OP1"},
    {"client": "CLIENT2"},
    {"symbol": "FIBX"},
)
NO_BREAK, SOME_BREAK = "seeds that end with no break", "seeds that end with a break"


class ContraryWorld(World):
    venue_kind = ContraryVenue

    def run(self):
        self.heal()
        self.suffer(STEPS)
        self.check()
        self.heal()
        kill = self.random.choice(KILLS)
        self.suffer(STEPS_BEFORE_KILL)
        Desk(self.host.begin_frame()).kill(KillRequest(**kill), "tester")
        self.flush()
        self.suffer(STEPS_AFTER_KILL)
        self.check()
        audit.check_killed(kill, self.venue.ledger)
        self.seen[SOME_BREAK if self.host.engine.breaks() else NO_BREAK] += 1

    def venue_faults(self):
        return {self.venue.whims.indulge: 5, self.venue.post.catch_up_all: 0.3}

    def suffer(self, steps):
        self.venue.is_quiet = False
        super().suffer(steps)
        self.venue.is_quiet = True

    def drain(self):
        super().drain()
        self.venue.post.catch_up_all()
        super().drain()

    def check(self):
        """Once it is quiet, and again after a crash."""
        self.heal()
        check_nothing_doubled(self.venue)
        check_nothing_late(self.venue, self.host.numbered_at_ns)
        before = self.check_book()
        audit.check_fills_arrive(self.clients, self.venue.ledger)
        self.crash()
        assert self.check_book() == before, "a crash changed the breaks or the totals"

    def check_book(self):
        breaks, ledger = self.host.engine.breaks(), self.venue.ledger
        audit.check_breaks(breaks, ledger)
        differing = audit.check_positions(self.host.positions(), breaks, ledger)
        self.seen["a difference that a break explains"] += differing
        usages = map(self.host.party, LIMITS)
        return breaks, self.host.blocked(), [(u.margin, u.loss, u.products) for u in usages]


def check_most_have_no_break(seen):
    """Or the properties would say little."""
    assert seen[NO_BREAK] >= 2 * seen[SOME_BREAK], f"{seen[SOME_BREAK]} seeds end with a break"
