# A session's state from its records.

cdef inline bint is_sequence_number(int64_t number) noexcept nogil:
    return 0 < number <= 10 * MAX_NUMBER


cdef bint restore_received(
    CoreState* core, Session* session, const Record* record, int64_t position
) noexcept nogil:
    if not is_sequence_number(first_word(record)):
        return False
    session.sequence.next_in = first_word(record)
    return True


cdef bint restore_sent(
    CoreState* core, Session* session, const Record* record, int64_t position
) noexcept nogil:
    sent = <const Sent*>(record + 1)
    if not is_sequence_number(sent.seq_num):
        return False
    note_sent(session, sent, position)
    return True


cdef bint restore_held(
    CoreState* core, Session* session, const Record* record, int64_t position
) noexcept nogil:
    push(&session.mailbox, position, 0)
    return True


cdef bint restore_session(
    CoreState* core, Session* session, const Record* record, int64_t position
) noexcept nogil:
    sequence = <const Sequence*>(record + 1)
    if not is_sequence_number(sequence.next_in):
        return False
    if not sequence.is_online and venue_at(&core.book, record.session).has_fed_prices:
        drop_feed(&core.book, record.session)
    restore_sequence(session, sequence)
    return is_sequence_number(sequence.next_out)


cdef bint restore_queue(
    CoreState* core, Session* session, const Record* record, int64_t position
) noexcept nogil:
    if record.size % sizeof(Pair):
        return False
    queue = &session.marks if record.kind == SENT_MARKS else &session.mailbox
    put_slice(&queue.pairs, record_text(record))
    return True


cdef bint restore_appl_mark(
    CoreState* core, Session* session, const Record* record, int64_t position
) noexcept nogil:
    if record_text(record).size > MAX_APPL_ID_BYTES:
        return False
    set_appl_mark(session, record_text(record), first_word(record))
    return first_word(record) > 0


cdef bint restore_logons(
    CoreState* core, Session* session, const Record* record, int64_t position
) noexcept nogil:
    session.refused_logons = first_word(record)
    return 0 <= first_word(record) <= MAX_NUMBER


cdef bint restore_early(
    CoreState* core, Session* session, const Record* record, int64_t position
) noexcept nogil:
    seq_num, message = first_word(record), record_text(record)
    if seq_num < 0:
        return False
    if message.size and (at := place_early(session, seq_num)) >= 0:
        insert_early(session, at, message, seq_num)
    session.highest_early = max(session.highest_early, seq_num) if seq_num else 0
    session.behind_gap.size *= seq_num > 0
    return True
