# The session protocol, for each message that arrives. The rules:
#
# - An application message is delivered once, in sequence. One ahead of a gap waits for its turn.
# - Logon, Logout, ResendRequest and a SequenceReset that is no gap fill are acted on at once,
#   or two peers that each have a gap would wait for each other.
# - A malformed message is rejected and counted, except a venue's report, which is delivered.

cdef inline bint is_venues_word(const Session* session, const Message* message) noexcept nogil:
    """What may bear on an order, and so is never dropped. A Reject may end one."""
    return session.is_venue and (message.type == Reject or not is_admin(message.type))


cdef inline void inspect_header(const Session* session, Message* message) noexcept nogil:
    require_tag(message, SenderCompID)
    require_tag(message, TargetCompID)
    require_tag(message, SendingTime)
    if has(message, ApplVerID) and session.version == FIX50SP2:
        if get_char(message, ApplVerID) != c'9':
            find_flaw(message, UNSUPPORTED_APPLICATION_VERSION, ApplVerID)


cdef inline int32_t wrong_comp_id(const Session* session, const Message* message) noexcept nogil:
    """The tag at fault, or 0. A missing one is only a flaw."""
    sender, target = get(message, SenderCompID), get(message, TargetCompID)
    if sender.size and not same(sender, contents(&session.peer_id)):
        return SenderCompID
    return TargetCompID if target.size and not same(target, contents(&session.our_id)) else 0


cdef bint excuse_lateness(
    Wire* wire, const Session* session, Message* message, int64_t sent_ms
) noexcept nogil:
    """A client that was read slowly stays, and can cancel. Any other late request is rejected."""
    slowed_until_ns = session.pace.slowed_until_ns
    if not slowed_until_ns or session.state == LOGGING_ON:
        return False
    if (steady_now(wire) - slowed_until_ns) // MILLISECOND > wire.clock_skew_ms:
        return False
    if sent_ms > wire.journal.now.wall_ns // MILLISECOND:
        return False
    if not is_admin(message.type):
        if message.type not in (OrderCancelRequest, OrderMassCancelRequest, QuoteCancel):
            find_flaw(message, SENDING_TIME_ACCURACY, SendingTime)
    return True


cdef inline int32_t wrong_time(
    Wire* wire, const Session* session, Message* message, bint waited
) noexcept nogil:
    """The tag at fault, or 0."""
    sent_ms = parse_timestamp_ms(get(message, SendingTime))
    if sent_ms == NO_TIME:
        find_flaw(message, INCORRECT_DATA_FORMAT, SendingTime)
        return 0
    if is_set(message, PossDupFlag) and message.type != SequenceReset:
        require_tag(message, OrigSendingTime)
        first_sent_ms = parse_timestamp_ms(get(message, OrigSendingTime))
        if first_sent_ms == NO_TIME:
            find_flaw(message, INCORRECT_DATA_FORMAT, OrigSendingTime)
        elif first_sent_ms // 1000 > sent_ms // 1000:
            return OrigSendingTime
    skew_ms = magnitude(sent_ms - wire.journal.now.wall_ns // MILLISECOND)
    if skew_ms <= wire.clock_skew_ms or waited or excuse_lateness(wire, session, message, sent_ms):
        return 0
    return SendingTime


cdef inline Flaw inspect(
    Wire* wire, Session* session, Message* message, bint waited
) noexcept nogil:
    """Leaves any flaw in the message. Returns one that ends the session, if there is one."""
    inspect_header(session, message)
    if (tag := wrong_comp_id(session, message)):
        return Flaw(COMPID_PROBLEM, tag)
    if is_venues_word(session, message):
        message.flaw.reason = NO_FLAW
        return Flaw(NO_FLAW, 0)
    if (tag := wrong_time(wire, session, message, waited)):
        return Flaw(SENDING_TIME_ACCURACY, tag)
    if session.grammar != NULL and message.flaw.reason == NO_FLAW:
        validate_by_grammar(session.grammar, message)
    validate(message, wire.max_fields)
    return Flaw(NO_FLAW, 0)


cdef void receive_logout(
    Wire* wire, Session* session, const Message* logout, int64_t seq_num
) noexcept nogil:
    consume(wire, session, logout, session.sequence.next_in + (seq_num == session.sequence.next_in))
    if session.state == ONLINE:
        send_logout(wire, session, Slice(NULL, 0))
    put(cleared(&wire.draft), "Logout received")
    if has(logout, Text):
        put(&wire.draft, ": ")
        put_slice(&wire.draft, get(logout, Text))
    close_session(wire, session, contents(&wire.draft))


cdef void receive_sequence_reset(Wire* wire, Session* session, const Message* reset) noexcept nogil:
    new_seq_num = parse_count(get(reset, NewSeqNo))
    lowest = session.sequence.next_in + is_set(reset, GapFillFlag)
    if new_seq_num > lowest and not (is_set(reset, GapFillFlag) and has_gap(session)):
        note_reset(wire, session, "a SequenceReset", new_seq_num)
    consume(wire, session, reset, max(lowest, new_seq_num))
    if new_seq_num < lowest:
        send_reject(wire, session, reset, Flaw(VALUE_INCORRECT, NewSeqNo))


cdef void receive_late(
    Wire* wire, Session* session, const Message* message, int64_t seq_num
) noexcept nogil:
    if not is_set(message, PossDupFlag):
        hang_up_too_low(wire, session, seq_num)
    elif message.flaw.reason != NO_FLAW and message.flaw.tag == OrigSendingTime:
        send_reject(wire, session, message, message.flaw)


cdef bint act_at_once(
    Wire* wire, Session* session, const Message* message, int64_t seq_num
) noexcept nogil:
    """Returns whether the message is dealt with, its number included."""
    cdef bint rejects_logon = session.is_venue and session.state == LOGGING_ON and (
        message.type in (Logout, Reject, BusinessMessageReject)
    )
    if rejects_logon:
        note_rejected_logon(wire, session, message)
    if message.type == Logout:
        receive_logout(wire, session, message, seq_num)
    elif rejects_logon:
        close_session(wire, session, literal("our Logon was rejected"))
    elif session.state == LOGGING_ON and message.type != Logon:
        close_session(wire, session, literal("the first message is not a Logon"))
    elif message.type == Logon and not is_set(message, PossDupFlag) or session.state == LOGGING_ON:
        if session.state == LOGGING_ON or (
            session.state == ONLINE and is_set(message, ResetSeqNumFlag)
        ):
            receive_logon(wire, session, message, seq_num)
        else:
            hang_up(wire, session, literal("already logged on"))
    elif message.flaw.reason != NO_FLAW:
        return False
    elif message.type == SequenceReset and not is_set(message, GapFillFlag):
        receive_sequence_reset(wire, session, message)
    elif message.type == ResendRequest:
        next_in = session.sequence.next_in
        consume(wire, session, message, next_in + (seq_num == next_in))
        first, last = parse_count(get(message, BeginSeqNo)), parse_count(get(message, EndSeqNo))
        start_resend(wire, session, first, last)
        if seq_num > next_in:
            open_gap(wire, session, seq_num)
            keep_early(wire, session, Slice(NULL, 0), seq_num)
    else:
        return False
    return True


cdef inline bint act_in_turn(Wire* wire, Session* session, const Message* message) noexcept nogil:
    if message.type == SequenceReset and message.flaw.reason == NO_FLAW:
        receive_sequence_reset(wire, session, message)
        return False
    consume(wire, session, message, session.sequence.next_in + 1)
    if message.flaw.reason != NO_FLAW:
        send_reject(wire, session, message, message.flaw)
        return False
    if message.type == TestRequest:
        send_heartbeat(wire, session, get(message, TestReqID))
    elif message.type == Reject:
        notify(wire, session, "rejected_by_peer", get(message, Text))
        return session.is_venue  # it may end an order
    return not is_admin(message.type)


cdef bint receive_passed_over(Wire* wire, Session* session, const Message* message) noexcept nogil:
    """Its turn will never come. A client has withdrawn its order; a venue's fill still stands."""
    if not is_venues_word(session, message):
        return False
    consume(wire, session, message, session.sequence.next_in)
    if message.type == Reject:
        notify(wire, session, "rejected_by_peer", get(message, Text))
    return True


cdef inline bint receive(
    Wire* wire, Session* session, Message* message, bint waited
) noexcept nogil:
    """Returns whether the message is for the application. `waited`: it was kept behind a gap."""
    session.connection.received_at_ns = steady_now(wire)
    session.connection.awaits_heartbeat = session.connection.is_garbled = False
    session.messages_in += not waited
    if not starts_with(Slice(message.at, message.size), contents(&session.begin)):
        log_out(wire, session, literal("Incorrect BeginString"))
        return False
    seq_num, next_in = parse_count(get(message, MsgSeqNum)), session.sequence.next_in
    if seq_num < 0:
        hang_up(wire, session, literal("MsgSeqNum (34) is missing or not a number"))
        return False

    fatal = inspect(wire, session, message, waited)
    if fatal.reason != NO_FLAW:
        if session.state == LOGGING_ON:
            hang_up(wire, session, literal(describe_flaw(fatal.reason)))
            return False
        consume(wire, session, message, next_in + (seq_num == next_in))
        send_reject(wire, session, message, fatal)
        log_out(wire, session, literal(describe_flaw(fatal.reason)))
        return False

    if is_admin(message.type) or session.state == LOGGING_ON:
        if act_at_once(wire, session, message, seq_num):
            return False
    if seq_num == next_in:
        return act_in_turn(wire, session, message)
    if seq_num > next_in:
        open_gap(wire, session, seq_num)
        keep_early(wire, session, Slice(message.at, message.size), seq_num)
    elif not waited:
        receive_late(wire, session, message, seq_num)
    else:
        return receive_passed_over(wire, session, message)
    return False


cdef void receive_garbled(Wire* wire, Session* session, Framing framing) noexcept nogil:
    """FIX ignores a garbled message: the gap that it leaves has it sent again."""
    why = literal(describe_framing(framing))
    if framing == OVERSIZED:
        hang_up(wire, session, why)
    elif session.state == LOGGING_ON:
        close_session(wire, session, why)
    elif framing != BAD_START or not session.connection.is_garbled:
        session.messages_garbled += 1
        notify(wire, session, "garbled", why)
    session.connection.is_garbled = True
