"""Latency by percentile, a line for each subject."""

import importlib
from pathlib import Path

PERCENTILES = 50, 75, 90, 95, 99, 99.9


def plot_latency(curves: dict[str, dict[float, float]], path: Path) -> None:
    figure = importlib.import_module("matplotlib.figure").Figure((8, 4.2), layout="constrained")
    axes = figure.subplots()
    places = [100 / (100 - percentile) for percentile in PERCENTILES]
    for title, curve in curves.items():
        style = "o-" if title.startswith("Gateway") else ".--"
        axes.loglog(places, [curve[percentile] for percentile in PERCENTILES], style, label=title)
    axes.set_xticks(places, list(map(str, PERCENTILES)))
    axes.set_xticks([], minor=True)
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.set(xlabel="Percentile", ylabel="Client to venue, µs", title="5,000 orders a second")
    axes.grid(alpha=0.3, which="both")
    axes.legend()
    figure.savefig(path, dpi=110, metadata={"Software": None})
