"""A client and the venue. Each calls whichever node takes itself for the primary."""

from dataclasses import dataclass

from tests.simulation import audit
from tests.simulation.client import Client
from tests.simulation.host import positions_in
from tests.simulation.pair.desk import KILLED, PairDesk
from tests.simulation.session import Session
from tests.simulation.setups import START
from tests.simulation.venue import Venue


@dataclass(eq=False)
class Call:
    peer: Session
    node: object
    index: int


class Peers:
    def __init__(self, world, config):
        self.world, self.random = world, world.random
        venue, client = config.venue[0], config.client[0]
        self.venue = Venue(world.random, venue.target, venue.fix, world.clock, world.seen)
        self.client = Client(world.random, client.comp_id, client.fix, world.clock, world.seen)
        self.names = {self.venue: venue.name, self.client: client.comp_id}
        self.venue.has_customers = self.client.has_customers = True
        self.desk, self.venue.on_booked = PairDesk(world, self.client), self._check_booked
        self.calls = {}  # by peer
        self.abandoned = []  # calls whose node has yet to notice
        self.have_left = False

    @property
    def are_quiet(self):
        return self.have_left or all(peer.is_online and not peer.outbox for peer in self.names)

    @property
    def missed_by_kill(self):
        if "kill" not in self.desk.answered or self.have_left:
            return []
        return [order for order in self.venue.live if KILLED in order.parties]

    def trade(self):
        if self.client.is_online:
            self.client.trade()
        if self.random.random() < 0.5:
            self.venue.trade()

    def talk_to(self, node):
        for call in [call for call in self.abandoned if call.node is node]:
            self.abandoned.remove(call)
            node.disconnected(call.index)
        for peer in () if self.have_left else self.names:
            if (call := self.calls.get(peer)) is None:
                self._call(peer, node)
            elif call.node is node and peer.outbox:
                data, peer.outbox = bytes(peer.outbox), bytearray()
                node.begin_frame().receive(call.index, data)
                node.commit()

    def address(self, node, output):
        """Output belongs to the connection that there was when it was made."""
        calls = {call.index: call for call in self.calls.values() if call.node is node}
        return [(calls.get(index), index, data, closes) for index, data, closes in output]

    def deliver(self, call, data, closes):
        if call and self.calls.get(call.peer) is call:
            call.peer.receive(data)
            if closes:
                self.hang_up(call)

    def hang_up(self, call):
        del self.calls[call.peer]
        call.peer.disconnect()
        self.abandoned.append(call)

    def hang_up_on(self, node):
        """As it goes down."""
        self.time_out(node)
        self.abandoned = [call for call in self.abandoned if call.node is not node]

    def time_out(self, node):
        for call in [call for call in self.calls.values() if call.node is node]:
            self.hang_up(call)

    def leave(self):
        """After a loss that the manual admits, a person has to reconcile with them."""
        self.have_left = True
        for call in list(self.calls.values()):
            self.hang_up(call)

    def check(self, primary, *, is_one_day):
        audit.check_nothing_doubled(self.venue)
        if is_one_day and not self.have_left:
            self.world.seen["ledgers compared"] += 1
            audit.check_nothing_lost(self.client, self.venue)
            audit.check_fills_arrive_once(self.client, self.venue)
            audit.check_positions(positions_in(primary.engine), self.venue)
        assert not self.missed_by_kill, f"the kill missed {self.missed_by_kill}"

    def _check_booked(self, order):
        self.desk.check_booked(order)
        if self.world.date == START.date():  # the recount knows no night
            audit.check_within_limits(self.venue, order)

    def _call(self, peer, node):
        engine = node.begin_frame()
        self.calls[peer] = call = Call(peer, node, engine.names.find_session(self.names[peer]))
        if peer is self.venue:
            engine.initiate(call.index)
        else:
            engine.accept(call.index)
            peer.log_on()
        node.commit()
