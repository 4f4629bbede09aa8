# Streaming stored messages out of the journal: resends first, then the mailbox.

cdef enum:
    # For one session in one turn of the loop, so that others get theirs.
    BURST_BYTES = 64 * 1024
    BURST_READS = 512


cdef inline const Record* fetch_sent(
    Wire* wire, int64_t position, bint with_body=True
) noexcept nogil:
    return fetch(wire.journal, position, SENT, sizeof(Sent), with_body) if position else NULL


cdef size_t find_sent(
    Wire* wire, const Session* session, int64_t seq_num, Pair* found, int64_t* through
) noexcept nogil:
    """Lists what is stored from `seq_num` up to the next mark, latest first, and says how far."""
    marks = queue_front(&session.marks)
    cdef size_t low = 0, high = queue_size(&session.marks), count = 0
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if marks[middle].key < seq_num else (low, middle)
    cdef Pair start = Pair(session.sequence.next_out - 1, session.sequence.last_sent)
    if low < queue_size(&session.marks):
        start = marks[low]
    through[0], position = start.key, start.value
    while (record := fetch_sent(wire, position, False)) != NULL:
        sent = <const Sent*>(record + 1)
        if sent.seq_num < seq_num:
            break
        if count == MARK_EVERY:  # a mark was jumped over by setting the numbers
            through[0] = found[0].key - 1
            count -= 1
            memmove(found, found + 1, count * sizeof(Pair))
        found[count] = Pair(sent.seq_num, position)
        count += 1
        position = sent.previous if sent.previous < position else 0  # damage must not loop
    return count


cdef const Record* fetch_by_seq_num(Wire* wire, Session* session, int64_t seq_num) noexcept nogil:
    cdef Pair[MARK_EVERY] found
    cdef int64_t through
    count = find_sent(wire, session, seq_num, found, &through)
    if count and found[count - 1].key == seq_num:
        return fetch_sent(wire, found[count - 1].value)
    return NULL


cdef Buffer* begin_duplicate(
    Wire* wire, const Session* session, int64_t first_sent_ns
) noexcept nogil:
    cdef Stamp stamp
    stamp.millisecond = -1000
    draft = cleared(&wire.draft)
    put_char_field(draft, PossDupFlag, c'Y')
    # The wall clock may have stepped back, and a later OrigSendingTime would be rejected.
    first_sent_ns = min(first_sent_ns, wire.journal.now.wall_ns)
    put_field(draft, OrigSendingTime, stamp_text(&stamp, first_sent_ns, session.timestamp_decimals))
    return draft


cdef void fill_gap_before(Wire* wire, Session* session, int64_t seq_num) noexcept nogil:
    if session.connection.unfilled_from < seq_num:
        draft = begin_duplicate(wire, session, wire.journal.now.wall_ns)
        put_slice(draft, contents(&session.sub_ids))
        put_char_field(draft, GapFillFlag, c'Y')
        put_count_field(draft, NewSeqNo, seq_num)
        transmit(wire, session, SequenceReset, session.connection.unfilled_from, contents(draft))
    session.connection.unfilled_from = seq_num


cdef void resend_one(Wire* wire, Session* session, const Record* record) noexcept nogil:
    sent, body = <const Sent*>(record + 1), payload_after(record, sizeof(Sent))
    if is_admin(sent.type):
        return
    if wire.may_resend(wire.owner, session, sent.type, body, sent.wall_ns):
        fill_gap_before(wire, session, sent.seq_num)
        put_slice(begin_duplicate(wire, session, sent.wall_ns), body)
        transmit(wire, session, sent.type, sent.seq_num, contents(&wire.draft))
        session.connection.unfilled_from = sent.seq_num + 1


cdef void resend_run(Wire* wire, Session* session) noexcept nogil:
    cdef Pair[MARK_EVERY] found
    cdef int64_t through
    connection = &session.connection
    count = find_sent(wire, session, connection.resend_next, found, &through)
    while count and found[count - 1].key <= connection.resend_last:
        count -= 1
        if (record := fetch_sent(wire, found[count].value)) != NULL:
            resend_one(wire, session, record)
    connection.resend_next = through + 1
    if through >= connection.resend_last:
        fill_gap_before(wire, session, connection.resend_last + 1)
        connection.resend_next = 0


cdef void release_held(Wire* wire, Session* session) noexcept nogil:
    record = fetch(wire.journal, queue_front(&session.mailbox).key, HELD, sizeof(Held))
    if record != NULL:
        type = (<const Held*>(record + 1)).type
        send(wire, session, type, payload_after(record, sizeof(Held)), True)
    else:
        notify(wire, session, "report_lost", literal("its journal file is no longer there"))
        send(wire, session, Heartbeat, Slice(NULL, 0), True)


cdef inline bint can_stream(const Session* session) noexcept nogil:
    if session.connection.resend_next and session.state == LOGGING_OUT:
        return has_room_for_burst(session)
    return has_backlog(session) and session.state == ONLINE and has_room_for_burst(session)


cdef void stream_backlog(Wire* wire, Session* session) noexcept nogil:
    last_read = wire.journal.reads + BURST_READS
    while can_stream(session) and session.outbox.size <= BURST_BYTES:
        if wire.journal.reads >= last_read:
            break
        if session.connection.resend_next:
            before = session.connection.lagging_bytes
            resend_run(wire, session)
            count_burst(session, before)
        else:
            release_held(wire, session)


cdef void start_resend(Wire* wire, Session* session, int64_t first, int64_t last) noexcept nogil:
    """`last` is 0 for everything sent so far."""
    connection = &session.connection
    first = max(first, 1)
    last = min(last or INT64_MAX, session.sequence.next_out - 1)
    if first > last:
        return
    if connection.resend_next:
        first, last = min(first, connection.unfilled_from), max(last, connection.resend_last)
    connection.resend_next = connection.unfilled_from = first
    connection.resend_last = last
    stream_backlog(wire, session)
