"""What a limit on delta costs a market maker, in the core and without sockets."""

from perf.figures import Findings
from perf.in_process import Sessions, started_engine
from perf.loads import DELTAS, SERIES
from perf.ratios import ratio_of

QUOTES = 500


def mass_quote(serial: int, lots: int = 0) -> str:
    """Both sides of each series. Without `lots` the sizes go up and down, so that totals move."""
    count, lots = SERIES.options, lots or 1 + serial % 5
    sides = f"132=299|133=301|134={lots}|135={lots}"
    entries = "|".join(f"299={number}|55=MIX{number:05}|{sides}" for number in range(count))
    return f"117=Q{serial}|296=1|302=1|304={count}|295={count}|{entries}"


def measure_mass_quotes() -> Findings:
    """The two take turns, a mass quote each."""
    with started_engine(DELTAS) as limited, started_engine(SERIES) as unlimited:
        both = Sessions(limited), Sessions(unlimited)
        rates = [
            (10**9 / both[0].mass_quote(body), 10**9 / both[1].mass_quote(body))
            for body in map(mass_quote, range(QUOTES))
        ]
    title = f"Mass quotes over {SERIES.options} series with max_delta ÷ without, in process"
    return Findings([ratio_of(title, rates, "a second", None)])
