"""The core with its journal: starting, changing the set-up, and moving to a new trading day.

The caller sets the time with `advance` before each method, and commits after it.
"""

import datetime as dt
import logging
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import msgspec
from msgspec.structs import replace

from gateway._core import Core, Dictionary, Loader
from gateway.config.parties import Party
from gateway.config.schema import Journal
from gateway.engine import memos
from gateway.engine.draft import Draft
from gateway.engine.installer import Installer
from gateway.engine.memos import Action, Day, Kill, Kills, Overrides, Term, recall, remember
from gateway.engine.names import Names
from gateway.engine.openings import due_rows, set_openings
from gateway.engine.overrides import apply_overrides
from gateway.engine.plan import Plan, decode_plan
from gateway.engine.preparing import Past, Prepared, basis_of, digest, prepare
from gateway.engine.standing import restated
from gateway.errors import JournalError
from gateway.instruments.positions import weekday_before
from gateway.journal.files import JournalFile, Kind, journal_folder
from gateway.journal.recovery import load_snapshot, recover
from gateway.journal.snapshots import remove_snapshots_before, write_opening
from gateway.journal.writer import JournalWriter
from gateway.loading import Setup

log = logging.getLogger(__name__)

SERVICE = "gateway"  # the user of what no person did
MAX_TERMS = 256  # a node that was away for more copies the journal anew
_CARRIED_MEMOS = (  # by how their keys begin
    memos.TERMS,
    memos.USERS,
    memos.STANDING,
    memos.LARGE_REQUEST,
    memos.KILLS,
    memos.OVERRIDES,
    memos.APPROVALS,
    memos.POSITIONS_FILE,
    memos.EXCEPTIONAL_PERIODS,
)


def to_datetime(wall_ns: int) -> dt.datetime:
    return dt.datetime(1970, 1, 1, tzinfo=dt.UTC) + dt.timedelta(microseconds=wall_ns // 1000)


class Restatement(NamedTuple):
    """A change of standing limits, ready to be made."""

    stored: list[tuple[str, bytes]]
    standing: Plan
    draft: Draft


class Engine(Core):
    """All that the rest of the service knows of the core."""

    setup: Setup
    plan: Plan  # as loaded
    standing: Plan  # with the desk's standing limits
    in_force: Plan  # with those and the overrides
    parties: list[Party]  # those in the files
    owners: dict[Party, Party]  # the customer of each account that one lists
    _installer: Installer

    def __init__(self, data_dir: Path, settings: Journal) -> None:
        """The caller holds the data folder's lock."""
        folder = journal_folder(data_dir)
        recover(folder, into=self)
        self.journal = JournalWriter(self, folder, settings)
        self._loader = Loader(self)
        self.closes_are_stale = False
        self._closes = ""

    @property
    def names(self) -> Names:
        return self._installer.names

    @property
    def now(self) -> dt.datetime:
        return to_datetime(self.wall_ns)

    @property
    def day(self) -> Day:
        return recall(self, memos.DAY, Day(dt.date.min))

    @property
    def kills(self) -> Kills:
        return recall(self, memos.KILLS, Kills())

    @property
    def overrides(self) -> Overrides:
        return recall(self, memos.OVERRIDES, Overrides())

    @property
    def terms(self) -> list[Term]:
        """They show where two nodes' journals part."""
        stored = self.memos.get(memos.TERMS)
        return msgspec.json.decode(stored, type=list[Term]) if stored else [Term(0, 0)]

    def rehearse(self, setup: Setup) -> Prepared:
        """The slow part of `start`, which a standby does ahead. Another thread may run it."""
        stored = dict(self.memos)
        names = Names(stored.get(memos.NAMES))
        plan = decode_plan(stored[memos.PLAN]) if memos.PLAN in stored else None
        closes = digest(plan.closes()) if plan else ""
        return prepare(setup, Past(stored, self.steady_ns, names, plan, closes))

    def start(self, setup: Setup, rehearsed: Prepared | None = None) -> None:
        """`rehearsed` is for this set-up."""
        if not (
            rehearsed and rehearsed.keeps_closes and basis_of(rehearsed.past) == basis_of(self)
        ):
            rehearsed = self.rehearse(setup)
        prepared, self._installer = rehearsed, Installer(self._loader, rehearsed.past.names)
        if self.day.date != setup.trading_date:
            if prepared.past.plan:  # a strategy's legs are in the plan
                self._installer.install(prepared.past.plan)
                self.journal.store(self.day.date)  # it may have changed a guard
            self._open_day(prepared)
        elif not self.journal.begin_segment(setup.trading_date):
            raise JournalError(f"{self.journal.folder}: there is no space for the journal")
        if setup.config.cluster or memos.TERMS in self.memos:
            terms = [*self.terms, Term(self.wall_ns, self.position)]
            remember(self, memos.TERMS, terms[-MAX_TERMS:])
        self._record_changes(prepared, SERVICE)  # first: replay looks for a last action of start
        self.record(Action("start", SERVICE))
        self._load(prepared)
        self.resume()

    def prepare(self, setup: Setup, *, is_approved: bool = False) -> Prepared:
        """Changes nothing, so another thread may run it. Raises if the set-up cannot be used."""
        own = self.names, self.plan, self._closes, self._installer.installed, self.setup.config
        return prepare(setup, Past(dict(self.memos), self.steady_ns, *own), is_approved=is_approved)

    def reload(
        self, prepared: Prepared, user: str, approver: str | None = None, reason: str | None = None
    ) -> None:
        """Also begins a new trading day, if the set-up is for one."""
        date = prepared.plan.trading_date
        if date != self.day.date:
            self._open_day(prepared)
            self.record(Action("new_day", user, date, approver, reason))
            self._record_changes(prepared, user)
        else:
            self.record(Action("reload", user, prepared.changes or None, approver, reason))
        self._load(prepared)

    def record(self, *actions: Action) -> None:
        self.set_memos([(memos.ACTION, msgspec.json.encode(action)) for action in actions])

    def set_credentials(
        self, logon_fields: dict[str, dict[int, str]], dictionaries: dict[str, Dictionary | None]
    ) -> None:
        """What a plan leaves out, by the venue's name and the client's CompID."""
        for name, fields in logon_fields.items():
            self._loader.set_logon_fields(self.names.sessions.index(("venue", name)), fields)
        for name, dictionary in dictionaries.items():
            self._loader.set_dictionary(self.names.sessions.index(("client", name)), dictionary)

    def enforce(self) -> None:
        """Brings the core in line with the overrides."""
        self._apply(self._draft(self.standing))

    def draft_standing(self, stored: dict[str, bytes]) -> Restatement:
        """For these memos of standing limits. Another thread may run it."""
        standing = restated(self.standing, stored)
        return Restatement([*stored.items()], standing, self._draft(standing))

    def set_standing(self, restatement: Restatement) -> None:
        """`in_force` must be as it was when that was drafted."""
        self.set_memos(restatement.stored)
        self.standing = restatement.standing
        self._apply(restatement.draft)

    def enforce_kills(self) -> None:
        self._installer.install_kills(self.kills.active)

    def track_firm(self) -> None:
        """Its totals are kept only while something needs them."""
        self._installer.track_firm()

    def count_covered(self, kill: Kill, cursor: int, steps: int) -> tuple[int, int | None]:
        return self._loader.count_covered(self._installer.kill_scopes([kill]), cursor, steps)

    def close(self) -> None:
        self.journal.commit()
        self.journal.close()

    def _draft(self, standing: Plan) -> Draft:
        return self._installer.draft(apply_overrides(standing, self.overrides.active))

    def _apply(self, draft: Draft) -> None:
        self._installer.apply(draft)
        self.in_force = draft.plan
        self.enforce_kills()

    def _record_changes(self, prepared: Prepared, user: str) -> None:
        if prepared.changes:
            self.record(Action("change_limits", user, prepared.changes))

    def _load(self, prepared: Prepared) -> None:
        self.setup, self.plan, self.standing = prepared.setup, prepared.plan, prepared.standing
        self.parties, self.owners, self._closes = prepared.parties, prepared.owners, prepared.closes
        day, withheld = self.day, prepared.withheld
        self._apply(prepared.draft)
        since = {key for key, _ in self.memos.items() ^ prepared.past.memos.items()}
        if any(key.startswith((memos.STANDING, memos.OVERRIDES)) for key in since):
            self.standing = restated(self.standing, {k: self.memos.get(k, b"") for k in since})
            self.enforce()
        self._load_positions()
        stored = {memos.NAMES: self.names.encode(), **prepared.stored}
        for key, value in stored.items():
            if self.memos.get(key, b"") != value:
                self.set_memo(key, value)
        if withheld:
            log.warning(
                "approved_values_kept", extra={"detail": "; ".join(map(str, withheld[:20]))}
            )
        if not day.is_reconciled:
            self.reconcile_day_orders()
            remember(self, memos.DAY, replace(day, is_reconciled=True))
        self.watch_risk()
        self.closes_are_stale = self._closes == day.previous_closes
        if self.closes_are_stale:
            log.warning("closes_unchanged", extra={"detail": "they are the previous day's"})

    def _load_positions(self) -> None:
        """Rows without a date only when they have changed, since positions carry over."""
        rows, day = self.setup.positions, self.day
        statements = due_rows(rows, day.date, day.moved_on or weekday_before(day.date))
        undated = [row for row in rows if row.as_of is None]
        mark = digest(undated)
        is_new = bool(undated or statements) and mark != recall(self, memos.POSITIONS_FILE, "")
        if is_new:
            statements.insert(0, undated)
        set_openings(self, self.names, self.plan, self.setup.instruments, statements)
        if is_new:
            remember(self, memos.POSITIONS_FILE, mark)

    def _open_day(self, prepared: Prepared) -> None:
        """Writes what carries over, and starts again from that alone, which frees the rest."""
        folder, date, draft = self.journal.folder, prepared.plan.trading_date, prepared.draft
        self.finish_killing()
        if not self.journal.commit():
            raise JournalError(f"{folder}: there is no space for a new trading day")
        self.journal.flush()
        kills = self.kills.active
        found = (self.names.symbols.find(kill.symbol) for kill in kills if kill.symbol)
        if unlisted := set(draft.unlisted).difference(found):
            draft.names.symbols.release(unlisted - self.instruments_in_use())
        carried = {
            key: value for key, value in self.memos.items() if key.startswith(_CARRIED_MEMOS)
        }
        carried[memos.NAMES] = draft.names.encode()
        day = self.day
        moved_on = day.date if day.date == dt.date.min or self.has_traded() else day.moved_on
        carried[memos.DAY] = msgspec.json.encode(Day(date, prepared.past.closes, moved_on=moved_on))
        opening = JournalFile(self.position, Kind.OPENING, date, folder)
        write_opening(self, opening, carried)
        if not self.journal.begin_segment(date):
            opening.path.unlink()
            raise JournalError(f"{folder}: there is no space for a new trading day")
        self.forget_day()
        load_snapshot(self, opening, sessions=False)
        self._installer = Installer(self._loader, draft.names)
        with suppress(JournalError, OSError):  # they only take space
            remove_snapshots_before(folder, self.position + 1)
