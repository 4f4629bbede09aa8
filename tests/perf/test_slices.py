"""The benchmark's driver and its pausing, around the real C relay. No speed is asserted."""

import fcntl
import os
import subprocess

import pytest

from perf.loads import Load, Pace
from perf.programs import BUILD, BenchError, Cpus, build
from perf.rig import rigged
from perf.subjects import RELAY
from tests.support.needs import need

PACE = Pace(100, rate=400, settle_ms=50)


@pytest.fixture(scope="module")
def cpus():
    command = "c++ -E -x c++ -include openssl/ssl.h /dev/null"
    compiled = subprocess.run(command, shell=True, capture_output=True)
    need(not compiled.returncode, "g++ and libssl-dev")
    BUILD.mkdir(parents=True, exist_ok=True)
    with (BUILD / "lock").open("w") as lock:  # or one worker could run what another is linking
        fcntl.flock(lock, fcntl.LOCK_EX)
        build("driver", "bare_relay")
    allowed = os.sched_getaffinity(0)
    return Cpus(min(allowed), max(allowed))


@pytest.mark.parametrize(
    ("mode", "orders", "timed"),
    [("filled", 60, {"order": 40, "fill": 40}), ("cancelled", 30, {"order": 20, "cancel": 20})],
)
def test_each_paced_slice_times_what_follows_its_settling(cpus, mode, orders, timed):
    with rigged(RELAY, Load(mode), cpus) as rig:
        slices = [rig.run(PACE) for _ in range(2)]
    for part in slices:
        assert (part.orders, part.requests) == (orders, 60)
        assert part.seconds >= 59.5 / 400  # the last answer waits for its time too
        for leg in "order", "fill", "cancel":
            assert len(part.samples_us[leg]) == timed.get(leg, 0)
            assert all(us > 0 for us in part.samples_us[leg] + part.samples_us[f"kernel_{leg}"])
    assert all(slices[-1].samples_us[f"kernel_{leg}"] for leg in timed)


def test_a_subject_is_stopped_between_its_slices(cpus):
    with rigged(RELAY, Load("mix"), cpus) as rig:
        part = rig.run(Pace(60_000, orders=1000))
        [relay] = rig.running.programs[0].processes()
        assert "State:\tT" in (relay / "status").read_text()
    assert (part.orders, part.requests) == (1000, 100 * (1 + 3 * 2 + 6 * 4))
    assert not any(part.samples_us.values())


def test_a_subject_that_passes_what_it_should_refuse_gives_no_figure(cpus):
    with (
        pytest.raises(BenchError, match="outside the price band reached the venue"),
        rigged(RELAY, Load("refused"), cpus) as rig,
    ):
        rig.run(Pace(60_000, orders=1))
