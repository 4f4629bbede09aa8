# The start of a session. The caller has authenticated a client before its Logon gets here.

cdef enum:
    MAX_HEARTBEAT_SECONDS = 86400
    LOGON_TIMEOUT_SECONDS = 10


cdef void open_session(Wire* wire, Session* session) noexcept nogil:
    memset(&session.connection, 0, sizeof(Connection))
    session.inbox.size = session.outbox.size = 0
    session.connection.deadline_ns = steady_now(wire) + LOGON_TIMEOUT_SECONDS * SECOND
    session.state = LOGGING_ON


cdef void send_logon(
    Wire* wire, Session* session, int64_t heartbeat_seconds, bint resets, bint next_expected
) noexcept nogil:
    draft = cleared(&wire.draft)
    put_slice(draft, contents(&session.logon_header))
    put_slice(draft, contents(&session.sub_ids))
    put_count_field(draft, EncryptMethod, 0)
    put_count_field(draft, HeartBtInt, heartbeat_seconds)
    if resets:
        put_char_field(draft, ResetSeqNumFlag, c'Y')
    if next_expected:
        put_count_field(draft, NextExpectedMsgSeqNum, session.sequence.next_in)
    if session.version == FIX50SP2:
        put_char_field(draft, DefaultApplVerID, c'9')
    if session.recovers_by_application:
        put_last_appl_mark(draft, session)
    put_slice(draft, contents(&session.logon_fields))
    session.connection.heartbeat_ns = heartbeat_seconds * SECOND
    send(wire, session, Logon, contents(draft))


cdef void record_refused_logons(Journal* journal, const Session* venue) noexcept nogil:
    add_image(journal, LOGONS, venue.index, &venue.refused_logons, sizeof(int64_t))


cdef void set_refused_logons(Wire* wire, Session* venue, int64_t count) noexcept nogil:
    if count != venue.refused_logons:
        venue.refused_logons = count
        record_refused_logons(wire.journal, venue)


cdef inline bint has_stopped_calling(const Session* venue) noexcept nogil:
    return venue.state == OFFLINE and 0 < venue.max_refused_logons <= venue.refused_logons


cdef void initiate(Wire* wire, Session* venue) noexcept nogil:
    open_session(wire, venue)
    if venue.max_refused_logons:  # counted beforehand, or a crash would hide the refusal
        set_refused_logons(wire, venue, venue.refused_logons + 1)
    if venue.resets_on_logon or venue.recovers_by_application:
        skip = PLANNED_SKIP if venue.recovers_by_application else UNPLANNED_SKIP
        reset_sequence(wire, venue, skip)
    send_logon(
        wire, venue, venue.heartbeat_seconds, venue.resets_on_logon, venue.offers_next_expected
    )


cdef void hang_up_too_low(Wire* wire, Session* session, int64_t seq_num) noexcept nogil:
    cdef Buffer text = Buffer(NULL, 0, 0)
    put(&text, "MsgSeqNum too low, expecting ")
    put_count(&text, session.sequence.next_in)
    put(&text, " but received ")
    put_count(&text, seq_num)
    hang_up(wire, session, contents(&text))
    free_buffer(&text)


cdef bint refuse_logon(Wire* wire, Session* session, const Message* logon) noexcept nogil:
    cdef Buffer why = Buffer(NULL, 0, 0)
    if logon.flaw.reason != NO_FLAW:
        put_flaw(&why, logon.flaw)
    elif get_char(logon, EncryptMethod) not in (0, c'0'):
        put(&why, "EncryptMethod (98) must be 0")
    elif parse_count(get(logon, HeartBtInt)) > MAX_HEARTBEAT_SECONDS:
        put(&why, "HeartBtInt (108) is more than a day")
    elif session.version == FIX50SP2 and not session.is_venue:
        if get_char(logon, DefaultApplVerID) != c'9':
            put(&why, "DefaultApplVerID (1137) must be 9, FIX 5.0 SP2")
    if not why.size:
        return False
    hang_up(wire, session, contents(&why))
    free_buffer(&why)
    return True


cdef void note_rejected_logon(Wire* wire, Session* venue, const Message* answer) noexcept nogil:
    why = cleared(&wire.draft)
    put_slice(why, or_else(get(answer, Text), "no reason given"))
    if has(answer, RefTagID):
        put(why, "; RefTagID (371) is ")
        put_slice(why, get(answer, RefTagID))
    if has(answer, SessionRejectReason):
        put(why, "; SessionRejectReason (373) is ")
        put_slice(why, get(answer, SessionRejectReason))
    notify(wire, venue, "logon_rejected", contents(why))


cdef void note_reset(Wire* wire, Session* session, const char* by, int64_t next_in) noexcept nogil:
    """For one that we did not ask for: what was skipped can no longer be resent."""
    text = cleared(&wire.draft)
    put(text, by)
    put(text, " that was not asked for moves the next MsgSeqNum from ")
    put_count(text, session.sequence.next_in)
    put(text, " to ")
    put_count(text, next_in)
    notify(wire, session, "sequence_reset", contents(text))


cdef void receive_logon(
    Wire* wire, Session* session, const Message* logon, int64_t seq_num
) noexcept nogil:
    """Also takes a Logon that resets the numbers of a session already under way."""
    set_refused_logons(wire, session, 0)
    if refuse_logon(wire, session, logon):
        return
    resets = is_set(logon, ResetSeqNumFlag)
    cdef bint answers_ours = session.is_venue and session.state == LOGGING_ON
    if answers_ours and session.recovers_by_application:
        session.sequence.next_in = max(seq_num, 1)  # nothing before a Logon is to be resent
    elif answers_ours:
        if resets and not session.resets_on_logon:
            note_reset(wire, session, "a ResetSeqNumFlag (141)", 1)
            reset_sequence(wire, session, UNPLANNED_SKIP)
            set_sequence(wire, session, 1, 2)  # our Logon counts as the first
    elif resets or session.resets_on_logon:
        if session.state == ONLINE:
            note_reset(wire, session, "a ResetSeqNumFlag (141)", 1)
        reset_sequence(wire, session, UNPLANNED_SKIP)
    if seq_num < session.sequence.next_in:
        if session.is_venue and session.sequence.skip != CREPT_UP:
            session.sequence.skip = CREPT_UP
            record_sequence(wire.journal, session, False)
        hang_up_too_low(wire, session, seq_num)
        return
    expected = parse_count(get(logon, NextExpectedMsgSeqNum))
    next_out = session.sequence.next_out
    if expected > next_out:
        hang_up(wire, session, literal("NextExpectedMsgSeqNum (789) is above what was sent"))
        return

    cdef bint is_early = seq_num > session.sequence.next_in
    consume(wire, session, logon, session.sequence.next_in + (not is_early))
    if not answers_ours:
        send_logon(wire, session, parse_count(get(logon, HeartBtInt)), resets, expected > 0)
    session.state = ONLINE
    session.connection.logged_on_at_wall_ns = wire.journal.now.wall_ns
    # Journals before version 3 tell of a reset by the number alone.
    session.connection.follows_skip = session.sequence.skip or seq_num == 1
    session.sequence.is_online, session.sequence.skip = True, NO_SKIP
    record_sequence(wire.journal, session, False)
    notify(wire, session, "logon", Slice(NULL, 0))
    if is_early:
        if expected > 0 and (session.offers_next_expected or not answers_ours):
            session.connection.gap_end = seq_num - 1  # our 789 has asked already
        open_gap(wire, session, seq_num)
        keep_early(wire, session, Slice(NULL, 0), seq_num)
    if 0 < expected < next_out:
        start_resend(wire, session, expected, 0)
    stream_backlog(wire, session)
