# Sending: each message is numbered, journaled and put in its session's outbox.
#
# A report for a client that is away, behind or not reading is journaled without a number instead,
# and waits in the mailbox. So it is still delivered if the client resets its numbers on logon.

cdef enum:
    MARK_EVERY = 64
    MAX_BURST_OUTBOX_BYTES = 256 * 1024


cdef struct Sent:
    # The payload of a SENT record, followed by all that comes after SendingTime.
    int64_t seq_num
    int64_t previous  # the position of the session's SENT record before this one, or 0
    int64_t wall_ns
    uint16_t type
    uint16_t was_held
    uint32_t unused


cdef struct Held:
    # The payload of a HELD record, followed by the same.
    uint64_t type


cdef inline void note_sent(Session* session, const Sent* sent, int64_t position) noexcept nogil:
    if sent.seq_num % MARK_EVERY == 0:
        push(&session.marks, sent.seq_num, position)
    if sent.was_held and queue_size(&session.mailbox):
        pop(&session.mailbox)
    session.sequence.last_sent = position
    session.sequence.next_out = sent.seq_num + 1


cdef inline void count_backlog(Wire* wire, Session* session, size_t size) noexcept nogil:
    connection = &session.connection
    if connection.is_lagging:
        connection.lagging_bytes += size
        connection.congested_bytes += size if connection.is_congested else 0
        if connection.congested_bytes > wire.max_queued_bytes:
            close_session(wire, session, literal("not reading: past bounds.max_queued_bytes"))


cdef inline void transmit(
    Wire* wire, Session* session, uint16_t type, int64_t seq_num, Slice body
) noexcept nogil:
    put_message(
        &session.outbox, contents(&session.begin), contents(&session.comp_ids), type, seq_num,
        timestamp(wire, session), body,
    )
    session.connection.sent_at_ns = steady_now(wire)
    session.messages_out += 1
    flush_later(wire, session)
    count_backlog(wire, session, body.size + MAX_PREAMBLE_BYTES + session.comp_ids.size)


cdef void send(
    Wire* wire, Session* session, uint16_t type, Slice body, bint was_held=False
) noexcept nogil:
    cdef Sent sent = Sent(
        session.sequence.next_out, session.sequence.last_sent, wire.journal.now.wall_ns, type,
        was_held, 0,
    )
    note_sent(session, &sent, next_position(wire.journal))
    # A Logon is never resent, and its body may hold a password.
    stored = Slice(NULL, 0) if type == Logon else body
    add_outgoing(wire.journal, SENT, session.index, &sent, sizeof(sent), stored)
    transmit(wire, session, type, sent.seq_num, body)


cdef void record_unstored(Wire* wire, Session* session) noexcept nogil:
    """Journals the last number used, as a Heartbeat's, so that a resend fills the gap."""
    cdef Sent sent = Sent(
        session.sequence.next_out - 1, session.sequence.last_sent, wire.journal.now.wall_ns,
        Heartbeat, False, 0,
    )
    note_sent(session, &sent, next_position(wire.journal))
    add_outgoing(wire.journal, SENT, session.index, &sent, sizeof(sent), Slice(NULL, 0))


cdef void send_unstored(Wire* wire, Session* session, uint16_t type, Slice body) noexcept nogil:
    """For what would be stale if resent. A run of these must end with `end_unstored`."""
    seq_num = session.sequence.next_out
    session.sequence.next_out += 1
    if seq_num % MARK_EVERY == 0:
        record_unstored(wire, session)
    transmit(wire, session, type, seq_num, body)


cdef void end_unstored(Wire* wire, Session* session, int64_t first_seq_num) noexcept nogil:
    last = session.sequence.next_out - 1
    if last >= first_seq_num and last % MARK_EVERY:
        record_unstored(wire, session)


cdef inline bint has_backlog(const Session* session) noexcept nogil:
    return session.connection.resend_next or queue_size(&session.mailbox)


cdef inline bint can_send(const Session* session) noexcept nogil:
    return session.state == ONLINE and not session.connection.is_congested


cdef inline bint has_room_for_burst(const Session* session) noexcept nogil:
    """For what the gateway sends by itself, and can send later as well. It leaves a lagging venue's
    queue to the clients, but for a tenth, so that they cannot hold up a kill."""
    connection = &session.connection
    if connection.is_congested or session.outbox.size > MAX_BURST_OUTBOX_BYTES:
        return False
    return not connection.is_lagging or (
        10 * connection.lagging_burst_bytes < connection.lagging_bytes
    )


cdef inline void count_burst(Session* session, size_t lagging_bytes_before) noexcept nogil:
    connection = &session.connection
    connection.lagging_burst_bytes += connection.lagging_bytes - lagging_bytes_before


cdef inline void send_or_hold(
    Wire* wire, Session* client, uint16_t type, Slice body
) noexcept nogil:
    if can_send(client) and not has_backlog(client):
        send(wire, client, type, body)
        return
    push(&client.mailbox, next_position(wire.journal), 0)
    cdef Held held = Held(type)
    add_outgoing(wire.journal, HELD, client.index, &held, sizeof(held), body)
    count_backlog(wire, client, body.size)


cdef inline Buffer* begin_draft(Wire* wire, const Session* session) noexcept nogil:
    put_slice(cleared(&wire.draft), contents(&session.sub_ids))
    return &wire.draft


cdef void restamp(Wire* wire, const Session* session, Buffer* body) noexcept nogil:
    """Writes the TransactTime of a body of our own as this session wants it."""
    cdef char* field = <char*>memmem(body.at, body.size, b"\x0160=", 4)
    if field == NULL:
        return
    cdef size_t start = field + 4 - body.at
    cdef size_t end = <char*>memchr(body.at + start, SOH, body.size - start) - body.at
    time, rest = timestamp(wire, session), body.size - end
    reserve(body, time.size)
    memmove(body.at + start + time.size, body.at + end, rest)
    memcpy(body.at + start, time.at, time.size)
    body.size = start + time.size + rest


cdef void send_heartbeat(Wire* wire, Session* session, Slice test_request_id) noexcept nogil:
    put_field(begin_draft(wire, session), TestReqID, test_request_id)
    send(wire, session, Heartbeat, contents(&wire.draft))


cdef void send_logout(Wire* wire, Session* session, Slice text) noexcept nogil:
    put_field(begin_draft(wire, session), Text, text)
    send(wire, session, Logout, contents(&wire.draft))


cdef void log_out(Wire* wire, Session* session, Slice why) noexcept nogil:
    """Sends Logout, and gives the peer two seconds to answer."""
    if session.state == ONLINE:
        notify(wire, session, "logout", why)
        session.state = LOGGING_OUT
        session.connection.deadline_ns = steady_now(wire) + 2 * SECOND
        send_logout(wire, session, why)
    elif session.state == LOGGING_ON:
        close_session(wire, session, why)


cdef void hang_up(Wire* wire, Session* session, Slice why) noexcept nogil:
    """Says why in a Logout, and does not wait."""
    if session.state in (LOGGING_ON, ONLINE):
        send_logout(wire, session, why)
    close_session(wire, session, why)


cdef Buffer* begin_reject(
    Wire* wire, const Session* session, const Message* message
) noexcept nogil:
    """What Reject and BusinessMessageReject share: the way back, and what they refer to."""
    draft = begin_draft(wire, session)
    put_field(draft, DeliverToCompID, get(message, OnBehalfOfCompID))
    put_field(draft, DeliverToSubID, get(message, OnBehalfOfSubID))
    put_field(draft, DeliverToLocationID, get(message, OnBehalfOfLocationID))
    put_field(draft, OnBehalfOfCompID, get(message, DeliverToCompID))
    put_field(draft, OnBehalfOfSubID, get(message, DeliverToSubID))
    put_field(draft, OnBehalfOfLocationID, get(message, DeliverToLocationID))
    put_field(draft, RefSeqNum, get(message, MsgSeqNum))
    put_field(draft, RefMsgType, get(message, MsgType))
    return draft


cdef void send_reject(
    Wire* wire, Session* session, const Message* message, Flaw flaw
) noexcept nogil:
    draft = begin_reject(wire, session, message)
    if flaw.tag or flaw.reason == INVALID_TAG_NUMBER:
        put_decimal_field(draft, RefTagID, flaw.tag, 0)
    if flaw.reason <= INVALID_MSG_TYPE or session.version != FIX42:
        put_count_field(draft, SessionRejectReason, flaw.reason)
    put_tag(draft, Text)
    text_start = draft.size
    put_flaw(draft, flaw)
    notify(wire, session, "reject", Slice(draft.at + text_start, draft.size - text_start))
    put_char(draft, SOH)
    session.messages_rejected += 1
    send(wire, session, Reject, contents(draft))
