# The core's inputs: bytes from a session, a session ending, and time passing.

cdef enum:
    # Past this, the rest of a read waits while other sessions have their turn. About a millisecond.
    WORK_PER_TURN = 25000


cdef inline uint64_t work_done(const Engine* engine) noexcept nogil:
    """What does not follow from a message's size: walking orders, and reading the journal."""
    return engine.book.orders_walked + 100 * engine.journal.reads


cdef inline void advance(Engine* engine, Time now) noexcept nogil:
    seal_frame(&engine.journal)
    engine.journal.now = Time(now.wall_ns, max(now.steady_ns, engine.journal.now.steady_ns))
    release_resting(&engine.book)


cdef inline Message* inbound(Engine* engine, const Session* session) noexcept nogil:
    return &engine.from_venue if session.is_venue else &engine.from_client


cdef void spare_the_reserve(Engine* engine, Session* client, size_t journaled) noexcept nogil:
    """On a full disk, what forwards nothing must not use up the room for cancels and fills."""
    engine.room_for_refusals -= journaled
    # A client that only waits, or that logs on again to cancel, stays.
    type, connection = engine.from_client.type, &client.connection
    if type == Logon or type == Heartbeat and now_of(&engine.book) >= connection.quiet_until_ns:
        connection.quiet_until_ns = now_of(&engine.book) + SECOND // 2
    elif engine.room_for_refusals < 0:
        hang_up(&engine.wire, client, literal("the journal's disk is full"))


cdef inline void take_message(Engine* engine, Session* session, bint waited) noexcept nogil:
    message = inbound(engine, session)
    staged, next_id = engine.journal.staged.size, engine.book.tickets.next_id
    cdef bint was_logging_on = session.state == LOGGING_ON
    if not receive(&engine.wire, session, message, waited):
        if session.is_venue and session.state == ONLINE:
            if message.type == Logon and (was_logging_on or is_set(message, ResetSeqNumFlag)):
                reconcile(&engine.book, session, session.sequence.next_in <= 2)
            elif message.type == SequenceReset and not is_set(message, GapFillFlag):
                reconcile(&engine.book, session, True)
    elif session.is_venue:
        handle_venue_message(engine, session, message)
    else:
        handle_request(engine, session, message)
    if engine.journal.space_is_low and not session.is_venue:
        if engine.book.tickets.next_id == next_id:
            spare_the_reserve(engine, session, engine.journal.staged.size - staged)


cdef void take_waiting_messages(Engine* engine, Session* session) noexcept nogil:
    cdef size_t used
    while session.state != CLOSING and (early := take_early(&engine.wire, session)) != NULL:
        text = Slice(<const char*>(early + 1), early.size)
        scan(inbound(engine, session), text, text.size, &used)
        take_message(engine, session, True)


cdef inline size_t take_messages(Engine* engine, Session* session, Slice data) noexcept nogil:
    """Returns how many bytes were used. The rest is a message's start, or has to wait."""
    cdef size_t at = 0, used = 0
    most = MAX_VENUE_MESSAGE_BYTES if session.is_venue else engine.wire.max_message_bytes
    most_work = work_done(engine) + WORK_PER_TURN
    session.connection.has_unread = False
    while at < data.size and session.state != CLOSING:
        if work_done(engine) > most_work:
            session.connection.has_unread = True
            break
        framing = scan(inbound(engine, session), Slice(data.at + at, data.size - at), most, &used)
        at += used
        if framing == PARTIAL:
            break
        if framing == WHOLE:
            take_message(engine, session, False)
            if session.behind_gap.size:
                take_waiting_messages(engine, session)
        else:
            receive_garbled(&engine.wire, session, framing)
            at += skip_to_message(Slice(data.at + at, data.size - at))
    return at


cdef void take_bytes(Engine* engine, Session* session, Slice data) noexcept nogil:
    inbox = &session.inbox
    if session.state in (OFFLINE, CLOSING):
        return
    look_ahead(&engine.book, session.index, data)
    if inbox.size:
        put_slice(inbox, data)
        drop_front(inbox, take_messages(engine, session, contents(inbox)))
    else:
        used = take_messages(engine, session, data)
        put_slice(inbox, Slice(data.at + used, data.size - used))
    if session.is_venue and can_do_chores(engine, session):
        do_chores(engine, session)


cdef void end_session(Engine* engine, Session* session) noexcept nogil:
    """Its connection is gone."""
    session.state = OFFLINE
    memset(&session.connection, 0, sizeof(Connection))
    free_buffer(&session.inbox)
    free_buffer(&session.outbox)
    free_buffer(&session.behind_gap)
    if not session.sequence.is_online:
        return
    session.sequence.is_online = False
    record_sequence(&engine.journal, session, False)
    client = client_at(&engine.book, session.index)
    if session.is_venue:
        drop_feed(&engine.book, session.index)
    elif client.cancels_on_disconnect:
        cancel_all_of(&engine.book, client)
        do_all_chores(engine)


cdef bint tick(Engine* engine) noexcept nogil:
    """Returns whether there is more to do at once."""
    book = &engine.book
    cdef bint is_busy = False
    for index in range(engine.wire.sessions.count):
        session = session_at(&engine.wire, index)
        if session.state == OFFLINE:
            continue
        tick_session(&engine.wire, session)
        stream_backlog(&engine.wire, session)
        is_busy |= can_stream(session)
        if session.is_venue:
            chase_unanswered(book, venue_at(book, index), now_of(book) - book.settings.answer_ns)
            do_chores(engine, session)
            is_busy |= can_do_chores(engine, session)
    return is_busy
