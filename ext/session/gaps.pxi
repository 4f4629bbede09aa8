# Inbound sequence numbers: counting a message, and keeping those that arrive ahead of a gap.

cdef struct Early:
    # Followed by the message, padded to 8 bytes.
    int64_t seq_num
    uint64_t size


cdef inline void record_received(
    Wire* wire, Session* session, const Message* message
) noexcept nogil:
    """A RECEIVED record is the next number expected, then the message without its secrets."""
    fields = raw_fields(message, 1, message.end)
    if message.traits & SECRET:
        draft = cleared(&wire.draft)
        for index in range(1, message.end):
            if not message.fields[index].traits & SECRET:
                put_slice(draft, raw_fields(message, index, index + 1))
        fields = contents(draft)
    body_size = raw_fields(message, message.body, message.end).size
    add_received(wire.journal, session.index, session.sequence.next_in, fields, body_size)


cdef inline void consume(
    Wire* wire, Session* session, const Message* message, int64_t next_in
) noexcept nogil:
    session.sequence.next_in = next_in
    session.connection.gap_moved_at_ns = steady_now(wire)
    # The last of the disk is kept for cancels and fills.
    if not (wire.journal.space_is_low and session.is_venue and is_market_data(message.type)):
        record_received(wire, session, message)


cdef void request_resend(Wire* wire, Session* session) noexcept nogil:
    connection, first = &session.connection, session.sequence.next_in
    if session.resend_chunk:
        connection.chunk_end = min(first + session.resend_chunk - 1, connection.gap_end)
    draft = begin_draft(wire, session)
    put_count_field(draft, BeginSeqNo, first)
    put_count_field(draft, EndSeqNo, connection.chunk_end)
    notify(wire, session, "gap", contents(draft))
    send(wire, session, ResendRequest, contents(draft))
    session.connection.gap_moved_at_ns = steady_now(wire)


cdef inline bint has_gap(const Session* session) noexcept nogil:
    return session.sequence.next_in <= session.connection.gap_end


cdef void open_gap(Wire* wire, Session* session, int64_t seq_num) noexcept nogil:
    if session.recovers_by_application:
        hang_up(wire, session, literal("messages were missed: a new Logon will ask for them"))
    elif not has_gap(session):
        session.connection.gap_end = seq_num - 1
        request_resend(wire, session)


cdef inline void watch_gap(Wire* wire, Session* venue) noexcept nogil:
    """Asks for the next chunk when one is complete, and notes a gap that does not move."""
    connection, next_in = &venue.connection, venue.sequence.next_in
    if not has_gap(venue) or venue.state != ONLINE:
        connection.gap_front, connection.gap_is_stuck = 0, False
    elif next_in != connection.gap_front:
        connection.gap_front, connection.gap_front_at_ns = next_in, steady_now(wire)
        connection.gap_is_stuck = False
        if 0 < connection.chunk_end < next_in:
            request_resend(wire, venue)
    elif steady_now(wire) - connection.gap_front_at_ns >= wire.gap_ns:
        if not connection.gap_is_stuck:
            put(cleared(&wire.draft), "no resend for timeouts.gap_seconds of MsgSeqNum ")
            put_count(&wire.draft, next_in)
            notify(wire, venue, "gap_stuck", contents(&wire.draft))
        connection.gap_is_stuck = True


cdef ssize_t place_early(const Session* session, int64_t seq_num) noexcept nogil:
    """Where it belongs among those that wait, or -1 if it is not to be kept."""
    if seq_num > session.highest_early:
        return session.behind_gap.size
    # A client's is asked for again. A venue's is kept, in case a gap fill passes over it.
    if session.state != OFFLINE and not session.is_venue:
        return -1
    cdef ssize_t at = session.connection.behind_gap_taken
    while <size_t>at < session.behind_gap.size:
        early = <const Early*>(session.behind_gap.at + at)
        if early.seq_num >= seq_num:
            return at if early.seq_num > seq_num else -1
        at += sizeof(Early) + padded(early.size)
    return at


cdef void insert_early(Session* session, ssize_t at, Slice message, int64_t seq_num) noexcept nogil:
    size, later = sizeof(Early) + padded(message.size), session.behind_gap.size - at
    extend(&session.behind_gap, size)
    early = <Early*>(session.behind_gap.at + at)
    memmove(<char*>early + size, early, later)
    early[0] = Early(seq_num, message.size)
    copy_bytes(<char*>(early + 1), message.at, message.size)


cdef inline void record_early(
    Journal* journal, const Session* venue, int64_t seq_num, Slice message
) noexcept nogil:
    """An EARLY record is the number, then the message if it is a report. 0 forgets them all."""
    add_record(journal, EARLY, venue.index, &seq_num, sizeof(int64_t), message)


cdef bint is_report(Slice message) noexcept nogil:
    start = <const char*>memmem(message.at, message.size, b"\x0135=", 4)
    if start == NULL:
        return False
    rest = after(message, start + 4 - message.at)
    type = type_of(clipped(rest, bytes_before(rest.at, rest.size, SOH)))
    return type == Reject or not (is_admin(type) or is_market_data(type))


cdef void keep_early(Wire* wire, Session* session, Slice message, int64_t seq_num) noexcept nogil:
    """An empty message stands for one that was acted on at once and only needs counting."""
    if session.recovers_by_application or (at := place_early(session, seq_num)) < 0:
        return
    cdef bint fits = session.behind_gap.size + sizeof(Early) + message.size <= wire.max_gap_bytes
    if session.is_venue and fits and is_report(message):
        record_early(wire.journal, session, seq_num, message)
    elif session.is_venue and session.highest_early < session.sequence.next_in:
        record_early(wire.journal, session, seq_num, Slice(NULL, 0))
    session.highest_early = max(session.highest_early, seq_num)
    if fits:
        insert_early(session, at, message, seq_num)
    elif session.is_venue:  # it stays connected: what is not kept here is asked for again
        session.connection.gap_end = max(session.connection.gap_end, seq_num)
    else:
        hang_up(wire, session, literal("more behind a gap than bounds.max_gap_bytes"))


cdef void forget_early(Wire* wire, Session* session) noexcept nogil:
    if session.is_venue and session.highest_early:
        record_early(wire.journal, session, 0, Slice(NULL, 0))
    free_buffer(&session.behind_gap)
    session.connection.behind_gap_taken = session.highest_early = 0


cdef void keep_only_reports(Session* session) noexcept nogil:
    """Once its connection has gone, of those that a venue sent and that were not yet taken."""
    cdef Buffer before = session.behind_gap
    cdef size_t at = session.connection.behind_gap_taken
    session.behind_gap, session.connection.behind_gap_taken = Buffer(NULL, 0, 0), 0
    while session.is_venue and at < before.size:
        early = <const Early*>(before.at + at)
        message = Slice(<const char*>(early + 1), early.size)
        if early.seq_num >= session.sequence.next_in and is_report(message):
            insert_early(session, session.behind_gap.size, message, early.seq_num)
        at += sizeof(Early) + padded(early.size)
    session.highest_early *= session.is_venue
    free_buffer(&before)


cdef void record_all_early(Journal* journal, const Session* session) noexcept nogil:
    """For a snapshot. Only a venue's are ever restored."""
    cdef size_t at = session.connection.behind_gap_taken
    if session.state != OFFLINE and not session.is_venue:
        return
    while at < session.behind_gap.size:
        early = <const Early*>(session.behind_gap.at + at)
        message = Slice(<const char*>(early + 1), early.size)
        if is_report(message):
            record_early(journal, session, early.seq_num, message)
        at += sizeof(Early) + padded(early.size)
    if session.highest_early:
        record_early(journal, session, session.highest_early, Slice(NULL, 0))


cdef const Early* take_early(Wire* wire, Session* session, bint in_turn) noexcept nogil:
    """The next kept message, or NULL if there is none or it must wait for its turn."""
    connection = &session.connection
    while connection.behind_gap_taken < session.behind_gap.size:
        early = <const Early*>(session.behind_gap.at + connection.behind_gap_taken)
        if in_turn and early.seq_num > session.sequence.next_in:
            open_gap(wire, session, early.seq_num)
            return NULL
        connection.behind_gap_taken += sizeof(Early) + padded(early.size)
        if early.size:
            return early
        if early.seq_num == session.sequence.next_in:
            set_sequence(wire, session, early.seq_num + 1, session.sequence.next_out)
    if not in_turn or session.highest_early < session.sequence.next_in:
        forget_early(wire, session)
    session.behind_gap.size = connection.behind_gap_taken = 0
    return NULL
