"""One seed's run against the contrary venue: traffic and faults, an audit, kills, and again."""

from gateway.desk.desk import Desk
from gateway.desk.routes.kills import KillRequest
from tests.simulation import risk
from tests.simulation.audit import check_nothing_doubled, check_nothing_late, count_positions
from tests.simulation.contrary import audit
from tests.simulation.contrary.client import Client
from tests.simulation.contrary.habits import Habit
from tests.simulation.contrary.venue import ContraryVenue
from tests.simulation.replaying import Replaying
from tests.simulation.setups import choose_setup, has_customers, next_day
from tests.simulation.world import SECOND, World

STEPS, STEPS_BEFORE_KILL, STEPS_AFTER_KILL = 200, 30, 60
QUIET_ROUNDS = 8  # a refused question is put again less and less often
KILLS = (
    {},
    {"member": "A001"},
    {"member": "A002"},
    {"member": "A001", "operator": "OP1"},
    {"client": "CLIENT2"},
    {"symbol": "FIBX"},
)
OWNERS_KILLS = {"customer": "PENA"}, {"account": "011"}, {"member": "A001", "algorithm": "4711"}


class ContraryWorld(World):
    venue_kind, client_kind = ContraryVenue, Client
    was_reset, earlier_fills = False, 0  # those of the day before

    def choose_setup(self):
        """Block trades are too large for the limits."""
        random, asks = self.random, self.random.choice(("orders", "orders", "mass"))
        self.has_limits = random.random() < 0.4
        return choose_setup(random, has_limits=self.has_limits, status_on_logon=asks)

    def run(self):
        self.venue.truth.has_customers = has_customers(self.host.setup)
        self.heal()
        self.suffer(STEPS)
        if self.venue.habits.does(Habit.NIGHT):
            self.pass_night()
        self.suffer(STEPS)
        self.check()
        self.heal()
        kill = self.random.choice(KILLS + OWNERS_KILLS * 2 * self.venue.truth.has_customers)
        self.suffer(STEPS_BEFORE_KILL)
        self.kill(kill)
        self.suffer(STEPS_AFTER_KILL)
        self.check()
        audit.check_killed(kill, self.venue.truth)
        self.kill({})
        self.seen += self.check()
        audit.check_killed({}, self.venue.truth)

    def kill(self, scope):
        Desk(self.host.begin_frame()).do("kill", KillRequest(**scope), "tester")
        self.flush()

    def venue_faults(self):
        return {self.venue.whims.indulge: 5, self.venue.post.catch_up_all: 0.3, self.restart: 1}

    def restart(self):
        """The venue's, without its book, its numbers or both."""
        venue, does = self.venue, self.venue.habits.does
        forgets, resets = does(Habit.FORGET), not isinstance(venue, Replaying) and does(Habit.RESET)
        if forgets or resets:
            self.disconnect(self.links[0])
            venue.resets_on_logon |= resets
            self.was_reset |= resets
        if forgets:
            venue.complete_blocks()
            venue.forget_book()

    def pass_night(self):
        self.heal()
        self.venue.end_day()
        if isinstance(self.venue, Replaying):  # it replays one day alone
            self.heal()
            self.venue.stream.clear()
        self.earlier_fills = len(self.venue.truth.fills)
        self.now_ns += 24 * 3600 * SECOND
        self.host.setup = next_day(self.host.setup)
        self.crash()
        self.flush()

    def suffer(self, steps):
        self.venue.is_quiet = False
        super().suffer(steps)
        self.venue.is_quiet = True

    def drain(self):
        for _ in range(20):
            super().drain()
            sent = len(self.venue.sent)
            self.venue.complete_blocks()
            self.venue.post.catch_up_all()
            if len(self.venue.sent) == sent:
                return
        raise AssertionError(f"the venue never has its say: {self.venue.sent[-3:]}")

    def check(self):
        """Once it is quiet, and again after a crash. Returns what the audit counted."""
        self.heal()
        self.desk.put_prices_back()
        for _ in range(QUIET_ROUNDS - 1):
            self.heal()
        check_nothing_doubled(self.venue)
        if not self.was_reset:
            check_nothing_late(self.venue, self.host.numbered_at_ns)
            audit.check_fills_arrive(self.host, self.clients, self.venue.truth)
        truth, is_complete = self.venue.truth, self.venue.habits.are_complete
        seen, *excuses = audit.check_orders(self.host, truth, is_complete)
        audit.check_positions(self.host.positions(), truth, excuses)
        if self.has_limits:
            self.check_risk(
                [p for p in self.host.limited if not audit.excused_symbols(p, *excuses)]
            )
        before = self.totals()
        self.crash()
        assert self.totals() == before, "a crash changed the breaks or the totals"
        return seen

    def check_risk(self, parties):
        truth, habits = self.venue.truth, self.venue.habits
        risk.check_margins(self.host, count_positions(truth), parties)
        self.seen["margins recounted"] += bool(parties)
        # An untold price can only be guessed, and no rule gives a late correction its day.
        is_all_told = habits.are_complete and Habit.FORGET not in habits
        corrects = Habit.CORRECT_LOTS in habits or Habit.CORRECT_PRICE in habits
        if is_all_told and not (self.earlier_fills and corrects):
            today = truth.fills[self.earlier_fills :]
            risk.check_losses(self.host, today, self.desk.last, parties)
            self.seen["losses recounted"] += bool(parties)

    def totals(self):
        host = self.host
        usages = [(u.margin, u.loss, u.products) for u in map(host.party, host.limited)]
        return host.engine.breaks(), host.blocked(), host.positions(), host.usage(), usages
