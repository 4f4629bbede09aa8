# What a venue missed is resent only while it is young and still wanted. The rest is gap-filled,
# and its client is told once the venue has said that it does not have it.

cdef bint is_still_wanted(Book* book, const IdEntry* id_entry) noexcept nogil:
    cdef Order* order
    part = first_part(book, id_entry)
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
        image = &part.image
        subject = Subject(trader, image.owners, image.client, image.venue, instrument)
        if find_kill(book, &subject) != NULL:
            return False
        part = following_part(book, id_entry, part)
    return True


cdef void withdraw_if_awaited(Book* book, Order* side, uint64_t id) noexcept nogil:
    if not awaits_quote(side, id):
        return
    if latest_version(side).id <= id:
        await_status(book, side)
        return
    for index in range(side.version_count):
        side.versions[index].flags |= UNWANTED if side.versions[index].id <= id else 0
    update_exposure(book, side)


cdef void await_request_status(Book* book, const IdEntry* id_entry) noexcept nogil:
    part = first_part(book, id_entry)
    while part != NULL:
        if part.image.kind == FOR_QUOTE:
            for side in range(2):
                withdraw_if_awaited(book, sides_of(book, part)[side], version_id(part))
        elif (order := order_of(book, part)) != NULL:
            await_status(book, order)
        part = following_part(book, id_entry, part)


cdef bint may_resend(
    void* owner, Session* session, uint16_t type, Slice body, int64_t sent_wall_ns
) noexcept nogil:
    core = <CoreState*>owner
    cdef bint may_repeat = not session.recovers_by_application
    if not session.is_venue or type == OrderStatusRequest:
        return True
    if may_repeat and type in (OrderCancelRequest, QuoteCancel):
        return True
    id_entry = id_entry_of_sent(core, session, type, body)
    if id_entry == NULL:  # a subscription, which each logon renews, or an earlier day's order
        return not id_tag_of(type) and sent_wall_ns >= session.connection.logged_on_at_wall_ns
    cdef bint is_young = (
        core.journal.now.wall_ns - sent_wall_ns <= core.book.settings.resend_age_ns
    )
    if may_repeat and is_young and is_still_wanted(&core.book, id_entry):
        return True
    if not may_repeat:
        connection = &session.connection
        connection.first_sure_id = max(connection.first_sure_id, id_entry.image.id + 1)
    if is_awaited(&core.book, id_entry):
        if type == TradeCaptureReport:
            # It has no status request, but the venue never answered and now says that it missed it.
            why = literal("the venue missed it, and it is too late to resend")
            report_failure(core, id_entry, VENUE_UNAVAILABLE, why)
        else:
            await_request_status(&core.book, id_entry)
    return False
