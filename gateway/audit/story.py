"""One order's story: its events, with every check as it stood at each request."""

from collections.abc import Iterator

from gateway.audit.day import JournalDay
from gateway.audit.events import Event, Trail
from gateway.audit.replay import Replayer
from gateway.config.parties import OWNER_KINDS


def order_events(day: JournalDay, id_: str, client: str | None) -> list[Event]:
    """From the request with that id on, through the replaces and cancels that follow from it."""
    ids: set[tuple[str | None, str | None]] = set()
    gateway_ids: set[str | None] = set()
    events = []
    for event in Trail(day):
        if event.id == id_ and client in (None, event.session):
            ids.add((event.session, id_))
        if event.kind == "own_request":
            is_ours = bool({event.gateway_id, event.orig_id} & gateway_ids)
        else:
            is_ours = bool({(event.session, event.id), (event.session, event.orig_id)} & ids)
        if is_ours:
            events.append(event)
            if event.kind == "request" and event.gateway_id:
                ids.add((event.session, event.id))
                gateway_ids.add(event.gateway_id)
    return events


def tell(day: JournalDay, id_: str, events: list[Event]) -> Iterator[str]:
    checks: dict[tuple[str, str | None], list[list[str]]] = {}
    for judgement, lines in Replayer(day, watched=id_):
        if judgement.id == id_:
            checks.setdefault((judgement.time, judgement.client), []).append(lines)
    for event in events:
        yield _headline(event)
        if event.kind == "request" and event.id == id_ and event.type != "quote_entry":
            for line in (checks.get((event.time, event.session)) or [[]]).pop(0):
                yield f"    {'passed' if line[0] == '+' else 'FAILED'}  {line[1:]}"


def _owners(event: Event) -> str:
    """An account alone is left out, since it may be only a tag that the client sent."""
    keys = (*OWNER_KINDS, *(f"other_{kind}" for kind in OWNER_KINDS))
    names = {key.replace("_", " "): name for key in keys if (name := getattr(event, key))}
    return "" if [*names] == ["account"] else ", ".join(map(" ".join, names.items()))


def _headline(event: Event) -> str:
    who = {"request": event.session, "report": f"to {event.session}"}.get(event.kind)
    terms = (event.side, event.quantity, event.symbol, event.price and f"at {event.price}")
    parts = [
        f"{event.time}  {who or event.user or 'gateway'}: {event.type}",
        " ".join(filter(None, (event.id, event.orig_id and f"(of {event.orig_id})"))),
        " ".join(filter(None, terms)),
        event.kind == "request" and event.operator and f"{event.member}/{event.operator}",
        event.kind == "request" and _owners(event),
        event.verdict and event.verdict + f" as {event.gateway_id}" * bool(event.gateway_id),
        event.approver and f"approved by {event.approver}",
        event.kind != "action" and event.text,
    ]
    return ", ".join(part for part in parts if part)
