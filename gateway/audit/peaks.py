"""The highest use of each limit in a day, found by replaying it."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from gateway._core import Peaks
from gateway.audit.day import JournalDay
from gateway.audit.replay import Replayer
from gateway.config.limits import FIRM_LIMITS, PRODUCT_LIMITS, Product
from gateway.config.parties import Party
from gateway.engine.memos import Override
from gateway.engine.overrides import apply_overrides
from gateway.engine.plan import Plan
from gateway.rulebook.limits import FAMILIES

_HFT = "hft_lots"


class Setting(NamedTuple):
    """One value that a limit had, for all or part of the day."""

    party: Party
    limit: str
    scope: str  # a product's label, or a family
    maximum: Decimal
    is_override: bool


class Use(NamedTuple):
    peak: Decimal = Decimal(0)
    wall_ns: int | None = None  # when it was first reached


def _limits(plan: Plan, party: Party) -> Iterator[tuple[str, int | None, Product, Decimal]]:
    """Each key that is set, with its product's place and scope."""
    limits = plan.firm_limits(party)
    for key, row in FIRM_LIMITS.items():
        if (row.used or row.has_peak) and (value := getattr(limits, key)) is not None:
            yield key, None, Product(), Decimal(value)
    for place, product in enumerate(limits.products):
        for key in PRODUCT_LIMITS:
            if (value := getattr(product, key)) is not None:
                yield key, place, product, Decimal(value)


class _PeakFinder(Replayer):
    def __init__(self, day: JournalDay) -> None:
        super().__init__(day)
        self._peaks = self._replay.peaks = Peaks(self._core)
        self._uses: dict[Setting, Use] = {}
        self._settings: dict[tuple[int, str, int | None], Setting] = {}
        self._hft: dict[str | None, tuple[Decimal, bool]] = {}

    def run(self) -> dict[Setting, Use]:
        for _ in self:
            pass
        self._peaks.measure_all()
        self._collect()
        return self._uses

    def _install(self, plan: Plan, overrides: Sequence[Override]) -> None:
        self._collect()
        in_force = apply_overrides(plan, overrides)
        self._installer.install(in_force)
        self._settings = {}
        for party, index in self._installer.names.parties:
            filed = {(key, of.scope): value for key, _, of, value in _limits(plan, party)}
            for key, place, of, value in _limits(in_force, party):
                setting = Setting(party, key, of.label, value, filed.get((key, of.scope)) != value)
                self._settings[index, key, place] = setting
                self._uses.setdefault(setting, Use())
        published = plan.hft_lots()
        self._hft = {
            family: (Decimal(lots), lots != published.get(family))
            for family, lots in in_force.hft_lots().items()
        }
        self._peaks.measure_all()

    def _collect(self) -> None:
        for peak in self._peaks.take():
            setting = self._settings.get((peak.party, peak.limit, peak.product))
            if peak.family is not None and (family := FAMILIES[peak.family]) in self._hft:
                party = self._installer.names.parties[peak.party]
                setting = Setting(party, _HFT, family, *self._hft[family])
            if setting and peak.value > self._uses.get(setting, Use()).peak:
                self._uses[setting] = Use(peak.value, peak.wall_ns)


def peak_uses(day: JournalDay) -> dict[Setting, Use]:
    return _PeakFinder(day).run()
