"""The core's structs of limits. This must run without a core."""

from collections.abc import Iterator

from gateway.config.limits import PARTY_LIMITS, PRODUCT_LIMITS, Limit
from tools.generated import NOTICE, Files, write

_WIDE = "euros", "number"


def _struct(name: str, rows: dict[str, Limit]) -> Iterator[str]:
    yield f"\ncdef struct {name}:"
    yield from (f"    wide {key}" for key, row in rows.items() if row.unit in _WIDE)
    yield from (f"    int64_t {key}" for key, row in rows.items() if row.unit not in _WIDE)


def core_limits() -> Iterator[str]:
    yield f"# {NOTICE.format('gateway/config/limits.py')}"
    yield "#\n# NO_MONEY_LIMIT or NO_LIMIT where none is set. A percentage is scaled like a price."
    yield from _struct("FirmLimits", PARTY_LIMITS)
    yield ""
    yield from _struct("ProductLimits", PRODUCT_LIMITS)


FILES: Files = {"ext/book/limits.pxi": core_limits}

if __name__ == "__main__":
    write(FILES)
