"""The table: a column for each subject, a row for each figure, and its ratios beneath it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import median

from tabulate import tabulate

from perf.run import Result, Subject
from perf.scenarios import Figure, Scenario

# Each round's result, by the names of the scenario and the subject.
Results = dict[tuple[str, str], list[Result]]


def median_of(rounds: Sequence[Result], key: str) -> float:
    return median(result.get(key, 0) for result in rounds)


def _rows(
    results: Results, scenario: Scenario, figure: Figure, subjects: Sequence[Subject]
) -> Iterator[list[str]]:
    medians = {run: median_of(rounds, figure.key) for run, rounds in results.items()}
    rows: dict[str, dict[str, str]] = defaultdict(dict)
    for subject in subjects:
        if (value := medians.get((scenario.name, subject.name))) is None:
            continue
        rows[figure.title][subject.name] = f"{value:,.{figure.decimals}f}"
        if scenario.variant_of:
            comparisons = [(f"plain {scenario.variant_of}", (scenario.variant_of, subject.name))]
        else:
            comparisons = [(title, (scenario.name, name)) for title, name in subject.baselines]
        for title, run in comparisons if figure.is_compared else ():
            if base := medians.get(run):
                rows[f"  ÷ {title}"][subject.name] = f"{value / base:.2f}"
    for title, cells in rows.items():
        yield [title, *(cells.get(subject.name, "") for subject in subjects)]


def render(results: Results, scenarios: Sequence[Scenario], subjects: Sequence[Subject]) -> str:
    if not scenarios:
        return ""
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


def render_notes(results: Results) -> str:
    lines = []
    if rounds := results.get(("in-process", "gateway")):
        keys = "order_ns", "commit_ns", "fill_ns", "openpit_ns"
        order, commit, fill, openpit = (round(median_of(rounds, key)) for key in keys)
        lines.append(
            f"In process, ns: order {order}, commit {commit}, fill {fill}, OpenPit {openpit}."
        )
    runs = (result for rounds in results.values() for result in rounds)
    if stolen := [run["stolen_percent"] for run in runs if "stolen_percent" in run]:
        lines.append(
            f"CPU time stolen by the host: {median(stolen):.1f}% median, {max(stolen):.1f}% most."
        )
    return "\n".join(lines)
