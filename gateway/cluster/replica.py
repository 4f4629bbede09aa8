"""A node's journal while another writes it, with an engine that is kept ready to take over."""

import datetime as dt
import logging
import os
from collections.abc import Callable
from pathlib import Path

from msgspec.structs import replace

from gateway._core import read_frame
from gateway.cluster.record import Store
from gateway.cluster.store import load_store, new_store, save_store
from gateway.config.schema import Journal
from gateway.engine.engine import Engine
from gateway.errors import JournalError
from gateway.journal.files import JournalFile, Kind, journal_folder, list_files, sync_path
from gateway.journal.flusher import Flusher
from gateway.journal.recovery import load_snapshot, set_aside
from gateway.journal.snapshots import remove_snapshots_before

log = logging.getLogger(__name__)


class Replica:
    """The caller holds the data folder's lock. After a JournalError it can only be closed."""

    engine: Engine
    store: Store
    date: dt.date

    def __init__(
        self,
        data_dir: Path,
        settings: Journal,
        boot: str,
        flusher: Callable[..., Flusher] | None = Flusher,
    ) -> None:
        """`boot` names this run of the kernel. Without a `flusher`, nothing is flushed unasked."""
        self._data_dir, self._settings, self._boot = data_dir, settings, boot
        self._folder, self._new_flusher = journal_folder(data_dir), flusher
        self._draft = self._folder / "opening.draft"
        self._opening: JournalFile | None = None  # whole, in the draft
        self._unapplied: list[tuple[bytes, int]] = []
        self._open()
        store = load_store(self._folder, boot)
        # One that has lost its journal must not pass for the node that was in sync.
        self._save(new_store() if store.origin and not self.position else store)

    @property
    def position(self) -> int:
        return self.engine.position

    def join(self, origin: str) -> None:
        if origin != self.store.origin:
            self._save(replace(self.store, origin=origin))

    def trust_tail(self) -> None:
        """It has all that was ever released."""
        if self.store.may_lack_tail:
            self._save(replace(self.store, may_lack_tail=False))

    def cut(self, position: int) -> None:
        before = self.position
        self._shut()
        try:
            kept = set_aside(self._data_dir, position)
        finally:
            self._open()
        detail = f"positions {position} to {before} are not the primary's; they are kept in {kept}"
        log.warning("journal_cut", extra={"detail": detail})

    def take_opening(self, position: int, date: dt.date, part: bytes) -> None:
        """An empty part ends it. It waits for the day's first whole frame, in case none comes."""
        try:
            with self._draft.open("ab") as stream:
                stream.write(part)
                if not part:
                    os.fsync(stream.fileno())
                    self._opening = JournalFile(position, Kind.OPENING, date, self._folder)
        except OSError as error:
            raise JournalError(f"{self._draft}: {error.strerror}") from error

    def forget_opening(self) -> None:
        self._opening = None
        self._draft.unlink(missing_ok=True)

    def goes_on_at(self, position: int, date: dt.date) -> bool:
        if opening := self._opening:
            return (position, date) == (opening.position, opening.date)
        return (position, date) == (self.position, self.date) and date != dt.date.min

    def journal(self, data: bytes) -> int:
        """Stores the intact frames that it begins with, and returns their size."""
        if opening := self._opening:
            if not read_frame(data, opening.position, 0):
                return 0
            self._begin_day(opening)
        position = self.position
        if size := self.engine.stage_frames(data):
            self.commit()
            self._unapplied.append((data, position))
        return size

    def commit(self) -> None:
        """Stores the staged frames."""
        writer = self.engine.journal
        try:
            if not writer.store(self.date) or writer.has_failed:
                raise self.failure("the disk takes no more")
        except OSError as error:
            raise self.failure(error.strerror) from error
        if self._settings.mode == "sync":
            writer.flush()

    def apply(self) -> None:
        unapplied, self._unapplied = self._unapplied, []
        try:
            for data, position in unapplied:
                self.engine.restore(data, position, False)
        except ValueError as error:
            raise self.failure(error) from error
        if unapplied:
            self.prepare()

    def prepare(self) -> int:
        """So that no acknowledgement waits for a page fault. Returns where `commit` is next due."""
        try:
            ready_until = self.engine.journal.prepare()
        except OSError as error:
            raise self.failure(error) from error
        return 0 if self._settings.mode == "sync" else ready_until

    def failure(self, cause: object) -> JournalError:
        return JournalError(f"{self._folder}: {cause}")

    def close(self) -> None:
        self._shut()
        save_store(self._folder, self.store, None)

    def _open(self) -> None:
        self.engine = Engine(self._data_dir, self._settings)
        files = list_files(self._folder)
        openings = [file for file in files if file.kind is Kind.OPENING]
        # A day with no frames may never have begun on the primary.
        if files and files[-1] in openings and (len(openings) > 1 or not self.position):
            self.engine.close()
            files[-1].path.unlink()
            self._open()
            return
        self.date = openings[-1].date if openings else dt.date.min
        self._flusher = self._new_flusher and self._new_flusher(self.engine.journal, self._settings)
        if self._flusher:
            self._flusher.start()

    def _shut(self) -> None:
        if self._flusher:
            self._flusher.stop()
        self.engine.journal.close()

    def _begin_day(self, opening: JournalFile) -> None:
        engine, self._opening = self.engine, None
        self.apply()
        engine.journal.flush()
        try:
            self._draft.rename(opening.path)
            sync_path(self._folder)
            engine.clear()
            load_snapshot(engine, opening)
        except (OSError, JournalError) as error:
            opening.path.unlink(missing_ok=True)
            raise JournalError(f"the primary's opening of {opening.date}: {error}") from error
        finally:
            engine.restore(b"", opening.position, False)
        self.date = opening.date
        if not engine.journal.begin_segment(opening.date):
            raise self.failure("the disk takes no more")
        remove_snapshots_before(self._folder, opening.position + 1)

    def _save(self, store: Store) -> None:
        save_store(self._folder, store, self._boot)
        self.store = store
