"""`python -m perf.bench`: the gateway beside the baselines."""

import itertools
import os
import shutil
from collections import defaultdict
from functools import partial
from pathlib import Path

import click
import msgspec

from gateway._core import IS_OPTIMISED
from perf.gateway_config import stock_dictionary
from perf.in_process import measure_in_process
from perf.lookup import measure_lookup
from perf.pair import measure_pair
from perf.plot import plot_latency
from perf.programs import BenchError, build
from perf.run import Result, Subject, measure
from perf.scenarios import SCENARIOS, Scenario
from perf.soak import measure_memory, measure_restart
from perf.subjects import SUBJECTS
from perf.table import Results, render, render_notes
from perf.targets import render_targets

MOST_STOLEN_PERCENT = 1
ATTEMPTS = 3
NAMES = [*(scenario.name for scenario in SCENARIOS), "in-process", "lookup", "restart", "memory"]


def two_cpus() -> tuple[int, int]:
    """The last two, since the first usually handles the most interrupts."""
    cpus = sorted(os.sched_getaffinity(0))
    if len(cpus) < 2:
        raise BenchError("the driver and its subject need a core each")
    return cpus[-2], cpus[-1]


def _takes_part(subject: Subject, scenario: Scenario) -> bool:
    return not scenario.variant_of or subject.name == "gateway"


def _measure_undisturbed(
    subject: Subject, scenario: Scenario, seconds: int, cpus: tuple[int, int]
) -> Result:
    """A run that a virtual machine's host interrupted is repeated. The least interrupted counts."""
    attempts: list[Result] = []
    for _ in range(1 if scenario.resting else ATTEMPTS):
        measure_once = measure_pair if scenario.has_standby else partial(measure, subject)
        attempts.append(measure_once(scenario, seconds, cpus))
        if attempts[-1]["stolen_percent"] <= MOST_STOLEN_PERCENT:
            break
    return min(attempts, key=lambda result: result["stolen_percent"])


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
    type=click.Choice(NAMES),
    default=NAMES,
    help="Under which load. May be repeated.",
)
@click.option("--rounds", type=click.IntRange(1, 100), default=3)
@click.option("--seconds", type=click.IntRange(1, 3600), default=3, help="Longest time per run.")
@click.option(
    "--json",
    "json_path",
    type=click.Path(dir_okay=False, writable=True, path_type=Path),
    help="Also save each run's whole result, with every percentile.",
)
@click.option(
    "--plot",
    type=click.Path(dir_okay=False, writable=True, path_type=Path),
    help="Also draw the latency percentiles to this image.",
)
def main(
    subject_names: tuple[str, ...],
    scenario_names: tuple[str, ...],
    rounds: int,
    seconds: int,
    json_path: Path | None,
    plot: Path | None,
) -> None:
    """Measures the gateway and the baselines in interleaved rounds, and prints the medians."""
    if not IS_OPTIMISED:
        raise BenchError("the core is that of `make dev`: run `make bench`")
    subjects = [subject for subject in SUBJECTS if subject.name in subject_names]
    scenarios = [scenario for scenario in SCENARIOS if scenario.name in scenario_names]
    if not stock_dictionary() and "dictionary" in scenario_names:
        click.echo("skipping the dictionary scenario: FIX_ACCEPTANCE_DIR is not set", err=True)
        scenarios = [scenario for scenario in scenarios if not scenario.dictionary]
    if not shutil.which("etcd") and any(scenario.has_standby for scenario in scenarios):
        click.echo("skipping the pair's scenarios: etcd is not installed", err=True)
        scenarios = [scenario for scenario in scenarios if not scenario.has_standby]
    cpus = two_cpus()
    build("driver", "round_trip", *(subject.program for subject in subjects if subject.program))

    results: Results = defaultdict(list)
    for number in range(1, rounds + 1):
        for scenario, subject in itertools.product(scenarios, subjects):
            if _takes_part(subject, scenario):
                click.echo(f"round {number} of {rounds}: {scenario.name}, {subject.name}", err=True)
                result = _measure_undisturbed(subject, scenario, seconds, cpus)
                results[scenario.name, subject.name].append(result)
        if "in-process" in scenario_names:
            results["in-process", "gateway"].append(measure_in_process())
    if "lookup" in scenario_names:
        results["lookup", "gateway"].append(measure_lookup())
    for name, measure_once in ("restart", measure_restart), ("memory", measure_memory):
        if name in scenario_names:
            click.echo(f"once: {name}", err=True)
            results[name, "gateway"].append(measure_once(cpus))

    parts = render_targets(results), render(results, scenarios, subjects), render_notes(results)
    click.echo("\n\n".join(parts))
    if json_path:
        json_path.write_bytes(msgspec.json.encode({"/".join(k): v for k, v in results.items()}))
    if plot:
        plot_latency(results, subjects, plot)


if __name__ == "__main__":
    main()
