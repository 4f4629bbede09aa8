# What a session does when nothing arrives.

cdef void tick_session(Wire* wire, Session* session) noexcept nogil:
    connection, now_ns = &session.connection, steady_now(wire)
    if session.state in (LOGGING_ON, LOGGING_OUT) and now_ns >= connection.deadline_ns:
        close_session(wire, session, literal("our Logon or Logout was not answered"))
    if session.state != ONLINE:
        return
    if session.is_venue:
        watch_gap(wire, session)
    interval_ns = connection.heartbeat_ns
    if has_gap(session) and now_ns - connection.gap_moved_at_ns >= max(interval_ns, 10 * SECOND):
        request_resend(wire, session)
    if not interval_ns:
        return
    if must_wait(session, now_ns):  # the silence is ours
        connection.received_at_ns = now_ns
    # A fifth more than the interval allows for the time in transit.
    patience_ns, silence_ns = interval_ns + interval_ns // 5, now_ns - connection.received_at_ns
    if connection.awaits_heartbeat:
        if now_ns >= connection.deadline_ns:
            close_session(wire, session, literal("no answer to a TestRequest"))
    elif silence_ns >= patience_ns:
        connection.awaits_heartbeat = True
        connection.deadline_ns = now_ns + patience_ns
        put_field(begin_draft(wire, session), TestReqID, timestamp(wire, session))
        send(wire, session, TestRequest, contents(&wire.draft))
    elif now_ns - connection.sent_at_ns >= interval_ns:
        send_heartbeat(wire, session, Slice(NULL, 0))
