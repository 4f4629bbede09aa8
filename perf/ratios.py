"""From pairs of slices to a ratio: which pairs count, how they are pooled, and the spread."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import starmap
from operator import truediv
from statistics import median, quantiles

from perf.figures import Figure, Target

# The share of a slice that may be stalled. A hundredth is enough to move a p99, but not a median.
FOR_TAILS, FOR_RATES, FOR_MEDIANS = 0.01, 0.05, 0.1
MOST_RELAY_TAIL = 10  # times its median, beyond which an order was stalled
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


def is_stalled(part: Slice, share: float) -> bool:
    """Never by a gateway's own times, or its slow slices would be the ones to go."""
    most = part.seconds * share
    # Stolen time is counted in ticks of 10 ms, too coarse for a small share.
    if part.pause_seconds > most or part.stolen_seconds > part.seconds * max(share, FOR_RATES):
        return True
    if not (part.is_bare and (times := part.samples_us.get("order"))):
        return False
    tail = percentile(times, 100 - 100 * share)
    return max(times) / 1e6 > most or tail > MOST_RELAY_TAIL * median(times)


def undisturbed(pairs: Sequence[Pair], share: float) -> list[Pair]:
    return [pair for pair in pairs if not any(is_stalled(part, share) for part in pair)]


def are_enough(count: int, kept: int, made: int) -> bool:
    """`count` figures came from the `kept` pairs."""
    return count >= FEWEST_RATIOS and kept >= LEAST_KEPT * made


def pooled(slices: Sequence[Slice], leg: str) -> list[float]:
    return [sample for part in slices for sample in part.samples_us.get(leg, ())]


@dataclass(frozen=True)
class Statistic:
    unit: str
    bears: float  # how much of a slice may be stalled
    of: Callable[[Sequence[Slice]], float | None]  # None until the slices have enough samples


def latency(leg: str, percent: float, fewest_samples: int, bears: float) -> Statistic:
    def of(slices: Sequence[Slice]) -> float | None:
        samples = pooled(slices, leg)
        return percentile(samples, percent) if len(samples) >= fewest_samples else None

    return Statistic("µs", bears, of)


def median_of(leg: str) -> Statistic:
    return latency(leg, 50, fewest_samples=40, bears=FOR_MEDIANS)


def p99_of(leg: str) -> Statistic:
    return latency(leg, 99, fewest_samples=4000, bears=FOR_TAILS)


P99 = p99_of("order")
RATE = Statistic(
    "a second",
    FOR_RATES,
    lambda slices: sum(s.requests for s in slices) / sum(s.seconds for s in slices),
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
        kept = undisturbed(pairs, self.statistic.bears)
        dropped = len(pairs) - len(kept), len(pairs)
        found = list(terms(kept, self.statistic))
        is_measurable = are_enough(len(found), len(kept), len(pairs))
        if not is_measurable:
            found = list(terms(pairs, self.statistic))
        if len(found) < 2:
            return Figure(self.title, None, self.target, dropped=dropped, is_measurable=False)
        figure = ratio_of(self.title, found, self.statistic.unit, self.target, self.combine)
        return replace(figure, dropped=dropped, is_measurable=is_measurable)
