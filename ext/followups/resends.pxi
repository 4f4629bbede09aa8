# What a venue missed is resent only while it is young and still wanted. The rest is gap-filled,
# and its client is told once the venue has said that it does not have it.

cdef bint is_still_wanted(Book* book, const Ticket* ticket) noexcept nogil:
    cdef Order* order
    part = first_part(book, ticket)
    while part != NULL:
        if part.image.kind == FOR_QUOTE:
            for side in range(2):
                order = sides_of(book, part)[side]
                if order != NULL and order.image.wants_cancel:
                    return False
        else:
            order = order_of(book, part)
            if order == NULL or order.image.wants_cancel:
                return False
            if find_version(order, part.image.id) == NULL:
                return False
        trader = party_at(book, part.image.trader)
        instrument = instrument_at(book, part.image.instrument)
        if find_kill(book, trader, part.image.client, part.image.venue, instrument) != NULL:
            return False
        part = following_part(book, ticket, part)
    return True


cdef void doubt_quote(Book* book, Order* side, uint64_t id) noexcept nogil:
    if not awaits_quote(side, id):
        return
    if latest_terms(side).id <= id:
        doubt(book, side)
        return
    for index in range(side.version_count):
        side.versions[index].flags |= UNWANTED if side.versions[index].id <= id else 0
    settle(book, side)


cdef void doubt_request(Book* book, const Ticket* ticket) noexcept nogil:
    part = first_part(book, ticket)
    while part != NULL:
        if part.image.kind == FOR_QUOTE:
            for side in range(2):
                doubt_quote(book, sides_of(book, part)[side], version_id(part))
        elif (order := order_of(book, part)) != NULL:
            doubt(book, order)
        part = following_part(book, ticket, part)


cdef bint may_resend(
    void* owner, Session* session, uint16_t type, Slice body, int64_t sent_wall_ns
) noexcept nogil:
    core = <CoreState*>owner
    cdef bint may_repeat = not session.recovers_by_application
    if not session.is_venue or type == OrderStatusRequest:
        return True
    if may_repeat and type in (OrderCancelRequest, QuoteCancel):
        return True
    ticket = ticket_of_sent(core, session, type, body)
    if ticket == NULL:  # a subscription, which each logon renews, or an earlier day's order
        return not id_tag_of(type) and sent_wall_ns >= session.connection.logged_on_at_wall_ns
    cdef bint is_young = (
        core.journal.now.wall_ns - sent_wall_ns <= core.book.settings.resend_age_ns
    )
    if may_repeat and is_young and is_still_wanted(&core.book, ticket):
        return True
    if not may_repeat:
        connection = &session.connection
        connection.first_sure_id = max(connection.first_sure_id, ticket.image.id + 1)
    if is_awaited(&core.book, ticket):
        if type == TradeCaptureReport:
            # It has no status request, but the venue never answered and now says that it missed it.
            why = literal("the venue missed it, and it is too late to resend")
            report_failure(core, ticket, VENUE_UNAVAILABLE, why)
        else:
            doubt_request(&core.book, ticket)
    return False
