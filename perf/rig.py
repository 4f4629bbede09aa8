"""A subject with a driver of its own. It is paused except during its slices."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace

from perf.driving import Driver, Setting, driving
from perf.gateway_config import Http
from perf.loads import Load, Pace
from perf.programs import Cpus, Program
from perf.ratios import Slice


@dataclass(frozen=True)
class Running:
    """A subject that is ready for clients."""

    programs: list[Program]  # the first is on the subject's core
    http: Http | None = None
    verify: Callable[[], None] = lambda: None  # raises if the slices so far must not count


@dataclass(frozen=True)
class Subject:
    title: str
    running: Callable[[Setting], AbstractContextManager[Running]]
    is_bare: bool = False


@dataclass(frozen=True)
class Rig:
    subject: Subject
    driver: Driver
    running: Running

    def pause(self) -> None:
        for program in self.running.programs:
            program.pause()

    def resume(self) -> None:
        for program in reversed(self.running.programs):
            program.resume()

    def run(self, pace: Pace, meanwhile: Callable[[], object] = lambda: None) -> Slice:
        """A slice lasts at least the CPU time from waking to stopping, so no work escapes it."""
        program = self.running.programs[0]
        before = program.cpu_seconds()
        self.resume()
        part = self.driver.run(pace, meanwhile)
        self.pause()
        used = sum(now - before.get(thread, 0) for thread, now in program.cpu_seconds().items())
        return replace(part, seconds=max(part.seconds, used), is_bare=self.subject.is_bare)


@contextmanager
def rigged(subject: Subject, load: Load, cpus: Cpus) -> Iterator[Rig]:
    with driving(load, cpus) as driver, subject.running(driver.setting) as running:
        rig = Rig(subject, driver, running)
        driver.start()
        rig.pause()
        try:
            yield rig
        finally:
            rig.resume()
        running.verify()
        driver.stop()
