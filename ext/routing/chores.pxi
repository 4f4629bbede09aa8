# What the gateway sends a venue by itself: one cancel for each order that must go, and status
# requests. Each is repeated until it is answered, and waits for a lost venue to return.

cdef enum:
    CHORES_PER_TURN = 256


cdef Ticket* issue_own_ticket(Engine* engine, const Order* order, TicketKind kind) noexcept nogil:
    """The venue's answer will name the order, or the request that asked for its cancel."""
    book = &engine.book
    cdef const Ticket* current = find_ticket(&book.tickets, latest_terms(order).id)
    cdef TicketImage image = current.image
    image.kind, image.id_space, image.is_part = kind, UNLISTED, False
    name = client_id_of(order.cancel_asked_by if order.cancel_asked_by != NULL else current)
    key = client_key(image.client, UNLISTED, name)
    return issue_ticket(book, image, &key)


cdef void put_order_identity(Engine* engine, Buffer* draft, const Order* order) noexcept nogil:
    put_field(draft, Symbol, instrument_at(&engine.book, order.image.instrument).symbol)
    flags = latest_terms(order).flags
    put_char_field(
        draft, Side,
        c'5' if flags & SELLS_SHORT else c'6' if flags & SELLS_SHORT_EXEMPT
        else fix_side(order.image.side),
    )


cdef void send_own_cancel(Engine* engine, Session* venue, Order* order) noexcept nogil:
    order.image.cancel_id = issue_own_ticket(engine, order, FOR_OWN_CANCEL).image.id
    draft = begin_for_venue(engine, venue, order.trader)
    put_id_field(draft, OrigClOrdID, latest_terms(order).id)
    put_field(draft, OrderID, venue_id_of(order))
    put_id_field(draft, ClOrdID, order.image.cancel_id)
    put_order_identity(engine, draft, order)
    put_field(draft, TransactTime, timestamp(&engine.wire))
    put_count_field(draft, OrderQty, latest_terms(order).lots)
    settle(&engine.book, order)
    post_to_venue(engine, venue, OrderCancelRequest, venue.version)


cdef void send_quote_cancel(Engine* engine, Session* venue, Order* quote) noexcept nogil:
    book = &engine.book
    ticket = issue_own_ticket(engine, quote, FOR_QUOTE_CANCEL)
    draft = begin_for_venue(engine, venue, quote.trader)
    put_id_field(draft, QuoteID, ticket.image.id)
    put_count_field(draft, QuoteCancelType, 1)
    put_count_field(draft, NoQuoteEntries, 1)
    put_field(draft, Symbol, instrument_at(book, quote.image.instrument).symbol)
    post_to_venue(engine, venue, QuoteCancel, venue.version)
    other = (quote.handle - quote.image.side)[1 - quote.image.side]
    if other != NULL and other.waits_in != NULL:  # one cancel withdraws both sides
        wait_in(book, other, &venue_at(book, venue.index).awaiting)


cdef void send_status_request(Engine* engine, Session* venue, Order* order) noexcept nogil:
    draft = begin_for_venue(engine, venue, order.trader)
    put_id_field(draft, ClOrdID, latest_terms(order).id)
    put_order_identity(engine, draft, order)
    post_to_venue(engine, venue, OrderStatusRequest, venue.version)
    if order.image.wants_cancel:  # the cancel is tried again even if this gets no answer
        order.image.is_in_doubt = False


cdef inline bint has_allowance(Venue* venue, int64_t now_ns) noexcept nogil:
    """Chores leave a tenth of the venue's limit to the clients, and can always use a tenth."""
    limit = venue.max_messages_per_second
    return not limit or (
        window_total(&venue.messages, now_ns) < limit - limit // 10
        or window_total(&venue.chores, now_ns) < limit // 10
    )


cdef inline bint can_do_chores(Engine* engine, const Session* session) noexcept nogil:
    venue = venue_at(&engine.book, session.index)
    if venue.due.first == NULL or not can_send(session) or has_backlog(session):
        return False
    return has_allowance(venue, now_of(&engine.book))


cdef void do_chores(Engine* engine, Session* session) noexcept nogil:
    book = &engine.book
    venue = venue_at(book, session.index)
    for _ in range(CHORES_PER_TURN):
        if not can_do_chores(engine, session):
            break
        order = venue.due.first
        wait_in(book, order, &venue.awaiting)
        if venue.max_messages_per_second:
            window_add(&venue.chores, now_of(book), 1)
        if order.image.kind == QUOTE_SIDE:
            send_quote_cancel(engine, session, order)
        elif order.image.wants_cancel and not order.image.is_in_doubt:
            send_own_cancel(engine, session, order)
        else:
            send_status_request(engine, session, order)


cdef void do_all_chores(Engine* engine) noexcept nogil:
    for index in range(engine.book.venues.count):
        do_chores(engine, session_at(&engine.wire, index))


cdef void chase_unanswered(Book* book, Venue* venue, int64_t asked_by_ns) noexcept nogil:
    while venue.awaiting.first != NULL and venue.awaiting.first.asked_at_ns <= asked_by_ns:
        wait_in(book, venue.awaiting.first, &venue.due)


cdef void reconcile(Book* book, const Session* session, bint was_reset) noexcept nogil:
    """Once the numbers were reset, what we missed can no longer be resent, so we ask.

    The answer to a cancel tells as much as a status would.
    """
    for slot in range(book.orders.count if was_reset else 0):
        order = order_at(book, slot)
        if order != NULL and order.image.venue == session.index:
            if not order.image.wants_cancel and order.image.kind != REPORTED_SIDE:
                doubt(book, order)
    chase_unanswered(book, venue_at(book, session.index), INT64_MAX)


cdef void cancel_killed(Book* book) noexcept nogil:
    for slot in range(book.orders.count):
        if (order := order_at(book, slot)) != NULL:
            instrument = instrument_at(book, order.image.instrument)
            if find_kill(book, order.trader, order.image.client, instrument) != NULL:
                want_cancel(book, order)


cdef void cancel_all_of(Book* book, const Client* client) noexcept nogil:
    order = client.orders.first
    while order != NULL:
        want_cancel(book, order)
        order = next_order(order, OF_CLIENT)
