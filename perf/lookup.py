"""A report that names its order by OrderID alone, among ten orders and among a million."""

from collections.abc import Sequence
from random import Random
from statistics import median

from perf.in_process import BATCH, Sessions, started_engine
from perf.run import Result

FEW, MANY = 10, 1_000_000
BATCHES = 200
_STATE = "39=0|151=1|14=0"


def _fill_book(sessions: Sessions, size: int) -> None:
    for first in range(0, size, BATCH):
        *_, orders = sessions.order(range(first, min(first + BATCH, size)))
        sessions.report([f"37=O{order[526]}|11={order[11]}|150=0|{_STATE}" for order in orders])


def measure_lookup() -> Result:
    """The cases take turns. With ten of the million, only the book's size differs."""
    random = Random(0)
    with started_engine() as small_engine, started_engine() as large_engine:
        small, large = Sessions(small_engine), Sessions(large_engine)
        _fill_book(small, FEW)
        _fill_book(large, MANY)
        cases: dict[str, tuple[Sessions, Sequence[int]]] = {
            "few_ns": (small, range(FEW)),
            "many_ns": (large, range(0, MANY, MANY // FEW)),
            "scattered_ns": (large, range(MANY)),
        }
        times: dict[str, list[int]] = {key: [] for key in cases}
        for _ in range(BATCHES):
            for key, (sessions, serials) in cases.items():
                reports = [f"37=O{random.choice(serials):08}|150=D|{_STATE}" for _ in range(BATCH)]
                times[key].append(sessions.report(reports))
    return {key: median(batches) / BATCH for key, batches in times.items()}
