"""`python -m perf.bench`: the gateway beside the baselines."""

import os
from collections import defaultdict
from pathlib import Path

import click
import msgspec

from perf.programs import BenchError, build
from perf.run import measure
from perf.scenarios import SCENARIOS
from perf.subjects import SUBJECTS
from perf.table import Results, render


def two_cpus() -> tuple[int, int]:
    """The last two, since the first usually handles the most interrupts."""
    cpus = sorted(os.sched_getaffinity(0))
    if len(cpus) < 2:
        raise BenchError("the driver and its subject need a core each")
    return cpus[-2], cpus[-1]


@click.command(context_settings={"show_default": True})
@click.option(
    "--subject",
    "subject_names",
    multiple=True,
    type=click.Choice([subject.name for subject in SUBJECTS]),
    default=[subject.name for subject in SUBJECTS],
    help="What to measure. May be repeated.",
)
@click.option(
    "--scenario",
    "scenario_names",
    multiple=True,
    type=click.Choice([scenario.name for scenario in SCENARIOS]),
    default=[scenario.name for scenario in SCENARIOS if not scenario.variant_of],
    help="Under which load. May be repeated.",
)
@click.option("--rounds", type=click.IntRange(1, 100), default=3)
@click.option("--seconds", type=click.IntRange(1, 3600), default=5, help="Longest time per run.")
@click.option(
    "--json",
    "json_path",
    type=click.Path(dir_okay=False, writable=True, path_type=Path),
    help="Also save each run's whole result, with every percentile.",
)
def main(
    subject_names: tuple[str, ...],
    scenario_names: tuple[str, ...],
    rounds: int,
    seconds: int,
    json_path: Path | None,
) -> None:
    """Measures the gateway and the baselines in interleaved rounds, and prints the medians."""
    subjects = [subject for subject in SUBJECTS if subject.name in subject_names]
    scenarios = [scenario for scenario in SCENARIOS if scenario.name in scenario_names]
    runs = [
        (scenario, subject)
        for scenario in scenarios
        for subject in subjects
        if subject.baselines or not scenario.variant_of
    ]
    if not runs:
        raise click.UsageError("those scenarios are for the gateway only")
    cpus = two_cpus()
    build("driver", *(subject.program for subject in subjects if subject.program))

    results: Results = defaultdict(list)
    for number in range(1, rounds + 1):
        for scenario, subject in runs:
            click.echo(f"round {number} of {rounds}: {scenario.name}, {subject.name}", err=True)
            results[scenario.name, subject.name].append(measure(subject, scenario, seconds, cpus))
    click.echo(render(results, scenarios, subjects))
    if json_path:
        json_path.write_bytes(msgspec.json.encode({"/".join(k): v for k, v in results.items()}))


if __name__ == "__main__":
    main()
