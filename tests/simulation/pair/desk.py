"""A desk that limits one customer and kills another, at whichever node is the primary."""

from decimal import Decimal
from functools import partial

from gateway.desk.desk import Desk
from gateway.desk.routes.kills import KillRequest
from gateway.desk.routes.limits import LimitRow, LimitsRequest
from tests.simulation.market import ORIGIN
from tests.simulation.parties import keys_of

LIMITED, KILLED, MOST_LOTS = ("A001", "customer PENA"), ("A001", "customer ROCA"), 3
_ROW = LimitRow(**keys_of(LIMITED), limit="max_order_lots", value=Decimal(MOST_LOTS))
ACTIONS = {
    "set_limits": LimitsRequest(reason="test", limits=[_ROW]),
    "kill": KillRequest(**keys_of(KILLED)),
}
PROBES = {"set_limits": ("011", "ORDER_SIZE"), "kill": ("021", "KILL_SWITCH")}


class PairDesk:
    def __init__(self, world, client):
        self.world, self.client = world, client
        self.answered = {}  # by action: how many requests the client had sent by then, and the node

    def act(self, node):
        """Until it is answered, an action may be lost, and so is tried again."""
        action = self.world.random.choice(list(ACTIONS))
        if action not in self.answered:
            Desk(node.begin_frame()).do(action, ACTIONS[action], "desk")
            node.commit()
            node.role.hold(partial(self._answer, action, node))

    def check_booked(self, order):
        number = int(order.request[ORIGIN].partition("-")[2])
        binding = {action for action, (sent, _) in self.answered.items() if number >= sent}
        assert not ("kill" in binding and KILLED in order.parties), f"past a kill: {order}"
        is_above = LIMITED in order.parties and order.lots > MOST_LOTS
        if "set_limits" in binding and is_above:  # a reduction passes every limit
            assert order.is_reduced, f"past a standing limit: {order}"

    def probe(self):
        """Sends what each action forbids. Returns the ids."""
        return {
            action: self.client.enter_for(PROBES[action][0], MOST_LOTS + 1)
            for action in self.answered
        }

    def check_probes(self, ids, primary):
        for action, id_ in ids.items():
            (answer,) = self.client.answers[id_]
            assert answer.get(58, "").startswith(PROBES[action][1]), f"{action} is lost: {answer}"
            self.world.seen[f"{action} outlasts a failover"] += self.answered[action][1] != primary

    def _answer(self, action, node):
        self.answered.setdefault(action, (len(self.client.requests), node))
