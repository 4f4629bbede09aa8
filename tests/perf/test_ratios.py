"""The benchmark's verdicts, from made-up slices."""

from dataclasses import replace

import pytest

from perf.figures import Figure, Target
from perf.ratios import P99, RATE, Ratio, Slice, median_of
from perf.table import render

MEDIAN = Ratio("median", median_of("order"), Target(at_most=1.15))


def timed(us, tail=(), count=2000, **evidence):
    return Slice(0.5, samples_us={"order": [us] * (count - len(tail)) + list(tail)}, **evidence)


def relay(us=20, tail=(), **more):
    return timed(us, tail, is_bare=True, **more)


CALM = timed(22), relay()


def test_a_ratio_is_the_median_of_the_pairs_ratios():
    times = (10, 10), (22, 20), (120, 100), (39, 30), (56, 40)
    figure = MEDIAN.figure([(timed(ours), relay(theirs)) for ours, theirs in times])
    assert (figure.value, figure.quartiles, figure.terms) == (1.2, (1.1, 1.3), (39, 30))
    assert (figure.dropped, figure.verdict) == ((0, 5), "**missed**")


@pytest.mark.parametrize(
    "stalled",
    [
        (timed(22), relay(tail=[6000])),
        (timed(22), relay(tail=[250] * 30)),
        (timed(22), relay(pause_seconds=0.006)),
        (timed(22, pause_seconds=0.006), relay()),
        (timed(22), relay(stolen_seconds=0.03)),
        (timed(22, stolen_seconds=0.03), relay()),
    ],
)
def test_a_brief_stall_drops_a_pair_from_a_p99_but_not_from_a_median(stalled):
    pairs = [CALM] * 10 + [stalled] * 2
    figure = Ratio("p99", P99, Target(at_most=1.5)).figure(pairs)
    assert (figure.dropped, figure.verdict) == ((2, 12), "met")
    assert MEDIAN.figure(pairs).dropped == (0, 12)


@pytest.mark.parametrize(
    "stalled",
    [
        (timed(22), relay(tail=[60_000])),
        (timed(22), relay(tail=[250] * 300)),
        (timed(22, pause_seconds=0.06), relay()),
        (timed(22), relay(stolen_seconds=0.06)),
    ],
)
def test_a_long_stall_drops_it_from_a_median_too(stalled):
    figure = MEDIAN.figure([CALM] * 5 + [stalled] * 2)
    assert (figure.dropped, figure.verdict) == ((2, 7), "met")


def test_a_dropped_pair_does_not_move_the_figure():
    figure = MEDIAN.figure([(timed(30), relay())] * 5 + [(timed(30), relay(90_000))] * 6)
    assert (figure.value, figure.verdict) == (1.5, "**missed**")


def test_a_gateways_own_tail_drops_nothing_on_either_side():
    slow = timed(22, tail=[100_000] * 500)
    figure = Ratio("p99", P99, Target(at_most=1.5)).figure([(slow, relay())] * 10)
    assert (figure.value, figure.dropped, figure.verdict) == (5000, (0, 10), "**missed**")
    assert MEDIAN.figure([(timed(22), slow)] * 5).dropped == (0, 5)


@pytest.mark.parametrize(("calm", "stalled"), [(4, 0), (4, 1), (5, 11), (0, 8), (1, 0)])
def test_too_few_pairs_are_not_measurable_however_good_they_look(calm, stalled):
    figure = MEDIAN.figure([CALM] * calm + [(timed(22), relay(90_000))] * stalled)
    assert (figure.dropped, figure.verdict) == ((stalled, calm + stalled), "not measurable")


def test_a_p99_pools_neighbours_until_it_has_enough_samples():
    ratio = Ratio("p99", P99, Target(at_most=1.5))
    spiky = timed(22, tail=[200] * 30), relay()  # over 1% of one slice, but not of two
    assert ratio.figure([spiky, CALM] * 5).quartiles == (1.1, 1.1)
    assert ratio.figure([spiky] * 10).value == 10
    assert ratio.figure([CALM] * 9).verdict == "not measurable"


def test_a_leg_without_samples_is_not_measurable():
    figure = Ratio("kernel", median_of("kernel_order")).figure([CALM] * 9)
    assert (figure.value, figure.verdict) == (None, "not measurable")


def test_a_rate_bears_a_longer_pause_than_a_p99():
    ratio, slow = Ratio("rate", RATE, Target(at_least=40)), Slice(0.4, requests=4000)
    fast = Slice(0.5, requests=200_000, pause_seconds=0.02)
    figure = ratio.figure([(fast, slow)] * 5 + [(fast, replace(slow, pause_seconds=0.03))])
    assert (figure.value, figure.dropped, figure.verdict) == (40, (1, 6), "met")


def test_the_table_brackets_a_value_that_is_not_measurable():
    figure = Figure("p99", 1.2, Target(at_most=1.5), (1.1, 1.3), (24, 20), "µs", (9, 10), False)
    cells = [cell.strip() for cell in render([figure]).splitlines()[-1].split("|")[2:-1]]
    assert cells == [
        *("(1.20)", "1.10 to 1.30", "24.0 and 20.0 µs"),
        *("9 of 10", "≤ 1.5", "not measurable"),
    ]
