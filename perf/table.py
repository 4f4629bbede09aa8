"""The table: a column for each subject, a row for each figure, and its ratios beneath it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import median

from tabulate import tabulate

from perf.run import Result, Subject
from perf.scenarios import Figure, Scenario

# Each round's result, by the names of the scenario and the subject.
Results = dict[tuple[str, str], list[Result]]


def _rows(
    results: Results, scenario: Scenario, figure: Figure, subjects: Sequence[Subject]
) -> Iterator[list[str]]:
    medians = {run: median(r.get(figure.key, 0) for r in rounds) for run, rounds in results.items()}
    rows: dict[str, dict[str, str]] = defaultdict(dict)
    for subject in subjects:
        if (value := medians.get((scenario.name, subject.name))) is None:
            continue
        rows[figure.title][subject.name] = f"{value:,.{figure.decimals}f}"
        if scenario.variant_of:
            comparisons = [(f"plain {scenario.variant_of}", (scenario.variant_of, subject.name))]
        else:
            comparisons = [(title, (scenario.name, name)) for title, name in subject.baselines]
        for title, run in comparisons:
            if base := medians.get(run):
                rows[f"  ratio to {title}"][subject.name] = f"{value / base:.2f}"
    for title, cells in rows.items():
        yield [title, *(cells.get(subject.name, "") for subject in subjects)]


def render(results: Results, scenarios: Sequence[Scenario], subjects: Sequence[Subject]) -> str:
    return tabulate(
        [
            row
            for scenario in scenarios
            for figure in scenario.figures
            for row in _rows(results, scenario, figure, subjects)
        ],
        headers=["", *(subject.title for subject in subjects)],
        tablefmt="pipe",
        colalign=["left", *("right" for _ in subjects)],
        disable_numparse=True,
        preserve_whitespace=True,
    )
