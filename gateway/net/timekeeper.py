"""Holds each session to its schedule."""

from gateway.config.schema import Schedule
from gateway.engine.desk import to_datetime
from gateway.engine.engine import Engine
from gateway.net.schedule import is_open, last_reset


def keep_schedule(engine: Engine, session: int, schedule: Schedule) -> bool:
    """Logs it out or resets its numbers if it is time. Returns whether it may be connected."""
    if schedule == Schedule():
        return True
    now = to_datetime(engine.core.wall_ns)
    state, _, _, reset_at_ns, *_ = engine.views.session(session)
    reset = last_reset(schedule, now)
    if reset and to_datetime(reset_at_ns) < reset:
        if state != "offline":
            engine.core.log_out(session, "the sequence numbers start again: log on anew")
            return False
        engine.core.reset_sequence(session)
    if not is_open(schedule, now):
        engine.core.log_out(session, "outside the session's hours")
        return False
    return True


def keep_schedules(engine: Engine) -> None:
    config, sessions = engine.setup.config, engine.names.sessions
    for venue in config.venue:
        keep_schedule(engine, sessions.index(("venue", venue.name)), venue.schedule)
    for client in config.client:
        keep_schedule(engine, sessions.index(("client", client.comp_id)), client.schedule)
