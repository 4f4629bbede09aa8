# Time passing.

cdef inline void advance(CoreState* core, Time now) noexcept nogil:
    seal_frame(&core.journal)
    core.journal.now = Time(now.wall_ns, max(now.steady_ns, core.journal.now.steady_ns))
    release_resting(&core.book)


cdef bint tick(CoreState* core) noexcept nogil:
    """Returns whether there is more to do at once."""
    book = &core.book
    cdef bint is_busy = cancel_killed(book, KILLED_PER_TURN)
    watch_risk(book)
    for index in range(core.wire.sessions.count):
        session = session_at(&core.wire, index)
        if session.state == OFFLINE:
            continue
        tick_session(&core.wire, session)
        stream_backlog(&core.wire, session)
        is_busy |= can_stream(session)
        if session.is_venue:
            chase_unanswered(book, venue_at(book, index), now_of(book) - book.settings.answer_ns)
            report_lost_trades(book, session)
            review_ledgers(book, venue_at(book, index))
            send_followups(core, session)
            is_busy |= can_follow_up(core, session)
    return answer_inquiries(core) or is_busy
