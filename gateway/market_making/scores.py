"""The day's credits and the exceptional periods, as the journal keeps them."""

import datetime as dt

import msgspec


class Score(msgspec.Struct, frozen=True):
    member: str
    underlying: str
    group: str
    credits: int = 0
    possible: int = 0

    @property
    def compliant(self) -> bool:
        return 2 * self.credits >= self.possible


class Scores(msgspec.Struct, frozen=True):
    last_sample: int = 0  # its number, counted from 1970, so that a restart cannot repeat it
    rows: tuple[Score, ...] = ()


class Period(msgspec.Struct, frozen=True, kw_only=True):
    """With no member it is the market's; with no underlying it covers them all."""

    id: int
    user: str
    reason: str
    member: str | None = None
    underlying: str | None = None
    until: dt.datetime | None = None

    def excuses(self, member: str, underlying: str) -> bool:
        return self.member in (None, member) and self.underlying in (None, underlying)


class Periods(msgspec.Struct, frozen=True):
    last_id: int = 0
    declared: tuple[Period, ...] = ()

    def active(self, now: dt.datetime) -> tuple[Period, ...]:
        return tuple(period for period in self.declared if not period.until or now < period.until)
