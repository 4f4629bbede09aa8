# From a session's bytes to its messages, and the end of its connection.

cdef enum:
    # Past this, the rest of a read waits while other sessions have their turn. About a millisecond.
    WORK_PER_TURN = 25000


cdef inline uint64_t work_done(const CoreState* core) noexcept nogil:
    """What does not follow from a message's size: walking orders, and reading the journal."""
    return core.book.orders_walked + 100 * core.journal.reads


cdef const Message* scan_waiting(CoreState* core, Session* session, bint in_turn) noexcept nogil:
    cdef size_t used
    if (early := take_early(&core.wire, session, in_turn)) == NULL:
        return NULL
    text = Slice(<const char*>(early + 1), early.size)
    scan(inbound(core, session), text, text.size, &used)
    return inbound(core, session)


cdef void take_waiting_messages(CoreState* core, Session* session) noexcept nogil:
    while session.state != CLOSING and scan_waiting(core, session, True) != NULL:
        take_message(core, session, True)


cdef void give_up_gap(CoreState* core, Session* session) noexcept nogil:
    """Before the numbers are reset, while a Reject's RefSeqNum still means what it meant."""
    if session.is_venue and session.highest_early >= session.sequence.next_in:
        report_lost_numbers(&core.book, session, session.sequence.next_in, session.highest_early)
    while (message := scan_waiting(core, session, False)) != NULL:
        if receive_passed_over(&core.wire, session, message):
            handle_venue_message(core, session, message)


cdef inline size_t take_messages(CoreState* core, Session* session, Slice data) noexcept nogil:
    """Returns how many bytes were used. The rest is a message's start, or has to wait."""
    cdef size_t at = 0, used = 0
    most = MAX_VENUE_MESSAGE_BYTES if session.is_venue else core.wire.max_message_bytes
    most_work = work_done(core) + WORK_PER_TURN
    session.connection.has_unread = False
    while at < data.size and session.state != CLOSING:
        if work_done(core) > most_work or session.connection.has_unread:
            session.connection.has_unread = True
            break
        framing = scan(inbound(core, session), Slice(data.at + at, data.size - at), most, &used)
        if session.highest_early and framing == WHOLE and is_reset(inbound(core, session)):
            give_up_gap(core, session)
            continue  # to scan it again
        at += used
        if framing == PARTIAL:
            break
        if framing == WHOLE:
            take_message(core, session, False)
            if session.behind_gap.size:
                take_waiting_messages(core, session)
        else:
            receive_garbled(&core.wire, session, framing)
            at += skip_to_message(Slice(data.at + at, data.size - at))
    return at


cdef void take_bytes(CoreState* core, Session* session, Slice data) noexcept nogil:
    inbox = &session.inbox
    if session.state in (OFFLINE, CLOSING):
        return
    look_ahead(&core.book, session.index, data)
    if inbox.size:
        put_slice(inbox, data)
        drop_front(inbox, take_messages(core, session, contents(inbox)))
    else:
        used = take_messages(core, session, data)
        put_slice(inbox, Slice(data.at + used, data.size - used))
    if session.is_venue:
        watch_gap(&core.wire, session)
        if can_follow_up(core, session):
            send_followups(core, session)


cdef void end_session(CoreState* core, Session* session) noexcept nogil:
    """Its connection is gone."""
    session.state = OFFLINE
    keep_only_reports(session)
    if session.resets_on_logon:
        give_up_gap(core, session)
    memset(&session.connection, 0, sizeof(Connection))
    if session.index < core.inquiries.count:
        forget_inquiries(inquiries_of(core, session.index))
    free_buffer(&session.inbox)
    free_buffer(&session.outbox)
    if not session.sequence.is_online:
        return
    session.sequence.is_online = False
    record_sequence(&core.journal, session, False)
    client = client_at(&core.book, session.index)
    if session.is_venue:
        drop_feed(&core.book, session.index)
    elif client.cancels_on_disconnect:
        cancel_all_of(&core.book, client)
        send_all_followups(core)
