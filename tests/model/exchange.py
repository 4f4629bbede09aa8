"""The exchanges' rules in plain Decimal. Each check yields the reasons that it would refuse for."""

from dataclasses import dataclass, field
from decimal import Decimal

from tests.model.parties import Claim

BUY, SELL = 1, 2
OPPOSITE = {BUY: SELL, SELL: BUY}
SIGN = {BUY: 1, SELL: -1}
DAY, IOC, FOK = 0, 3, 4


@dataclass(eq=False)
class Terms:
    lots: int
    price: Decimal | None = None
    trigger: Decimal | None = None
    time_in_force: int = DAY
    claim: Claim = field(default_factory=Claim)  # as it was sent
    # Fixed when they are judged.
    meant: Claim | None = None  # with what a replace leaves unsaid
    parties: tuple = ()
    lot_value: Decimal = Decimal(0)
    attacks: bool = False
    adds_up: bool = False  # a quote that may trade before the next arrives
    acknowledged_at: Decimal | None = None

    @property
    def but_for_lots(self):
        return self.price, self.trigger, self.time_in_force


def reaches(side, price, other):
    return SIGN[side] * (price - other) >= 0


def around(price, percent=0, minimum=0):
    width = max(abs(price) * percent / 100, minimum)
    return price - width, price + width


@dataclass(eq=False)
class Contract:
    symbol: str
    kind: str
    underlying: str
    close: Decimal | None
    euros_per_point: Decimal = Decimal(1)
    strike: Decimal | None = None
    is_put: bool = False
    stated_margin: Decimal | None = None
    filed: dict = field(default_factory=dict)  # an option's greeks, by name
    legs: tuple = ()  # (contract, ratio)
    tick: Decimal | str | None = None
    has_expired: bool = False
    price_filter: tuple | None = None  # percent, minimum
    fluctuation: Decimal | None = None
    static_percent: int | None = None
    dynamic_percent: int | None = None
    volume: dict | None = None  # lots, by a member's setting
    max_nominal: int | None = None
    hft_lots: int | None = None
    block_nominal: int | None = None

    traded: Decimal | None = None
    auction: Decimal | None = None
    best: dict = field(default_factory=lambda: {BUY: None, SELL: None})
    phase: str = "continuous"
    priced_at: Decimal = Decimal(0)
    posted: dict = field(default_factory=dict)

    @property
    def is_cash(self):
        return self.kind in ("share", "right")

    @property
    def margin(self):
        return self.stated_margin or (self.close if self.is_cash else None)

    def greeks(self, name):
        """Each that it may have. No contract here that has a delta limit is in another currency."""
        if self.kind != "option":
            return [1 if name == "delta" else 0]
        if (known := self.posted.get(name, self.filed.get(name))) is not None:
            return [known]
        return [0, -1 if self.is_put else 1] if name == "delta" else [0]

    @property
    def lacks_vega(self):
        return self.kind == "option" and "vega" not in self.filed | self.posted

    @property
    def static(self):
        return self.close if self.auction is None else self.auction

    @property
    def last(self):
        return self.static if self.traded is None else self.traded

    @property
    def outrights(self):
        """What one lot of it is made of, by contract."""
        return dict(self.legs) or {self: 1}

    def tick_at(self, price):
        if not isinstance(self.tick, str):
            return self.tick
        ladder = [Decimal(first).scaleb(power) for power in range(-4, 5) for first in (1, 2, 5)]
        row = max((start for start in ladder if Decimal("0.1") <= start <= price), default=None)
        first_band = row / 100 if row else Decimal("0.0005")
        return ladder[max(0, ladder.index(first_band) - (int(self.tick[-1]) - 1))]

    def static_range(self):
        static, percent = self.static, self.static_percent
        if self.kind == "right":
            tiers = (static < Decimal("0.06"), static <= Decimal("0.1"), static <= Decimal("0.5"))
            percent = (500, 100, 50, 25)[(*tiers, True).index(True)]
        return around(static, Decimal(percent))

    def bands(self, last):
        """By reason code: the lower and the upper edge."""
        if self.is_cash:
            bands = {"STATIC_RANGE": self.static_range()}
            if self.dynamic_percent and self.phase == "continuous":
                bands["DYNAMIC_RANGE"] = around(last, self.dynamic_percent)
            return bands
        bands = {"PRICE_FILTER": around(last, *self.price_filter)}
        if self.fluctuation:
            bands["FLUCTUATION_LIMIT"] = around(self.static, minimum=self.fluctuation)
        return bands

    def nominal(self, price):
        """Of one lot."""
        if self.legs:
            return sum(abs(ratio) * leg.nominal(leg.last) for leg, ratio in self.legs)
        return (self.strike or price or 0) * self.euros_per_point

    def waits(self, side, terms):
        """Whether the terms are of a stop that the last price has not reached."""
        return terms.trigger is not None and not reaches(side, self.last, terms.trigger)

    def gap(self):
        """Why book orders cannot be checked, if so."""
        if not (self.price_filter or self.is_cash):
            return "NO_RULE"
        needs_static = self.is_cash or self.fluctuation
        if (self.static if needs_static else self.last) is None:
            return "NO_REFERENCE_PRICE"
        has_legs_priced = all(leg.strike or leg.last for leg, _ in self.legs)
        return None if has_legs_priced else "NO_REFERENCE_PRICE"

    def is_valid(self, terms):
        prices = [price for price in (terms.price, terms.trigger) if price is not None]
        return (
            0 < terms.lots <= 10**9
            and terms.lots % 1 == 0
            and all(round(price, 8) == price and (price > 0 or self.legs) for price in prices)
        )

    def check_ticks(self, terms):
        for price in terms.price, terms.trigger:
            if price is not None and self.tick and price % self.tick_at(price):
                yield "TICK_SIZE"

    def check_bands(self, side, terms, both_sides):
        waits, price = self.waits(side, terms), terms.price
        if price is None and self.is_cash and not waits:
            price = self.best[OPPOSITE[side]]
        if price is None:
            return
        for reason, (low, high) in self.bands(terms.trigger if waits else self.last).items():
            if price > high if side == BUY else price < low:
                yield reason
            if both_sides and not low <= price <= high:
                yield reason

    def check_size(self, side, terms, volume_setting):
        """Also values the terms."""
        last = max(self.last, terms.trigger) if self.waits(side, terms) else self.last
        price = terms.price
        if price is None:
            price = self.bands(last)["STATIC_RANGE" if self.is_cash else "PRICE_FILTER"][1]
        if self.volume and terms.lots > self.volume[volume_setting]:
            yield "VOLUME_FILTER"
        if self.max_nominal and self.nominal(price) * terms.lots > self.max_nominal:
            yield "NOMINAL_FILTER"
        terms.lot_value = self.nominal(max(price, last))

    def check_block(self, terms):
        """Also values the terms."""
        if self.nominal(terms.price) * terms.lots <= self.block_nominal:
            yield "BLOCK_BELOW_LIS"
        terms.lot_value = self.nominal(max(terms.price, self.last or 0))

    def is_marketable(self, side, terms):
        opposite = self.best[OPPOSITE[side]]
        return (
            self.phase != "auction"
            and opposite is not None
            and reaches(side, terms.price, opposite)
        )

    def is_attacked_by(self, side, terms):
        if not self.hft_lots or self.phase == "auction" or self.waits(side, terms):
            return False
        opposite = self.best[OPPOSITE[side]]
        return (
            terms.price is None
            or terms.time_in_force in (IOC, FOK)
            or opposite is None
            or reaches(side, terms.price, opposite)
        )
