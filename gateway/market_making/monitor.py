"""Samples the members' own orders every five seconds."""

import datetime as dt
from collections.abc import Iterator
from typing import Annotated

import msgspec
from msgspec.structs import asdict, replace

from gateway.config.text import quote
from gateway.engine import memos
from gateway.engine.desk import MAX_ACTIVE, to_datetime
from gateway.engine.engine import Engine
from gateway.engine.memos import Action, recall, remember
from gateway.engine.requests import Request, Text
from gateway.errors import ConfigError, NotFoundError
from gateway.instruments.model import Instrument
from gateway.loading import MADRID, Setup
from gateway.market_making.credits import (
    count_credits,
    earns_credit,
    maturity_groups,
    possible_credits,
)
from gateway.market_making.scores import Period, Periods, Score, Scores
from gateway.status import Compliance

SAMPLE_SECONDS = 5


class PeriodRequest(Request, frozen=True, kw_only=True):
    reason: Text
    member: Text | None = None
    underlying: Text | None = None
    until: Annotated[dt.datetime, msgspec.Meta(tz=True)] | None = None


class Monitor:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._last_sample = recall(self._engine, memos.CREDITS, Scores()).last_sample
        self._grouped: Setup | None = None
        self._groups: dict[tuple[str, str], list[Instrument]] = {}

    @property
    def periods(self) -> Periods:
        stored = recall(self._engine, memos.EXCEPTIONAL_PERIODS, Periods())
        return replace(stored, declared=stored.active(self._now()))

    def is_due(self) -> bool:
        hours, time = self._engine.setup.config.market_making, self._now().time()
        return hours.start <= time < hours.end and self._sample_number() > self._last_sample

    def sample(self) -> Iterator[Scores | None]:
        """Yields None often, so that orders are served between contracts, and last the result."""
        number, periods, rows = self._sample_number(), self.periods.declared, []
        self._last_sample = number
        for score in self._scores():
            excused = any(period.excuses(score.member, score.underlying) for period in periods)
            contracts = [] if excused else self._groups.get((score.underlying, score.group), [])
            outcomes = []
            for row in contracts if self._is_measured(score.member, score.underlying) else ():
                outcomes.append((row, self._measure(score.member, row)))
                yield None
            if any(outcome is not None for _, outcome in outcomes):
                earned = count_credits(score.group, [row for row, outcome in outcomes if outcome])
                possible = score.possible + possible_credits(score.group)
                score = replace(score, credits=score.credits + earned, possible=possible)
            rows.append(score)
        if rows:
            yield Scores(number, tuple(rows))

    def keep(self, scores: Scores) -> None:
        remember(self._engine, memos.CREDITS, scores)

    def standings(self) -> list[Compliance]:
        left = self._samples_left()
        return [
            Compliance(
                **asdict(score),
                compliant=score.compliant,
                reachable=2 * score.credits + left * possible_credits(score.group)
                >= score.possible,
            )
            for score in self._scores()
        ]

    def declare(self, request: PeriodRequest, user: str) -> Period:
        periods, scores = self.periods, self._scores()
        period = Period(id=periods.last_id + 1, user=user, **asdict(request))
        if not any(period.excuses(score.member, score.underlying) for score in scores):
            scope = " ".join(quote(name) for name in (request.member, request.underlying) if name)
            raise ConfigError(f"no market maker is measured in that scope {scope}".strip())
        if request.until and request.until <= self._now():
            raise ConfigError("until: that time has passed")
        if len(periods.declared) >= MAX_ACTIVE:
            raise ConfigError(f"{MAX_ACTIVE} periods are in force: end some")
        self._engine.record(Action("exceptional_period", user, period))
        remember(
            self._engine, memos.EXCEPTIONAL_PERIODS, Periods(period.id, (*periods.declared, period))
        )
        return period

    def end(self, id_: int, user: str) -> None:
        periods = self.periods
        others = tuple(period for period in periods.declared if period.id != id_)
        if others == periods.declared:
            raise NotFoundError(f"no exceptional period {id_} is in force")
        self._engine.record(Action("end_exceptional_period", user, {"id": id_}))
        remember(self._engine, memos.EXCEPTIONAL_PERIODS, replace(periods, declared=others))

    def _now(self) -> dt.datetime:
        return to_datetime(self._engine.wall_ns).astimezone(MADRID)

    def _sample_number(self) -> int:
        return self._engine.wall_ns // (SAMPLE_SECONDS * 10**9)

    def _samples_left(self) -> int:
        now, hours = self._now(), self._engine.setup.config.market_making
        start, end = (dt.datetime.combine(now.date(), t, MADRID) for t in (hours.start, hours.end))
        seconds = end.timestamp() - max(start.timestamp(), now.timestamp())
        return max(0, int(seconds // SAMPLE_SECONDS))

    def _is_measured(self, member: str, underlying: str) -> bool:
        settings = self._engine.setup.config.member.get(member)
        if not settings or not settings.own_accounts:
            return False
        return settings.market_making is None or underlying in settings.market_making

    def _scores(self) -> list[Score]:
        """Those so far, and an empty one for each group that is yet to be sampled."""
        setup = self._engine.setup
        if setup is not self._grouped:
            contracts = (setup.instruments[symbol] for symbol in setup.quoting)
            self._grouped, self._groups = setup, maturity_groups(contracts, setup.trading_date)
        scores = {
            (member, underlying, group): Score(member, underlying, group)
            for member in setup.config.member
            for underlying, group in self._groups
            if self._is_measured(member, underlying)
        }
        stored = recall(self._engine, memos.CREDITS, Scores()).rows
        return [*(scores | {(s.member, s.underlying, s.group): s for s in stored}).values()]

    def _measure(self, member: str, row: Instrument) -> bool | None:
        """Whether the contract earns a credit now. None while it is not trading."""
        names = self._engine.names
        index, quoting = names.symbols.find(row.symbol), self._engine.setup.quoting.get(row.symbol)
        if index is None or quoting is None:  # a reload came between two contracts
            return None
        market = self._engine.prices(index)
        if market.phase != "continuous":
            return None
        orders = self._engine.own_orders(names.parties.index((member, None)), index)
        return earns_credit(orders, quoting, fast_market=market.fast_market)
