"""A row of the table: what was measured, and what the project aims for."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Target:
    at_most: float | None = None
    at_least: float | None = None

    def is_met_by(self, value: float) -> bool:
        return (self.at_most is None or value <= self.at_most) and (
            self.at_least is None or value >= self.at_least
        )

    def __str__(self) -> str:
        return f"≤ {self.at_most:g}" if self.at_least is None else f"≥ {self.at_least:g}"


@dataclass(frozen=True)
class Figure:
    title: str
    value: float | None
    target: Target | None = None
    quartiles: tuple[float, float] | None = None
    terms: tuple[float, ...] = ()  # of a ratio, in `unit`
    unit: str = ""
    dropped: tuple[int, int] | None = None  # pairs of slices, and out of how many
    is_measurable: bool = True  # if not, any value is from all the pairs, stalled ones too

    @property
    def verdict(self) -> str:
        if self.value is None or not self.is_measurable:
            return "not measurable"
        if not self.target:
            return ""
        return "met" if self.target.is_met_by(self.value) else "**missed**"


@dataclass(frozen=True)
class Findings:
    """What one scenario found."""

    figures: list[Figure]
    # For each subject, an order's latency in µs by percentile.
    curves: dict[str, dict[float, float]] = field(default_factory=dict)
    # Each slice in brief, so that a figure can be traced.
    slices: list[dict[str, object]] = field(default_factory=list)
