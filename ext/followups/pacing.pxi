# Sending what is due, within the venue's limit on messages and no faster than it reads.

cdef enum:
    FOLLOWUPS_PER_TURN = 256


cdef inline bint has_allowance(Venue* venue, int64_t now_ns) noexcept nogil:
    """Followups leave a tenth of the venue's limit to the clients, and can always use a tenth."""
    limit = venue.max_messages_per_second
    return not limit or (
        window_total(&venue.messages, now_ns) < limit - limit // 10
        or window_total(&venue.followups, now_ns) < limit // 10
    )


cdef inline bint can_follow_up(CoreState* core, const Session* session) noexcept nogil:
    venue = venue_at(&core.book, session.index)
    if venue.due.first == NULL and not queue_size(&venue.questions):
        if not venue.owes_mass_status_request:
            return False
    if not can_send(session) or has_backlog(session) or not has_room_for_burst(session):
        return False
    return not core.is_output_held_up and has_allowance(venue, now_of(&core.book))


cdef void follow_up(CoreState* core, Session* venue, Order* order) noexcept nogil:
    book, image = &core.book, &order.image
    cdef bint can_ask = not venue_at(book, venue.index).lacks_status_requests
    if image.times_asked <= PATIENT_ASKS:
        image.times_asked += 1
        if image.times_asked > PATIENT_ASKS or not (can_ask or image.wants_cancel):
            report_unanswered(book, order)
    if image.kind == QUOTE_SIDE:
        send_quote_cancel(core, venue, order)
    elif image.wants_cancel and not (image.awaits_status and can_ask):
        send_own_cancel(core, venue, order)
    elif can_ask:
        ask_about_order(core, venue, order)


cdef void send_followups(CoreState* core, Session* session) noexcept nogil:
    book = &core.book
    venue = venue_at(book, session.index)
    for _ in range(FOLLOWUPS_PER_TURN):
        if not can_follow_up(core, session):
            break
        if venue.max_messages_per_second:
            window_add(&venue.followups, now_of(book), 1)
        before = session.connection.lagging_bytes
        if (order := venue.due.first) != NULL:
            wait_in(book, order, &venue.awaiting)
            follow_up(core, session, order)
        elif venue.owes_mass_status_request:
            venue.owes_mass_status_request = False
            ask_about_all(core, session)
        else:
            ask_about_ledger(core, session, pop(&venue.questions).value)
        count_burst(session, before)


cdef void send_all_followups(CoreState* core) noexcept nogil:
    for index in range(core.book.venues.count):
        send_followups(core, session_at(&core.wire, index))
