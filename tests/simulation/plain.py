"""One seed's run against the plain venue: traffic and faults, then healing, then the audit."""

from functools import partial

from tests.simulation import audit, risk
from tests.simulation.venue import Venue
from tests.simulation.world import World

STEPS = 500


class PlainWorld(World):
    venue_kind = Venue

    def run(self):
        self.venue.on_booked = partial(audit.check_within_limits, self.venue)
        self.heal()
        self.suffer(STEPS)
        self.heal()
        self.check()
        self.crash()
        self.check_book()
        self.heal()
        for client in self.clients:
            for order in list(client.live.values()):
                order.latest_id = order.id
                client.cancel(order)
        self.heal()
        self.check()
        assert not any(client.live for client in self.clients), "an order cannot be cancelled"

    def venue_faults(self):
        return {self.venue.repeat_fill: 1, self.venue.cancel_unasked: 1}

    def read_at_gateway(self):
        super().read_at_gateway()
        audit.check_nothing_released_early(self.host.usage(), self.venue)

    def check_midway(self):
        """The gateway has heard every fill up to the last that a client has."""
        fills, got = self.venue.fills, {id_ for c in self.clients for id_, _, _ in c.fills}
        heard = max((n for n, fill in enumerate(fills, 1) if fill.exec_id in got), default=0)
        risk.check_losses(self.host, fills, self.desk.last, self.host.limited, len(fills) - heard)
        risk.check_margins_cover(self.host, self.venue)

    def check(self):
        audit.check_nothing_doubled(self.venue)
        audit.check_nothing_late(self.venue, self.host.numbered_at_ns)
        for client in self.clients:
            audit.check_nothing_lost(client, self.venue)
            audit.check_fills_arrive_once(client, self.venue)
        self.check_book()
        closing = {*self.host.blocked(), *self.desk.kills.values()}
        risk.check_only_reducing(closing, audit.count_positions(self.venue))

    def check_book(self):
        audit.check_usage(self.host.usage(), self.venue)
        audit.check_positions(self.host.positions(), self.venue)
        risk.check_products(self.host, self.venue)
        risk.check_margins(self.host, audit.count_positions(self.venue), self.host.limited)
        risk.check_losses(self.host, self.venue.fills, self.desk.last, self.host.limited)
