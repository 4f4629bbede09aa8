"""What the core holds and what it is cancelling, against the model."""

from gateway.config.parties import Party
from tests.model.positions import Positions


def compare_usage(rig, model):
    for party in model.parties.values():
        held, expected = rig.usage(*party.names), model.usage(party)
        assert held == expected, f"{party.name} holds {held}, but in the model {expected}"


def compare_positions(rig, model):
    """And all that follows from them."""
    core = rig.engine
    rows = [row for row in core.positions(0, 10**6)[0] if not row.is_strategy]
    for party in model.parties.values():
        usage = core.party(core.names.parties.index(Party(*party.names)))
        counted, limits = model.positions(party), party.limits
        figures = {
            "positions": (
                {row.symbol: row[3:6] for row in rows if row[:2] == party.names},
                {leg.symbol: row for leg, row in counted.rows().items()},
            ),
            "products": (
                sorted(usage.products),
                sorted(
                    (max(counted.worst_in(p, 1), counted.worst_in(p, -1)), counted.exposure_in(p))
                    for p in limits.get("products", ())
                ),
            ),
            "block": (
                party.names in [row[:2] for row in core.blocked()],
                party.is_blocked or party.has_lost,
            ),
        }
        if "max_margin" in limits:
            figures["margin"] = usage.margin, counted.margin()
        if "max_loss" in limits:
            figures["loss"] = usage.loss, counted.loss()
        for what, (held, expected) in figures.items():
            assert held == expected, f"{what} of {party.name}: {held}, but in the model {expected}"


def compare_cancels(rig, model, ids):
    """What stays only reduces, and what goes would not fit beside it. Returns how many of each."""
    with rig as core:
        core.watch_risk()  # without waiting for the next sweep
    rows = core.orders(0, 10**6, None, None, None)[0]
    cancelling = {(row.gateway_id, row.side) for row in rows if row.state == "cancelling"}
    going, staying = [], []
    for order in (order for order in model.orders if order.versions):
        key = ids[order.versions[-1]], ("buy", "sell")[order.side - 1]
        if order.is_cancel_asked or key not in cancelling:
            staying.append(order)
        elif not order.is_withdrawn:
            going.append(order)

    def only_reduces(order, party, beside):
        orders = [other for other in beside if party in other.operator.and_member]
        return Positions(model.fills_of(party), [order, *orders]).worst(order) <= 0

    for order in going:
        order.is_withdrawn = True
        fits = all(only_reduces(order, party, staying) for party in model.closing(order))
        assert model.is_killed(order) or not fits, f"cancelled needlessly: {order}"
    bound = {o: model.closing(o) for o in staying if o.kind != "report" and not o.is_cancel_asked}
    for order, parties in bound.items():
        assert not model.is_killed(order), f"a kill missed {order}"
        for party in parties:
            others = [other for other in bound if other is not order and party in bound[other]]
            assert only_reduces(order, party, others), f"{party.name} is close-only: {order}"
    return sum(map(bool, bound.values())), sum(not model.is_killed(order) for order in going)
