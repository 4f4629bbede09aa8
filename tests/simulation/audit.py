"""What must hold, worked out from the peers' own records."""

from collections import Counter, defaultdict
from fractions import Fraction
from functools import partial

from tests.simulation.market import BUY, CARRIED, CONTRACTS, OPENING, ORIGIN, OUTRIGHTS, legs_of
from tests.simulation.parties import ACCOUNT, ACCOUNTS, FIRM, client_of
from tests.simulation.replaying import Replaying
from tests.simulation.setups import LIMITS, PRODUCTS
from tests.support.fix import timestamp

RESEND_AGE_NS = 30 * 10**9
SIGNS = 1, -1


def check_nothing_doubled(venue):
    for what, ids in (
        ("request", [request[ORIGIN] for request in venue.received if ORIGIN in request]),
        ("gateway id", [r.get(11) or r.get(117) or r[571] for r in venue.received]),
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


def check_within_limits(venue, order):
    """Runs as the venue books terms, when it can hold no more than the gateway allowed for.

    A fill can cross with the replace or the quote that follows it, which no gateway can prevent.
    So fills count at their own price, and those of quotes only where they lower a position.
    """
    contract = CONTRACTS[order.symbol]
    assert contract.aggression(order.side, order.price) <= contract.band, f"unchecked: {order}"
    if venue.has_customers and client_of(order.request) == "CLIENT2":
        assert order.claim.get(ACCOUNT) in ACCOUNTS["CLIENT2"], f"another's account: {order}"
    for party in order.parties:
        live = [other for other in venue.live if party in other.parties]
        fills = [fill for fill in venue.fills if party in fill.parties]
        worst = partial(_worst_position, party, live, fills)
        used = {
            "max_order_lots": order.lots,
            "max_order_value": order.lots * order.lot_value,
            "max_open_orders": len(live),
            "max_position": max(
                worst([leg], sign) for leg in legs_of(order.symbol) for sign in SIGNS
            ),
            "max_exposure": _exposure(live, fills, CONTRACTS),
            "max_margin": sum(
                leg.margin * max(0, *(worst([symbol], sign) for sign in SIGNS))
                for symbol, leg in OUTRIGHTS.items()
            ),
        }
        if order.symbol in OUTRIGHTS:
            through = contract.aggression(order.side, order.price)
            used["collar_percent"] = Fraction(100 * through, contract.close)
        _check_used(used, LIMITS.get(party, {}), party)
        if PRODUCTS.get(party, {}).get("underlying") == contract.underlying:
            known = (OUTRIGHTS | CONTRACTS).items()
            scope = [symbol for symbol, each in known if each.underlying == contract.underlying]
            used["max_position"] = max(worst(scope, sign) for sign in SIGNS)
            used["max_exposure"] = _exposure(live, fills, scope)
            _check_used(used, PRODUCTS[party], f"{party} in {contract.underlying}")


def _check_used(used, limits, whose):
    for name in used.keys() & limits.keys():
        assert used[name] <= limits[name], f"unchecked: {used[name]} is past {name} of {whose}"


def _exposure(live, fills, symbols):
    exposure = sum(order.leaves * order.lot_value for order in live if order.symbol in symbols)
    for fill in fills:
        if fill.order.symbol in symbols and not fill.order.is_quote:
            traded = CONTRACTS[fill.order.symbol]
            exposure += fill.lots * traded.lot_value(traded.close)
    return exposure


def _worst_position(party, live, fills, symbols, sign):
    def toward(order):
        lots = sum(ratio for leg, ratio in legs_of(order.symbol).items() if leg in symbols)
        return sign * (lots if order.side == BUY else -lots)

    position = sign * OPENING[party] * (CARRIED in symbols)
    for fill in fills:
        lots = toward(fill.order) * fill.lots
        position += min(0, lots) if fill.order.is_quote else lots
    return position + sum(max(0, toward(order)) * order.leaves for order in live)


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
        for party in fill.parties:
            counted[party][2] += fill.value
    _compare("exposure", usage, counted)


def check_positions(positions, venue):
    _compare("position", positions, count_positions(venue))


def count_positions(venue):
    """By party and symbol: position, working buys, working sells. A spread is in its legs too."""
    counted = defaultdict(lambda: [0, 0, 0])

    def rows(order, parties):
        for symbol, ratio in (legs_of(order.symbol) | {order.symbol: 1}).items():
            for party in parties:
                yield counted[party, symbol], ratio if order.side == BUY else -ratio

    for party, lots in OPENING.items():
        if party != FIRM or venue.has_customers:
            counted[party, CARRIED][0] = lots
    for order in venue.live:
        for row, sign in rows(order, order.parties):
            row[1 if sign > 0 else 2] += order.leaves
    for fill in venue.fills:
        for row, sign in rows(fill.order, fill.parties):
            row[0] += sign * fill.lots
    return counted


def _compare(what, held, counted):
    for key in held | counted:
        row = list(held.get(key, (0, 0, 0)))
        assert row == counted[key], f"{what} of {key} is {row}, and {counted[key]} by a recount"
