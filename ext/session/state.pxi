# A FIX session, and what all sessions share.

cdef enum:
    MAX_NOTICE_BYTES = 16 * 1024
    MAX_VENUE_MESSAGE_BYTES = 4 * 1024 * 1024


cdef enum State:
    OFFLINE
    LOGGING_ON
    ONLINE
    LOGGING_OUT
    CLOSING  # the connection ends once its outbox is written


cdef enum Skip:
    # Why what the peer sent before can no longer be had. Stored: never renumber.
    NO_SKIP
    PLANNED_SKIP  # by a schedule or a person
    UNPLANNED_SKIP
    CREPT_UP  # its numbers went back, and refused Logons may use them up until one fits


cdef struct Sequence:
    # The payload of a SESSION record.
    int64_t next_in
    int64_t next_out
    int64_t last_sent  # the position of the latest SENT record, or 0
    int64_t reset_at_ns
    uint16_t is_online
    uint16_t skip  # since the last Logon
    uint32_t forgets_sent  # in a record: what was sent before can no longer be resent


cdef struct Connection:
    # Zeroed for each new connection.
    int64_t logged_on_at_wall_ns
    int64_t heartbeat_ns
    int64_t received_at_ns
    int64_t sent_at_ns
    int64_t deadline_ns  # for the answer to a Logon or Logout
    int64_t quiet_until_ns  # on a full disk, a Heartbeat before this is one too many
    uint16_t follows_skip
    int64_t mass_status_id  # so that the answers to an earlier one do not count for it
    uint64_t first_id  # of the requests sent on it, until a lost order puts those before in doubt
    bint awaits_heartbeat
    bint has_unread  # whole messages in the inbox
    bint is_garbled
    bint is_lagging  # a venue's output has begun to queue up. Also true while it is congested
    bint is_congested
    size_t congested_bytes
    size_t lagging_bytes  # sent since it began to lag, and of those, in the gateway's own bursts
    size_t lagging_burst_bytes
    # Inbound: the gap that we asked to have filled.
    int64_t gap_end
    int64_t gap_moved_at_ns
    int64_t chunk_end  # of the ResendRequest under way, if it named one
    int64_t gap_front  # the number that has been awaited since `gap_front_at_ns`
    int64_t gap_front_at_ns
    bint gap_is_stuck
    size_t behind_gap_taken
    # Outbound: the range that we were asked to resend.
    int64_t resend_next
    int64_t resend_last
    int64_t unfilled_from
    # With recovery by application: a request with a lower id may never have arrived.
    uint64_t first_sure_id
    # The reported trades below this id may have been lost, and are overdue then. 0 for none.
    uint64_t first_sure_trade
    int64_t trades_due_ns


cdef struct Pace:
    # How fast a client is read. It outlasts a connection, so a new Logon gains nothing.
    int64_t second_ends_ns
    int64_t messages  # these two in that second, without orders that passed and real cancels
    size_t journaled
    int64_t throttle  # the lowest known to apply to it
    int64_t past_throttle_until_ns
    # Until when it pays for what it has put in the journal, and in a lagging venue's queue.
    int64_t journal_due_ns
    int64_t queue_due_ns
    const Connection* queue
    int64_t slowed_until_ns


cdef struct Session:
    uint16_t index
    bint is_venue
    bint resets_on_logon
    bint offers_next_expected
    bint recovers_by_application
    int timestamp_decimals
    int64_t resend_chunk  # 0 for no limit, as is the next
    int64_t max_refused_logons
    Version version
    int64_t heartbeat_seconds  # what we propose to a venue
    Buffer begin  # 8=...|9=
    Buffer comp_ids  # |49=...|56=...|52=
    Buffer our_id
    Buffer peer_id
    Buffer sub_ids  # header fields of every message that names no operator
    Buffer order_header  # and of those that do
    Buffer logon_header
    Buffer logon_fields
    Grammar* grammar

    Sequence sequence
    Queue marks  # (MsgSeqNum, position) of one SENT record in MARK_EVERY
    Queue mailbox  # the positions of HELD records
    Buffer appl_marks  # today's, with the one that moved last at the end
    int64_t refused_logons  # in a row. Each counts from when it is sent until it is accepted

    State state
    Connection connection
    Buffer inbox
    Buffer behind_gap  # a venue's reports stay there through a disconnection or a restart
    int64_t highest_early  # the highest number that came ahead of its turn, or 0
    Buffer outbox
    bint needs_flush

    uint64_t messages_in
    uint64_t messages_out
    uint64_t messages_garbled
    uint64_t messages_rejected
    Pace pace


# Whether an application message may go out again, or is to be gap-filled.
ctypedef bint (*MayResend)(
    void* owner, Session* session, uint16_t type, Slice body, int64_t sent_wall_ns
) noexcept nogil


cdef struct Wire:
    Journal* journal
    Array sessions
    Buffer to_flush  # the sessions that have output, or that are closing
    Buffer draft  # the body being written
    Stamp stamp
    Buffer notices
    uint64_t notices_dropped
    MayResend may_resend
    void* owner

    size_t max_message_bytes
    size_t max_fields
    size_t max_gap_bytes
    size_t max_queued_bytes
    int64_t clock_skew_ms
    int64_t gap_ns


cdef inline Session* session_at(Wire* wire, uint16_t index) noexcept nogil:
    session = <Session*>reach_item(&wire.sessions, index, sizeof(Session))
    if not session.sequence.next_in:
        session.index, session.timestamp_decimals = index, 3
        session.sequence.next_in = session.sequence.next_out = 1
    return session


cdef inline int64_t steady_now(const Wire* wire) noexcept nogil:
    return wire.journal.now.steady_ns


cdef inline bint must_wait(const Session* session, int64_t now_ns) noexcept nogil:
    """Whether it is not to be read yet."""
    pace = &session.pace
    return now_ns < pace.journal_due_ns or now_ns < pace.queue_due_ns and pace.queue.is_lagging


cdef inline Slice timestamp(Wire* wire, const Session* session) noexcept nogil:
    return stamp_text(&wire.stamp, wire.journal.now.wall_ns, session.timestamp_decimals)


cdef inline void flush_later(Wire* wire, Session* session) noexcept nogil:
    if not session.needs_flush:
        session.needs_flush = True
        (<Session**>extend(&wire.to_flush, sizeof(Session*)))[0] = session


cdef inline void note_flushed(Wire* wire) noexcept nogil:
    """Of the first in `to_flush`."""
    (<Session**>wire.to_flush.at)[0].needs_flush = False
    drop_front(&wire.to_flush, sizeof(Session*))


cdef inline bint is_acted_on(const Session* session, Slice event) noexcept nogil:
    """Subscriptions follow from these, so a client's flood must not crowd them out."""
    return session.is_venue and (equals(event, "logon") or equals(event, "subscription_refused"))


cdef void notify(Wire* wire, const Session* session, const char* event, Slice text) noexcept nogil:
    """Leaves a line for the log. A flood of them is counted instead."""
    if wire.notices.size > MAX_NOTICE_BYTES and not is_acted_on(session, literal(event)):
        wire.notices_dropped += 1
        return
    text = clipped(text, 255)
    put_slice(&wire.notices, Slice(<const char*>&session.index, sizeof(uint16_t)))
    put_slice(&wire.notices, Slice(event, strlen(event) + 1))
    put_char(&wire.notices, <char>text.size)
    put_slice(&wire.notices, text)


cdef void close_session(Wire* wire, Session* session, Slice why) noexcept nogil:
    if session.state not in (OFFLINE, CLOSING):
        notify(wire, session, "disconnect", why)
        session.state = CLOSING
        flush_later(wire, session)


cdef void restore_sequence(Session* session, const Sequence* sequence) noexcept nogil:
    session.sequence = sequence[0]
    session.sequence.forgets_sent = False
    if sequence.forgets_sent:
        free_queue(&session.marks)


cdef void record_sequence(Journal* journal, const Session* session, bint forgets) noexcept nogil:
    cdef Sequence image = session.sequence
    image.forgets_sent = forgets
    add_image(journal, SESSION, session.index, &image, sizeof(image))


cdef void set_sequence(Wire* wire, Session* session, int64_t next_in, int64_t out) noexcept nogil:
    cdef bint forgets = out < session.sequence.next_out
    if forgets:
        session.sequence.last_sent = session.connection.resend_next = 0
        free_queue(&session.marks)
    session.sequence.next_in, session.sequence.next_out = next_in, out
    record_sequence(wire.journal, session, forgets)


cdef void reset_sequence(Wire* wire, Session* session, Skip skip) noexcept nogil:
    session.sequence.reset_at_ns, session.sequence.skip = wire.journal.now.wall_ns, skip
    session.behind_gap.size = session.connection.behind_gap_taken = 0
    session.connection.gap_end = session.highest_early = 0
    session.connection.chunk_end = session.connection.gap_front = 0
    set_sequence(wire, session, 1, 1)


cdef void free_wire(Wire* wire) noexcept nogil:
    for index in range(wire.sessions.count):
        session = session_at(wire, index)
        free_buffer(&session.begin)
        free_buffer(&session.comp_ids)
        free_buffer(&session.our_id)
        free_buffer(&session.peer_id)
        free_buffer(&session.sub_ids)
        free_buffer(&session.order_header)
        free_buffer(&session.logon_header)
        free_buffer(&session.logon_fields)
        free_buffer(&session.inbox)
        free_buffer(&session.behind_gap)
        free_buffer(&session.outbox)
        free_queue(&session.marks)
        free_queue(&session.mailbox)
        free_buffer(&session.appl_marks)
    free_array(&wire.sessions)
    free_buffer(&wire.to_flush)
    free_buffer(&wire.draft)
    free_buffer(&wire.notices)
