"""How soon a sweep is answered, and what a window of trades holds, in process."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from statistics import median

from perf.figures import Figure, Findings, Target
from perf.in_process import BATCH, BATCHES, Sessions, fill_of, started_engine
from perf.loads import PLAIN, SERIES
from perf.mass_quotes import mass_quote
from perf.ratios import ratio_of

SWEEPS, LIFTED, ACCOUNTS = 50, 45, 10_000
_SWEPT = f"[member.A001.limits]\nmax_swept_lots = {LIFTED - 1}\nsweep_pause_seconds = 1\n"
_ACCOUNTS = "".join(f"[member.A001.account.{number:05}]\n" for number in range(ACCOUNTS))
_WINDOW = """
[member.A001.limits]
max_executions = 1_000_000_000
max_turnover = 10_000_000_000_000
max_price_walk_percent = 1
window_seconds = {}
"""


def _sweep_us(sessions: Sessions, serial: int) -> float:
    sessions.wait(1100)
    sessions.mass_quote(mass_quote(serial, lots=2))
    *earlier, last = (
        f"37=V{id_}|11={id_}|17=E{id_}|150=F|55=MIX{number:05}|54=1|38=2|39=1|151=1|14=1|32=1|"
        "851=1|31=299|6=299"
        for number, id_ in enumerate(sessions.entry_ids[:LIFTED])
    )
    sessions.report(earlier)
    return sessions.sweep(last, SERIES.options) / 1000


def _growth_mb(tables: str) -> float:
    """Of a process that has done nothing else, over orders that fill in 20 s."""
    with started_engine(replace(PLAIN, gateway_tables=tables)) as engine:
        sessions, before = Sessions(engine), _own_mb()
        for first in range(0, BATCH * BATCHES, BATCH):
            sessions.wait(20_000 // BATCHES)
            *_, orders = sessions.order(range(first, first + BATCH))
            sessions.report([fill_of(order) for order in orders])
        return _own_mb() - before


def _own_mb() -> float:
    _, _, rest = Path("/proc/self/status").read_text().partition("RssAnon:")
    return int(rest.split()[0]) * 1024 / 1e6


def measure_sweeps() -> Findings:
    """The two take turns, a sweep each."""
    few, many = (replace(SERIES, gateway_tables=_SWEPT + more) for more in ("", _ACCOUNTS))
    with started_engine(many) as large, started_engine(few) as small:
        both = Sessions(large), Sessions(small)
        times = [(_sweep_us(both[0], n), _sweep_us(both[1], n)) for n in range(SWEEPS)]
    title = f"A sweep's last fill to the first cancel, with {SERIES.options} series, in process, µs"
    return Findings(
        [
            Figure(title, median(small for _, small in times)),
            ratio_of(f"A sweep with {ACCOUNTS:,} accounts ÷ with none", times, "µs", None),
        ]
    )


def measure_window_memory() -> Findings:
    """The day's ids and fills grow in each case. A word more for each fill would add over 1%."""
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        day, *others = pool.map(_growth_mb, [_WINDOW.format(86_400), _WINDOW.format(1), ""])
    title = f"Memory for {BATCH * BATCHES:,} fills in a window of a day ÷ "
    return Findings(
        [
            Figure(title + name, day / other, Target(at_most=1.01), terms=(day, other), unit="MB")
            for name, other in zip(("of a second", "with no window"), others, strict=True)
        ]
    )
