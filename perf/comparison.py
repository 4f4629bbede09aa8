"""Two sides take turns, a short slice each, so that both meet the same weather."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial

from perf.figures import Findings
from perf.loads import PLAIN, Load, Pace
from perf.plot import PERCENTILES
from perf.programs import Cpus
from perf.ratios import FOR_TAILS, Pair, Ratio, Slice, is_stalled, percentile, pooled, undisturbed
from perf.rig import Rig, Subject, rigged
from perf.scraper import scraping


@dataclass(frozen=True)
class Side:
    subject: Subject
    load: Load = PLAIN
    is_scraped: bool = False


def alternate(ours: Callable[[], Slice], theirs: Callable[[], Slice], count: int) -> list[Pair]:
    """After one pair to warm up."""
    return [(ours(), theirs()) for _ in range(1 + count)][1:]


def _brief(part: Slice) -> dict[str, object]:
    samples_us = {
        leg: {percent: percentile(samples, percent) for percent in (*PERCENTILES, 100)}
        for leg, samples in part.samples_us.items()
        if samples
    }
    return vars(part) | {"samples_us": samples_us, "is_stalled": is_stalled(part, FOR_TAILS)}


@dataclass(frozen=True)
class Comparison:
    ours: Side
    theirs: Side
    pace: Pace
    pairs: int
    ratios: Sequence[Ratio]
    is_plotted: bool = False

    def __call__(self, cpus: Cpus, pairs: int | None) -> Findings:
        made = self._run(cpus, pairs or self.pairs)
        return Findings(
            [ratio.figure(made) for ratio in self.ratios],
            self._curves(undisturbed(made, FOR_TAILS) or made) if self.is_plotted else {},
            [_brief(part) for pair in made for part in pair],
        )

    def _run(self, cpus: Cpus, count: int) -> list[Pair]:
        rigs: dict[tuple[Subject, Load], Rig] = {}  # sides that differ only in scraping share one
        with ExitStack() as stack:

            def prepare(side: Side) -> Callable[[], Slice]:
                if (key := (side.subject, side.load)) not in rigs:
                    rigs[key] = stack.enter_context(rigged(*key, cpus))
                run = partial(rigs[key].run, self.pace)
                if side.is_scraped:
                    return partial(run, stack.enter_context(scraping(rigs[key], self.pace)))
                return run

            theirs = prepare(self.theirs)
            return alternate(prepare(self.ours), theirs, count)

    def _curves(self, kept: list[Pair]) -> dict[str, dict[float, float]]:
        curves = {}
        for side, slices in zip((self.ours, self.theirs), zip(*kept, strict=True), strict=False):
            samples = pooled(slices, "order")
            curves[side.subject.title] = {p: percentile(samples, p) for p in PERCENTILES}
        return curves
