"""The thread that does the slow work: flushing, taking space and memory, starting snapshots."""

import logging
import threading

from gateway._core import stock_memory
from gateway.background import leave_order_cpu
from gateway.config.schema import Journal
from gateway.errors import JournalError
from gateway.journal.snapshots import Snapshotter
from gateway.journal.writer import JournalWriter

log = logging.getLogger(__name__)


class Flusher(threading.Thread):
    def __init__(self, writer: JournalWriter, settings: Journal) -> None:
        super().__init__(name="journal", daemon=True)
        self._writer, self._interval = writer, settings.flush_interval_ms / 1000
        self._snapshotter = Snapshotter(writer.folder, settings.snapshot_bytes)
        self._stopping = threading.Event()

    def run(self) -> None:
        leave_order_cpu()
        while not self._stopping.wait(self._interval):
            stock_memory()
            try:
                self._writer.keep()
                if not self._writer.is_low:
                    self._snapshotter.poll(self._writer.segment_position)
            except (JournalError, OSError) as error:
                log.error("journal_failed", extra={"detail": str(error)})
        self._snapshotter.stop()

    def stop(self) -> None:
        self._stopping.set()
        self.join()
