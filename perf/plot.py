"""Latency by percentile, a line for each subject."""

import importlib
from collections.abc import Sequence
from pathlib import Path

from perf.run import Subject
from perf.table import Results, median_of

PERCENTILES = ("50", "75", "90", "95", "99", "99.9")


def plot_latency(results: Results, subjects: Sequence[Subject], path: Path) -> None:
    figure = importlib.import_module("matplotlib.figure").Figure((8, 4.2), layout="constrained")
    axes = figure.subplots()
    places = [100 / (100 - float(percentile)) for percentile in PERCENTILES]
    for subject in subjects:
        if rounds := results.get(("latency", subject.name)):
            values = [median_of(rounds, f"p{percentile}_us") for percentile in PERCENTILES]
            style = "o-" if subject.baselines else ".--"
            axes.loglog(places, values, style, label=subject.title)
    axes.set_xticks(places, PERCENTILES)
    axes.set_xticks([], minor=True)
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.set(xlabel="Percentile", ylabel="Client to venue, µs", title="5,000 orders a second")
    axes.grid(alpha=0.3, which="both")
    axes.legend()
    figure.savefig(path, dpi=110, metadata={"Software": None})
