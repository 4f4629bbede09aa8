"""JSON logs that cannot hold up the order loop: a thread writes them, and a flood is dropped."""

import datetime as dt
import json
import logging
import os
import queue
import sys
import threading
import time
from collections import Counter
from contextlib import suppress

from gateway.background import leave_order_cpu

MAX_QUEUED = 4096
MAX_PER_SECOND = 100  # of each event
_EXTRA_KEYS = ("session", "peer", "user", "detail", "reason", "version")


class Allowance:
    """Counts each event's lines in the current second."""

    def __init__(self) -> None:
        self._second = 0
        self._counts: Counter[str] = Counter()
        self.dropped = 0

    def left(self, event: str) -> int:
        if (second := int(time.monotonic())) != self._second:
            self._second = second
            self._counts.clear()
        return MAX_PER_SECOND - self._counts[event]

    def is_spent(self, event: str) -> bool:
        """Asked before making a record, it saves a flood even that cost."""
        is_spent = self.left(event) <= 0
        self.dropped += is_spent
        return is_spent

    def spend(self, event: str) -> bool:
        if self.is_spent(event):
            return False
        self._counts[event] += 1
        return True


allowance = Allowance()


class JsonLog(logging.Handler):
    def __init__(self, level: int = logging.INFO) -> None:
        super().__init__(level)
        self._records: queue.Queue[logging.LogRecord | None] = queue.Queue(MAX_QUEUED)
        self._writer = threading.Thread(target=self._write, name="log", daemon=True)
        self._writer.start()
        logging.basicConfig(level=level, handlers=[self], force=True)

    def emit(self, record: logging.LogRecord) -> None:
        if allowance.spend(str(record.msg)[:40]):
            try:
                self._records.put_nowait(record)
            except queue.Full:
                allowance.dropped += 1

    def close(self) -> None:
        """Waits a moment for the last lines, but not for a reader that has stopped."""
        with suppress(queue.Full):
            self._records.put_nowait(None)
        self._writer.join(1)
        super().close()

    def _write(self) -> None:
        leave_order_cpu()
        while record := self._records.get():
            line = f"{as_json(record)}\n".encode()
            with suppress(OSError):
                while line:
                    line = line[os.write(sys.stderr.fileno(), line) :]


def as_json(record: logging.LogRecord) -> str:
    """Plain ASCII on one line, whatever a peer put in the text."""
    line = {
        "time": dt.datetime.fromtimestamp(record.created, dt.UTC).isoformat(),
        "level": record.levelname.lower(),
        "event": record.getMessage(),
        **{key: str(value) for key in _EXTRA_KEYS if (value := getattr(record, key, None))},
    }
    if record.exc_info:
        line["traceback"] = logging.Formatter().formatException(record.exc_info)
    return json.dumps(line).replace("\x7f", "\\u007f")
