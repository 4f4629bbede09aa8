"""The time, as a value that callers pass in."""

import time
from typing import NamedTuple

SECOND_NS = 10**9


class Instant(NamedTuple):
    monotonic_ns: int
    utc_ns: int

    @classmethod
    def now(cls) -> "Instant":
        return cls(time.monotonic_ns(), time.time_ns())

    @property
    def timestamp(self) -> str:
        """A UTCTimestamp in milliseconds, which every version of FIX accepts."""
        seconds, ns = divmod(self.utc_ns, SECOND_NS)
        return time.strftime("%Y%m%d-%H:%M:%S", time.gmtime(seconds)) + f".{ns // 10**6:03}"
