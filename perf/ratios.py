"""From pairs of slices to a ratio: which pairs count, how they are pooled, and the spread."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import starmap
from operator import truediv
from statistics import median, quantiles

from perf.figures import Figure, Target

# Shares of a slice. A pause of a hundredth is enough to move a p99, but not a rate.
MOST_PAUSE_PACED, MOST_PAUSE, MOST_STOLEN = 0.01, 0.05, 0.05
MOST_RELAY_TAIL = 10  # its p99 ÷ its median
FEWEST_RATIOS = 5
LEAST_KEPT = 1 / 3


@dataclass(frozen=True)
class Slice:
    seconds: float
    orders: int = 0
    requests: int = 0
    samples_us: dict[str, list[float]] = field(default_factory=dict)
    pause_seconds: float = 0  # the driver's longest
    stolen_seconds: float = 0  # from both cores, by a virtual machine's host
    is_bare: bool = False  # the C relay's, which has no work of its own to make a tail


Pair = tuple[Slice, Slice]  # the subject's, and that of what it is compared with


def percentile(samples: Sequence[float], percent: float) -> float:
    return sorted(samples)[round(percent / 100 * (len(samples) - 1))]


def is_stalled(part: Slice) -> bool:
    """Never by a gateway's own times, or its slow slices would be the ones to go."""
    times = part.samples_us.get("order")
    most_pause = part.seconds * (MOST_PAUSE_PACED if times else MOST_PAUSE)
    if part.pause_seconds > most_pause or part.stolen_seconds > part.seconds * MOST_STOLEN:
        return True
    if not (part.is_bare and times):
        return False
    return max(times) / 1e6 > most_pause or percentile(times, 99) > MOST_RELAY_TAIL * median(times)


def undisturbed(pairs: Sequence[Pair]) -> list[Pair]:
    return [pair for pair in pairs if not any(map(is_stalled, pair))]


def are_enough(count: int, kept: int, made: int) -> bool:
    """`count` figures came from the `kept` pairs."""
    return count >= FEWEST_RATIOS and kept >= LEAST_KEPT * made


def pooled(slices: Sequence[Slice], leg: str) -> list[float]:
    return [sample for part in slices for sample in part.samples_us.get(leg, ())]


@dataclass(frozen=True)
class Statistic:
    unit: str
    of: Callable[[Sequence[Slice]], float | None]  # None until the slices have enough samples


def latency(leg: str, percent: float, fewest_samples: int) -> Statistic:
    def of(slices: Sequence[Slice]) -> float | None:
        samples = pooled(slices, leg)
        return percentile(samples, percent) if len(samples) >= fewest_samples else None

    return Statistic("µs", of)


def median_of(leg: str) -> Statistic:
    return latency(leg, 50, fewest_samples=40)


P99 = latency("order", 99, fewest_samples=4000)
RATE = Statistic(
    "a second", lambda slices: sum(s.requests for s in slices) / sum(s.seconds for s in slices)
)


def terms(pairs: Sequence[Pair], statistic: Statistic) -> Iterator[tuple[float, float]]:
    """Of each pair, or of as few neighbours as have enough samples on both sides."""
    pool: list[Pair] = []
    for pair in pairs:
        pool.append(pair)
        ours, theirs = (statistic.of(side) for side in zip(*pool, strict=True))
        if ours is not None and theirs is not None:
            yield ours, theirs
            pool = []


def ratio_of(
    title: str,
    both: Sequence[tuple[float, float]],
    unit: str,
    target: Target | None,
    combine: Callable[[float, float], float] = truediv,
) -> Figure:
    """The median of the ratios, in each of which the weather cancels."""
    low, middle, high = quantiles(starmap(combine, both), method="inclusive")
    medians = tuple(map(median, zip(*both, strict=True)))
    return Figure(title, middle, target, (low, high), medians, unit)


@dataclass(frozen=True)
class Ratio:
    title: str
    statistic: Statistic
    target: Target | None = None
    combine: Callable[[float, float], float] = truediv

    def figure(self, pairs: Sequence[Pair]) -> Figure:
        kept = undisturbed(pairs)
        dropped = len(pairs) - len(kept), len(pairs)
        found = list(terms(kept, self.statistic))
        is_measurable = are_enough(len(found), len(kept), len(pairs))
        if not is_measurable:
            found = list(terms(pairs, self.statistic))
        if len(found) < 2:
            return Figure(self.title, None, self.target, dropped=dropped, is_measurable=False)
        figure = ratio_of(self.title, found, self.statistic.unit, self.target, self.combine)
        return replace(figure, dropped=dropped, is_measurable=is_measurable)
