"""What the core holds and what it is cancelling, against the model."""

from gateway.config.parties import Party
from tests.model.firm import parts_of
from tests.model.greeks import GREEKS, worst_greek
from tests.model.parties import KINDS
from tests.model.positions import Positions


def index_of(core, party):
    return core.names.parties.index(Party(*map(party.keys.get, KINDS[1:])))


def is_about(row, party):
    return all((getattr(row, kind) or None) == party.keys.get(kind) for kind in KINDS)


def has_run_away(rig, party):
    rows = rig.engine.blocked()
    return any(is_about(row, party) and row.reason == "EXECUTION_THROTTLE" for row in rows)


def counted_parties(model):
    """The firm's totals need not be kept until it has a limit, so nothing here asks for them."""
    return [p for p in model.parties.values() if p.kind != "firm" or any(p.limits.values())]


def compare_usage(rig, model, parties):
    for party in parties:
        held, expected = rig.engine.party(index_of(rig.engine, party))[:3], model.usage(party)
        assert held == expected, f"{party} holds {held}, but in the model {expected}"


def compare_positions(rig, model, parties):
    """And all that follows from them."""
    with rig as core:  # which tells it the time
        rows = [row for row in core.positions(0, 10**6)[0] if not row.is_strategy]
    for party in parties:
        usage = core.party(index_of(core, party))
        counted, limits = model.positions(party), party.limits
        figures = {
            "positions": (
                {row.symbol: row[3:6] for row in rows if is_about(row, party)},
                {leg.symbol: row for leg, row in counted.rows().items()},
            ),
            "products": (
                sorted(usage.products),
                sorted(
                    (
                        max(counted.worst_in(p, 1), counted.worst_in(p, -1)),
                        counted.exposure_in(p),
                        *(worst_greek(counted, p, name) for name in GREEKS),
                    )
                    for p in limits.get("products", ())
                ),
            ),
            "block": (
                any(is_about(row, party) for row in core.blocked()),
                party.is_blocked or party.has_lost or party in model.guards.blocked,
            ),
        }
        lately = usage.executions, usage.turnover
        for least, most, held in zip(*model.guards.figures(party), lately, strict=True):
            assert least <= held <= most, f"{party} traded {lately}, not {least} to {most}"
        if "max_margin" in limits:
            figures["margin"] = usage.margin, counted.margin()
        if "max_loss" in limits:
            figures["loss"] = usage.loss, counted.loss()
        for what, (held, expected) in figures.items():
            assert held == expected, f"{what} of {party}: {held}, but in the model {expected}"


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
        return Positions(model.fills_of(party), parts_of(party, [order, *beside])).worst(order) <= 0

    for order in going:
        order.is_withdrawn = True
        closing = model.closing(order, order.versions)
        fits = all(only_reduces(order, party, staying) for party in closing)
        is_stopped = model.is_killed(order, order.versions) or model.guards.bars(order, any)
        assert is_stopped or not fits, f"cancelled needlessly: {order}"
    cancellable = (o for o in staying if o.kind != "report" and not o.is_cancel_asked)
    bound = {order: model.closing(order, order.versions) for order in cancellable}
    for order, parties in bound.items():
        assert not model.is_killed(order, order.versions), f"a kill missed {order}"
        assert not model.guards.bars(order, all), f"a block or a sweep missed {order}"
        for party in parties:
            others = [other for other in bound if other is not order and party in bound[other]]
            assert only_reduces(order, party, others), f"{party} is close-only: {order}"
    return sum(map(bool, bound.values())), sum(
        not (model.is_killed(o, o.versions) or model.guards.bars(o, any)) for o in going
    )
