"""The highest use of each limit in a day, found by replaying it."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from gateway._core import Peaks
from gateway.audit.day import JournalDay
from gateway.audit.replay import Replayer
from gateway.config.limits import PARTY_LIMITS, PRODUCT_LIMITS, FirmLimits, Product, value_of
from gateway.config.parties import Party
from gateway.engine import standing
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
    source: str  # file, desk or override


class Use(NamedTuple):
    peak: Decimal = Decimal(0)
    wall_ns: int | None = None  # when it was first reached


def _limits(limits: FirmLimits) -> Iterator[tuple[str, int | None, Product, Decimal]]:
    """Each key that is set, with its product's place and scope."""
    for key, row in PARTY_LIMITS.items():
        if (row.used or row.has_peak) and (value := getattr(limits, key)) is not None:
            yield key, None, Product(), Decimal(value)
    for place, product in enumerate(limits.products):
        for key in PRODUCT_LIMITS:
            if (value := getattr(product, key)) is not None:
                yield key, place, product, Decimal(value)


def _settings(
    party: Party, standing_limits: FirmLimits, in_force: FirmLimits, desk: standing.Values
) -> Iterator[tuple[tuple[str, int | None], Setting]]:
    for key, place, of, value in _limits(in_force):
        source = "desk" if (of.scope, key) in desk else "file"
        if value != value_of(standing_limits, of.scope, key):
            source = "override"
        yield (key, place), Setting(party, key, of.label, value, source)


class _PeakFinder(Replayer):
    def __init__(self, day: JournalDay) -> None:
        super().__init__(day)
        self._peaks = self._replay.peaks = Peaks(self._core)
        self._uses: dict[Setting, Use] = {}
        self._settings: dict[int, dict[tuple[str, int | None], Setting]] = {}  # by party
        self._read: dict[int, tuple[FirmLimits, FirmLimits]] = {}  # what those came from
        self._hft: dict[str | None, tuple[Decimal, str]] = {}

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
        stored = self._core.memos
        for party, index in self._installer.names.parties:
            before, after = plan.firm_limits(party), in_force.firm_limits(party)
            known = self._read.get(index)
            if not known or known[0] is not before or known[1] is not after:
                own = standing.values_of(stored, party) if party in plan.changed_limits else {}
                self._settings[index] = dict(_settings(party, before, after, own))
                self._read[index] = before, after
                for setting in self._settings[index].values():
                    self._uses.setdefault(setting, Use())
        published = plan.hft_lots()
        self._hft = {
            family: (Decimal(lots), "file" if lots == published.get(family) else "override")
            for family, lots in in_force.hft_lots().items()
        }
        self._peaks.measure_all()

    def _collect(self) -> None:
        for peak in self._peaks.take():
            setting = self._settings.get(peak.party, {}).get((peak.limit, peak.product))
            if peak.family is not None and (family := FAMILIES[peak.family]) in self._hft:
                party = self._installer.names.parties[peak.party]
                setting = Setting(party, _HFT, family, *self._hft[family])
            if setting and peak.value > self._uses.get(setting, Use()).peak:
                self._uses[setting] = Use(peak.value, peak.wall_ns)


def peak_uses(day: JournalDay) -> dict[Setting, Use]:
    return _PeakFinder(day).run()
