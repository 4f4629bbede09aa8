"""A report that names its order by OrderID alone, among ten orders and among a million."""

from collections.abc import Sequence
from random import Random

from perf.figures import Findings, Target
from perf.in_process import BATCH, Sessions, started_engine
from perf.ratios import ratio_of

FEW, MANY = 10, 1_000_000
BATCHES = 200
_STATE = "39=0|151=1|14=0"


def _fill_book(sessions: Sessions, size: int) -> None:
    for first in range(0, size, BATCH):
        *_, orders = sessions.order(range(first, min(first + BATCH, size)))
        sessions.report([f"37=O{order[526]}|11={order[11]}|150=0|{_STATE}" for order in orders])


def measure_lookup() -> Findings:
    """The cases take turns. With ten of the million, only the book's size differs."""
    random = Random(0)
    with started_engine() as small_engine, started_engine() as large_engine:
        small, large = Sessions(small_engine), Sessions(large_engine)
        _fill_book(small, FEW)
        _fill_book(large, MANY)
        cases: dict[str, tuple[Sessions, Sequence[int]]] = {
            "few": (small, range(FEW)),
            "A report by OrderID, on ten of a million live orders ÷ of ten": (
                large,
                range(0, MANY, MANY // FEW),
            ),
            "The same, on any of the million": (large, range(MANY)),
        }
        times: dict[str, list[float]] = {key: [] for key in cases}
        for _ in range(BATCHES):
            for key, (sessions, serials) in cases.items():
                reports = [f"37=O{random.choice(serials):08}|150=D|{_STATE}" for _ in range(BATCH)]
                times[key].append(sessions.report(reports) / BATCH)
    few = times.pop("few")
    return Findings(
        [
            ratio_of(title, list(zip(many, few, strict=True)), "ns", Target(at_most=1.1))
            for title, many in times.items()
        ]
    )
