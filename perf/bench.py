"""`python -m perf.bench`: the gateway beside the baselines."""

import os
import shutil
import time
from pathlib import Path

import click
import msgspec

from gateway._core import IS_GUIDED
from perf.figures import Findings
from perf.gateway_config import stock_dictionary
from perf.plot import plot_latency
from perf.programs import BenchError, Cpus, build
from perf.scenarios import NEED_ETCD, SCENARIOS
from perf.table import render


def two_cpus() -> Cpus:
    """The last two, since the first usually handles the most interrupts."""
    cpus = sorted(os.sched_getaffinity(0))
    if len(cpus) < 2:
        raise BenchError("the driver and its subject need a core each")
    return Cpus(*cpus[-2:])


def _lack(name: str) -> str | None:
    if name == "dictionary" and not stock_dictionary():
        return "FIX_ACCEPTANCE_DIR is not set"
    if name in NEED_ETCD and not shutil.which("etcd"):
        return "etcd is not installed"
    return None


def _print_tables(found: dict[str, Findings]) -> None:
    """Those with a target, and then the rest."""
    figures = [figure for findings in found.values() for figure in findings.figures]
    tables = [f for f in figures if f.target], [f for f in figures if not f.target]
    click.echo("\n\n".join(render(table) for table in tables if table))


@click.command()
@click.option(
    "--scenario",
    "names",
    multiple=True,
    type=click.Choice(list(SCENARIOS)),
    default=list(SCENARIOS),
    help="What to measure, if not everything. May be repeated.",
)
@click.option(
    "--pairs",
    type=click.IntRange(1, 200),
    help="Of slices in each comparison, instead of its own 8 to 30.",
)
@click.option(
    "--json",
    "json_path",
    type=click.Path(dir_okay=False, writable=True, path_type=Path),
    help="Also save the figures, and each slice's percentiles.",
)
@click.option(
    "--plot",
    type=click.Path(dir_okay=False, writable=True, path_type=Path),
    help="Also draw the latency percentiles to this image.",
)
def main(
    names: tuple[str, ...], pairs: int | None, json_path: Path | None, plot: Path | None
) -> None:
    """Measures the gateway and its baselines in alternate slices, and prints the ratios."""
    if not IS_GUIDED:
        raise BenchError("the core was built without a profile: run `make bench`, which needs GCC")
    cpus = two_cpus()
    build("driver")
    os.sched_setaffinity(0, {cpus.driver})

    found: dict[str, Findings] = {}
    failed = []
    for name in names:
        if lack := _lack(name):
            click.echo(f"{name}: skipped, since {lack}\n", err=True)
            continue
        began = time.monotonic()
        try:
            found[name] = SCENARIOS[name](cpus, pairs)
        except (BenchError, OSError) as error:
            click.echo(f"{name}: {error}\n", err=True)
            failed.append(name)
            continue
        seconds = time.monotonic() - began
        click.echo(f"{name}, in {seconds:.0f} s:\n{render(found[name].figures)}\n", err=True)
        if json_path:
            json_path.write_bytes(msgspec.json.encode(found))

    _print_tables(found)
    # A subject's line is from its first comparison, which is with the C relay.
    curves = {k: v for findings in reversed(found.values()) for k, v in findings.curves.items()}
    if plot and curves:
        plot_latency(curves, plot)
    elif plot:
        click.echo("no plot: no undisturbed slice timed 5,000 orders a second", err=True)
    if failed:
        raise BenchError(f"no figures from: {', '.join(failed)}")


if __name__ == "__main__":
    main()
