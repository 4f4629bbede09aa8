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
        return self.timestamp_with(3)

    def timestamp_with(self, decimals: int) -> str:
        seconds, ns = divmod(self.utc_ns, SECOND_NS)
        fraction = f".{ns:09}"[: decimals + 1] if decimals else ""
        return time.strftime("%Y%m%d-%H:%M:%S", time.gmtime(seconds)) + fraction
