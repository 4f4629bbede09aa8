"""Runs a day's requests through the checks again, under the limits of the time or under others."""

from collections.abc import Iterator, Sequence

import msgspec
from msgspec.structs import replace

from gateway._core import Loader, Replay
from gateway.audit.day import JournalDay
from gateway.audit.events import format_time
from gateway.engine import memos
from gateway.engine.installer import Installer
from gateway.engine.memos import Action, Kills, Override, Overrides, recall
from gateway.engine.names import Names
from gateway.engine.overrides import apply_overrides
from gateway.engine.plan import Plan, decode_plan
from gateway.engine.standing import restated
from gateway.results import Finding

_OF_LIMITS = (memos.PLAN, memos.OVERRIDES, memos.STANDING)
ACCEPTED = "accepted"


class Judgement(msgspec.Struct):
    time: str
    client: str
    type: str
    id: str
    was: str  # ACCEPTED, or the refusal's text
    now: str


class Replayer:
    """Yields each request whose verdict differs, and each that has the watched id."""

    def __init__(
        self, day: JournalDay, other: Plan | None = None, watched: str | None = None
    ) -> None:
        self._day, self._other = day, other
        self._core = day.opening_state()
        self._replay = Replay(self._core, watched, other is not None)
        # The whole day's names first, so that any which only the other plan has come after them.
        names = Names(day.closing_state().memos.get(memos.NAMES))
        self._installer = Installer(Loader(self._core), names)
        self._plan: Plan | None = None  # with the standing limits

    @property
    def verdicts(self) -> int:
        return self._replay.verdicts

    def __iter__(self) -> Iterator[tuple[Judgement, list[str]]]:
        """With each comes its checks, if it was watched. A check starts with + or -."""
        for findings, keys in self._day.walk(self._step):
            for found in findings:
                time, client = (
                    format_time(found.wall_ns),
                    self._installer.names.sessions[found.session][1],
                )
                verdicts = found.was or ACCEPTED, found.now or ACCEPTED
                yield (
                    Judgement(time, client, found.type, found.id, *verdicts),
                    found.checks.split("\x01")[:-1],
                )
            self._follow(set(keys))

    def _step(
        self, frames: memoryview, position: int, offset: int
    ) -> tuple[int, tuple[list[Finding], list[str]]]:
        offset, findings, keys = self._replay.run(frames, position, offset)
        return offset, (findings, keys)

    def _install(self, plan: Plan, overrides: Sequence[Override]) -> None:
        self._installer.install(apply_overrides(plan, overrides))

    def _follow(self, keys: set[str]) -> None:
        core = self._core
        if memos.PLAN in keys:
            stored = decode_plan(core.memos[memos.PLAN])
            plan = replace(self._other or stored, closed_at_ns=stored.closed_at_ns)
            self._plan = restated(plan, core.memos)
        if self._plan and any(key.startswith(_OF_LIMITS) for key in keys):
            self._plan = restated(self._plan, {key: core.memos.get(key, b"") for key in keys})
            self._install(self._plan, recall(core, memos.OVERRIDES, Overrides()).active)
        if keys & {memos.PLAN, memos.KILLS}:
            self._installer.install_kills(recall(core, memos.KILLS, Kills()).active)
        if memos.ACTION in keys and recall(core, memos.ACTION, Action("", "")).name == "start":
            self._replay.restart()
