"""Holds each session to its schedule."""

import functools

from gateway.config.schema import Schedule
from gateway.engine.engine import Engine, to_datetime
from gateway.net.schedule import is_open, last_reset

_ALWAYS = Schedule()


@functools.lru_cache(maxsize=1024)
def _state_of(schedule: Schedule, second: int) -> tuple[bool, int]:
    """Whether it is open, and its last reset. Many sessions share a schedule."""
    now = to_datetime(second * 10**9)
    reset = last_reset(schedule, now)
    return is_open(schedule, now), int(reset.timestamp()) * 10**9 if reset else 0


def keep_schedule(engine: Engine, session: int, schedule: Schedule) -> bool:
    """Logs it out or resets its numbers if it is time. Returns whether it may be connected."""
    if schedule == _ALWAYS:
        return True
    is_in_hours, reset_ns = _state_of(schedule, engine.wall_ns // 10**9)
    figures = engine.session(session)
    if figures.reset_at_ns < reset_ns:
        if figures.state != "offline":
            engine.log_out(session, "the sequence numbers start again: log on anew")
            return False
        engine.reset_sequence(session)
    if not is_in_hours:
        engine.log_out(session, "outside the session's hours")
        return False
    return True


def keep_schedules(engine: Engine) -> None:
    config, sessions = engine.setup.config, engine.names.sessions
    for venue in config.venue:
        keep_schedule(engine, sessions.index(("venue", venue.name)), venue.schedule)
    for client in config.client:
        keep_schedule(engine, sessions.index(("client", client.comp_id)), client.schedule)
