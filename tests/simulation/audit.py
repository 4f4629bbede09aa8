"""What must hold, worked out from the peers' own records."""

from collections import Counter, defaultdict

from tests.simulation.market import BUY, CONTRACTS, ORIGIN
from tests.simulation.replaying import Replaying
from tests.support.fix import timestamp

RESEND_AGE_NS = 30 * 10**9


def check_nothing_doubled(venue):
    for what, ids in (
        ("request", [request[ORIGIN] for request in venue.received if ORIGIN in request]),
        ("gateway id", [request.get(11) or request[117] for request in venue.received]),
    ):
        twice = [id_ for id_, count in Counter(ids).items() if count > 1]
        assert not twice, f"doubled: the venue got a {what} twice: {twice}"


def check_nothing_late(venue, numbered_at_ns):
    if isinstance(venue, Replaying):  # its numbers start again, and it takes no resend at all
        return
    for request in venue.received:
        deadline = timestamp(numbered_at_ns[int(request[34]) - 1] + RESEND_AGE_NS)
        assert request[35] in "FZ" or request[52][: len(deadline)] <= deadline, (
            f"sent late: {request}"
        )


def check_nothing_lost(client, venue):
    """An order's end is also the answer to whatever was still asked about it."""
    for id_, (type_, order) in client.requests.items():
        if type_ == "D":
            booked = venue.entered.get(id_)
            status = booked.status if booked else "8"
            told = "0" if order.status == "5" else order.status  # FIX 4.2 says Replaced
            assert told == status, f"lost: {id_} is {status} at the venue, {told} at its client"
        elif order:
            assert id_ in client.answers or order.has_ended, f"lost: {id_} ({type_}) has no answer"


def check_fills_arrive_once(client, venue):
    made = Counter(
        (fill.exec_id, fill.lots, str(CONTRACTS[fill.order.symbol].close))
        for fill in venue.fills
        if fill.order.request[ORIGIN] in client.requests
    )
    got = Counter(client.fills)
    assert got == made, f"fills of {client.name}: missing {made - got}, extra {got - made}"


def check_within_limits(venue, limits_by_party, order):
    """Runs as the venue books terms, when it can hold no more than the gateway allowed for.

    A fill can cross with the replace or the quote that follows it, which no gateway can prevent.
    So fills count at their own price, and those of quotes only where they lower a position.
    """
    contract = CONTRACTS[order.symbol]
    assert contract.aggression(order.side, order.price) <= contract.band, f"unchecked: {order}"
    for party in order.parties:
        live = [other for other in venue.live if party in other.parties]
        exposure = sum(other.leaves * other.lot_value for other in live)
        position = sum(o.leaves for o in live if (o.symbol, o.side) == (order.symbol, order.side))
        for fill in venue.fills:
            filled = fill.order
            if party in filled.parties:
                lots, traded = 0 if filled.is_quote else fill.lots, CONTRACTS[filled.symbol]
                exposure += lots * traded.lot_value(traded.close)
                if filled.symbol == order.symbol:
                    position += lots if filled.side == order.side else -fill.lots
        used = {
            "max_order_value": order.lots * order.lot_value,
            "max_open_orders": len(live),
            "max_position": position,
            "max_exposure": exposure,
        }
        for name, limit in limits_by_party.get(party, {}).items():
            assert used[name] <= limit, f"unchecked: {used[name]} is past {name} of {party}"


def check_nothing_released_early(usage, venue):
    """At any moment: the gateway holds terms before it sends them, and until it hears their end."""
    live = Counter()
    for order in venue.live:
        value = order.leaves * order.lot_value
        for party in order.parties:
            live[party] += value
    for party, value in live.items():
        held = usage[party][1]
        assert held >= value, f"released early: {party} holds {held}, with {value} at the venue"


def check_usage(usage, venue):
    """By party: open orders, open value, filled value."""
    counted = defaultdict(lambda: [0, 0, 0])
    for order in venue.live:
        for party in order.parties:
            counted[party][0] += 1
            counted[party][1] += order.leaves * order.lot_value
    for fill in venue.fills:
        for party in fill.order.parties:
            counted[party][2] += fill.value
    _compare("exposure", usage, counted)


def check_positions(positions, venue):
    _compare("position", positions, count_positions(venue))


def count_positions(venue):
    """By party and symbol: position, working buys, working sells."""
    counted = defaultdict(lambda: [0, 0, 0])
    for order in venue.live:
        for party in order.parties:
            counted[party, order.symbol][1 if order.side == BUY else 2] += order.leaves
    for fill in venue.fills:
        for party in fill.order.parties:
            signed_lots = fill.lots if fill.order.side == BUY else -fill.lots
            counted[party, fill.order.symbol][0] += signed_lots
    return counted


def _compare(what, held, counted):
    for key in held | counted:
        row = list(held.get(key, (0, 0, 0)))
        assert row == counted[key], f"{what} of {key} is {row}, and {counted[key]} by a recount"
