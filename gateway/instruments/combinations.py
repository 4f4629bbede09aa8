"""What the legs of a spread or strategy must be, and what it takes from them."""

from collections.abc import Mapping

from gateway.config.text import quote
from gateway.instruments.model import Instrument, Leg
from gateway.instruments.underlyings import IBEX

FUTURE_KINDS = frozenset({"future", "dividend_future", "dividend_future_plus"})
LEG_KINDS = {
    "time_spread": FUTURE_KINDS,
    "future_strategy": FUTURE_KINDS | {"xrolling_fx"},
    "option_strategy": FUTURE_KINDS | {"option"},
}


def principal_leg(
    kind: str, underlying: str | None, legs: tuple[Leg, ...], outrights: Mapping[str, Instrument]
) -> Instrument:
    """The leg that gives the defaults, or a ValueError if the legs do not make such a contract."""
    for leg in legs:
        if leg.symbol not in outrights:
            raise ValueError(f"{quote(leg.symbol)} is not an outright contract of this file")
        if (leg_kind := outrights[leg.symbol].kind) not in LEG_KINDS[kind]:
            raise ValueError(f"a {kind} cannot have the {leg_kind} {quote(leg.symbol)} as a leg")
    contracts = [outrights[leg.symbol] for leg in legs]
    if kind == "time_spread":
        _check_time_spread(legs, contracts)
    if kind == "option_strategy":
        contracts = [contract for contract in contracts if contract.kind == "option"]
        if not contracts:
            raise ValueError("an option_strategy needs an option among its legs")
    for contract in contracts:
        if underlying in (None, contract.underlying):
            return contract
    # One row of the price filters serves the strategies on all three IBEX contracts.
    if kind != "time_spread" and underlying in IBEX and contracts[0].underlying in IBEX:
        return contracts[0]
    raise ValueError(f"the legs are on {contracts[0].underlying}, not on {underlying}")


def _check_time_spread(legs: tuple[Leg, ...], contracts: list[Instrument]) -> None:
    if len(legs) != 2 or legs[0].ratio * legs[1].ratio > 0:
        raise ValueError("a time_spread buys one future and sells another")
    if len({(contract.kind, contract.underlying) for contract in contracts}) > 1:
        raise ValueError("the legs of a time_spread are of one kind and underlying")
