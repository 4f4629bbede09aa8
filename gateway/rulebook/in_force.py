"""The editions in force on one trading date, and what they give each instrument."""

import datetime as dt
from collections.abc import Mapping
from decimal import ROUND_CEILING, Decimal

import msgspec

from gateway.config.decimals import STEP
from gateway.instruments.model import CASH_KINDS, Instrument
from gateway.rulebook.editions import (
    MAX_FIGURE,
    Blocks,
    Filters,
    MarketMaking,
    ProviderThreshold,
    Ranges,
    SpreadTier,
    Thresholds,
)
from gateway.rulebook.filters import filter_limits, month_number, near_months
from gateway.rulebook.limits import Limits, Tier


class Quoting(msgspec.Struct, frozen=True):
    """The widest spread that earns a market maker a credit, outside a Fast Market."""

    source: str
    tiers: tuple[SpreadTier, ...]

    def spread(self, premium: Decimal) -> Decimal:
        return next(t.spread for t in self.tiers if t.up_to is None or premium <= t.up_to)


class InForce:
    def __init__(
        self,
        date: dt.date,
        filters: Filters | None,
        ranges: Ranges | None,
        blocks: Blocks | None,
        market_making: MarketMaking | None,
    ) -> None:
        self.date = date
        self.filters, self.ranges, self.blocks = filters, ranges, blocks
        self.market_making = market_making
        self._near_months = near_months(date)
        self._by_terms: dict[tuple[object, ...], Limits] = {}
        self._shared: dict[Limits, Limits] = {}
        self._quoting = _quoting(market_making) if market_making else {}

    def limits(self, instrument: Instrument, instruments: Mapping[str, Instrument]) -> Limits:
        product: str = instrument.kind
        if product == "time_spread":
            product = f"{instruments[instrument.legs[0].symbol].kind} {product}"
        expiry = instrument.expiry
        near = expiry is not None and month_number(expiry) in self._near_months
        terms = (product, instrument.underlying, near, instrument.style, instrument.multiplier)
        limits = self._by_terms.get(terms)
        if limits is None:
            limits = self._book_limits(product, instrument.underlying, near)
            if self.blocks and instrument.market == "meff":
                nominal = _block_nominal(self.blocks, instrument)
                limits = msgspec.structs.replace(
                    limits, block_source=self.blocks.number, block_nominal=nominal
                )
            limits = self._by_terms[terms] = self._shared.setdefault(limits, limits)
        if instrument.static_range_percent or instrument.dynamic_range_percent:
            limits = _with_own_ranges(limits, instrument)
            return self._shared.setdefault(limits, limits)
        return limits

    def quoting(self, instrument: Instrument) -> Quoting | None:
        """None for a contract outside the market-maker programme."""
        return self._quoting.get((instrument.kind, instrument.underlying))

    def _book_limits(self, product: str, underlying: str, near: bool) -> Limits:
        if product in CASH_KINDS:
            if self.ranges is None:
                return Limits(no_rule=f"no edition of the ranges is in force on {self.date}")
            return _range_limits(self.ranges, product, underlying)
        if self.filters is None:
            return Limits(no_rule=f"no edition of the filters is in force on {self.date}")
        return filter_limits(self.filters, product, underlying, near)


def _range_limits(edition: Ranges, kind: str, code: str) -> Limits:
    source = edition.number
    if kind == "right" and edition.rights:
        tiers = tuple(Tier(tier.static, tier.up_to) for tier in edition.rights)
        return Limits(source=source, static_range=tiers)
    if row := {"share": edition.shares, "etf": edition.etfs}.get(kind, {}).get(code):
        return Limits(source=source, static_range=(Tier(row.static),), dynamic_range=row.dynamic)
    if kind == "share" and code in edition.fixing:
        return Limits(source=source, static_range=(Tier(edition.fixing[code]),))
    return Limits(source=source, no_rule=f"{source} has no range for the {kind} {code}")


def _with_own_ranges(limits: Limits, instrument: Instrument) -> Limits:
    static, dynamic = instrument.static_range_percent, instrument.dynamic_range_percent
    if limits.no_rule and not static:
        cause = f"{limits.no_rule}, and dynamic_range_percent needs a static_range_percent"
        return msgspec.structs.replace(limits, no_rule=cause)
    is_whole = static and (dynamic or not limits.dynamic_range)
    return Limits(
        source="instrument file" if is_whole else f"{limits.source} with the instrument file",
        static_range=(Tier(static),) if static else limits.static_range,
        dynamic_range=dynamic or limits.dynamic_range,
    )


def _block_nominal(edition: Blocks, instrument: Instrument) -> Decimal | None:
    row = edition.thresholds.get(instrument.underlying, Thresholds())
    match instrument.kind, instrument.style, row.american:
        case "future", _, _:
            return row.future
        case (("dividend_future" | "dividend_future_plus"), _, _):
            return edition.dividend_futures.get(instrument.underlying)
        case "option", "european", _:
            return row.european
        case "option", "american", ProviderThreshold() as given:
            quoted = given.close * 2 * given.provider_lots * instrument.multiplier
            if quoted > MAX_FIGURE:
                return None
            return max(given.esma, quoted.quantize(STEP, ROUND_CEILING))
        case "option", "american", Decimal() as nominal:
            return nominal
    return None


def _quoting(edition: MarketMaking) -> dict[tuple[str, str], Quoting]:
    tiers = {("option", code): levels for code, levels in edition.options.items()}
    for kind, table in (("xrolling_fx", edition.xrolling_fx), ("future", edition.futures)):
        tiers |= {(kind, code): (SpreadTier(spread=spread),) for code, spread in table.items()}
    return {contract: Quoting(edition.number, levels) for contract, levels in tiers.items()}
