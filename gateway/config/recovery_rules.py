"""What cannot go with a venue's way of recovering. Each rule yields (key, cause)."""

from collections.abc import Iterator

from gateway.config.schema import Venue

_NOT_WITH_APPLICATION = {
    "reset_on_logon": "each connection already starts at 1, and without ResetSeqNumFlag (141)",
    "next_expected_seq_num": "each connection starts at 1, so no earlier MsgSeqNum can be resent",
    "resend_chunk": "no ResendRequest is sent",
}
_MARK_TAGS = {1180: "ApplID", 1181: "ApplSeqNum"}


def recovery_problems(key: str, venue: Venue) -> Iterator[tuple[str, str]]:
    if venue.status_on_logon == "mass" and venue.fix == "FIX.4.2":
        yield f"{key}.status_on_logon", "FIX 4.2 has no OrderMassStatusRequest (AF)"
    if venue.recovery != "application":
        return
    conflict = 'cannot go with recovery = "application"'
    for name, why in _NOT_WITH_APPLICATION.items():
        if getattr(venue, name):
            yield f"{key}.{name}", f"{conflict}: {why}"
    for tag, name in _MARK_TAGS.items():
        if tag in venue.logon_fields:
            yield f"{key}.logon_fields.{tag}", f"{conflict}: the Logon's {name} is the journal's"
