"""Reports in words, for a terminal."""

from gateway.peer.message import Message
from gateway.tables import printable

_STATUSES = {
    "0": "accepted",
    "1": "partly filled",
    "2": "filled",
    "4": "cancelled",
    "5": "replaced",
    "A": "pending",
    "C": "expired",
}


def is_refusal(report: Message) -> bool:
    return report.type in ("3", "9", "j") or "8" in (report.get(39), report.get(150))


def describe_report(report: Message) -> str:
    """One line. The other side's control characters are shown as escapes."""
    if is_refusal(report):
        line = f"refused: {report.get(58) or 'no reason given'}"
    elif report.type == "8" and (status := _STATUSES.get(report.get(39) or "")):
        details = [f"{report[32]} at {report.get(31)}"] if report.get(32) not in (None, "0") else []
        details += [f"{report[151]} open"] if report.get(151) not in (None, "0") else []
        details += report.values(58)
        line = f"{status}: {', '.join(details)}" if details else status
    else:
        line = repr(report)
    return printable(f"{report[11]} {line}" if 11 in report else line)
