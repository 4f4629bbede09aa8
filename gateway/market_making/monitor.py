"""Samples the members' own orders every five seconds."""

import datetime as dt
from collections.abc import Iterator

from msgspec.structs import asdict, replace

from gateway.aside import aside
from gateway.config.parties import Party
from gateway.engine import memos
from gateway.engine.engine import Engine
from gateway.engine.memos import recall, remember
from gateway.instruments.model import Instrument
from gateway.loading import MADRID, Setup
from gateway.market_making.credits import (
    count_credits,
    earns_credit,
    maturity_groups,
    possible_credits,
)
from gateway.market_making.scores import Periods, Score, Scores
from gateway.status import Compliance

SAMPLE_SECONDS = 5


def periods_in(engine: Engine) -> Periods:
    stored = recall(engine, memos.EXCEPTIONAL_PERIODS, Periods())
    return replace(stored, declared=stored.active(engine.now))


def _groups_of(setup: Setup) -> dict[tuple[str, str], list[Instrument]]:
    contracts = (setup.instruments[symbol] for symbol in setup.quoting)
    return maturity_groups(contracts, setup.trading_date)


class Monitor:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._last_sample = recall(self._engine, memos.CREDITS, Scores()).last_sample
        self._grouped: Setup | None = None
        self._groups: dict[tuple[str, str], list[Instrument]] = {}

    async def regroup(self) -> None:
        """Ahead of need, since orders would wait for it then."""
        if (setup := self._engine.setup) is not self._grouped:
            self._grouped, self._groups = setup, await aside(_groups_of, setup)

    def is_due(self) -> bool:
        hours, time = self._engine.setup.config.market_making, self._now().time()
        return hours.start <= time < hours.end and self._sample_number() > self._last_sample

    def sample(self) -> Iterator[Scores | None]:
        """Yields None often, so that orders are served between contracts, and last the result."""
        number, periods, rows = self._sample_number(), periods_in(self._engine).declared, []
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

    def _now(self) -> dt.datetime:
        return self._engine.now.astimezone(MADRID)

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
            self._grouped, self._groups = setup, _groups_of(setup)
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
        orders = self._engine.own_orders(names.parties.index(Party(member)), index)
        return earns_credit(orders, quoting, fast_market=market.fast_market)
