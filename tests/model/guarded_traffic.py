"""Traffic that trades and quotes a lot, under the limits on what a party has traded lately."""

from decimal import Decimal

from gateway.desk.routes.limits import LimitRow, LimitsRequest
from tests.model.parties import KINDS
from tests.model.traffic import Traffic
from tests.model.world import COUNTED_WHILE_SET, configuration

GUARD_VERDICTS = {"EXECUTION_THROTTLE", "PRICE_WALK", "QUOTE_PROTECTION"}
_LIMITS = {
    "max_executions": [2, 4, 8],
    "max_turnover": [300_000, 9_000_000, 10**10],
    "max_price_walk_percent": [0, Decimal("0.1")],
    "max_swept_lots": [0, 1, 4],
    "window_seconds": [2, 5, 30],
    "sweep_window_ms": [100, 950, 8000],
    "sweep_pause_seconds": [1, 3, 20],
}


class GuardedTraffic(Traffic):
    """The seed chooses which kind of party has them."""

    def __init__(self, folder, seed):
        super().__init__(folder, seed)
        self._guarded = [p for p in self.parties.values() if p.kind == KINDS[seed % len(KINDS)]]
        self.contracts = [self.model.contracts[name] for name in ("FSAN", "CSAN", "MIX", "SIBX")]
        self.refile()

    def step(self):
        actions = {
            super().step: 15, self.new_order: 15, self.quote: 22, self.venue.act: 50, self.wait: 4,
            self.desk.lift: 2, self.refile: 0.4, self.set_limit: 1, self.restart: 0.5,
            self.begin_day: 0.2,
        }  # fmt: skip
        self.random.choices(list(actions), actions.values())[0]()
        self.model.watch_risk()

    def refile(self):
        """Other limits give way, so that there are trades to count."""
        random = self.random
        for party in self.parties.values():
            party.configured = {
                key: value for key, value in party.configured.items() if key in COUNTED_WHILE_SET
            }
        for party in self._guarded:
            party.configured |= {
                key: random.choice(values)
                for key, values in _LIMITS.items()
                if random.random() < 0.85
            }
        self.model.shadow = []
        self.rig.write_files(**configuration(self.model))
        self.rig.reload()
        self.model.watch_risk()

    def set_limit(self):
        party = self.random.choice(self.random.choice([self._guarded, [*self.parties.values()]]))
        key = self.random.choice(list(_LIMITS))
        party.standing[(), key] = value = Decimal(self.random.choice(_LIMITS[key]))
        request = LimitsRequest(
            reason="test", limits=[LimitRow(**party.keys, limit=key, value=value)]
        )
        with self.rig:
            self.rig.desk.do("set_limits", request, "risk")
