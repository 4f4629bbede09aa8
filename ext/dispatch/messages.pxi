# From a whole message to the folder that deals with it.

cdef inline void handle_venue_message(
    CoreState* core, Session* venue, const Message* message
) noexcept nogil:
    if message.type in (MarketDataSnapshotFullRefresh, MarketDataIncrementalRefresh):
        apply_refresh(&core.book, message, venue.index + 1)
        core.fed_at_ns = now_of(&core.book)
    elif message.type == SecurityStatus:
        apply_status(&core.book, message, venue.index + 1)
    elif message.type == MarketDataRequestReject:
        notify(&core.wire, venue, "subscription_refused", get(message, MDReqID))
    elif message.type in (News, TradingSessionStatus):
        notify(&core.wire, venue, "venue_news", raw_fields(message, message.body, message.end))
        if message.type == TradingSessionStatus:
            apply_session_status(&core.book, message, venue.index + 1)
    elif message.type in (Reject, BusinessMessageReject):
        handle_reject(core, venue, message)
    elif not apply_definitions(&core.book, message, venue.index + 1):
        handle_report(core, venue, message)
    elif venue_at(&core.book, venue.index).passed_types.size:  # a client may have asked for it
        handle_report(core, venue, message)


cdef void handle_numbered_message(
    CoreState* core, Session* venue, const Message* message
) noexcept nogil:
    """From a venue that recovers by application sequence number."""
    if not pass_appl_mark(&core.wire, venue, message):
        handle_report_below_mark(core, venue, message)
        return
    refuse_overtaken_replaces(core, venue, message)
    cancel = cancel_in_question(core, venue, message)
    handle_venue_message(core, venue, message)
    if cancel != NULL:
        refuse_lost_cancel(core, cancel)
    elif message.type in (Reject, BusinessMessageReject):
        ask_after_reject(core, venue, message)


cdef inline Message* inbound(CoreState* core, const Session* session) noexcept nogil:
    message = &core.from_venue if session.is_venue else &core.from_client
    message.is_from_venue = session.is_venue
    return message


cdef inline bint is_reset(const Message* message) noexcept nogil:
    if message.type != Logon or is_set(message, PossDupFlag):
        return False
    return is_set(message, ResetSeqNumFlag)


cdef void spare_the_reserve(CoreState* core, Session* client, size_t journaled) noexcept nogil:
    """On a full disk, what forwards nothing must not use up the room for cancels and fills."""
    core.room_for_refusals -= journaled
    # A client that only waits, or that logs on again to cancel, stays.
    type, connection = core.from_client.type, &client.connection
    if type == Logon or type == Heartbeat and now_of(&core.book) >= connection.quiet_until_ns:
        connection.quiet_until_ns = now_of(&core.book) + SECOND // 2
    elif core.room_for_refusals < 0:
        hang_up(&core.wire, client, literal("the journal's disk is full"))


cdef inline void take_message(CoreState* core, Session* session, bint waited) noexcept nogil:
    message = inbound(core, session)
    staged, next_id = core.journal.staged.size, core.book.ids.next_id
    verdicts = core.verdicts
    cdef bint is_judged, has_id, was_logging_on = session.state == LOGGING_ON
    next_in = session.sequence.next_in
    if not receive(&core.wire, session, message, waited):
        if not session.is_venue:
            pace_client(core, session, core.journal.staged.size - staged, False, False)
        elif session.state == ONLINE:
            if was_logging_on and session.recovers_by_application:
                ask_after_logon(&core.book, session)
            elif was_logging_on or is_reset(message):
                reconcile(&core.book, session, <Skip>session.connection.follows_skip)
            elif message.type == SequenceReset and not is_set(message, GapFillFlag):
                if session.sequence.next_in > next_in:
                    report_lost_numbers(&core.book, session, next_in, session.sequence.next_in - 1)
                reconcile(&core.book, session, PLANNED_SKIP)
    elif session.recovers_by_application:
        handle_numbered_message(core, session, message)
    elif session.is_venue:
        handle_venue_message(core, session, message)
    else:
        handle_request(core, session, message)
        is_judged, has_id = core.verdicts != verdicts, core.book.ids.next_id != next_id
        if not (is_judged and has_id) or core.request.is_unstoppable:
            pace_client(core, session, core.journal.staged.size - staged, is_judged, has_id)
        if message.type in (OrderMassCancelRequest, QuoteCancel) or core.request.bad_entries.size:
            send_all_followups(core)
    if session.is_venue and watch_risk(&core.book):
        send_all_followups(core)
    if core.journal.space_is_low and not session.is_venue:
        if core.book.ids.next_id == next_id:
            spare_the_reserve(core, session, core.journal.staged.size - staged)
