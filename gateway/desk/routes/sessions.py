"""The FIX sessions of venues and clients."""

from typing import Annotated

from msgspec import Meta

from gateway.config.text import quote
from gateway.desk.declarations import (
    NEVER,
    Bodyless,
    Change,
    Effect,
    Request,
    about,
    action,
    reading,
)
from gateway.desk.desk import Desk
from gateway.desk.paging import Page, Paging, page_of
from gateway.engine.engine import Engine
from gateway.errors import ConfigError, NotFoundError
from gateway.status import SessionState

SeqNum = Annotated[int, Meta(ge=1, le=10**15)]


class SequenceRequest(Request, frozen=True, kw_only=True):
    name: str
    next_in: Annotated[SeqNum | None, about("The next MsgSeqNum to expect.")] = None
    next_out: Annotated[SeqNum | None, about("The next MsgSeqNum to send.")] = None


class ByName(Bodyless, frozen=True):
    name: str


def find_venue(engine: Engine, name: str) -> int:
    if all(venue.name != name for venue in engine.plan.venues):
        raise NotFoundError(f"no venue is named {quote(name)}")
    return engine.names.sessions.index(("venue", name))


@reading("/v1/sessions")
async def sessions(desk: Desk, request: Paging) -> Page[SessionState]:
    """List the venues' and clients' sessions."""
    return page_of(await desk.trading.collector.sessions(), request)


@action("POST", "/v1/sessions/{name}/sequence", loosens=NEVER, done="the numbers are set")
def set_sequence(desk: Desk, request: SequenceRequest) -> Change[None]:
    """Set the sequence numbers of the session NAME, while it is logged off."""
    engine, name = desk.engine, request.name
    if (index := engine.names.find_session(name)) is None:
        raise NotFoundError(f"no session is named {quote(name)}")
    session, numbers = (
        engine.session(index),
        {"next_in": request.next_in, "next_out": request.next_out},
    )
    if session.state == "online":
        raise ConfigError(f"{name} is logged on: its numbers are set while it is not")
    if not any(numbers.values()):
        raise ConfigError("give next_in, next_out or both")
    return Change(
        effects=[
            Effect(f"{name}: {key} goes from {getattr(session, key)} to {number}")
            for key, number in numbers.items()
            if number
        ],
        audit=[{"session": name, **numbers}],
        apply=lambda: engine.set_sequence(
            index, request.next_in or session.next_in, request.next_out or session.next_out
        ),
    )


@action("POST", "/v1/sessions/{name}/connect", loosens=NEVER, done="the venue will be called")
def connect(desk: Desk, request: ByName) -> Change[None]:
    """Call the venue NAME again after it refused too many logons."""
    engine, name = desk.engine, request.name
    index = find_venue(engine, name)
    has_stopped = engine.session(index).has_stopped_calling
    text = f"{name} is called again" if has_stopped else f"{name}'s refused logons are forgotten"
    return Change(
        effects=[Effect(text)],
        audit=[{"session": name}],
        apply=lambda: engine.forget_refused_logons(index),
    )
